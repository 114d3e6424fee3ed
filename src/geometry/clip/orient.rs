//! Turns the triangles of a closed shell outward, whichever way they came.

use foldhash::HashMap;

use crate::geometry::facets::{self, DisjointSets};
use crate::geometry::ray::Nudge;
use crate::geometry::triangles::{TriangleMesh, TriangleTree, point_on};
use crate::geometry::vector::{facing_axes, norm, normal};

/// Keeps the order of the triangles. False if they do not all wind alike afterwards, as where faces coincide.
pub fn wind_outward(mesh: &mut TriangleMesh) -> bool {
    let count = mesh.triangles.len();
    let mut alike = windings_that_agree(mesh);
    let area = |triangle: usize| norm(normal(mesh.corners(triangle)));
    // The least member of a set is its first triangle, so the two windings of a patch share half of it.
    let mut largest_of_patch: HashMap<u32, usize> = HashMap::default();
    for triangle in 0..count {
        let largest = largest_of_patch.entry(alike.find(2 * triangle as u32) / 2).or_insert(triangle);
        if area(triangle) > area(*largest) {
            *largest = triangle;
        }
    }
    let tree = TriangleTree::new(mesh.clone());
    let mut is_outward = vec![false; 2 * count];
    for triangle in largest_of_patch.into_values() {
        let winding = 2 * triangle as u32 + u32::from(looks_inward(&tree, triangle));
        is_outward[alike.find(winding) as usize] = true;
    }
    for (triangle, corners) in mesh.triangles.iter_mut().enumerate() {
        if !is_outward[alike.find(2 * triangle as u32) as usize] {
            corners.reverse();
        }
    }
    winds_alike(mesh)
}

/// Member `2t` is triangle `t` as it is, and `2t + 1` the same reversed.
fn windings_that_agree(mesh: &TriangleMesh) -> DisjointSets {
    let mut alike = DisjointSets::new(2 * mesh.triangles.len());
    facets::group_edges(mesh.vertices.len(), &mesh.triangles, |same| {
        let &[first, second] = same else { return };
        let [one, other] = [first, second].map(|edge| facets::edge(&mesh.triangles, edge as usize));
        let flip = u32::from(one == other);
        alike.union(first / 3 * 2, second / 3 * 2 + flip);
        alike.union(first / 3 * 2 + 1, second / 3 * 2 + 1 - flip);
    });
    alike
}

/// A line from outside enters the shell at every other face.
fn looks_inward(tree: &TriangleTree, triangle: usize) -> bool {
    let corners = tree.mesh.corners(triangle);
    let [u, v] = facing_axes(normal(corners));
    let crossings = tree.crossings(point_on(corners, 0), 3 - u - v, Nudge::FIRST);
    let Some(before) = crossings.iter().position(|crossing| crossing.triangle == triangle) else {
        return false;
    };
    let enters = before % 2 == 0;
    enters != (crossings[before].facing > 0)
}

/// Whether each edge is run along as often one way as the other.
fn winds_alike(mesh: &TriangleMesh) -> bool {
    let mut is_balanced = true;
    facets::group_edges(mesh.vertices.len(), &mesh.triangles, |same| {
        let ends = same.iter().map(|&edge| facets::edge(&mesh.triangles, edge as usize));
        is_balanced &= 2 * ends.filter(|[from, to]| from < to).count() == same.len();
    });
    is_balanced
}
