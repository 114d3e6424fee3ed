//! Puts a cuboid's corners in one order. Clause 8.3.3 asks only that both of its sides be listed "in order":
//! round the side, or row by row. Some writers also turn the second side the other way, to face outwards.

use crate::geometry::Xyz;
use crate::geometry::vector::{cross, dot, sub};

/// The orders in which the second side may be read: as written, or reversed from any of its corners.
const SECOND_SIDE_ORDERS: [[usize; 4]; 5] =
    [[0, 1, 2, 3], [0, 3, 2, 1], [3, 2, 1, 0], [2, 1, 0, 3], [1, 0, 3, 2]];

/// The corners round the first side, then round the second in the same direction.
pub fn round_both_sides(mut corners: [u32; 8], vertices: &[Xyz]) -> [u32; 8] {
    let side = |corners: &[u32; 8], first: usize| [0, 1, 2, 3].map(|n| vertices[corners[first + n] as usize]);
    // Both sides are asked, since an edge of either may be pinched.
    let agreement = |[a, b, c, d]: [Xyz; 4]| dot(sub(b, a), sub(c, d));
    let is_row_by_row = agreement(side(&corners, 0)) + agreement(side(&corners, 4)) < 0.0;
    if is_row_by_row {
        corners.swap(2, 3);
        corners.swap(6, 7);
    }

    let near = side(&corners, 0);
    let far = side(&corners, 4);
    let facing = |[a, b, c, d]: [Xyz; 4]| cross(sub(c, a), sub(d, b));
    if dot(facing(near), facing(far)) < 0.0 {
        // The order that gives the shortest edges between the two sides. The written one wins a tie.
        let length = |order: &[usize; 4]| -> f64 {
            (0..4).map(|n| sub(far[order[n]], near[n])).map(|edge| dot(edge, edge)).sum()
        };
        if let Some(order) = SECOND_SIDE_ORDERS.iter().min_by(|a, b| length(a).total_cmp(&length(b))) {
            let second_side = order.map(|corner| corners[4 + corner]);
            corners[4..].copy_from_slice(&second_side);
        }
    }
    corners
}
