//! Closes open edges with triangles between the vertices that they have.
//!
//! Open edges always form loops. A zipper draws them together, nearest first: it leads an edge through a
//! vertex that lies beside it, or moves a vertex onto its nearest neighbour. Each move sweeps out triangles,
//! and two edges that come to coincide cancel. The triangles wind in no certain way. Positions are
//! normalized.

use foldhash::HashMap;

use crate::geometry::facets::{self, DisjointSets};
use crate::geometry::tree::BoxTree;
use crate::geometry::triangles::{self, corners, sample_points};
use crate::geometry::vector::{distance_to_segment, nearest_on_segment, norm, normal, sub};
use crate::geometry::{Bounds, Xyz};

/// The widest seam, as a share of the shape's size. It is also at most a quarter of the edges along it.
pub const SEAM_WIDTH: f64 = 1e-3;
/// Wider gaps are closed in stages, each four times as wide as the one before. A vertex then never moves far
/// while its edges could still cancel nearby.
const FIRST_STAGE_WIDTH: f64 = 1e-5;
/// For the seams, and for each stage. What the last stage leaves is closed by a fan.
const MAX_ROUNDS: usize = 16;
/// Heights are scaled by this when walls are made, so that a vertex of a top's rim is nearest to the one
/// below it.
const FLATTENING: f64 = 1e-6;

pub struct Zipper<'a> {
    points: &'a [Xyz],
    /// Those that are still open, each with its lesser vertex first.
    pub edges: Vec<[u32; 2]>,
    pub triangles: Vec<[u32; 3]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Seams,
    UpTo(f64),
}

/// The point of an edge that is nearest to another point.
#[derive(Clone, Copy)]
struct Foot {
    distance: f64,
    /// From 0 at the edge's start to 1 at its end.
    along: f64,
}

/// What is nearest to a vertex of an open edge.
struct Neighbourhood {
    vertex: u32,
    nearest_vertex: Option<u32>,
    vertex_distance: f64,
    /// An open edge that the vertex lies beside, and not at an end of.
    nearest_edge: Option<(usize, Foot)>,
}

/// Closes T-junctions and narrow seams.
pub fn close_seams(points: &[Xyz], edges: Vec<[u32; 2]>) -> Zipper<'_> {
    let mut zipper = Zipper { points, edges, triangles: Vec::new() };
    zipper.run(Reach::Seams);
    zipper
}

/// Caps each rim that is a hole, and joins the others by walls that are as upright as they can be.
/// `is_odd` tells whether the vertical line through a point meets the faces an odd number of times.
pub fn close_gaps(points: &[Xyz], edges: &[[u32; 2]], is_odd: &impl Fn(Xyz) -> bool) -> Vec<[u32; 3]> {
    let mut closure = Vec::new();
    let mut uncapped = Vec::new();
    for rim in rims(edges) {
        let cap = close_all(points, rim.clone());
        if fills_hole(points, &cap, is_odd) {
            closure.extend(cap);
        } else {
            uncapped.extend(rim);
        }
    }
    let flattened: Vec<Xyz> = points.iter().map(|&[x, y, z]| [x, y, z * FLATTENING]).collect();
    closure.extend(close_all(&flattened, uncapped));
    closure
}

/// The edges in sets that share no vertex.
pub fn rims(edges: &[[u32; 2]]) -> Vec<Vec<[u32; 2]>> {
    let vertex_count = edges.as_flattened().iter().max().map_or(0, |&last| last as usize + 1);
    let mut sets = DisjointSets::new(vertex_count);
    for &[a, b] in edges {
        sets.union(a, b);
    }
    let mut by_rim: Vec<(u32, [u32; 2])> = edges.iter().map(|&edge| (sets.find(edge[0]), edge)).collect();
    by_rim.sort_unstable();
    by_rim.chunk_by(|(a, _), (b, _)| a == b).map(|rim| rim.iter().map(|&(_, edge)| edge).collect()).collect()
}

/// Whether a cap is worth keeping: it is tiny or upright, or most vertical lines through it lack a crossing.
/// A cap across the outer rim of a top is not, since it would only lie on the top.
fn fills_hole(points: &[Xyz], cap: &[[u32; 3]], is_odd: &impl Fn(Xyz) -> bool) -> bool {
    let plan_area: f64 = cap.iter().map(|&triangle| normal(corners(points, triangle))[2].abs() / 2.0).sum();
    if plan_area <= SEAM_WIDTH * SEAM_WIDTH || plan_area <= 1e-6 * triangles::area(points, cap) {
        return true;
    }
    let samples = sample_points(points, cap, 2, 16);
    2 * samples.iter().filter(|&&point| is_odd(point)).count() > samples.len()
}

fn close_all(points: &[Xyz], edges: Vec<[u32; 2]>) -> Vec<[u32; 3]> {
    let mut zipper = Zipper { points, edges, triangles: Vec::new() };
    let mut width = FIRST_STAGE_WIDTH;
    while !zipper.edges.is_empty() && width < 16.0 {
        zipper.run(Reach::UpTo(width));
        width *= 4.0;
    }
    if let Some(&[apex, _]) = zipper.edges.first() {
        for [a, b] in std::mem::take(&mut zipper.edges) {
            zipper.sweep([apex, a, b]);
        }
    }
    zipper.triangles
}

impl Zipper<'_> {
    fn run(&mut self, reach: Reach) {
        for _ in 0..MAX_ROUNDS {
            let mut neighbourhoods = self.neighbourhoods(reach);
            let has_split = self.split_edges(&neighbourhoods, reach);
            if has_split {
                neighbourhoods = self.neighbourhoods(reach);
            }
            let has_merged = self.merge_vertices(neighbourhoods);
            if !has_split && !has_merged {
                return;
            }
        }
    }

    fn point(&self, vertex: u32) -> Xyz {
        self.points[vertex as usize]
    }

    fn sweep(&mut self, triangle: [u32; 3]) {
        if !facets::is_collapsed(triangle) {
            self.triangles.push(triangle);
        }
    }

    /// Each edge from both of its ends, sorted.
    fn links(&self) -> Vec<[u32; 2]> {
        let mut links: Vec<[u32; 2]> = self.edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
        links.sort_unstable();
        links
    }

    fn neighbourhoods(&self, reach: Reach) -> Vec<Neighbourhood> {
        let ends = |edge: usize| self.edges[edge].map(|vertex| self.point(vertex));
        let tree = BoxTree::new(self.edges.len(), |edge| Bounds::around(&ends(edge)));
        let mut all = Vec::new();
        for links in self.links().chunk_by(|a, b| a[0] == b[0]) {
            let vertex = links[0][0];
            let at = self.point(vertex);
            let lengths = links.iter().map(|&[_, other]| norm(sub(at, self.point(other))));
            let shortest = lengths.fold(f64::INFINITY, f64::min);
            let radius = match reach {
                Reach::Seams => SEAM_WIDTH.min(shortest / 4.0),
                Reach::UpTo(width) => width.min(shortest),
            };
            let window = Bounds::around([&at]).expanded(radius);
            let mut found = Neighbourhood {
                vertex,
                nearest_vertex: None,
                vertex_distance: f64::INFINITY,
                nearest_edge: None,
            };
            tree.search(&|bounds| bounds.intersects(&window), &mut |edge| {
                self.compare(&mut found, edge, radius)
            });
            all.push(found);
        }
        all
    }

    /// Takes an edge, or one of its ends, as the nearest if it is nearer than those found so far.
    fn compare(&self, found: &mut Neighbourhood, edge: usize, radius: f64) {
        let at = self.point(found.vertex);
        let ends = self.edges[edge];
        for end in ends {
            let distance = norm(sub(at, self.point(end)));
            if end != found.vertex && distance <= radius && distance < found.vertex_distance {
                found.nearest_vertex = Some(end);
                found.vertex_distance = distance;
            }
        }
        if ends.contains(&found.vertex) {
            return;
        }
        let segment = ends.map(|end| self.point(end));
        let foot =
            Foot { distance: distance_to_segment(at, segment), along: nearest_on_segment(at, segment) };
        let is_beside = foot.along > 0.0 && foot.along < 1.0 && foot.distance <= radius;
        if is_beside && found.nearest_edge.is_none_or(|(_, nearest)| foot.distance < nearest.distance) {
            found.nearest_edge = Some((edge, foot));
        }
    }

    /// Leads each edge through the vertices that are much nearer to it than to any other vertex.
    fn split_edges(&mut self, neighbourhoods: &[Neighbourhood], reach: Reach) -> bool {
        let mut stops: Vec<Vec<(f64, u32)>> = vec![Vec::new(); self.edges.len()];
        let mut has_split = false;
        for near in neighbourhoods {
            // Across a seam, a vertex that has a partner is merged with it.
            if reach == Reach::Seams && near.nearest_vertex.is_some() {
                continue;
            }
            if let Some((edge, foot)) = near.nearest_edge
                && foot.distance < near.vertex_distance / 2.0
            {
                stops[edge].push((foot.along, near.vertex));
                has_split = true;
            }
        }
        if !has_split {
            return false;
        }
        let mut edges = Vec::new();
        for ([start, end], mut stops) in std::mem::take(&mut self.edges).into_iter().zip(stops) {
            stops.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            let mut previous = start;
            for next in stops.into_iter().map(|(_, vertex)| vertex).chain([end]) {
                self.sweep([start, previous, next]);
                edges.push([previous, next]);
                previous = next;
            }
        }
        self.edges = facets::odd_edges(edges);
        true
    }

    fn merge_vertices(&mut self, neighbourhoods: Vec<Neighbourhood>) -> bool {
        let targets = self.merge_targets(neighbourhoods);
        let mut edges = std::mem::take(&mut self.edges);
        for edge in &mut edges {
            for end in 0..2 {
                if let Some(&target) = targets.get(&edge[end]) {
                    self.sweep([edge[end], target, edge[1 - end]]);
                    edge[end] = target;
                }
            }
        }
        self.edges = facets::odd_edges(edges);
        !targets.is_empty()
    }

    /// Pairs each vertex with its nearest, unless that has a much nearer one. Both then map to the one that
    /// stays. The one that sweeps less area moves, which keeps the corners of a hole.
    fn merge_targets(&self, mut neighbourhoods: Vec<Neighbourhood>) -> HashMap<u32, u32> {
        let least_distance: HashMap<u32, f64> =
            neighbourhoods.iter().map(|near| (near.vertex, near.vertex_distance)).collect();
        let links = self.links();
        let swept = |from: u32, to: u32| -> f64 {
            let own = links[links.partition_point(|link| link[0] < from)..].iter();
            let own = own.take_while(|link| link[0] == from);
            own.map(|&[_, other]| norm(normal(corners(self.points, [from, to, other])))).sum()
        };
        neighbourhoods.sort_by(|a, b| a.vertex_distance.total_cmp(&b.vertex_distance));
        let mut targets = HashMap::default();
        for near in neighbourhoods {
            let Some(other) = near.nearest_vertex else { break };
            let is_mutual =
                least_distance.get(&other).is_some_and(|least| near.vertex_distance <= 1.5 * least);
            if is_mutual && !targets.contains_key(&near.vertex) && !targets.contains_key(&other) {
                let moves_first = swept(near.vertex, other) <= swept(other, near.vertex);
                let stays = if moves_first { other } else { near.vertex };
                targets.insert(near.vertex, stays);
                targets.insert(other, stays);
            }
        }
        targets
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::test_shapes::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_triangles_have_exactly_the_open_edges_as_their_rim(
            points in prop::collection::vec(prop::array::uniform3(0.0..0.5), 20),
            loops in prop::collection::vec(prop::collection::vec(0..20u32, 3..12), 1..4),
        ) {
            let edges = facets::odd_edges(loops.iter().flat_map(|ring| {
                ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
            }));
            let closure = close_gaps(&points, &edges, &|point| point[0] < 0.25);
            let rim = facets::odd_edges(closure.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]));
            prop_assert_eq!(rim, edges);
        }
    }
}
