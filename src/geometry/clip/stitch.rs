//! Makes faces and caps meet edge to edge.
//!
//! A cap has a vertex only where its outline turns, while the faces beside it may have many in a row.

use foldhash::HashMap;

use super::cutter::Cutter;
use crate::geometry::facets::{self, DisjointSets};
use crate::geometry::tree::BoxTree;
use crate::geometry::vector::{distance_to_segment, nearest_on_segment, norm, sub};
use crate::geometry::{Bounds, Xyz};

#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [u32; 3],
    pub is_cap: bool,
}

/// The ends of the edges that have no face beyond them.
struct LooseVertices {
    vertices: Vec<u32>,
    points: Vec<Xyz>,
    tree: BoxTree,
}

impl LooseVertices {
    fn new(edges: &[[u32; 2]], cutter: &Cutter) -> Self {
        let mut vertices = edges.concat();
        vertices.sort_unstable();
        vertices.dedup();
        let points: Vec<Xyz> = vertices.iter().map(|&vertex| scaled_key(cutter, vertex)).collect();
        let tree = BoxTree::new(points.len(), |point| Bounds::around([&points[point]]));
        Self { vertices, points, tree }
    }

    /// Their positions in `vertices`.
    fn near(&self, segment: [Xyz; 2], tolerance: f64) -> Vec<usize> {
        let reach = Bounds::around(&segment).expanded(tolerance);
        let mut found = Vec::new();
        self.tree.search(&|bounds| bounds.intersects(&reach), &mut |point| {
            if distance_to_segment(self.points[point], segment) <= tolerance {
                found.push(point);
            }
        });
        found
    }
}

/// In this space the sides of the box are flat, and distances are about those of the stored coordinates.
fn scaled_key(cutter: &Cutter, vertex: u32) -> Xyz {
    [0, 1, 2].map(|axis| cutter.key(vertex)[axis] * cutter.window.system.scale[axis])
}

/// Closes cracks of up to `tolerance`, and bends the caps along walls that are curved.
pub fn stitch(faces: &[[u32; 3]], caps: &[[u32; 3]], cutter: &mut Cutter, tolerance: f64) -> Vec<Triangle> {
    let faces = faces.iter().map(|&corners| Triangle { corners, is_cap: false });
    let caps = caps.iter().map(|&corners| Triangle { corners, is_cap: true });
    let mut triangles: Vec<Triangle> = faces.chain(caps).collect();
    weld(&mut triangles, cutter, tolerance);
    let mut stitched = Vec::new();
    for triangle in split_at_loose_vertices(triangles, cutter, tolerance) {
        let parts = cutter.halve(triangle.corners, Cutter::middle_on_wall);
        stitched.extend(parts.into_iter().map(|corners| Triangle { corners, ..triangle }));
    }
    stitched
}

fn open_edges(triangles: &[Triangle]) -> Vec<[u32; 2]> {
    facets::odd_edges(
        triangles.iter().flat_map(|&Triangle { corners: [a, b, c], .. }| [[a, b], [b, c], [c, a]]),
    )
}

fn weld(triangles: &mut Vec<Triangle>, cutter: &Cutter, tolerance: f64) {
    let loose = LooseVertices::new(&open_edges(triangles), cutter);
    let mut same = DisjointSets::new(loose.vertices.len());
    for (index, &at) in loose.points.iter().enumerate() {
        for other in loose.near([at, at], tolerance) {
            same.union(index as u32, other as u32);
        }
    }
    for vertex in triangles.iter_mut().flat_map(|triangle| &mut triangle.corners) {
        if let Ok(index) = loose.vertices.binary_search(vertex) {
            *vertex = loose.vertices[same.find(index as u32) as usize];
        }
    }
    triangles.retain(|triangle| !facets::is_collapsed(triangle.corners));
}

fn split_at_loose_vertices(triangles: Vec<Triangle>, cutter: &Cutter, tolerance: f64) -> Vec<Triangle> {
    let edges = open_edges(&triangles);
    let loose = LooseVertices::new(&edges, cutter);
    // The vertices that lie on an edge, from its first end to its second.
    let mut on_edge: HashMap<[u32; 2], Vec<u32>> = HashMap::default();
    for &edge in &edges {
        let segment = edge.map(|end| scaled_key(cutter, end));
        let mut found = loose.near(segment, tolerance);
        found.retain(|&point| segment.iter().all(|&end| norm(sub(loose.points[point], end)) > tolerance));
        let along = |point: &usize| nearest_on_segment(loose.points[*point], segment);
        found.sort_by(|a, b| along(a).total_cmp(&along(b)));
        let vertices: Vec<u32> = found.iter().map(|&point| loose.vertices[point]).collect();
        if !vertices.is_empty() {
            on_edge.insert([edge[1], edge[0]], vertices.iter().rev().copied().collect());
            on_edge.insert(edge, vertices);
        }
    }
    if on_edge.is_empty() {
        return triangles;
    }
    let mut split = Vec::new();
    for triangle in triangles {
        let parts = split_triangle(triangle.corners, &on_edge).into_iter();
        let sound = parts.filter(|&corners| !facets::is_collapsed(corners));
        split.extend(sound.map(|corners| Triangle { corners, ..triangle }));
    }
    split
}

fn split_triangle([a, b, c]: [u32; 3], on_edge: &HashMap<[u32; 2], Vec<u32>>) -> Vec<[u32; 3]> {
    let mut parts = vec![[a, b, c]];
    for edge in [[a, b], [b, c], [c, a]] {
        let Some(between) = on_edge.get(&edge) else { continue };
        let apex_of = |[p, q, r]: [u32; 3]| {
            [[p, q, r], [q, r, p], [r, p, q]].into_iter().find(|turn| turn[..2] == edge).map(|turn| turn[2])
        };
        let found = parts.iter().enumerate().find_map(|(index, &part)| Some((index, apex_of(part)?)));
        let Some((index, apex)) = found else { continue };
        parts.swap_remove(index);
        let path = [&edge[..1], between, &edge[1..]].concat();
        parts.extend(path.windows(2).map(|ends| [ends[0], ends[1], apex]));
    }
    parts
}
