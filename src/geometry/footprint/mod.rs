//! A shape as seen from above: the area that it covers, and the lines and points of what covers none.
//!
//! `cover` unites the triangles, `snap` closes the cracks and collapses the slivers that rounding leaves, and
//! `simplify` drops the vertices that lie in line.

mod builder;
mod cover;
mod grid;
mod reproject;
mod simplify;
mod snap;
#[cfg(test)]
mod tests;

use super::planar::{Polygon, Xy, level};
use super::{Geometry, GroupKind, Path};
pub use builder::{FootprintBuilder, PlanUnit};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Footprint {
    /// Valid simple features, which do not overlap.
    polygons: Vec<Polygon>,
    lines: Vec<Vec<Xy>>,
    points: Vec<Xy>,
    /// How far it may lie from the shape, in the stored coordinates.
    tolerance: f64,
}

impl Footprint {
    /// A shape with two coordinates. An area is a MultiSurface however many parts it has, so that a layer of
    /// them has one type. None if there is nothing to draw.
    pub fn to_geometry(&self) -> Option<Geometry> {
        let mut members = Vec::new();
        if !self.polygons.is_empty() {
            let polygon = |rings: &Polygon| Geometry::Polygon(rings.iter().map(|ring| path(ring)).collect());
            let polygons = self.polygons.iter().map(polygon).collect();
            members.push(Geometry::Group(GroupKind::MultiSurface, polygons));
        }
        members.extend(self.lines.iter().map(|line| Geometry::LineString(path(line))));
        members.extend(self.points.iter().map(|&at| Geometry::Point { at: level(at), flat: true }));
        // A complex takes the simplest type that holds its members.
        if members.is_empty() { None } else { Some(Geometry::Group(GroupKind::GeometricComplex, members)) }
    }

    pub fn bytes(&self) -> usize {
        let paths = self.polygons.iter().flatten().chain(&self.lines);
        let path_bytes: usize = paths.map(|path| size_of_val(path) + size_of_val(path.as_slice())).sum();
        path_bytes + size_of_val(self.points.as_slice())
    }
}

fn path(points: &[Xy]) -> Path {
    Path { points: points.iter().copied().map(level).collect(), flat: true }
}
