//! Cuts triangles by a plane.

use super::planar::Xy;
use super::triangles::TriangleTree;
use super::unbounded::plane_intersects_box;
use super::vector::{dot, lerp, sub};
use super::{Bounds, Xyz};

/// A plane with coordinates of its own.
#[derive(Clone, Copy)]
pub struct Plane {
    pub origin: Xyz,
    /// At right angles, and of length 1.
    pub axes: [Xyz; 2],
    /// Of any length. A vertex that lies in the plane counts as being on the side that this points to.
    pub normal: Xyz,
}

/// What a plane cuts from one triangle. Its direction follows from the triangle's winding.
pub struct Segment {
    pub from: Xy,
    pub to: Xy,
}

impl Plane {
    /// The same plane, with the vertices in it counted to the other side.
    pub fn flipped(&self) -> Self {
        Self { normal: self.normal.map(|part| -part), ..*self }
    }

    pub fn intersects(&self, bounds: &Bounds) -> bool {
        plane_intersects_box(self.origin, self.normal, bounds)
    }

    /// Zero in the plane, and positive on the side of the normal.
    pub fn height(&self, point: Xyz) -> f64 {
        dot(sub(point, self.origin), self.normal)
    }

    pub fn project(&self, point: Xyz) -> Xy {
        self.axes.map(|axis| dot(sub(point, self.origin), axis))
    }

    pub fn cut(&self, corners: [Xyz; 3]) -> Option<Segment> {
        let mut rising = None;
        let mut falling = None;
        for corner in 0..3 {
            let start = corners[corner];
            let end = corners[(corner + 1) % 3];
            match (self.height(start) < 0.0, self.height(end) < 0.0) {
                (true, false) => rising = self.crossing(start, end),
                (false, true) => falling = self.crossing(end, start),
                _ => {}
            }
        }
        Some(Segment { from: rising?, to: falling? })
    }

    /// Both triangles at an edge must find the very same position on it, so it is always taken from below.
    fn crossing(&self, below: Xyz, above: Xyz) -> Option<Xy> {
        let depth = self.height(below);
        let rise = self.height(above);
        let below = sub(below, self.origin);
        let above = sub(above, self.origin);
        let offset = if rise == 0.0 { above } else { lerp(below, above, depth / (depth - rise)) };
        let at = self.axes.map(|axis| dot(offset, axis));
        if at.iter().all(|value| value.abs() < 1e15) { Some(at) } else { None }
    }

    /// Whether a vertex lies in the plane, so that [`Self::flipped`] may cut something else.
    pub fn touches_vertex(&self, triangles: &TriangleTree) -> bool {
        let mut touches = false;
        triangles.tree.search(&|bounds| self.intersects(bounds), &mut |triangle| {
            touches |= triangles.mesh.corners(triangle).iter().any(|&corner| self.height(corner) == 0.0);
        });
        touches
    }
}
