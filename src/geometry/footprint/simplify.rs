//! Drops the vertices of a line or a ring that lie in line with others (Douglas and Peucker).

use crate::geometry::planar::{Ring, Xy, distance, level};
use crate::geometry::vector::distance_to_segment;

/// The ends stay, and no vertex that is dropped lies farther than `tolerance` from what remains.
pub fn simplify_line(points: &[Xy], tolerance: f64) -> Vec<Xy> {
    if points.len() < 3 {
        return points.to_vec();
    }
    let offset = |vertex: usize, from: usize, to: usize| {
        distance_to_segment(level(points[vertex]), [level(points[from]), level(points[to])])
    };
    // Evident corners are kept at once. Searching for each would take quadratic time on a staircase.
    let last = points.len() - 1;
    let mut kept = vec![0];
    kept.extend((1..last).filter(|&vertex| offset(vertex, vertex - 1, vertex + 1) > 2.0 * tolerance));
    kept.push(last);

    let mut runs: Vec<[usize; 2]> = kept.windows(2).map(|ends| [ends[0], ends[1]]).collect();
    while let Some([from, to]) = runs.pop() {
        let offsets = (from + 1..to).map(|vertex| (vertex, offset(vertex, from, to)));
        if let Some((farthest, greatest)) = offsets.max_by(|a, b| a.1.total_cmp(&b.1))
            && greatest > tolerance
        {
            kept.push(farthest);
            runs.extend([[from, farthest], [farthest, to]]);
        }
    }
    kept.sort_unstable();
    kept.into_iter().map(|vertex| points[vertex]).collect()
}

pub fn simplify_ring(ring: &[Xy], tolerance: f64) -> Ring {
    // The vertex that is farthest from any other cannot be in the middle of a side.
    let reach = |vertex: &usize| distance(ring[0], ring[*vertex]);
    let Some(corner) = (0..ring.len()).max_by(|a, b| reach(a).total_cmp(&reach(b))) else {
        return Ring::new();
    };
    let mut simplified = simplify_line(&[&ring[corner..], &ring[..=corner]].concat(), tolerance);
    simplified.pop();
    simplified
}
