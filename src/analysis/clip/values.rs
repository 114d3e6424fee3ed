//! Gives a part the property values of the whole.

use std::io;

use crate::geometry::Geometry;
use crate::geometry::clip::{Share, Sources};
use crate::model::coverage::{Column, Coverage, SamplingTarget, ValueKind, ValueLayout, Values};

/// None if the coverage cannot be placed on the whole, or on the part.
pub fn follow(
    coverage: &Coverage,
    whole: &Geometry,
    part: &Geometry,
    sources: &Sources,
) -> io::Result<Option<Coverage>> {
    let Some(layout) = ValueLayout::usable(coverage, whole) else { return Ok(None) };
    let target = match (coverage.target, whole) {
        // The outer faces of polyhedra tell only their cells.
        (None, _) | (Some(SamplingTarget::Face), Geometry::Polyhedra(_)) => return Ok(None),
        (Some(SamplingTarget::Voxel), _) => SamplingTarget::Face,
        (Some(target), _) => target,
    };
    let is_on_vertices = target == SamplingTarget::Vertex;
    let count = if is_on_vertices { sources.vertices().count() } else { sources.elements.len() };
    if coverage.columns.is_empty() || target.count_in(part) != Some(count as u64) {
        return Ok(None);
    }
    let mut columns = Vec::new();
    for column in &coverage.columns {
        let place = |item: usize| layout.place(column, item);
        columns.push(if is_on_vertices {
            on_vertices(column, sources, place)?
        } else {
            column
                .gather(&sources.elements.iter().map(|element| element.and_then(place)).collect::<Vec<_>>())?
        });
    }
    Ok(Some(Coverage { target: Some(target), ..with_columns(coverage, columns) }))
}

/// The same coverage with other values, which are in the order of their places. It has no domain.
pub fn with_columns(coverage: &Coverage, columns: Vec<Column>) -> Coverage {
    let mut kept = coverage.kept.clone();
    kept.retain(|element| element.local() != "coverageFunction");
    Coverage {
        object: coverage.object.clone(),
        target: coverage.target,
        kept,
        schema_header: coverage.schema_header.clone(),
        columns,
        ..Coverage::default()
    }
}

/// Quantities are interpolated. Anything else is the nearest vertex's.
fn on_vertices(
    column: &Column,
    sources: &Sources,
    place: impl Fn(usize) -> Option<usize>,
) -> io::Result<Column> {
    if column.value_kind != ValueKind::Quantity || column.ragged {
        let nearest = |run: std::ops::Range<usize>| {
            let share = sources.shares[run].iter().max_by(|a, b| a.weight.total_cmp(&b.weight))?;
            place(share.vertex)
        };
        return column.gather(&sources.vertices().map(nearest).collect::<Vec<_>>());
    }
    let places: Vec<Option<usize>> = sources.shares.iter().map(|share| place(share.vertex)).collect();
    let mut gathered = column.gather(&places)?;
    let mut words = Vec::new();
    for run in sources.vertices() {
        for component in 0..column.width() {
            let word = |share: usize| gathered.words_at(run.start + share)?.get(component).copied();
            words.push(blend(&gathered, &sources.shares[run.clone()], word).unwrap_or(Values::NULL));
        }
    }
    gathered.count = sources.vertices().count() as u64;
    gathered.values.words = words.into();
    Ok(gathered)
}

/// `word` gives the value of each share. None if there are no shares, or one of several has no value.
fn blend(column: &Column, shares: &[Share], word: impl Fn(usize) -> Option<u64>) -> Option<u64> {
    match shares {
        [] => None,
        [_] => word(0),
        _ => {
            // Taken about the first value, so that equal values stay exactly what they are.
            let first = column.number(word(0)?)?;
            let mut sum = first;
            for (index, share) in shares.iter().enumerate() {
                sum += share.weight * (column.number(word(index)?)? - first);
            }
            Some(sum.to_bits())
        }
    }
}
