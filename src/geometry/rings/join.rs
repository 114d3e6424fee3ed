//! Joins loose segments, in any order and direction, into rings and chains.

use foldhash::HashMap;

use crate::geometry::Xyz;
use crate::geometry::vector::{norm, position_key, sub};

/// Gaps are paired by trying every pair.
const MAX_LOOSE_ENDS: usize = 400;

#[derive(Default)]
pub struct Joined {
    /// Each ends with its first position, and touches itself nowhere else.
    pub rings: Vec<Vec<Xyz>>,
    pub chains: Vec<Vec<Xyz>>,
}

struct Link {
    segment: usize,
    to: usize,
}

/// Segments as links between the distinct positions, which walks use up.
#[derive(Default)]
struct Graph {
    points: Vec<Xyz>,
    links: Vec<Vec<Link>>,
    is_used: Vec<bool>,
    /// For each node, its place on the path that is being walked.
    place_on_path: Vec<Option<usize>>,
}

/// Segments join only where their ends are equal.
pub fn join(segments: &[[Xyz; 2]]) -> Joined {
    let mut graph = Graph::new(segments);
    let mut joined = Joined::default();
    // A walk from a loose end stops at another. Once those are used up, every walk returns to its start.
    let mut is_loose: Vec<bool> = graph.links.iter().map(|links| links.len() % 2 == 1).collect();
    for start in 0..graph.points.len() {
        if is_loose[start] {
            let end = graph.walk(start, &mut joined);
            is_loose[end] = false;
        }
    }
    for start in 0..graph.points.len() {
        graph.walk(start, &mut joined);
    }
    joined
}

impl Graph {
    fn new(segments: &[[Xyz; 2]]) -> Self {
        let mut graph = Self { is_used: vec![false; segments.len()], ..Self::default() };
        let mut nodes = HashMap::default();
        for (segment, ends) in segments.iter().enumerate() {
            let [a, b] = ends.map(|end| {
                *nodes.entry(position_key(end)).or_insert_with(|| {
                    graph.points.push(end);
                    graph.links.push(Vec::with_capacity(2));
                    graph.points.len() - 1
                })
            });
            if a != b {
                graph.links[a].push(Link { segment, to: b });
                graph.links[b].push(Link { segment, to: a });
            }
        }
        graph.place_on_path = vec![None; graph.points.len()];
        graph
    }

    /// Follows unused segments until there are none, and gives the node where that is.
    fn walk(&mut self, start: usize, joined: &mut Joined) -> usize {
        let mut path = vec![start];
        let mut here = start;
        self.place_on_path[start] = Some(0);
        while let Some(link) = self.links[here].pop() {
            if std::mem::replace(&mut self.is_used[link.segment], true) {
                continue;
            }
            if let Some(place) = self.place_on_path[link.to] {
                let mut ring = Vec::with_capacity(path.len() - place + 1);
                for node in path.drain(place..) {
                    ring.push(self.points[node]);
                    self.place_on_path[node] = None;
                }
                ring.push(self.points[link.to]);
                joined.rings.push(ring);
            }
            self.place_on_path[link.to] = Some(path.len());
            path.push(link.to);
            here = link.to;
        }
        for &node in &path {
            self.place_on_path[node] = None;
        }
        if path.len() > 1 {
            joined.chains.push(path.iter().map(|&node| self.points[node]).collect());
        }
        here
    }
}

impl Joined {
    pub fn loose_ends(&self) -> Vec<Xyz> {
        self.chains.iter().flat_map(|chain| [chain[0], chain[chain.len() - 1]]).collect()
    }

    /// Segments that close the gaps of up to `widest` between loose ends, nearest ends first.
    pub fn bridges(&self, widest: f64) -> Vec<[Xyz; 2]> {
        let ends = self.loose_ends();
        if ends.len() > MAX_LOOSE_ENDS {
            return Vec::new();
        }
        let mut gaps = Vec::new();
        for a in 0..ends.len() {
            for b in 0..a {
                let width = norm(sub(ends[a], ends[b]));
                if width <= widest {
                    gaps.push((width, [a, b]));
                }
            }
        }
        gaps.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let mut is_joined = vec![false; ends.len()];
        let mut bridges = Vec::new();
        for (_, [a, b]) in gaps {
            if !is_joined[a] && !is_joined[b] {
                is_joined[a] = true;
                is_joined[b] = true;
                bridges.push([ends[a], ends[b]]);
            }
        }
        bridges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn segments(ends: &[[f64; 4]]) -> Vec<[Xyz; 2]> {
        ends.iter().map(|&[a, b, c, d]| [[a, b, 0.0], [c, d, 0.0]]).collect()
    }

    #[test]
    fn a_spur_is_a_chain_beside_its_ring() {
        let joined =
            join(&segments(&[[0., 0., 4., 0.], [1., 1., 0., 0.], [0., 4., 4., 0.], [0., 4., 0., 0.]]));
        assert_eq!(joined.rings.iter().map(Vec::len).collect::<Vec<_>>(), [4]);
        assert_eq!(joined.chains, [[[0.0, 0.0, 0.0], [1.0, 1.0, 0.0]]]);
    }

    #[test]
    fn only_narrow_gaps_are_bridged() {
        let joined = join(&segments(&[[0., 0., 4., 0.], [4., 0.1, 0., 4.]]));
        assert_eq!(joined.bridges(0.2), [[[4.0, 0.1, 0.0], [4.0, 0.0, 0.0]]]);
        assert_eq!(joined.bridges(4.0).len(), 2);
    }
}
