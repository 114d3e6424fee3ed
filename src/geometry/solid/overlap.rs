//! Finds where shells run into each other or through themselves, along lines through a sample of their faces.

use foldhash::HashMap;

use super::lines::{Solid, Windings};
use super::shell::ShellSource;
use crate::geometry::mesh::NONE;
use crate::geometry::ray::Nudge;
use crate::geometry::triangles::{Crossing, point_on};
use crate::geometry::vector::{facing_axes, norm, normal};
use crate::geometry::{Bounds, Xyz};

/// A large solid has about this many lines, and a small one a line through each triangle.
const MAX_LINES: usize = 4096;
const MIN_LINES_PER_SHELL: usize = 12;
const MAX_PROBED_SHELLS: usize = 1024;
/// Faces that were made up, to close a gap or to follow a warped cell, pass through each other a little.
/// There an overlap counts if it has this share of the rock on all lines, or is a hundredth as deep as a face
/// is wide.
const MIN_SHARE: f64 = 1e-4;
const MIN_DEPTH: f64 = 1e-2;

#[derive(Clone, Copy, Debug, Default)]
pub struct Overlaps {
    /// A point that lies in two shells or cells.
    pub doubled: Option<Xyz>,
    /// A point where a shell is inside out, having passed through itself.
    pub inverted: Option<Xyz>,
}

impl Overlaps {
    pub fn are_any(&self) -> bool {
        self.doubled.is_some() || self.inverted.is_some()
    }
}

struct ProbeLine {
    through: Xyz,
    axis: usize,
}

/// The stretches of the lines that have one fault.
#[derive(Clone, Copy, Default)]
struct Stretches {
    total: f64,
    longest: f64,
    /// The middle of the longest.
    at: Option<Xyz>,
    /// The greatest length of one, as a share of the size of the face before it.
    greatest_depth: f64,
}

impl Stretches {
    fn add(&mut self, length: f64, at: Xyz, face_size: f64) {
        self.total += length;
        self.greatest_depth = self.greatest_depth.max(length / face_size);
        if length > self.longest {
            self.longest = length;
            self.at = Some(at);
        }
    }
}

#[derive(Default)]
struct Survey {
    rock: f64,
    doubled: Stretches,
    inverted: Stretches,
    /// For each shell and patch whose outside is not known: where its front has rock, and where its back has.
    sides: HashMap<[u32; 2], [Stretches; 2]>,
}

impl Solid {
    /// False if its faces all lie on one another, as the front and the back of a sheet do.
    pub(super) fn has_rock(&self) -> bool {
        let mut survey = Survey::default();
        self.probe_lines().any(|line| {
            survey.follow(self, &line);
            survey.rock > 0.0
        })
    }

    pub fn overlaps(&self) -> Overlaps {
        let mut survey = Survey::default();
        for line in self.probe_lines() {
            survey.follow(self, &line);
        }
        let mut inverted = survey.inverted;
        for [front, back] in survey.sides.values() {
            let rarer = if front.total < back.total { front } else { back };
            if rarer.total > inverted.total {
                inverted = *rarer;
            }
        }
        let is_as_given =
            self.gap.is_none() && self.shells.iter().all(|shell| shell.source != ShellSource::Cells);
        let place = |fault: Stretches| {
            let counts =
                is_as_given || fault.total > MIN_SHARE * survey.rock || fault.greatest_depth > MIN_DEPTH;
            if counts { fault.at } else { None }
        };
        let overlaps = Overlaps { doubled: place(survey.doubled), inverted: place(inverted) };
        self.has_overlaps.get_or_init(|| overlaps.are_any());
        overlaps
    }

    /// Whether [`Self::overlaps`] finds any. A part of a solid answers for the whole.
    pub fn has_overlaps(&self) -> bool {
        match self.has_overlaps.get() {
            Some(&known) => known,
            None => self.overlaps().are_any(),
        }
    }

    /// Lines through faces of every shell, each along the axis that its face looks along most.
    fn probe_lines(&self) -> impl Iterator<Item = ProbeLine> {
        let total = self.faces.mesh.triangles.len();
        let stride = self.shells.len().div_ceil(MAX_PROBED_SHELLS).max(1);
        self.shells.iter().step_by(stride).flat_map(move |shell| {
            let own = shell.triangles.len();
            let count = (own * MAX_LINES / total.max(1)).max(MIN_LINES_PER_SHELL).min(own);
            (0..count).map(move |line| {
                let triangle = shell.triangles.start + line * own / count;
                let corners = self.faces.mesh.corners(triangle);
                let [u, v] = facing_axes(normal(corners));
                ProbeLine { through: point_on(corners, triangle), axis: 3 - u - v }
            })
        })
    }
}

impl Survey {
    fn follow(&mut self, solid: &Solid, line: &ProbeLine) {
        let crossings = solid.balanced_crossings(line.through, line.axis, Nudge::FIRST);
        let mut windings = Windings::default();
        for (index, crossing) in crossings.iter().enumerate() {
            windings.cross(solid, crossing);
            let before = if index == 0 { f64::INFINITY } else { crossings[index - 1].at - crossing.at };
            let after = crossings.get(index + 1).map_or(f64::INFINITY, |next| crossing.at - next.at);
            let corners = solid.faces.mesh.corners(crossing.triangle);
            // A line that grazes a face runs far while it gets little deeper.
            let cosine = normal(corners)[line.axis].abs() / norm(normal(corners)).max(f64::MIN_POSITIVE);
            let face_size = norm(Bounds::around(&corners).size());
            let mut at = line.through;
            at[line.axis] = crossing.at;
            // Faces that lie on one another come in no certain order.
            let clearance = before.min(after);
            if clearance > solid.tolerance
                && let Some(side) = self.side_with_rock(solid, crossing, &windings)
            {
                side.add(clearance * cosine, at, face_size);
            }
            if after <= solid.tolerance || after.is_infinite() {
                continue;
            }
            at[line.axis] -= after / 2.0;
            if windings.cover < 0 {
                // A void stands out of its solid, or into another void.
                self.doubled.add(after * cosine, at, face_size);
            } else if windings.is_rock() {
                self.rock += after * cosine;
                if windings.cover > 1 {
                    self.doubled.add(after * cosine, at, face_size);
                } else if windings.inversions > 0 {
                    self.inverted.add(after * cosine, at, face_size);
                }
            }
        }
    }

    /// `windings` are those just past the crossing. None unless the face belongs to a patch.
    fn side_with_rock(
        &mut self,
        solid: &Solid,
        crossing: &Crossing,
        windings: &Windings,
    ) -> Option<&mut Stretches> {
        let shell = solid.shell_of[crossing.triangle];
        let patch = solid.patch_of[crossing.triangle];
        if patch == NONE {
            return None;
        }
        let has_entered = windings.is_in(shell);
        let is_back = has_entered == (crossing.facing > 0);
        Some(&mut self.sides.entry([shell, patch]).or_default()[usize::from(is_back)])
    }
}
