//! Makes edges that run within a tolerance of each other the very same edges.

use std::collections::BTreeMap;

use super::simplify::simplify_line;
use crate::geometry::Bounds;
use crate::geometry::box_test::segment_intersects;
use crate::geometry::planar::{Xy, distance, level};
use crate::geometry::tree::BoxTree;
use crate::geometry::vector::{distance_to_segment, nearest_on_segment};

pub type Edge = [Xy; 2];

/// Sorts equal positions together.
pub fn key(at: Xy) -> [u64; 2] {
    at.map(|value| (value + 0.0).to_bits())
}

/// Some of the ends of a set of edges. Every end is within the tolerance of one, and no two of them are.
pub struct Nodes {
    positions: Vec<Xy>,
    tree: BoxTree,
    tolerance: f64,
}

impl Nodes {
    /// Of ends that lie together, the first is taken.
    pub fn new<'a>(edges: impl IntoIterator<Item = &'a Edge>, tolerance: f64) -> Self {
        let ends = Self::at(edges.into_iter().flatten().copied().collect(), tolerance);
        let mut is_merged = vec![false; ends.positions.len()];
        let mut positions = Vec::new();
        for (end, &at) in ends.positions.iter().enumerate() {
            if is_merged[end] {
                continue;
            }
            positions.push(at);
            for other in ends.near([at, at]) {
                is_merged[other] = true;
            }
        }
        Self::at(positions, tolerance)
    }

    fn at(positions: Vec<Xy>, tolerance: f64) -> Self {
        let tree = BoxTree::new(positions.len(), |node| Bounds::around(&[level(positions[node])]));
        Self { positions, tree, tolerance }
    }

    /// The edge as a run of edges from node to node, through all that it passes. A short one has none.
    pub fn split(&self, edge: Edge) -> Vec<Edge> {
        let [from, to] = edge.map(|end| self.nearest(end));
        if from == to {
            return Vec::new();
        }
        let along = |at: &Xy| nearest_on_segment(level(*at), [level(from), level(to)]);
        let mut stops: Vec<Xy> = self.near([from, to]).into_iter().map(|node| self.positions[node]).collect();
        stops.retain(|at| along(at) > 0.0 && along(at) < 1.0 && *at != to);
        stops.sort_by(|a, b| along(a).total_cmp(&along(b)));
        stops.insert(0, from);
        stops.push(to);
        stops.windows(2).map(|ends| [ends[0], ends[1]]).collect()
    }

    fn nearest(&self, at: Xy) -> Xy {
        let candidates = self.near([at, at]).into_iter().map(|node| self.positions[node]);
        candidates.min_by(|a, b| distance(*a, at).total_cmp(&distance(*b, at))).unwrap_or(at)
    }

    /// The nodes within the tolerance of an edge.
    fn near(&self, edge: Edge) -> Vec<usize> {
        let [from, to] = edge.map(level);
        let mut found = Vec::new();
        let is_passed = |bounds: &Bounds| segment_intersects(from, to, &bounds.expanded(self.tolerance));
        self.tree.search(&is_passed, &mut |node| {
            if distance_to_segment(level(self.positions[node]), [from, to]) <= self.tolerance {
                found.push(node);
            }
        });
        found
    }
}

/// Each edge once, whichever way it runs.
pub fn distinct(mut edges: Vec<Edge>) -> Vec<Edge> {
    for edge in &mut edges {
        edge.sort_by_key(|&end| key(end));
    }
    edges.sort_unstable_by_key(|edge| edge.map(key));
    edges.dedup();
    edges
}

/// The lines that overlapping edges draw together. Each runs from one end or junction to the next.
pub fn merge_into_lines(edges: &[Edge], tolerance: f64) -> Vec<Vec<Xy>> {
    let nodes = Nodes::new(edges, tolerance);
    let edges = distinct(edges.iter().flat_map(|&edge| nodes.split(edge)).collect());
    // Half the tolerance leaves the lines near enough to their neighbours to be merged again.
    chains(&edges).iter().map(|chain| simplify_line(chain, tolerance / 2.0)).collect()
}

fn chains(edges: &[Edge]) -> Vec<Vec<Xy>> {
    let mut edges_at: BTreeMap<[u64; 2], Vec<usize>> = BTreeMap::new();
    for (index, edge) in edges.iter().enumerate() {
        for end in edge {
            edges_at.entry(key(*end)).or_default().push(index);
        }
    }
    // Ends and junctions come first. What is left after them is loops.
    let mut starts: Vec<(&[u64; 2], &Vec<usize>)> = edges_at.iter().collect();
    starts.sort_by_key(|(_, meeting)| meeting.len() == 2);

    let mut is_used = vec![false; edges.len()];
    let mut chains = Vec::new();
    for (start, meeting) in starts {
        for &first in meeting {
            let mut at = start.map(f64::from_bits);
            let mut chain = vec![at];
            let mut edge = first;
            while !std::mem::replace(&mut is_used[edge], true) {
                let [a, b] = edges[edge];
                at = if key(a) == key(at) { b } else { a };
                chain.push(at);
                let [one, other] = edges_at[&key(at)][..] else { break };
                edge = if one == edge { other } else { one };
            }
            if chain.len() > 1 {
                chains.push(chain);
            }
        }
    }
    chains
}
