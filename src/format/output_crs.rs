//! Brings stored shapes into the reference system that they are served in.

use crate::geometry::crs::Transform;
use crate::geometry::pieces::Piece;
use crate::geometry::{Bounds, Geometry};
use crate::model::feature::Record;

/// The coordinates that shapes are served in.
#[derive(Clone, Copy)]
pub struct OutputCrs<'a> {
    /// None for the stored numbers.
    pub transform: Option<&'a Transform>,
    /// What unbounded lines and planes are cut to.
    pub clip: Bounds,
}

impl OutputCrs<'_> {
    /// None if the shape has nothing to draw, or no place in this system.
    pub fn pieces<'g>(&self, geometry: &'g Geometry) -> Option<Vec<Piece<'g>>> {
        let mut pieces = geometry.pieces(&self.clip);
        if pieces.is_empty() {
            return None;
        }
        if let Some(transform) = self.transform {
            for piece in &mut pieces {
                if !piece.transform(&|position| transform.forward(position)) {
                    return None;
                }
            }
        }
        Some(pieces)
    }

    /// A shape with two coordinates. None if the record has no footprint, or no place in this system.
    pub fn footprint(&self, record: &Record) -> Option<Geometry> {
        let footprint = record.footprint.as_ref()?;
        match self.transform {
            Some(transform) => footprint.reprojected(transform)?.to_geometry(),
            None => footprint.to_geometry(),
        }
    }

    pub fn bounds(&self, native: &Bounds) -> Bounds {
        match self.transform {
            Some(transform) => transform.forward_bounds(native),
            None => *native,
        }
    }
}
