//! Exact tests of shapes against boxes, and of triangles against a vertical line.

use robust::{Coord, orient2d};

use super::pieces::{Faces, Piece, line_meets, plane_meets};
use super::shell::Shell;
use super::vector::{cross, dot, normal, sub};
use super::{Bounds, Geometry, Xyz};

/// Which way a line that falls exactly on an edge is thought to have moved, by less than any distance.
/// All triangles judge alike, so a surface is never missed, or met twice, at a seam.
#[derive(Clone, Copy)]
pub struct Nudge([f64; 2]);

impl Nudge {
    pub const FIRST: Self = Self([1.0, 1.0]);
    pub const ALL: [Self; 4] = [Self::FIRST, Self([-1.0, -1.0]), Self([1.0, -1.0]), Self([-1.0, 1.0])];
}

/// Where a vertical line meets a triangle.
pub struct Hit {
    pub z: f64,
    /// The share of each corner.
    pub weights: [f64; 3],
}

pub fn pierce(triangle: [Xyz; 3], [x, y]: [f64; 2], Nudge([east, north]): Nudge) -> Option<Hit> {
    let coord = |point: Xyz| Coord { x: point[0], y: point[1] };
    let (mut areas, mut sides) = ([0.0; 3], [0.0; 3]);
    for corner in 0..3 {
        let (a, b) = (triangle[(corner + 1) % 3], triangle[(corner + 2) % 3]);
        areas[corner] = orient2d(coord(a), coord(b), Coord { x, y });
        let tests = [areas[corner], (a[1] - b[1]) * east, (b[0] - a[0]) * north];
        sides[corner] = tests.into_iter().find(|&side| side != 0.0)?.signum();
        if sides[corner] != sides[0] {
            return None;
        }
    }
    let total: f64 = areas.iter().sum();
    let weights = areas.map(|area| area / total);
    let [a, b, c] = triangle.map(|point| point[2]);
    let z = a + weights[1] * (b - a) + weights[2] * (c - a);
    z.is_finite().then_some(Hit { z, weights })
}

impl Geometry {
    /// Whether the shape has a point in the box. A solid or a closed surface counts with its inside.
    pub fn meets(&self, bounds: &Bounds) -> bool {
        let endless = |shape: &Geometry| match shape {
            Self::Line { through, direction } => {
                through.as_point().is_some_and(|at| line_meets(at, *direction, bounds).is_some())
            }
            Self::Plane { through, normal } => {
                through.as_point().is_some_and(|at| plane_meets(at, *normal, bounds))
            }
            _ => false,
        };
        self.any(&endless) || self.bodies(&Bounds::EMPTY).iter().any(|piece| piece.meets(bounds))
    }
}

impl Piece<'_> {
    pub fn meets(&self, bounds: &Bounds) -> bool {
        match self {
            Self::Point(at) => bounds.holds(*at),
            Self::Line(points) => points.windows(2).any(|ends| segment_meets(ends[0], ends[1], bounds)),
            Self::Faces(faces) => faces_meet(faces, bounds),
        }
    }

    /// Moves every position. False if one of them has nowhere to go.
    pub fn transform(&mut self, map: &impl Fn(Xyz) -> Option<Xyz>) -> bool {
        let points = match self {
            Self::Point(at) => std::slice::from_mut(at),
            Self::Line(points) => points.to_mut(),
            Self::Faces(faces) => faces.vertices.to_mut(),
        };
        points.iter_mut().all(|point| map(*point).map(|moved| *point = moved).is_some())
    }
}

fn segment_meets(a: Xyz, b: Xyz, bounds: &Bounds) -> bool {
    bounds.holds(a)
        || bounds.holds(b)
        || line_meets(a, sub(b, a), bounds).is_some_and(|[enter, leave]| enter <= 1.0 && leave >= 0.0)
}

fn faces_meet(faces: &Faces, bounds: &Bounds) -> bool {
    let bounds = bounds.intersection(&Bounds::around(&*faces.vertices));
    if bounds.is_empty() {
        return false;
    }
    let triangles = faces.triangles();
    let points = |triangle: &[u32; 3]| triangle.map(|vertex| faces.vertices[vertex as usize]);
    if triangles.iter().any(|triangle| triangle_meets(points(triangle), &bounds)) {
        return true;
    }
    // The box touches no face, so it is wholly inside or wholly outside.
    let [x, y, z] = bounds.center();
    let hits = triangles.iter().filter_map(|triangle| pierce(points(triangle), [x, y], Nudge::FIRST));
    let (above, below) = hits.fold((false, false), |(a, b), hit| (a ^ (hit.z > z), b ^ (hit.z <= z)));
    above && below && (faces.solid || Shell::new(&faces.vertices, &triangles).is_closed())
}

/// The separating axis test, for a finite box.
fn triangle_meets(triangle: [Xyz; 3], bounds: &Bounds) -> bool {
    if !Bounds::around(&triangle).intersects(bounds) {
        return false;
    }
    if triangle.iter().any(|corner| bounds.holds(*corner)) {
        return true;
    }
    let (local, size) = (triangle.map(|corner| sub(corner, bounds.min)), bounds.size());
    let separates = |axis: Xyz| {
        let [a, b, c] = local.map(|corner| dot(corner, axis));
        let (low, high) = (dot(size, axis.map(|v| v.min(0.0))), dot(size, axis.map(|v| v.max(0.0))));
        a.min(b).min(c) > high || a.max(b).max(c) < low
    };
    let sides = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let edge_axes = (0..3).flat_map(|e| sides.map(|side| cross(side, sub(local[(e + 1) % 3], local[e]))));
    !edge_axes.chain([normal(local)]).any(separates)
}
