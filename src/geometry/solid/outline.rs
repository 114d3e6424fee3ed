//! A solid without its triangles, from which a part of it can be made.

use super::lines::{LINE_SHIFTS, PlacedShell, Solid};
use super::shell::{Gap, ShellSource};
use crate::geometry::Bounds;
use crate::geometry::mesh::NONE;
use crate::geometry::planar::WindingRule;
use crate::geometry::triangles::{TriangleMesh, TriangleTree};

#[derive(Clone, Debug, PartialEq)]
pub struct SolidOutline {
    pub shells: Vec<ShellOutline>,
    pub bounds: Bounds,
    pub tolerance: f64,
    pub gap: Option<Gap>,
    pub has_overlaps: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ShellOutline {
    /// Where its triangles end among the solid's.
    pub end: u32,
    pub rule: WindingRule,
    pub source: ShellSource,
    pub is_cavity: bool,
}

impl SolidOutline {
    /// How far from a line the triangles may be that decide what rock is on it.
    pub fn max_line_shift(&self) -> f64 {
        LINE_SHIFTS[LINE_SHIFTS.len() - 1] * self.tolerance
    }
}

impl Solid {
    pub fn outline(&self) -> SolidOutline {
        let outline = |shell: &PlacedShell| ShellOutline {
            end: shell.triangles.end as u32,
            rule: shell.rule,
            source: shell.source,
            is_cavity: shell.is_cavity,
        };
        SolidOutline {
            shells: self.shells.iter().map(outline).collect(),
            bounds: self.bounds,
            tolerance: self.tolerance,
            gap: self.gap,
            has_overlaps: self.has_overlaps(),
        }
    }

    /// Some of a solid's triangles, which have these ascending positions among them all. It tells the rock on
    /// a line or in a plane as the whole does, if it has all the triangles there. It has no volume.
    pub fn of_part(outline: &SolidOutline, mesh: TriangleMesh, positions: &[u32]) -> Self {
        let mut shells = Vec::with_capacity(outline.shells.len());
        let mut shell_of = Vec::with_capacity(positions.len());
        for shell in &outline.shells {
            let start = shell_of.len();
            let end = positions.partition_point(|&position| position < shell.end);
            shell_of.resize(end, shells.len() as u32);
            shells.push(PlacedShell {
                triangles: start..end,
                rule: shell.rule,
                source: shell.source,
                is_cavity: shell.is_cavity,
                member: 0,
                may_be_cavity: false,
            });
        }
        Self {
            faces: TriangleTree::new(mesh),
            shells,
            shell_of,
            patch_of: vec![NONE; positions.len()],
            bounds: outline.bounds,
            has_overlaps: outline.has_overlaps.into(),
            gap: outline.gap,
            tolerance: outline.tolerance,
        }
    }
}
