//! One closed surface of a solid.

use crate::geometry::mesh::NONE;
use crate::geometry::planar::WindingRule;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::vector::{dot, lerp, norm, normal, sub};
use crate::geometry::{Xyz, facets};

/// Gaps with over this share of a shell's area make it approximate.
const MAX_HARMLESS_GAP: f64 = 1e-4;
/// A shell whose gaps have over this share of its area is no cavity. Two faults inside a body look like that.
const MAX_CAVITY_GAP: f64 = 0.3;

pub struct Shell {
    pub mesh: TriangleMesh,
    /// `NonZero` if all triangles wind outward, and `Odd` if their winding is not known.
    pub rule: WindingRule,
    /// Under `Odd`: for each triangle, the number of a part whose triangles wind alike, or [`NONE`].
    pub patches: Vec<u32>,
    pub gap: Option<Gap>,
    pub source: ShellSource,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShellSource {
    Surfaces,
    /// The outer faces of cells. These are rock wherever they lie.
    Cells,
    /// A solid's `interior`. This is a cavity wherever it lies.
    Void,
}

/// Where faces are missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    /// How many edges have no face beyond them.
    pub open_edges: usize,
    /// The middle of the longest of those.
    pub at: Xyz,
    /// The area that closes the gaps, as a share of the area that was given.
    pub share: f64,
}

impl Gap {
    /// None if there are no edges.
    pub fn along(edges: &[[u32; 2]], vertices: &[Xyz], share: f64) -> Option<Self> {
        let length = |[a, b]: &[Xyz; 2]| norm(sub(*a, *b));
        let ends = edges.iter().map(|edge| edge.map(|vertex| vertices[vertex as usize]));
        let [a, b] = ends.max_by(|a, b| length(a).total_cmp(&length(b)))?;
        Some(Self { open_edges: edges.len(), at: lerp(a, b, 0.5), share })
    }

    /// The open edges of a surface that encloses nothing.
    pub fn of_surface(surface: &TriangleMesh) -> Option<Self> {
        let mesh = surface.clone().welded();
        Self::along(&facets::open_edges(&mesh.triangles), &mesh.vertices, 1.0)
    }

    pub fn matters(&self) -> bool {
        self.share > MAX_HARMLESS_GAP
    }
}

impl Shell {
    /// From closed triangles that all wind alike, outward or inward.
    pub fn oriented(mut mesh: TriangleMesh, source: ShellSource) -> Self {
        if signed_volume(&mesh, 0..mesh.triangles.len()) < 0.0 {
            for triangle in &mut mesh.triangles {
                triangle.reverse();
            }
        }
        Self { mesh, rule: WindingRule::NonZero, patches: Vec::new(), gap: None, source }
    }

    /// From closed triangles that wind in any way.
    pub fn unoriented(mesh: TriangleMesh, source: ShellSource) -> Self {
        let patches = vec![NONE; mesh.triangles.len()];
        Self { mesh, rule: WindingRule::Odd, patches, gap: None, source }
    }

    pub fn is_approximate(&self) -> bool {
        self.gap.is_some_and(|gap| gap.matters())
    }

    pub fn may_be_cavity(&self) -> bool {
        self.source == ShellSource::Surfaces && self.gap.is_none_or(|gap| gap.share <= MAX_CAVITY_GAP)
    }
}

/// The volume inside a run of triangles that is closed; negative if they wind inward.
pub fn signed_volume(mesh: &TriangleMesh, triangles: std::ops::Range<usize>) -> f64 {
    if triangles.is_empty() {
        return 0.0;
    }
    let origin = mesh.corners(triangles.start)[0];
    let mut sum = 0.0;
    for triangle in triangles {
        let corners = mesh.corners(triangle);
        sum += dot(sub(corners[0], origin), normal(corners));
    }
    sum / 6.0
}
