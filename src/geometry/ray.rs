//! Where a vertical line meets a triangle, decided by exact predicates.

use robust::{Coord, orient2d};

use super::Xyz;

/// Which way a line that falls exactly on an edge is thought to have moved, by less than any distance.
/// All triangles judge alike, so a surface is never missed, or met twice, at an edge that they share.
#[derive(Clone, Copy)]
pub struct Nudge {
    pub east: f64,
    pub north: f64,
}

impl Nudge {
    pub const FIRST: Self = Self { east: 1.0, north: 1.0 };
    pub const ALL: [Self; 4] = [
        Self::FIRST,
        Self { east: -1.0, north: -1.0 },
        Self { east: 1.0, north: -1.0 },
        Self { east: -1.0, north: 1.0 },
    ];
}

pub struct Hit {
    pub z: f64,
    /// The share of each corner.
    pub weights: [f64; 3],
    /// 1 if the triangle winds counter-clockwise seen from above, and -1 otherwise.
    pub facing: i32,
}

pub fn pierce(triangle: [Xyz; 3], [x, y]: [f64; 2], nudge: Nudge) -> Option<Hit> {
    let coord = |point: Xyz| Coord { x: point[0], y: point[1] };
    let mut areas = [0.0; 3];
    let mut sides = [0.0; 3];
    for corner in 0..3 {
        let from = triangle[(corner + 1) % 3];
        let to = triangle[(corner + 2) % 3];
        areas[corner] = orient2d(coord(from), coord(to), Coord { x, y });
        let tests = [areas[corner], (from[1] - to[1]) * nudge.east, (to[0] - from[0]) * nudge.north];
        sides[corner] = tests.into_iter().find(|&side| side != 0.0)?.signum();
        if sides[corner] != sides[0] {
            return None;
        }
    }
    let total: f64 = areas.iter().sum();
    let weights = areas.map(|area| area / total);
    let [a, b, c] = triangle.map(|point| point[2]);
    let z = a + weights[1] * (b - a) + weights[2] * (c - a);
    if !z.is_finite() {
        return None;
    }
    Some(Hit { z, weights, facing: sides[0] as i32 })
}

/// A position with its coordinates rotated so that `axis` is the vertical one.
pub fn upright(point: Xyz, axis: usize) -> Xyz {
    [point[(axis + 1) % 3], point[(axis + 2) % 3], point[axis]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_through_a_shared_edge_or_vertex_meets_one_triangle() {
        let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0]];
        let pyramid = [0, 1, 2, 3].map(|side| [corners[side], corners[(side + 1) % 4], [1.0, 1.0, 4.0]]);
        for (at, z) in [([1.0, 1.0], 4.0), ([0.5, 0.5], 2.0), ([1.0, 0.25], 1.0)] {
            for nudge in Nudge::ALL {
                let hits: Vec<Hit> = pyramid.iter().filter_map(|&side| pierce(side, at, nudge)).collect();
                assert_eq!(hits.iter().map(|hit| (hit.z, hit.facing)).collect::<Vec<_>>(), [(z, 1)]);
            }
        }
    }
}
