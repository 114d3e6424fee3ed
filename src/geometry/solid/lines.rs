//! Shells in one search tree, and what of a line lies in the rock that they enclose.

use std::ops::Range;
use std::sync::OnceLock;

use foldhash::HashMap;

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
/// Inside more shells than this, one corner decides, since each probe costs a crossing of them all.
const MAX_PROBED_DEPTH: usize = 16;
/// By how many tolerances a line is moved off a crack, at each try.
pub(super) const LINE_SHIFTS: [f64; 4] = [0.0, 1.0, 30.0, 1000.0];

pub struct Solid {
    pub(super) faces: TriangleTree,
    pub(super) shells: Vec<PlacedShell>,
    /// For each triangle, its shell.
    pub(super) shell_of: Vec<u32>,
    /// For each triangle, its patch (see [`Shell::patches`]).
    pub(super) patch_of: Vec<u32>,
    /// Of the whole solid, if this is only a part of one.
    pub(super) bounds: Bounds,
    /// The same. It is set when it is first worked out.
    pub(super) has_overlaps: OnceLock<bool>,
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
    pub member: usize,
    pub may_be_cavity: bool,
}

/// A stretch of a vertical line that lies in rock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub top: f64,
    pub bottom: f64,
}

/// The shells that wind round a point, as the point moves along a line.
#[derive(Default)]
pub(super) struct Windings {
    by_shell: HashMap<u32, i32>,
    cavities: usize,
    /// How many times the point is rock: the shells' windings, less the cavities.
    pub cover: i32,
    /// How many of the shells that wind outward are inside out here.
    pub inversions: i32,
}

impl Windings {
    pub fn cross(&mut self, solid: &Solid, crossing: &Crossing) {
        let number = solid.shell_of[crossing.triangle];
        let shell = &solid.shells[number as usize];
        let before = self.by_shell.remove(&number).unwrap_or(0);
        let mut after = before + crossing.facing;
        if shell.rule.covers(after) {
            self.by_shell.insert(number, after);
        } else {
            after = 0;
        }
        if shell.is_cavity {
            self.cavities = self.cavities + usize::from(after != 0) - usize::from(before != 0);
            self.cover -= i32::from(after != 0) - i32::from(before != 0);
        } else {
            self.cover += after.abs() - before.abs();
        }
        if shell.rule == WindingRule::NonZero {
            self.inversions += i32::from(after < 0) - i32::from(before < 0);
        }
    }

    pub fn is_in(&self, shell: u32) -> bool {
        self.by_shell.contains_key(&shell)
    }

    pub fn is_rock(&self) -> bool {
        self.by_shell.len() > 2 * self.cavities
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
                    is_cavity: shell.source == ShellSource::Void,
                    member,
                    may_be_cavity: own.len() > 1 && shell.may_be_cavity(),
                });
            }
        }
        let gaps = members.iter().flatten().filter_map(|shell| shell.gap);
        let gap = gaps.max_by(|a, b| a.share.total_cmp(&b.share));
        let faces = TriangleTree::new(mesh);
        let bounds = faces.bounds();
        let tolerance = tolerance(&bounds);
        let has_overlaps = OnceLock::new();
        let mut solid = Self { faces, shells, shell_of, patch_of, bounds, has_overlaps, gap, tolerance };
        for shell in 0..solid.shells.len() {
            if solid.shells[shell].may_be_cavity {
                solid.shells[shell].is_cavity = solid.enclosing_shells(shell) % 2 == 1;
            }
        }
        solid
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds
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
            if !windings.is_rock() {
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
        self.windings_at(point).is_rock()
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
        let bounds = faces.bounds();
        Some(Self { tolerance: tolerance(&bounds), bounds, faces, ..self })
    }

    /// The crossings of a line that leaves every shell that it enters. Where rounding has opened a crack
    /// between the faces of cells, the line is moved off it.
    pub(super) fn balanced_crossings(&self, point: Xyz, axis: usize, nudge: Nudge) -> Vec<Crossing> {
        for steps in LINE_SHIFTS {
            let mut moved = point;
            moved[(axis + 1) % 3] += steps * self.tolerance * nudge.east;
            moved[(axis + 2) % 3] += steps * self.tolerance * nudge.north * 0.618;
            let crossings = self.faces.crossings(moved, axis, nudge);
            let mut windings = Windings::default();
            for crossing in &crossings {
                windings.cross(self, crossing);
            }
            if windings.by_shell.is_empty() {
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
        let just_within = |probe: Xyz| self.windings_at(lerp(probe, middle, 1e-6));
        let just_beyond = |probe: Xyz| self.windings_at(lerp(probe, middle, -1e-6));
        let Some(&first) = probes.first() else { return 0 };
        let member = self.shells[inner].member;
        let mut enclosing: Vec<u32> = just_within(first).by_shell.into_keys().collect();
        enclosing.retain(|&outer| outer as usize != inner && self.shells[outer as usize].member == member);
        if enclosing.len() > MAX_PROBED_DEPTH {
            return enclosing.len();
        }
        // For each of those, how many probes are clear of its faces.
        let mut enclosing: Vec<(u32, usize)> = enclosing.into_iter().map(|outer| (outer, 0)).collect();
        for &probe in &probes {
            if enclosing.is_empty() {
                return 0;
            }
            let within = just_within(probe);
            enclosing.retain(|&(outer, _)| within.is_in(outer));
            let beyond = just_beyond(probe);
            for (outer, clear) in &mut enclosing {
                *clear += usize::from(beyond.is_in(*outer));
            }
        }
        enclosing.iter().filter(|&&(_, clear)| clear as f64 >= MIN_CLEAR_SHARE * probes.len() as f64).count()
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
