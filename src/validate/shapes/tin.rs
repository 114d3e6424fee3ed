//! The faults of a TIN's triangles.

use super::reporter::{CellFault, Occurrences, Reporter};
use crate::geometry::mesh::Mesh;
use crate::geometry::topology::Topology;
use crate::geometry::vector::{dot, normal, sub};
use crate::geometry::{Xyz, facets, triangles};

/// A triangle is taken as flat below this share of the square of its size. Doubles in survey coordinates are
/// good to about a billionth of a metre.
const FLAT: f64 = 1e-10;

pub fn check(mesh: &Mesh, reporter: &mut Reporter) {
    let points = &mesh.vertices.points;
    let topology = Topology::new(points, mesh.corners.as_chunks().0);
    let number = |cell| mesh.numbers.get(cell);

    let mut flat = Occurrences::default();
    let mut flipped = Occurrences::default();
    for (cell, &triangle) in topology.triangles.iter().enumerate() {
        if is_flat(triangles::corners(points, triangle)) {
            flat.add(cell);
        }
        // Of two triangles that wind against each other, the later is counted.
        let mut edges = 3 * cell..3 * cell + 3;
        if edges.any(|edge| topology.is_flipped(edge) && (topology.twins[edge] as usize) < edge) {
            flipped.add(cell);
        }
    }
    let crowded = Occurrences::among(topology.non_manifold_edges.iter().map(|&edge| edge as usize / 3));
    reporter.cells(CellFault::Degenerate, &flat, number);
    reporter.cells(CellFault::Repeated, &repeated(&topology, points.len()), number);
    reporter.cells(CellFault::NonManifold, &crowded, number);
    reporter.cells(CellFault::Orientation, &flipped, number);
    reporter.numbers_and_neighbours(mesh, |cell, side| topology.neighbour(3 * cell + side));
}

fn is_flat([a, b, c]: [Xyz; 3]) -> bool {
    let area = normal([a, b, c]);
    let size = dot(sub(b, a), sub(b, a)) + dot(sub(c, a), sub(c, a));
    dot(area, area) <= (FLAT * size).powi(2)
}

fn repeated(topology: &Topology, vertex_count: usize) -> Occurrences {
    let mut copies = Occurrences::default();
    // A copy of a triangle either crowds its edges, or is its neighbour across two of them.
    let is_doubled = |cell: usize| {
        let neighbour = topology.neighbour(3 * cell);
        neighbour.is_some() && neighbour == topology.neighbour(3 * cell + 1)
    };
    let count = topology.triangles.len();
    if topology.non_manifold_edges.is_empty() && !(0..count).any(is_doubled) {
        return copies;
    }
    let key = |cell: usize| Some(facets::sorted(topology.triangles[cell]));
    facets::group(vertex_count, count, key, |same| {
        for &copy in &same[1..] {
            copies.add(copy as usize);
        }
    });
    copies
}
