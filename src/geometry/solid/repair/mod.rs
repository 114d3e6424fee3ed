//! Makes closed shells of triangles as modelling programs write them: wound any way, repeated, with seams,
//! T-junctions, missing walls, and faults that end inside.
//!
//! 1. Vertices are welded, and the triangles split into patches that wind alike (`patch`).
//! 2. Patches that close exactly, alone or once loose sheets are peeled off, are shells.
//! 3. The others are grouped by what touches. Each group is tried alone, and then all that is left together,
//!    since a top and a base need not touch.
//! 4. A try drops the patches that bound nothing (`candidate`), closes the gaps (`zipper`), and judges
//!    whether the result is a body or only a fold or a fault (`verdict`).

mod candidate;
mod patch;
mod verdict;
mod zipper;

use foldhash::HashSet;

use super::lines::Solid;
use super::shell::Shell;
use crate::geometry::Bounds;
use crate::geometry::facets::{self, DisjointSets};
use crate::geometry::ray::{Nudge, pierce};
use crate::geometry::triangles::{TriangleMesh, sample_points};
use crate::geometry::vector::position_key;
use candidate::Candidate;
use patch::Patch;
use verdict::Scope;
pub use verdict::{Declared, Origin};

/// How many vertical lines tell that a surface lies nowhere above itself.
const LAYER_PROBES: usize = 24;
/// They go through triangles that are chosen from this many.
const MAX_SAMPLED_TRIANGLES: usize = 2048;
/// A shape whose open sheets have over this many times the area of its leaky bodies is all surfaces.
const MAX_OPEN_TO_ENCLOSING: f64 = 4.0;

#[derive(Default)]
pub struct Repaired {
    pub shells: Vec<Shell>,
    pub surfaces: Vec<TriangleMesh>,
}

pub fn repair(mesh: TriangleMesh, origin: Origin) -> Repaired {
    let is_measurable = Bounds::around(&mesh.vertices).size().iter().all(|size| size.abs() < 1e100);
    if !is_measurable || !origin.declared.is_body() && is_single_layer(&mesh) {
        return Repaired { shells: Vec::new(), surfaces: vec![mesh] };
    }
    let mesh = mesh.welded();
    let (closed, open): (Vec<Patch>, Vec<Patch>) = Patch::all(&mesh).into_iter().partition(Patch::is_closed);
    let mut repaired = Repaired::default();
    repaired.shells.extend(closed.iter().map(|patch| patch.to_shell(&mesh.vertices)));
    let open = match patch::peel(open) {
        patch::Peeled { core, loose } if !core.is_empty() && patch::open_edges(&core).is_empty() => {
            repaired.shells.extend(patch::closed_shells(&patch::merge(&core, &mesh.vertices)));
            loose
        }
        patch::Peeled { mut core, loose } => {
            core.extend(loose);
            core
        }
    };
    if !open.is_empty() {
        repaired.add_open(groups(&patch::merge(&open, &mesh.vertices)), origin);
    }
    repaired
}

impl Repaired {
    fn add_open(&mut self, groups: Vec<TriangleMesh>, mut origin: Origin) {
        let mut rest = Vec::new();
        // The groups that are bodies only by having wide gaps closed.
        let mut doubtful = TriangleMesh::default();
        let is_only_group = groups.len() == 1 && self.shells.is_empty();
        for group in groups {
            if is_only_group || is_single_layer(&group) {
                rest.push(group);
            } else if let Some(shells) = Candidate::new(&group).close(Scope::Part, origin) {
                if shells.iter().any(Shell::is_approximate) {
                    doubtful.append(&group);
                }
                self.shells.extend(shells);
            } else {
                rest.push(group);
            }
        }

        let is_declared = origin.declared.is_body();
        if !self.shells.is_empty() && origin.declared != Declared::Collection {
            origin.declared = Declared::Surface;
        }
        let scope = if rest.len() == 1 { Scope::Whole } else { Scope::Scattered };
        let mut pool = TriangleMesh::default();
        for group in self.outside_the_rock(rest) {
            pool.append(&group);
        }
        if pool.triangles.is_empty() {
            return;
        }
        if let Some(shells) = Candidate::new(&pool).close(scope, origin) {
            return self.shells.extend(shells);
        }
        // A shape that is mostly open surfaces is a system of faults, whatever pockets its strands make.
        if !is_declared && pool.area() > MAX_OPEN_TO_ENCLOSING * doubtful.area() {
            self.shells.retain(|shell| !shell.is_approximate());
            pool.append(&doubtful);
        }
        if !self.touches(&pool) {
            self.surfaces.push(pool);
        }
    }

    /// A sheet inside the rock is a fault that ends there.
    fn outside_the_rock(&self, mut groups: Vec<TriangleMesh>) -> Vec<TriangleMesh> {
        if self.shells.is_empty() || groups.is_empty() {
            return groups;
        }
        let solid = Solid::new(std::slice::from_ref(&self.shells));
        groups.retain(|group| {
            let points: Vec<_> =
                (0..3).flat_map(|axis| sample_points(&group.vertices, &group.triangles, axis, 4)).collect();
            2 * points.iter().filter(|&&point| solid.contains(point)).count() < points.len()
        });
        groups
    }

    /// A sheet that hangs on a shell is a part of it with no thickness, as where a bed has pinched out.
    fn touches(&self, sheet: &TriangleMesh) -> bool {
        let own: HashSet<[u64; 3]> = sheet.vertices.iter().copied().map(position_key).collect();
        self.shells.iter().flat_map(|shell| &shell.mesh.vertices).any(|&at| own.contains(&position_key(at)))
    }
}

/// Whether vertical lines meet the triangles only once, as they do a horizon. It needs no search tree, so
/// that large open surfaces cost little.
fn is_single_layer(mesh: &TriangleMesh) -> bool {
    let stride = mesh.triangles.len() / MAX_SAMPLED_TRIANGLES + 1;
    let some: Vec<[u32; 3]> = mesh.triangles.iter().step_by(stride).copied().collect();
    let mut probes = sample_points(&mesh.vertices, &some, 2, LAYER_PROBES);
    if probes.is_empty() {
        probes = sample_points(&mesh.vertices, &mesh.triangles, 2, LAYER_PROBES);
    }
    probes.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut hits = 0;
    // The first probe that is not west of the triangle.
    let mut first = 0;
    for triangle in 0..mesh.triangles.len() {
        let corners = mesh.corners(triangle);
        let Bounds { min, max } = Bounds::around(&corners);
        // Triangles that follow one another usually lie together, so this seldom moves.
        while first > 0 && probes[first - 1][0] >= min[0] {
            first -= 1;
        }
        while first < probes.len() && probes[first][0] < min[0] {
            first += 1;
        }
        for &[x, y, _] in probes[first..].iter().take_while(|probe| probe[0] <= max[0]) {
            if min[1] <= y && y <= max[1] && pierce(corners, [x, y], Nudge::FIRST).is_some() {
                hits += 1;
            }
        }
        if hits > probes.len() {
            return false;
        }
    }
    true
}

/// The parts that share no vertex and no seam.
fn groups(mesh: &TriangleMesh) -> Vec<TriangleMesh> {
    let points = candidate::normalized(&mesh.vertices);
    let seams = zipper::close_seams(&points, facets::open_edges(&mesh.triangles));
    let mut sets = DisjointSets::new(mesh.vertices.len());
    for &[a, b, c] in mesh.triangles.iter().chain(&seams.triangles) {
        sets.union(a, b);
        sets.union(a, c);
    }
    let mut by_group: Vec<(u32, [u32; 3])> =
        mesh.triangles.iter().map(|&triangle| (sets.find(triangle[0]), triangle)).collect();
    by_group.sort_by_key(|&(group, _)| group);
    let runs = by_group.chunk_by(|(a, _), (b, _)| a == b);
    runs.map(|run| TriangleMesh::extract(&mesh.vertices, run.iter().map(|(_, triangle)| triangle))).collect()
}
