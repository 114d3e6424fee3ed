//! Completes a unit's boundary from the contacts that name it on one of their sides.
//!
//! Unit names repeat across fault blocks, so a name alone does not do. A contact is taken only if its rim
//! lies along edges that the boundary leaves open, or if it is the only one over or under a boundary that has
//! no walls to touch.

use super::assemble::{has_faces, segments_of};
use crate::geometry::pieces::Piece;
use crate::geometry::tree::BoxTree;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::vector::{distance_to_segment, lerp, norm, sub};
use crate::geometry::{Bounds, Geometry, Xyz, facets, rings};

/// Rims lie along each other within this share of the size of the boundary.
pub const TOLERANCE: f64 = 1e-3;
/// A contact must close this share of its rim. The rest may wait for a neighbour that is missing too.
const MIN_CLOSING_SHARE: f64 = 0.15;
/// It is refused if over this share of its rim lies where two members already meet.
const MAX_SHARE_ON_CLOSED_EDGES: f64 = 0.1;
/// A base that does not touch its top must share this much of the ground that the two cover.
const MIN_SHARED_GROUND: f64 = 0.7;
/// How many points along a rim are tried.
const RIM_SAMPLES: f64 = 64.0;

/// The open edges of a surface, or the ends of a line as edges with no length.
struct Rim {
    edges: Vec<[Xyz; 2]>,
    tree: BoxTree,
    /// Points along it, each with its share of the rim.
    samples: Vec<(Xyz, f64)>,
}

/// A contact that may belong to the boundary.
struct SpareContact {
    index: usize,
    rim: Rim,
    /// For each sample of the rim, how many members' rims pass through it.
    members_at: Vec<u32>,
}

/// Which of the contacts belong to the boundary that `members` are a part of, in the order of their joining.
pub fn missing_members(members: &[Geometry], contacts: &[Geometry]) -> Vec<usize> {
    let is_shell = members.iter().any(has_faces);
    let extent = members.iter().fold(Bounds::EMPTY, |all, member| all.union(&member.bounds()));
    let tolerance = TOLERANCE * norm(extent.size());
    let mut spares = Vec::new();
    for (index, contact) in contacts.iter().enumerate() {
        if has_faces(contact) == is_shell {
            let rim = Rim::of(contact);
            spares.push(SpareContact { index, members_at: vec![0; rim.samples.len()], rim });
        }
    }
    for member in members.iter().filter(|member| has_faces(member) == is_shell) {
        let rim = Rim::of(member);
        for spare in &mut spares {
            spare.count(&rim, tolerance);
        }
    }

    let mut taken = Vec::new();
    while let Some(best) = best_fit(&spares) {
        let spare = spares.remove(best);
        for other in &mut spares {
            other.count(&spare.rim, tolerance);
        }
        taken.push(spare.index);
    }
    taken
}

/// Whether a contact covers about the same ground as a boundary, as a base does that of its top.
pub fn lies_over_or_under(contact: &Bounds, boundary: &Bounds) -> bool {
    let ground = |bounds: &Bounds| bounds.size()[0].max(0.0) * bounds.size()[1].max(0.0);
    let shared = ground(&contact.intersection(boundary));
    shared > 0.0 && shared >= MIN_SHARED_GROUND * ground(&contact.union(boundary))
}

fn best_fit(spares: &[SpareContact]) -> Option<usize> {
    let mut best = None;
    let mut most_closed = MIN_CLOSING_SHARE;
    for (place, spare) in spares.iter().enumerate() {
        let closed = spare.share_where(|members| members == 1);
        if closed > most_closed && spare.share_where(|members| members > 1) <= MAX_SHARE_ON_CLOSED_EDGES {
            best = Some(place);
            most_closed = closed;
        }
    }
    best
}

impl SpareContact {
    fn count(&mut self, member: &Rim, tolerance: f64) {
        if !member.tree.bounds().expanded(tolerance).intersects(&self.rim.tree.bounds()) {
            return;
        }
        for (&(point, _), count) in self.rim.samples.iter().zip(&mut self.members_at) {
            *count += u32::from(member.passes(point, tolerance));
        }
    }

    fn share_where(&self, test: impl Fn(u32) -> bool) -> f64 {
        let samples = self.rim.samples.iter().zip(&self.members_at);
        samples.filter(|&(_, &members)| test(members)).map(|((_, share), _)| share).sum()
    }
}

impl Rim {
    fn of(shape: &Geometry) -> Self {
        let mut edges = open_edges(shape);
        let mut samples = samples_along(&edges);
        if !has_faces(shape) {
            let ends = rings::join(&segments_of(shape)).loose_ends();
            edges = ends.iter().map(|&end| [end, end]).collect();
            samples = ends.iter().map(|&end| (end, 1.0 / ends.len() as f64)).collect();
        }
        let tree = BoxTree::new(edges.len(), |edge| Bounds::around(&edges[edge]));
        Self { edges, tree, samples }
    }

    fn passes(&self, point: Xyz, tolerance: f64) -> bool {
        let reach = Bounds::around([&point]).expanded(tolerance);
        let mut is_near = false;
        self.tree.search(&|bounds| bounds.intersects(&reach), &mut |edge| {
            is_near |= distance_to_segment(point, self.edges[edge]) <= tolerance;
        });
        is_near
    }
}

fn open_edges(shape: &Geometry) -> Vec<[Xyz; 2]> {
    let mut mesh = TriangleMesh::default();
    for piece in shape.pieces(&Bounds::EMPTY) {
        if let Piece::Faces(faces) = piece {
            mesh.append(&TriangleMesh {
                vertices: faces.vertices.to_vec(),
                triangles: faces.triangles().into(),
            });
        }
    }
    let mesh = mesh.welded();
    let edges = facets::open_edges(&mesh.triangles);
    edges.iter().map(|edge| edge.map(|vertex| mesh.vertices[vertex as usize])).collect()
}

fn samples_along(edges: &[[Xyz; 2]]) -> Vec<(Xyz, f64)> {
    let length = |&[a, b]: &[Xyz; 2]| norm(sub(b, a));
    let spacing = edges.iter().map(length).sum::<f64>() / RIM_SAMPLES;
    let mut samples = Vec::new();
    let mut passed = 0.0;
    for edge in edges {
        let mut next = (samples.len() as f64 + 0.5) * spacing;
        while next < passed + length(edge) && spacing > 0.0 {
            samples.push((lerp(edge[0], edge[1], (next - passed) / length(edge)), 1.0 / RIM_SAMPLES));
            next = (samples.len() as f64 + 0.5) * spacing;
        }
        passed += length(edge);
    }
    samples
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Path;
    use crate::geometry::test_shapes::{block_sides, sides, tin};

    #[test]
    fn a_block_takes_its_own_missing_sides_and_not_those_of_its_neighbour() {
        let own = sides([1, 2, 3, 4, 5, 6], |at| at.map(|share| 10.0 * share)).map(|side| tin(&side));
        let neighbour = block_sides([10.0, 0.0, 0.0], [10.0; 3], 2).map(|side| tin(&side));
        let contacts = [&neighbour[1..], &own[3..5]].concat();
        let mut taken = missing_members(&[&own[..3], &own[5..]].concat(), &contacts);
        taken.sort_unstable();
        assert_eq!(taken, [5, 6]);
    }

    #[test]
    fn an_outline_takes_the_lines_that_lead_on_from_its_ends() {
        let line = |points: &[[f64; 2]]| {
            Geometry::LineString(Path {
                points: points.iter().map(|&[x, z]| [x, 0.0, z]).collect(),
                flat: false,
            })
        };
        let members = [line(&[[0., 5.], [0., 0.]]), line(&[[0., 0.], [9., 0.]])];
        let contacts =
            [line(&[[0., 0.], [-4., 0.]]), line(&[[9., 0.], [9., 5.]]), line(&[[9., 5.], [0., 5.]])];
        assert_eq!(missing_members(&members, &contacts), [1, 2]);
    }
}
