//! Endless lines and planes against boxes.

use super::Piece;
use crate::geometry::vector::{add, dot, facing_axes, lerp, scale, sub};
use crate::geometry::{Bounds, Xyz};

/// The stretch of `at + t · direction` that lies in the box, as its least and greatest `t`.
pub fn line_meets(at: Xyz, direction: Xyz, bounds: &Bounds) -> Option<[f64; 2]> {
    let [mut enter, mut leave] = [f64::NEG_INFINITY, f64::INFINITY];
    for axis in 0..3 {
        let [low, high] = [bounds.min[axis] - at[axis], bounds.max[axis] - at[axis]];
        if direction[axis] != 0.0 {
            let [a, b] = [low / direction[axis], high / direction[axis]];
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        } else if low > 0.0 || high < 0.0 {
            return None;
        }
    }
    (enter <= leave && !bounds.is_empty()).then_some([enter, leave])
}

pub fn plane_meets(at: Xyz, normal: Xyz, bounds: &Bounds) -> bool {
    let [mut least, mut greatest] = [0.0, 0.0];
    for axis in (0..3).filter(|&axis| normal[axis] != 0.0) {
        let [a, b] = [bounds.min[axis], bounds.max[axis]].map(|side| (side - at[axis]) * normal[axis]);
        (least, greatest) = (least + a.min(b), greatest + a.max(b));
    }
    least <= 0.0 && greatest >= 0.0 && !bounds.is_empty()
}

pub(super) fn clip_line(at: Xyz, direction: Xyz, clip: &Bounds) -> Option<Piece<'static>> {
    let ends = line_meets(at, direction, clip).filter(|ends| ends.iter().all(|t| t.is_finite()))?;
    Some(Piece::Line(ends.map(|t| add(at, scale(direction, t))).to_vec().into()))
}

/// The polygon in which a plane cuts a box.
pub(super) fn clip_plane(at: Xyz, normal: Xyz, clip: &Bounds) -> Vec<Xyz> {
    let mut ring: Vec<Xyz> = Vec::new();
    if !clip.is_finite() {
        return ring;
    }
    for (corner, axis) in (0..8).flat_map(|corner| (0..3).map(move |axis| (corner, axis))) {
        let [a, b] = [clip.corner(corner), clip.corner(corner ^ (1 << axis))];
        let [from, to] = [a, b].map(|end| dot(sub(end, at), normal));
        let crossing = if from == 0.0 {
            Some(a)
        } else {
            (from < 0.0 && to > 0.0).then(|| lerp(a, b, from / (from - to)))
        };
        ring.extend(crossing.filter(|point| !ring.contains(point)));
    }
    let middle = scale(ring.iter().fold([0.0; 3], |sum, point| add(sum, *point)), 1.0 / ring.len() as f64);
    let [u, v] = facing_axes(normal);
    let angle = |point: &Xyz| (point[v] - middle[v]).atan2(point[u] - middle[u]);
    ring.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
    ring
}
