//! Brings stored shapes into the reference system that they are served in.

use crate::geometry::crs::Transform;
use crate::geometry::pieces::Piece;
use crate::geometry::solid::separate_bodies;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Geometry};
use crate::model::feature::Record;

/// The coordinates that shapes are served in.
#[derive(Clone, Copy)]
pub struct OutputCrs<'a> {
    /// None for the stored numbers.
    pub transform: Option<&'a Transform>,
    /// What unbounded lines and planes are cut to.
    pub clip: Bounds,
    /// Whether the stored x and y are a mirror image of east and north.
    pub is_mirrored: bool,
}

impl OutputCrs<'_> {
    /// None if the shape has nothing to draw, or no place in this system.
    pub fn pieces<'g>(&self, geometry: &'g Geometry) -> Option<Vec<Piece<'g>>> {
        self.transformed(geometry.pieces(&self.clip))
    }

    /// The same, but the polygons of a level surface run anticlockwise, and their holes clockwise.
    pub fn wound_pieces<'g>(&self, geometry: &'g Geometry) -> Option<Vec<Piece<'g>>> {
        let mut pieces = geometry.pieces(&self.clip);
        for piece in &mut pieces {
            if let Piece::Faces(faces) = piece {
                faces.turn_upward_if_level(self.is_mirrored);
            }
        }
        self.transformed(pieces)
    }

    /// The shells of each body, which look out of the rock. None unless the shape is nothing but rock.
    pub fn bodies(&self, geometry: &Geometry) -> Option<Vec<Vec<TriangleMesh>>> {
        let mut bodies = separate_bodies(geometry)?;
        for shell in bodies.iter_mut().flatten() {
            if self.is_mirrored {
                shell.triangles.iter_mut().for_each(|triangle| triangle.reverse());
            }
            if let Some(transform) = self.transform {
                shell.vertices =
                    shell.vertices.iter().map(|&at| transform.forward(at)).collect::<Option<_>>()?;
            }
        }
        Some(bodies)
    }

    fn transformed<'g>(&self, mut pieces: Vec<Piece<'g>>) -> Option<Vec<Piece<'g>>> {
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

    /// West is greater than east across the antimeridian.
    pub fn bbox(&self, native: &Bounds) -> Option<[f64; 6]> {
        let numbers = self.transform.map_or(native.numbers(), |transform| transform.forward_bbox(native));
        numbers.filter(|numbers| numbers.iter().all(|number| number.is_finite()))
    }

    pub fn bounds(&self, native: &Bounds) -> Bounds {
        match self.transform {
            Some(transform) => transform.forward_bounds(native),
            None => *native,
        }
    }
}
