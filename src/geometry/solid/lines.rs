//! Shells in one search tree, and what of a line lies in the rock that they enclose.

use std::ops::Range;

use super::shell::{Gap, Shell, ShellSource};
use crate::geometry::mesh::NONE;
use crate::geometry::planar::WindingRule;
use crate::geometry::ray::Nudge;
use crate::geometry::triangles::{Crossing, TriangleMesh, TriangleTree};
use crate::geometry::vector::{lerp, norm};
use crate::geometry::{Bounds, Xyz, box_test};

const VERTICAL: usize = 2;
/// Distances below this share of a solid's size are rounding.
const RELATIVE_TOLERANCE: f64 = 1e-9;
/// How many of a shell's corners are asked whether it lies inside another.
const MAX_NESTING_PROBES: usize = 2048;
/// Of those, the share that must be clear of the other's faces. A cavity may touch them, but not lie along
/// them.
const MIN_CLEAR_SHARE: f64 = 0.75;

pub struct Solid {
    pub(super) faces: TriangleTree,
    pub(super) shells: Vec<PlacedShell>,
    /// For each triangle, its shell.
    pub(super) shell_of: Vec<u32>,
    /// For each triangle, its patch (see [`Shell::patches`]).
    pub(super) patch_of: Vec<u32>,
    /// The largest gap that was closed.
    pub gap: Option<Gap>,
    /// Distances below this are rounding.
    pub tolerance: f64,
}

#[derive(Clone)]
pub(super) struct PlacedShell {
    pub triangles: Range<usize>,
    pub rule: WindingRule,
    pub source: ShellSource,
    pub is_cavity: bool,
    /// Which member of a collection it came from. A shell is a cavity only of its own member.
    member: usize,
    may_be_cavity: bool,
}

/// A stretch of a vertical line that lies in rock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub top: f64,
    pub bottom: f64,
}

/// The winding number of each shell that winds round a point, as the point moves along a line.
#[derive(Default)]
pub(super) struct Windings(pub Vec<(u32, i32)>);

impl Windings {
    pub fn cross(&mut self, solid: &Solid, crossing: &Crossing) {
        let shell = solid.shell_of[crossing.triangle];
        let Some(place) = self.0.iter().position(|&(known, _)| known == shell) else {
            return self.0.push((shell, crossing.facing));
        };
        let (_, winding) = &mut self.0[place];
        *winding += crossing.facing;
        if !solid.shells[shell as usize].rule.covers(*winding) {
            self.0.swap_remove(place);
        }
    }

    pub fn is_rock(&self, solid: &Solid) -> bool {
        let cavities = self.0.iter().filter(|&&(shell, _)| solid.shells[shell as usize].is_cavity).count();
        self.0.len() > 2 * cavities
    }
}

impl Solid {
    /// Takes the shells of each member of a shape.
    pub(super) fn new(members: &[Vec<Shell>]) -> Self {
        let mut mesh = TriangleMesh::default();
        let mut shells = Vec::new();
        let mut shell_of = Vec::new();
        let mut patch_of = Vec::new();
        for (member, own) in members.iter().enumerate() {
            for shell in own {
                let start = mesh.triangles.len();
                mesh.append(&shell.mesh);
                shell_of.resize(mesh.triangles.len(), shells.len() as u32);
                patch_of.extend(&shell.patches);
                patch_of.resize(mesh.triangles.len(), NONE);
                shells.push(PlacedShell {
                    triangles: start..mesh.triangles.len(),
                    rule: shell.rule,
                    source: shell.source,
                    is_cavity: false,
                    member,
                    may_be_cavity: own.len() > 1 && shell.may_be_cavity(),
                });
            }
        }
        let gaps = members.iter().flatten().filter_map(|shell| shell.gap);
        let gap = gaps.max_by(|a, b| a.share.total_cmp(&b.share));
        let faces = TriangleTree::new(mesh);
        let tolerance = tolerance(&faces.bounds());
        let mut solid = Self { faces, shells, shell_of, patch_of, gap, tolerance };
        for shell in 0..solid.shells.len() {
            if solid.shells[shell].may_be_cavity {
                solid.shells[shell].is_cavity = solid.enclosing_shells(shell) % 2 == 1;
            }
        }
        solid
    }

    pub fn bounds(&self) -> Bounds {
        self.faces.bounds()
    }

    /// Whether it had gaps that matter.
    pub fn is_approximate(&self) -> bool {
        self.gap.is_some_and(|gap| gap.matters())
    }

    pub fn bytes(&self) -> usize {
        self.faces.bytes() + 2 * size_of_val(&*self.shell_of) + size_of_val(&*self.shells)
    }

    /// The rock on the vertical line through a point, top first.
    pub fn spans(&self, [x, y]: [f64; 2], nudge: Nudge) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        let mut windings = Windings::default();
        for pair in self.balanced_crossings([x, y, 0.0], VERTICAL, nudge).windows(2) {
            windings.cross(self, &pair[0]);
            if !windings.is_rock(self) {
                continue;
            }
            match spans.last_mut() {
                Some(above) if above.bottom - pair[0].at <= self.tolerance => above.bottom = pair[1].at,
                _ => spans.push(Span { top: pair[0].at, bottom: pair[1].at }),
            }
        }
        spans.retain(|span| span.top - span.bottom > self.tolerance);
        spans
    }

    pub fn contains(&self, point: Xyz) -> bool {
        self.windings_at(point).is_rock(self)
    }

    pub fn intersects(&self, bounds: &Bounds) -> bool {
        let bounds = bounds.intersection(&self.bounds());
        if bounds.is_empty() {
            return false;
        }
        let mut touches_face = false;
        self.faces.tree.search(&|node| node.intersects(&bounds), &mut |triangle| {
            touches_face =
                touches_face || box_test::triangle_intersects(self.faces.mesh.corners(triangle), &bounds);
        });
        // A box that touches no face is wholly inside or wholly outside.
        touches_face || self.contains(bounds.center())
    }

    /// The same rock with every position moved. None if one of them has nowhere to go.
    pub fn transformed(self, map: &impl Fn(Xyz) -> Option<Xyz>) -> Option<Self> {
        let mut mesh = self.faces.mesh;
        for vertex in &mut mesh.vertices {
            *vertex = map(*vertex)?;
        }
        let faces = TriangleTree::new(mesh);
        Some(Self { tolerance: tolerance(&faces.bounds()), faces, ..self })
    }

    /// The crossings of a line that leaves every shell that it enters. Where rounding has opened a crack
    /// between the faces of cells, the line is moved off it.
    pub(super) fn balanced_crossings(&self, point: Xyz, axis: usize, nudge: Nudge) -> Vec<Crossing> {
        for steps in [0.0, 1.0, 30.0, 1000.0] {
            let mut moved = point;
            moved[(axis + 1) % 3] += steps * self.tolerance * nudge.east;
            moved[(axis + 2) % 3] += steps * self.tolerance * nudge.north * 0.618;
            let crossings = self.faces.crossings(moved, axis, nudge);
            let mut windings = Windings::default();
            for crossing in &crossings {
                windings.cross(self, crossing);
            }
            if windings.0.is_empty() {
                return crossings;
            }
        }
        Vec::new()
    }

    fn windings_at(&self, point: Xyz) -> Windings {
        let mut windings = Windings::default();
        for crossing in self.balanced_crossings(point, VERTICAL, Nudge::FIRST) {
            if crossing.at > point[VERTICAL] {
                windings.cross(self, &crossing);
            }
        }
        windings
    }

    /// How many other shells of its member a shell lies wholly inside.
    fn enclosing_shells(&self, inner: usize) -> usize {
        let probes = self.nesting_probes(inner);
        let middle = Bounds::around(&probes).center();
        let shells_at = |probe: Xyz, outward: f64| -> Vec<u32> {
            let windings = self.windings_at(lerp(probe, middle, -outward));
            windings.0.into_iter().map(|(shell, _)| shell).collect()
        };
        let Some(&first) = probes.first() else { return 0 };
        let mut enclosing = shells_at(first, -1e-6);
        enclosing.retain(|&outer| {
            outer as usize != inner && self.shells[outer as usize].member == self.shells[inner].member
        });
        enclosing.retain(|outer| {
            if !probes.iter().all(|&probe| shells_at(probe, -1e-6).contains(outer)) {
                return false;
            }
            let clear = probes.iter().filter(|&&probe| shells_at(probe, 1e-6).contains(outer)).count();
            clear as f64 >= MIN_CLEAR_SHARE * probes.len() as f64
        });
        enclosing.len()
    }

    /// Corners from all over a shell, and its outermost one in each direction.
    fn nesting_probes(&self, shell: usize) -> Vec<Xyz> {
        let mesh = &self.faces.mesh;
        let mut vertices = mesh.triangles[self.shells[shell].triangles.clone()].as_flattened().to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        let corners = vertices.iter().map(|&vertex| mesh.vertices[vertex as usize]);
        let stride = vertices.len().div_ceil(MAX_NESTING_PROBES).max(1);
        let mut probes: Vec<Xyz> = corners.clone().step_by(stride).collect();
        if stride > 1 {
            for axis in 0..3 {
                probes.extend(corners.clone().min_by(|a, b| a[axis].total_cmp(&b[axis])));
                probes.extend(corners.clone().max_by(|a, b| a[axis].total_cmp(&b[axis])));
            }
        }
        probes
    }
}

fn tolerance(bounds: &Bounds) -> f64 {
    let largest = bounds.min.iter().chain(&bounds.max).fold(0.0, |largest, value| value.abs().max(largest));
    RELATIVE_TOLERANCE * norm(bounds.size()) + 16.0 * f64::EPSILON * largest
}
