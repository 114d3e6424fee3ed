//! What is known of a feature's geometry without loading it.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Derivation, Feature};
use crate::geometry::footprint::Footprint;
use crate::geometry::measure::Measures;
use crate::geometry::{Bounds, Geometry};
use crate::model::position::Ordinal;

#[derive(Clone, Debug, Default)]
pub struct GeometrySummary {
    /// The [`Geometry::kind`] of the first shape.
    pub kind: Option<Cow<'static, str>>,
    /// The envelope of all the shapes.
    pub bounds: Bounds,
    /// Whether a shape has an infinite line or plane in it, which `bounds` leaves out.
    pub unbounded: bool,
    /// The measures of the first shape.
    pub measures: Measures,
}

impl GeometrySummary {
    /// The kinds of shape that have neither an area nor a volume.
    pub const POINT_AND_CURVE_KINDS: [&str; 8] = [
        "Point",
        "MultiPoint",
        "GeoAnnotation",
        "LineString",
        "Curve",
        "MultiCurve",
        "CompositeCurve",
        "LineByVector",
    ];

    pub fn is_points_or_lines(&self) -> bool {
        self.kind.as_deref().is_some_and(|kind| Self::POINT_AND_CURVE_KINDS.contains(&kind))
    }
}

impl Feature {
    /// `measures` are those of its first shape.
    pub fn geometry_summary(&self, mut measures: Measures) -> GeometrySummary {
        let first = self.shapes().next();
        // The lines or surfaces of an incomplete boundary measure nothing, unless they enclose a body.
        if self.derivation == Some(Derivation::Approximate) && measures.volume.is_none() {
            measures = Measures::default();
        }
        GeometrySummary {
            kind: first.map(|shape| shape.kind().into()),
            bounds: Bounds::union_of(self.shapes().map(Geometry::bounds)),
            unbounded: self.shapes().any(Geometry::is_unbounded),
            measures,
        }
    }
}

/// A feature as a query finds it. Its larger shapes and its coverage values are loaded in a second step.
#[derive(Clone, Debug)]
pub struct Record {
    pub ordinal: Ordinal,
    pub feature: Feature,
    pub summary: GeometrySummary,
    /// The size of the shapes and coverage values that the second step loads.
    pub bytes_apart: u64,
    /// The outline of its first shape, once that has been worked out for an answer.
    pub footprint: Option<Arc<Footprint>>,
    /// About how much memory it takes before that step.
    pub row_memory: u64,
}
