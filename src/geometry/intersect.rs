//! Whether a shape has a point in a box. A body counts with its inside.

use super::pieces::Piece;
use super::solid::Body;
use super::triangles::TriangleMesh;
use super::unbounded::{line_in_box, plane_intersects_box};
use super::{Bounds, Geometry, Xyz, box_test, triangles};

impl Geometry {
    pub fn intersects(&self, bounds: &Bounds) -> bool {
        let unbounded_part_intersects = |shape: &Geometry| match shape {
            Self::Line { through, direction } => {
                through.as_point().is_some_and(|at| line_in_box(at, *direction, bounds).is_some())
            }
            Self::Plane { through, normal } => {
                through.as_point().is_some_and(|at| plane_intersects_box(at, *normal, bounds))
            }
            _ => false,
        };
        if self.any(&unbounded_part_intersects) {
            return true;
        }
        if self.drawn_pieces(&Bounds::EMPTY).iter().any(|piece| piece.intersects(bounds)) {
            return true;
        }
        Body::of(self, &Bounds::EMPTY).solid.is_some_and(|solid| solid.intersects(bounds))
    }

    /// The same for any of several boxes in the system that `map` leads to. Unbounded lines and planes are
    /// cut to `clip` first.
    pub fn intersects_mapped(
        &self,
        boxes: &[Bounds],
        clip: &Bounds,
        map: &impl Fn(Xyz) -> Option<Xyz>,
    ) -> bool {
        for mut piece in self.drawn_pieces(clip) {
            if piece.transform(map) && boxes.iter().any(|bounds| piece.intersects(bounds)) {
                return true;
            }
        }
        let solid = Body::of(self, clip).solid.and_then(|solid| solid.transformed(map));
        solid.is_some_and(|solid| boxes.iter().any(|bounds| solid.intersects(bounds)))
    }

    /// A volume of cells has none: its flat triangles would stand out of its warped faces.
    pub(super) fn drawn_pieces(&self, clip: &Bounds) -> Vec<Piece<'_>> {
        if self.is_uniform_volume() {
            return Vec::new();
        }
        let mut pieces = self.pieces(clip);
        for piece in &mut pieces {
            if let Piece::Faces(faces) = piece {
                faces.untangle();
            }
        }
        pieces
    }
}

impl Piece<'_> {
    fn intersects(&self, bounds: &Bounds) -> bool {
        match self {
            Self::Point(at) => bounds.contains_point(*at),
            Self::Line(points) => {
                points.windows(2).any(|ends| box_test::segment_intersects(ends[0], ends[1], bounds))
            }
            Self::Faces(faces) => triangles_intersect(&faces.vertices, &faces.triangles(), bounds),
        }
    }
}

impl TriangleMesh {
    /// Whether one of its triangles has a point in the box.
    pub fn intersects(&self, bounds: &Bounds) -> bool {
        triangles_intersect(&self.vertices, &self.triangles, bounds)
    }
}

fn triangles_intersect(vertices: &[Xyz], triangles: &[[u32; 3]], bounds: &Bounds) -> bool {
    let bounds = bounds.intersection(&Bounds::around(vertices));
    let touches =
        |&triangle: &[u32; 3]| box_test::triangle_intersects(triangles::corners(vertices, triangle), &bounds);
    !bounds.is_empty() && triangles.iter().any(touches)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Path;
    use crate::geometry::test_shapes::{block, tin};

    fn around(at: Xyz) -> Bounds {
        Bounds::around([&at]).expanded(0.1)
    }

    #[test]
    fn a_closed_surface_has_an_inside_and_an_open_one_has_none() {
        let mut mesh = block([0.0; 3], [10.0; 3], 1);
        assert!(tin(&mesh).intersects(&around([5.0; 3])));
        assert!(!tin(&mesh).intersects(&around([5.0, 5.0, 10.2])));
        mesh.triangles.truncate(4);
        assert!(!tin(&mesh).intersects(&around([5.0; 3])));
    }

    #[test]
    fn a_box_in_another_system_finds_the_inside_too() {
        let cube = tin(&block([0.0; 3], [10.0; 3], 1));
        let mirror = |[x, y, z]: Xyz| Some([y + 100.0, x, z]);
        assert!(cube.intersects_mapped(&[around([105.0, 5.0, 5.0])], &Bounds::EMPTY, &mirror));
        assert!(!cube.intersects_mapped(&[around([5.0; 3])], &Bounds::EMPTY, &mirror));
    }

    #[test]
    fn a_crossed_outline_is_found_in_its_lobes_only() {
        let points = vec![[0.0, 0.0, 0.0], [10.0, 10.0, 0.0], [10.0, 0.0, 0.0], [0.0, 10.0, 0.0]];
        let bow_tie = Geometry::Polygon(vec![Path { points, flat: false }]);
        let found = [[1.0, 5.0], [9.0, 5.0], [5.0, 1.0], [5.0, 9.0]]
            .map(|[x, y]| bow_tie.intersects(&around([x, y, 0.0])));
        assert_eq!(found, [true, true, false, false]);
    }
}
