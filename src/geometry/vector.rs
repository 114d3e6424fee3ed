//! Arithmetic on positions and directions.

use super::Xyz;

pub fn add(a: Xyz, b: Xyz) -> Xyz {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

pub fn sub(a: Xyz, b: Xyz) -> Xyz {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub fn scale(a: Xyz, factor: f64) -> Xyz {
    a.map(|value| value * factor)
}

pub fn dot(a: Xyz, b: Xyz) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Xyz, b: Xyz) -> Xyz {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn norm(a: Xyz) -> f64 {
    dot(a, a).sqrt()
}

/// The point that is the fraction `t` of the way from `a` to `b`.
pub fn lerp(a: Xyz, b: Xyz, t: f64) -> Xyz {
    add(a, scale(sub(b, a), t))
}

/// The normal of a triangle, twice as long as its area.
pub fn normal(triangle: [Xyz; 3]) -> Xyz {
    let [a, b, c] = triangle;
    cross(sub(b, a), sub(c, a))
}

/// The normal of a ring, twice as long as its area. It is taken about the first point, so that survey
/// coordinates lose no digits.
pub fn ring_normal(ring: impl IntoIterator<Item = Xyz>) -> Xyz {
    let mut ring = ring.into_iter();
    let Some(first) = ring.next() else { return [0.0; 3] };
    let mut sum = [0.0; 3];
    let mut previous = [0.0; 3];
    for point in ring.map(|point| sub(point, first)) {
        sum = add(sum, cross(previous, point));
        previous = point;
    }
    sum
}

/// The two axes of the coordinate plane that shows a face best, ordered so that it winds counter-clockwise.
pub fn facing_axes(normal: Xyz) -> [usize; 2] {
    let axis = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs())).unwrap_or(2);
    let u = (axis + 1) % 3;
    let v = (axis + 2) % 3;
    if normal[axis] < 0.0 { [v, u] } else { [u, v] }
}

/// A key that is equal for equal positions, whatever the signs of their zeros.
pub fn position_key(point: Xyz) -> [u64; 3] {
    // Adding zero turns -0.0 into 0.0.
    point.map(|value| (value + 0.0).to_bits())
}

/// A normal of a ring that may cross itself: its lobes add up, where in [`ring_normal`] they cancel.
pub fn spanning_normal(ring: &[Xyz]) -> Xyz {
    let mut sum = [0.0; 3];
    for ends in ring.windows(2) {
        let part = normal([ring[0], ends[0], ends[1]]);
        sum = if dot(sum, part) < 0.0 { sub(sum, part) } else { add(sum, part) };
    }
    sum
}

/// Where on a segment the point nearest to `point` is, from 0 at its start to 1 at its end.
pub fn nearest_on_segment(point: Xyz, [start, end]: [Xyz; 2]) -> f64 {
    let step = sub(end, start);
    if start == end { 0.0 } else { (dot(sub(point, start), step) / dot(step, step)).clamp(0.0, 1.0) }
}

pub fn distance_to_segment(point: Xyz, [start, end]: [Xyz; 2]) -> f64 {
    norm(sub(point, lerp(start, end, nearest_on_segment(point, [start, end]))))
}
