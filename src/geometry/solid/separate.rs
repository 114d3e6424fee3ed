//! A shape's rock as separate bodies, each with an outer shell and one for each cavity.

use std::collections::BTreeMap;

use super::body::Body;
use super::lines::{PlacedShell, Solid};
use super::shell::signed_volume;
use crate::geometry::facets::{self, DisjointSets};
use crate::geometry::orient::wind_outward;
use crate::geometry::pieces::Piece;
use crate::geometry::planar::WindingRule;
use crate::geometry::ray::Nudge;
use crate::geometry::triangles::{TriangleMesh, TriangleTree, point_on};
use crate::geometry::{Bounds, Geometry, GroupKind};

/// The outer shell of each body comes first, and all faces look out of the rock. None unless the shape has
/// rock and nothing else.
pub fn separate_bodies(geometry: &Geometry) -> Option<Vec<Vec<TriangleMesh>>> {
    let is_mixed = matches!(geometry, Geometry::Group(GroupKind::MultiGeometry, _))
        && geometry.pieces(&Bounds::EMPTY).iter().any(|piece| !matches!(piece, Piece::Faces(_)));
    let Body { solid, surfaces } = Body::of(geometry, &Bounds::EMPTY);
    if is_mixed || !surfaces.is_empty() {
        return None;
    }
    let solid = solid?;
    let shells = solid.shells.iter().flat_map(|shell| connected_parts(outward_faces(&solid, shell)));
    let (mut outer, cavities): (Vec<_>, Vec<_>) = shells.partition(|shell| volume(shell) >= 0.0);
    if cavities.is_empty() {
        return Some(outer.into_iter().map(|shell| vec![shell]).collect());
    }
    // A cavity belongs to the smallest body around it.
    outer.sort_by_cached_key(|shell| volume(shell).abs().to_bits());
    let trees: Vec<_> = outer.iter().cloned().map(TriangleTree::new).collect();
    let mut bodies: Vec<_> = outer.into_iter().map(|shell| vec![shell]).collect();
    for cavity in cavities {
        let owner = trees.iter().position(|tree| encloses(tree, &cavity)).or(bodies.len().checked_sub(1))?;
        bodies[owner].push(cavity);
    }
    Some(bodies)
}

fn volume(shell: &TriangleMesh) -> f64 {
    signed_volume(shell, 0..shell.triangles.len())
}

fn outward_faces(solid: &Solid, shell: &PlacedShell) -> TriangleMesh {
    let all = &solid.faces.mesh;
    let mut mesh = TriangleMesh::extract(&all.vertices, &all.triangles[shell.triangles.clone()]).welded();
    if shell.rule != WindingRule::NonZero {
        wind_outward(&mut mesh);
    }
    if shell.is_cavity {
        for triangle in &mut mesh.triangles {
            triangle.reverse();
        }
    }
    mesh
}

/// The outer faces of cells are one shell, however many bodies and cavities the cells make.
fn connected_parts(mesh: TriangleMesh) -> Vec<TriangleMesh> {
    let mut sets = DisjointSets::new(mesh.triangles.len());
    facets::group_edges(mesh.vertices.len(), &mesh.triangles, |same| {
        for edge in same {
            sets.union(same[0] / 3, edge / 3);
        }
    });
    let TriangleMesh { vertices, triangles } = mesh;
    let mut parts: BTreeMap<u32, Vec<[u32; 3]>> = BTreeMap::new();
    for (position, triangle) in (0..).zip(triangles) {
        parts.entry(sets.find(position)).or_default().push(triangle);
    }
    parts.values().map(|triangles| TriangleMesh::extract(&vertices, triangles)).collect()
}

fn encloses(outer: &TriangleTree, inner: &TriangleMesh) -> bool {
    let probe = point_on(inner.corners(0), 0);
    let above = outer.crossings(probe, 2, Nudge::FIRST).into_iter().filter(|crossing| crossing.at > probe[2]);
    outer.bounds().contains(&Bounds::around(&inner.vertices)) && above.count() % 2 == 1
}
