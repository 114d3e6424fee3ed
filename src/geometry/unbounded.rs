//! Unbounded lines and planes against boxes.

use super::vector::{add, dot, facing_axes, lerp, scale, sub};
use super::{Bounds, Xyz};

/// The part of `at + t · direction` that lies in the box, as its least and greatest `t`.
pub fn line_in_box(at: Xyz, direction: Xyz, bounds: &Bounds) -> Option<[f64; 2]> {
    let mut enter = f64::NEG_INFINITY;
    let mut leave = f64::INFINITY;
    for axis in 0..3 {
        let low = bounds.min[axis] - at[axis];
        let high = bounds.max[axis] - at[axis];
        if direction[axis] != 0.0 {
            let at_low = low / direction[axis];
            let at_high = high / direction[axis];
            enter = enter.max(at_low.min(at_high));
            leave = leave.min(at_low.max(at_high));
        } else if low > 0.0 || high < 0.0 {
            return None;
        }
    }
    if enter <= leave && !bounds.is_empty() { Some([enter, leave]) } else { None }
}

pub fn plane_intersects_box(at: Xyz, normal: Xyz, bounds: &Bounds) -> bool {
    let mut least = 0.0;
    let mut greatest = 0.0;
    for axis in 0..3 {
        if normal[axis] != 0.0 {
            let at_min = (bounds.min[axis] - at[axis]) * normal[axis];
            let at_max = (bounds.max[axis] - at[axis]) * normal[axis];
            least += at_min.min(at_max);
            greatest += at_min.max(at_max);
        }
    }
    least <= 0.0 && greatest >= 0.0 && !bounds.is_empty()
}

/// The two ends of the part of a line that lies in a finite box.
pub fn clip_line(at: Xyz, direction: Xyz, clip: &Bounds) -> Option<[Xyz; 2]> {
    let ends = line_in_box(at, direction, clip)?;
    if !ends.iter().all(|t| t.is_finite()) {
        return None;
    }
    Some(ends.map(|t| add(at, scale(direction, t))))
}

/// The polygon in which a plane cuts a finite box.
pub fn clip_plane(at: Xyz, normal: Xyz, clip: &Bounds) -> Vec<Xyz> {
    let mut ring: Vec<Xyz> = Vec::new();
    if !clip.is_finite() {
        return ring;
    }
    for corner in 0..8 {
        for axis in 0..3 {
            let start = clip.corner(corner);
            let end = clip.corner(corner ^ (1 << axis));
            let from = dot(sub(start, at), normal);
            let to = dot(sub(end, at), normal);
            let crossing = if from == 0.0 {
                start
            } else if from < 0.0 && to > 0.0 {
                lerp(start, end, from / (from - to))
            } else {
                continue;
            };
            if !ring.contains(&crossing) {
                ring.push(crossing);
            }
        }
    }
    let sum = ring.iter().fold([0.0; 3], |sum, point| add(sum, *point));
    let middle = scale(sum, 1.0 / ring.len() as f64);
    let [u, v] = facing_axes(normal);
    let angle = |point: &Xyz| (point[v] - middle[v]).atan2(point[u] - middle[u]);
    ring.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    ring
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::vector::{norm, ring_normal};

    const CUBE: Bounds = Bounds { min: [0.0; 3], max: [2.0; 3] };

    #[test]
    fn a_line_is_cut_at_the_sides_of_a_box() {
        let ends = clip_line([1.0, 1.0, 9.0], [0.0, 0.0, -3.0], &CUBE).unwrap();
        assert!(norm(sub(ends[0], [1.0, 1.0, 2.0])) < 1e-12 && norm(sub(ends[1], [1.0, 1.0, 0.0])) < 1e-12);
        assert_eq!(clip_line([3.0, 1.0, 9.0], [0.0, 0.0, 1.0], &CUBE), None);
    }

    #[test]
    fn a_plane_across_the_diagonal_of_a_cube_cuts_a_regular_hexagon() {
        let ring = clip_plane([1.0; 3], [1.0; 3], &CUBE);
        assert_eq!(ring.len(), 6);
        assert!((norm(ring_normal(ring)) / 2.0 - 3.0 * 3f64.sqrt()).abs() < 1e-12);
        assert!(plane_intersects_box([2.0; 3], [1.0; 3], &CUBE));
        assert!(!plane_intersects_box([2.1; 3], [1.0; 3], &CUBE));
    }
}
