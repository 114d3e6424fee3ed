//! Whether a segment or a triangle has a point in a box.

use super::unbounded::line_in_box;
use super::vector::{cross, dot, normal, sub};
use super::{Bounds, Xyz};

pub fn segment_intersects(from: Xyz, to: Xyz, bounds: &Bounds) -> bool {
    if bounds.contains_point(from) || bounds.contains_point(to) {
        return true;
    }
    line_in_box(from, sub(to, from), bounds).is_some_and(|[enter, leave]| enter <= 1.0 && leave >= 0.0)
}

/// The separating axis test. The box must be finite.
pub fn triangle_intersects(triangle: [Xyz; 3], bounds: &Bounds) -> bool {
    if !Bounds::around(&triangle).intersects(bounds) {
        return false;
    }
    if triangle.iter().any(|corner| bounds.contains_point(*corner)) {
        return true;
    }
    let local = triangle.map(|corner| sub(corner, bounds.min));
    let size = bounds.size();
    let separates = |axis: Xyz| {
        let [a, b, c] = local.map(|corner| dot(corner, axis));
        let low = dot(size, axis.map(|part| part.min(0.0)));
        let high = dot(size, axis.map(|part| part.max(0.0)));
        a.min(b).min(c) > high || a.max(b).max(c) < low
    };
    for corner in 0..3 {
        let edge = sub(local[(corner + 1) % 3], local[corner]);
        for side in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] {
            if separates(cross(side, edge)) {
                return false;
            }
        }
    }
    !separates(normal(local))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CUBE: Bounds = Bounds { min: [0.0; 3], max: [1.0; 3] };

    #[test]
    fn a_triangle_across_a_corner_meets_the_box_until_it_has_passed_the_corner() {
        let across = |sum: f64| [[sum, 0.0, 0.0], [0.0, sum, 0.0], [0.0, 0.0, sum]];
        assert!(triangle_intersects(across(3.0), &CUBE));
        assert!(!triangle_intersects(across(3.001), &CUBE));
    }

    #[test]
    fn a_triangle_whose_plane_cuts_the_box_may_still_pass_it() {
        let beside = |sum: f64| [[sum, 0.0, 0.5], [0.0, sum, 0.5], [5.0, 5.0, 0.5]];
        assert!(triangle_intersects(beside(1.9), &CUBE));
        assert!(!triangle_intersects(beside(2.1), &CUBE));
    }

    #[test]
    fn a_segment_must_reach_the_box() {
        assert!(segment_intersects([-1.0, 0.5, 0.5], [2.0, 0.5, 0.5], &CUBE));
        assert!(!segment_intersects([-2.0, 0.5, 0.5], [-1.0, 0.5, 0.5], &CUBE));
    }
}
