//! The boxes of `bbox` and of a filter's spatial tests, made ready to test stored shapes.

use std::sync::Arc;

use super::crs::ResolvedCrs;
use crate::api::access::ProjectContext;
use crate::api::parameters::{BBOX, BBOX_CRS, BboxParams, FILTER, FILTER_CRS, Parameter};
use crate::api::problem::Result;
use crate::filter::Expr;
use crate::geometry::Bounds;
use crate::geometry::crs::{Crs, QueryBox};
use crate::store::features::FilterWindows;

/// No longitude or latitude is near this, so a box with a larger number was meant in another system.
const MAX_PLAUSIBLE_DEGREES: f64 = 1000.0;
const MAX_SPATIAL_TESTS: usize = 64;

pub fn bbox_window(project: &ProjectContext, bbox: &BboxParams) -> Result<Option<Arc<QueryBox>>> {
    let Some(numbers) = &bbox.numbers else { return Ok(None) };
    let window = window(project, numbers, bbox.crs, &BBOX, &BBOX_CRS)?;
    Ok(Some(Arc::new(window)))
}

/// A window for each spatial test in the filter.
pub fn filter_windows(
    project: &ProjectContext,
    filter: Option<&Expr>,
    crs: Option<Crs>,
) -> Result<FilterWindows> {
    let mut windows = FilterWindows::default();
    let Some(filter) = filter else { return Ok(windows) };
    let mut boxes = Vec::new();
    filter.visit_predicates(&mut |test| {
        if let Expr::Intersects(numbers) = test {
            boxes.push(numbers.clone());
        }
    });
    if boxes.len() > MAX_SPATIAL_TESTS {
        return Err(FILTER.error(format!("it has over {MAX_SPATIAL_TESTS} spatial tests")));
    }
    for numbers in boxes {
        let window = window(project, &numbers, crs, &FILTER, &FILTER_CRS)?;
        windows.insert(numbers, Arc::new(window));
    }
    Ok(windows)
}

/// The two parameters are those that gave `numbers` and `crs`.
fn window<T>(
    project: &ProjectContext,
    numbers: &[f64],
    crs: Option<Crs>,
    box_parameter: &Parameter<T>,
    crs_parameter: &Parameter<Crs>,
) -> Result<QueryBox> {
    let Some(bounds) = Bounds::from_numbers(numbers) else {
        return Err(box_parameter.error(format!("a box has 4 or 6 numbers, not {}", numbers.len())));
    };
    let window = match ResolvedCrs::named_or_default(project, crs, crs_parameter)?.transform {
        None => QueryBox::native(bounds),
        Some(_) if crs.is_none() && !may_be_degrees(&bounds) => {
            let cause = format!(
                "the box is read as longitudes and latitudes; add `{}=native` for the stored coordinates",
                crs_parameter.name
            );
            return Err(box_parameter.error(cause));
        }
        Some(transform) => QueryBox::transformed(bounds, transform, &project.clip()),
    };
    if window.is_empty() {
        return Err(box_parameter.error("a box gives its least coordinates first, then its greatest"));
    }
    Ok(window)
}

fn may_be_degrees(bounds: &Bounds) -> bool {
    let horizontal = [bounds.min[0], bounds.min[1], bounds.max[0], bounds.max[1]];
    !horizontal.iter().any(|number| number.abs() > MAX_PLAUSIBLE_DEGREES)
}
