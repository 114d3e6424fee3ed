//! Joins the segments of a cut into rings that keep their direction, and so their winding numbers.

use foldhash::HashMap;

use crate::geometry::Bounds;
use crate::geometry::planar::{Ring, Xy, distance};
use crate::geometry::plane::Segment;
use crate::geometry::tree::BoxTree;

fn key(at: Xy) -> [u64; 2] {
    at.map(|value| (value + 0.0).to_bits())
}

/// A path that finds no segment to go on with continues at the nearest start of another. That closes the
/// cracks which rounding opens where a vertex lies on another face's edge.
pub fn join_directed(segments: &[Segment]) -> Vec<Ring> {
    let successors = successors(segments);
    let mut is_done = vec![false; segments.len()];
    let mut rings = Vec::new();
    for start in 0..segments.len() {
        let mut ring = Vec::new();
        let mut here = start;
        while !std::mem::replace(&mut is_done[here], true) {
            let segment = &segments[here];
            here = successors[here];
            ring.push(segment.from);
            if segment.to != segments[here].from {
                ring.push(segment.to);
            }
        }
        if ring.len() >= 3 {
            rings.push(ring);
        }
    }
    rings
}

/// For each segment, the one that follows it.
fn successors(segments: &[Segment]) -> Vec<usize> {
    let mut starting_at: HashMap<[u64; 2], Vec<usize>> = HashMap::default();
    for (index, segment) in segments.iter().enumerate() {
        starting_at.entry(key(segment.from)).or_default().push(index);
    }
    let mut successors: Vec<usize> = (0..segments.len()).collect();
    let mut loose_ends = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        match starting_at.get_mut(&key(segment.to)).and_then(Vec::pop) {
            Some(next) => successors[index] = next,
            None => loose_ends.push(index),
        }
    }
    if loose_ends.is_empty() {
        return successors;
    }
    let mut loose_starts: Vec<usize> = starting_at.into_values().flatten().collect();
    loose_starts.sort_unstable();
    pair_loose_ends(segments, loose_ends, &loose_starts, &mut successors);
    successors
}

/// Pairs ends with starts within a reach that grows until all are paired, so narrow cracks close first.
fn pair_loose_ends(segments: &[Segment], mut ends: Vec<usize>, starts: &[usize], successors: &mut [usize]) {
    let box_at = |[u, v]: Xy| Bounds::around(&[[u, v, 0.0]]);
    let tree = BoxTree::new(starts.len(), |start| box_at(segments[starts[start]].from));
    let mut is_taken = vec![false; starts.len()];
    let mut reach: f64 = 1e-12;
    while !ends.is_empty() && reach.is_finite() {
        ends.retain(|&end| {
            let at = segments[end].to;
            let window = box_at(at).expanded(reach);
            let mut nearest = None;
            let mut least = reach;
            tree.search(&|bounds| bounds.intersects(&window), &mut |start| {
                let gap = distance(at, segments[starts[start]].from);
                if !is_taken[start] && gap <= least {
                    nearest = Some(start);
                    least = gap;
                }
            });
            let Some(start) = nearest else { return true };
            is_taken[start] = true;
            successors[end] = starts[start];
            false
        });
        reach *= 16.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::planar::signed_area;

    #[test]
    fn rings_keep_their_direction_across_cracks() {
        let ends = [
            [[0.0, 0.0], [2.0, 0.0]],
            [[5.0, 5.0], [5.0, 6.0]],
            [[0.0, 2.0], [0.0, 1e-9]],
            [[6.0, 5.0], [5.0, 5.0]],
            [[2.0, 1e-9], [0.0, 2.0]],
            [[5.0, 6.0], [6.0, 5.0]],
        ];
        let rings = join_directed(&ends.map(|[from, to]| Segment { from, to }));
        let areas: Vec<f64> = rings.iter().map(|ring| (signed_area(ring) * 1e6).round() / 1e6).collect();
        assert_eq!(areas, [2.0, -0.5]);
    }
}
