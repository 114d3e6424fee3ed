//! The lines in which a plane cuts an open surface.

use crate::geometry::planar::Xy;
use crate::geometry::plane::Plane;
use crate::geometry::triangles::TriangleTree;
use crate::geometry::vector::position_key;
use crate::geometry::{Bounds, Xyz, rings};

/// In the plane's coordinates. Only the triangles that meet `reach` are cut. A surface that lies in the plane
/// gives its outline.
pub fn cut(surface: &TriangleTree, plane: &Plane, reach: &Bounds) -> Vec<Vec<Xy>> {
    let in_space = |[u, v]: Xy| [u, v, 0.0];
    let mut segments = Vec::new();
    let mut edges_in_plane = Vec::new();
    for triangle in surface.find(&|bounds| bounds.intersects(reach) && plane.intersects(bounds)) {
        let corners = surface.mesh.corners(triangle);
        if let Some(segment) = plane.cut(corners) {
            segments.push([segment.from, segment.to].map(in_space));
        } else if corners.iter().all(|&corner| plane.height(corner) == 0.0) {
            let [a, b, c] = corners.map(|corner| in_space(plane.project(corner)));
            edges_in_plane.extend([[a, b], [b, c], [c, a]]);
        }
    }
    if segments.is_empty() {
        segments = outline(edges_in_plane);
    }
    let joined = rings::join(&segments);
    let lines = joined.rings.iter().chain(&joined.chains);
    lines.map(|line| line.iter().map(|&[u, v, _]| [u, v]).collect()).collect()
}

/// The edges that no second triangle shares.
fn outline(mut edges: Vec<[Xyz; 2]>) -> Vec<[Xyz; 2]> {
    let key = |edge: &[Xyz; 2]| {
        let [a, b] = edge.map(position_key);
        [a.min(b), a.max(b)]
    };
    edges.sort_unstable_by_key(key);
    edges.chunk_by(|a, b| key(a) == key(b)).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

/// The parts of a line whose first coordinate lies between `from` and `to`.
pub fn clip_to_strip(line: &[Xy], from: f64, to: f64) -> Vec<Vec<Xy>> {
    let mut parts: Vec<Vec<Xy>> = Vec::new();
    for ends in line.windows(2) {
        let [a, b] = [ends[0], ends[1]];
        if a[0].max(b[0]) < from || a[0].min(b[0]) > to {
            continue;
        }
        let [start, end] = [a, b].map(|at| {
            let u = at[0].clamp(from, to);
            if u == at[0] { at } else { [u, a[1] + (b[1] - a[1]) * (u - a[0]) / (b[0] - a[0])] }
        });
        if start == end {
            continue;
        }
        match parts.last_mut() {
            Some(open) if open.last() == Some(&start) => open.push(end),
            _ => parts.push(vec![start, end]),
        }
    }
    parts
}
