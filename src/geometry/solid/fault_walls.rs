//! Joins the two sides of a fault in a grid of hexahedra.
//!
//! Cells on the two sides stand on the same pillars at different depths. Where the pillars are skew, their
//! faces are different warped surfaces, with a false gap or overlap between them. So the faces on each pair
//! of pillars are replaced by only those parts that have rock on one side alone.

use crate::geometry::facets::DisjointSets;
use crate::geometry::tree::BoxTree;
use crate::geometry::vector::{cross, norm, sub};
use crate::geometry::{Bounds, Xyz};

/// Edges are on one pillar if they touch and are in line, to this share of the distance between pillars.
const PILLAR_TOLERANCE: f64 = 1e-3;

/// A face, wound outward. Its corners 0 and 3 are on one pillar, and 1 and 2 on another.
pub struct Wall(pub [u32; 4]);

/// A wall's top or bottom edge.
#[derive(Clone, Copy)]
struct WallEdge {
    pillars: [u32; 2],
    /// A vertex on each of those.
    ends: [u32; 2],
    height: f64,
    /// 1 if the wall runs along it from the first pillar to the second, and -1 if back.
    direction: i32,
}

/// Faces with the same outline as all the walls together, and no two on the same stretch of their pillars.
pub fn exposed(walls: &[Wall], vertices: &[Xyz]) -> Vec<[u32; 4]> {
    let mut pillars = find_pillars(walls, vertices);
    let mut faces = Vec::new();
    let mut edges = Vec::new();
    for (index, &Wall([a, b, c, d])) in walls.iter().enumerate() {
        let first = pillars.find(2 * index as u32);
        let second = pillars.find(2 * index as u32 + 1);
        if first == second {
            faces.push([a, b, c, d]);
            continue;
        }
        for ([from, to], direction) in [([a, b], 1), ([d, c], -1)] {
            let height = vertices[from as usize][2] + vertices[to as usize][2];
            edges.push(if first < second {
                WallEdge { pillars: [first, second], ends: [from, to], height, direction }
            } else {
                WallEdge { pillars: [second, first], ends: [to, from], height, direction: -direction }
            });
        }
    }
    edges.sort_by(|a, b| {
        a.pillars.cmp(&b.pillars).then(a.height.total_cmp(&b.height)).then(a.ends.cmp(&b.ends))
    });

    for stack in edges.chunk_by(|a, b| a.pillars == b.pillars) {
        // How many more walls face one way than the other, between this edge and the next.
        let mut balance = 0;
        for pair in distinct_edges(stack, vertices).windows(2) {
            balance += pair[0].direction;
            let [a, b] = pair[0].ends;
            let [d, c] = pair[1].ends;
            for _ in 0..balance.abs() {
                faces.push(if balance > 0 { [a, b, c, d] } else { [d, c, b, a] });
            }
        }
    }
    faces
}

/// Merges the edges that coincide. Where their directions cancel, the edge only parts two cells of one side.
/// It is left out if it crosses the top or the base of the other side, since faces through it would fold
/// over.
fn distinct_edges(stack: &[WallEdge], vertices: &[Xyz]) -> Vec<WallEdge> {
    let mut edges: Vec<WallEdge> = Vec::new();
    for same in stack.chunk_by(|a, b| a.ends == b.ends) {
        edges.push(WallEdge { direction: same.iter().map(|edge| edge.direction).sum(), ..same[0] });
    }
    let crosses = |a: &WallEdge, b: &WallEdge| {
        let rise = |end: usize| vertices[a.ends[end] as usize][2] - vertices[b.ends[end] as usize][2];
        rise(0) * rise(1) < 0.0
    };
    let borders: Vec<WallEdge> = edges.iter().filter(|edge| edge.direction != 0).copied().collect();
    edges.retain(|edge| {
        let above = borders.partition_point(|border| border.height < edge.height);
        let nearest = &borders[above.saturating_sub(1)..borders.len().min(above + 1)];
        edge.direction != 0 || !nearest.iter().any(|border| crosses(edge, border))
    });
    edges
}

/// Sorts the walls' upright edges into pillars. Edge `2w` is the first of wall `w`, and `2w + 1` its second.
fn find_pillars(walls: &[Wall], vertices: &[Xyz]) -> DisjointSets {
    let corners = |edge: usize| walls[edge / 2].0.map(|vertex| vertices[vertex as usize]);
    let ends = |edge: usize| {
        let [a, b, c, d] = corners(edge);
        if edge.is_multiple_of(2) { [a, d] } else { [b, c] }
    };
    let tolerance = |edge: usize| {
        let [a, b, ..] = corners(edge);
        PILLAR_TOLERANCE * (a[0] - b[0]).hypot(a[1] - b[1])
    };
    let count = 2 * walls.len();
    let tree = BoxTree::new(count, |edge| Bounds::around(&ends(edge)));
    let mut pillars = DisjointSets::new(count);
    for edge in 0..count {
        let reach = Bounds::around(&ends(edge)).expanded(tolerance(edge));
        tree.search(&|bounds| bounds.intersects(&reach), &mut |other| {
            if other < edge
                && Bounds::around(&ends(other)).intersects(&reach)
                && are_in_line(ends(edge), ends(other), tolerance(edge).min(tolerance(other)))
            {
                pillars.union(edge as u32, other as u32);
            }
        });
    }
    pillars
}

/// Whether the shorter edge lies on the line of the longer.
fn are_in_line(first: [Xyz; 2], second: [Xyz; 2], tolerance: f64) -> bool {
    let length = |[a, b]: [Xyz; 2]| norm(sub(b, a));
    let [longer, shorter] = if length(first) >= length(second) { [first, second] } else { [second, first] };
    let [start, end] = longer;
    shorter.iter().all(|&point| {
        let offset = sub(point, start);
        if start == end {
            norm(offset) <= tolerance
        } else {
            norm(cross(offset, sub(end, start))) <= tolerance * length(longer)
        }
    })
}
