//! Geo3DML in and out, and the formats that clients ask for.

pub mod csv;
pub mod geo3dml;
pub mod geojson;
pub mod glb;
pub mod output;
pub mod style_json;
pub mod svg;
pub mod vtu;
pub mod xml;

use crate::geometry::crs::Transform;
use crate::geometry::pieces::Piece;
use crate::geometry::{Bounds, Geometry};

/// The coordinates that shapes are served in.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    /// None for the stored numbers.
    pub transform: Option<&'a Transform>,
    /// What endless lines and planes are cut to.
    pub clip: Bounds,
}

impl Space<'_> {
    /// None if the shape has nothing to draw, or no place in this system.
    pub fn pieces<'g>(&self, geometry: &'g Geometry) -> Option<Vec<Piece<'g>>> {
        let mut pieces = geometry.pieces(&self.clip);
        let is_placed = self.transform.is_none_or(|transform| {
            pieces.iter_mut().all(|piece| piece.transform(&|at| transform.forward(at)))
        });
        (is_placed && !pieces.is_empty()).then_some(pieces)
    }

    pub fn bounds(&self, native: &Bounds) -> Bounds {
        self.transform.map_or(*native, |transform| transform.forward_bounds(native))
    }
}
