//! Turns the triangles of a closed shell outward, whichever way they came.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::geometry::facets::{self, DisjointSets};
use crate::geometry::ray::Nudge;
use crate::geometry::triangles::{TriangleMesh, TriangleTree, point_on};
use crate::geometry::vector::{facing_axes, norm, normal};

const SETTLING_PASSES: usize = 3;

/// Keeps the order of the triangles. False if they do not all wind alike afterwards.
pub fn wind_outward(mesh: &mut TriangleMesh) -> bool {
    let mut patches = wind_patches_alike(mesh);
    let tree = TriangleTree::new(mesh.clone());
    let area = |triangle: &usize| norm(normal(tree.mesh.corners(*triangle)));
    for patch in &patches {
        let largest = patch.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
        if largest.is_some_and(|&triangle| looks_inward(&tree, triangle)) {
            for &triangle in patch {
                mesh.triangles[triangle].reverse();
            }
        }
    }
    patches.sort_by_cached_key(|patch| patch.iter().map(area).sum::<f64>().to_bits());
    settle(mesh, &patches)
}

/// Gives the triangles of each patch: those that hang together by edges that have just two.
fn wind_patches_alike(mesh: &mut TriangleMesh) -> Vec<Vec<usize>> {
    let mut alike = windings_that_agree(mesh);
    let mut patches: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (triangle, corners) in mesh.triangles.iter_mut().enumerate() {
        // The least member of a set is a winding of the patch's first triangle.
        let first = alike.find(2 * triangle as u32);
        if first % 2 == 1 {
            corners.reverse();
        }
        patches.entry(first / 2).or_default().push(triangle);
    }
    patches.into_values().collect()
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

/// For each edge, how much more often it is run along from its lesser vertex than towards it.
type Balances = HashMap<[u32; 2], i32>;

fn balances(triangles: impl Iterator<Item = [u32; 3]>) -> Balances {
    let mut balances = Balances::default();
    for [a, b, c] in triangles {
        for [from, to] in [[a, b], [b, c], [c, a]] {
            *balances.entry(facets::sorted([from, to])).or_default() += if from < to { 1 } else { -1 };
        }
    }
    balances.retain(|_, balance| *balance != 0);
    balances
}

/// A line cannot tell which way a patch looks if it has no area, or lies on another. Each patch in turn is
/// reversed if it then agrees better with its neighbours. True if all agree in the end.
fn settle(mesh: &mut TriangleMesh, patches: &[Vec<usize>]) -> bool {
    let mut all = balances(mesh.triangles.iter().copied());
    for _ in 0..SETTLING_PASSES {
        for patch in patches {
            if all.is_empty() {
                return true;
            }
            let rim = balances(patch.iter().map(|&triangle| mesh.triangles[triangle]));
            let now = |edge: &[u32; 2]| all.get(edge).copied().unwrap_or(0);
            let gain: i32 = rim.iter().map(|(edge, own)| now(edge).abs() - (now(edge) - 2 * own).abs()).sum();
            if gain <= 0 {
                continue;
            }
            for &triangle in patch {
                mesh.triangles[triangle].reverse();
            }
            for (edge, own) in rim {
                let balance = all.remove(&edge).unwrap_or(0) - 2 * own;
                if balance != 0 {
                    all.insert(edge, balance);
                }
            }
        }
    }
    all.is_empty()
}
