//! Delivered boreholes: which features make up each hole, and where along it they lie.

mod grouping;
mod trace;

pub use grouping::{Aggregate, Hole, HoleFinder};
pub use trace::{LoggedHole, Trace};

use crate::geometry::{Geometry, Xyz};
use crate::model::feature::Feature;

/// The positions of a feature that is a point or lines, in order. Empty for anything else, and for a shape
/// that was only assembled from other features.
fn path_of(feature: &Feature) -> Vec<Xyz> {
    match feature.shapes().next() {
        Some(shape) if feature.derivation.is_none() => positions(shape),
        _ => Vec::new(),
    }
}

fn positions(shape: &Geometry) -> Vec<Xyz> {
    match shape {
        Geometry::Point { at, .. } => vec![*at],
        Geometry::LineString(path) => path.points.clone(),
        Geometry::Curve(segments) => segments.iter().flat_map(|path| path.points.iter().copied()).collect(),
        Geometry::Group(_, members) if matches!(shape.kind(), "MultiCurve" | "CompositeCurve") => {
            members.iter().flat_map(positions).collect()
        }
        _ => Vec::new(),
    }
}
