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
struct Rung {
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
    let mut rungs = Vec::new();
    for (index, &Wall([a, b, c, d])) in walls.iter().enumerate() {
        let first = pillars.find(2 * index as u32);
        let second = pillars.find(2 * index as u32 + 1);
        if first == second {
            faces.push([a, b, c, d]);
            continue;
        }
        for ([from, to], direction) in [([a, b], 1), ([d, c], -1)] {
            let height = vertices[from as usize][2] + vertices[to as usize][2];
            rungs.push(if first < second {
                Rung { pillars: [first, second], ends: [from, to], height, direction }
            } else {
                Rung { pillars: [second, first], ends: [to, from], height, direction: -direction }
            });
        }
    }
    rungs.sort_by(|a, b| {
        a.pillars.cmp(&b.pillars).then(a.height.total_cmp(&b.height)).then(a.ends.cmp(&b.ends))
    });

    for ladder in rungs.chunk_by(|a, b| a.pillars == b.pillars) {
        // How many more walls face one way than the other, between this rung and the next.
        let mut balance = 0;
        for pair in distinct_rungs(ladder, vertices).windows(2) {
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

/// Adds up the rungs that coincide. One that then has no direction only parts two cells of one side, and is
/// left out if it crosses the edge of the other side's rock, since the faces would fold over there.
fn distinct_rungs(ladder: &[Rung], vertices: &[Xyz]) -> Vec<Rung> {
    let mut rungs: Vec<Rung> = Vec::new();
    for same in ladder.chunk_by(|a, b| a.ends == b.ends) {
        rungs.push(Rung { direction: same.iter().map(|rung| rung.direction).sum(), ..same[0] });
    }
    let crosses = |a: &Rung, b: &Rung| {
        let rise = |end: usize| vertices[a.ends[end] as usize][2] - vertices[b.ends[end] as usize][2];
        rise(0) * rise(1) < 0.0
    };
    let edges: Vec<Rung> = rungs.iter().filter(|rung| rung.direction != 0).copied().collect();
    rungs.retain(|rung| {
        let above = edges.partition_point(|edge| edge.height < rung.height);
        let nearest = &edges[above.saturating_sub(1)..edges.len().min(above + 1)];
        rung.direction != 0 || !nearest.iter().any(|edge| crosses(rung, edge))
    });
    rungs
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
