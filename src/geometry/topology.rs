//! Which triangles of a mesh meet at each edge.

use super::mesh::NONE;
use super::{Xyz, facets};

/// Triangles over welded vertices, with the neighbour across each edge. [`facets::edge`] numbers the edges.
pub struct Topology {
    pub triangles: Vec<[u32; 3]>,
    /// For each edge, the one other edge that it lies on, or [`NONE`].
    pub twins: Vec<u32>,
    /// One edge of each set that more than two triangles share.
    pub non_manifold_edges: Vec<u32>,
}

impl Topology {
    /// Takes vertices at the same position as one.
    pub fn new(vertices: &[Xyz], triangles: &[[u32; 3]]) -> Self {
        let welded = facets::weld(vertices);
        let triangles = triangles.iter().map(|corners| corners.map(|v| welded[v as usize])).collect();
        Self::of_welded(vertices.len(), triangles)
    }

    pub fn of_welded(vertex_count: usize, triangles: Vec<[u32; 3]>) -> Self {
        let mut twins = vec![NONE; triangles.len() * 3];
        let mut non_manifold_edges = Vec::new();
        facets::group_edges(vertex_count, &triangles, |edges| match *edges {
            [a, b] => {
                twins[a as usize] = b;
                twins[b as usize] = a;
            }
            [_, _, third, ..] => non_manifold_edges.push(third),
            _ => {}
        });
        Self { triangles, twins, non_manifold_edges }
    }

    /// The one triangle beyond an edge, if there is exactly one.
    pub fn neighbour(&self, edge: usize) -> Option<usize> {
        match self.twins[edge] {
            NONE => None,
            twin => Some(twin as usize / 3),
        }
    }

    /// Whether the triangles on the two sides of an edge wind against each other.
    pub fn is_flipped(&self, edge: usize) -> bool {
        let twin = self.twins[edge];
        twin != NONE && facets::edge(&self.triangles, edge) == facets::edge(&self.triangles, twin as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: [Xyz; 5] =
        [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]];

    #[test]
    fn triangles_are_neighbours_across_a_repeated_vertex() {
        let topology = Topology::new(&SQUARE, &[[0, 1, 2], [0, 4, 3]]);
        let neighbours: Vec<_> = (0..6).map(|edge| topology.neighbour(edge)).collect();
        assert_eq!(neighbours, [None, Some(1), None, None, None, Some(0)]);
        assert!(!topology.is_flipped(1));
        assert!(Topology::new(&SQUARE, &[[0, 1, 2], [0, 3, 4]]).is_flipped(1));
    }

    #[test]
    fn three_triangles_at_an_edge_are_not_neighbours() {
        let topology = Topology::new(&SQUARE, &[[0, 1, 2], [0, 2, 3], [2, 0, 3]]);
        assert_eq!(topology.neighbour(1), None);
        assert_eq!(topology.non_manifold_edges.len(), 1);
    }
}
