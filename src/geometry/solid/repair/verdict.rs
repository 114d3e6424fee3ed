//! Whether open faces are a body with gaps, or a surface such as a horizon, a fault or a fold.

use super::zipper;
use crate::geometry::topology::Topology;
use crate::geometry::triangles::{area, corners};
use crate::geometry::vector::{dot, norm, normal};
use crate::geometry::{Xyz, facets};

/// Faces are a body if this share of the vertical lines that meet them both enter and leave.
const MIN_PAIRED_SHARE: f64 = 0.7;
/// For that, they must show this share of their area from above, and have no more than this beside them.
const MIN_PLAN_SHARE: f64 = 0.2;
const MAX_STRAY_SHARE: f64 = 1.0;
/// They are one too if the gaps have at most this share of their area, and some lines are paired.
const MAX_SMALL_GAP: f64 = 0.3;
/// One sheet is a fold if its gap has over this share of its area, or most of its outline in plan is open.
const MAX_POUCH_GAP: f64 = 0.65;
/// A fold's hinge is at least this share of its rim, in plan.
const MIN_HINGE_SHARE: f64 = 0.02;
/// The cosine of the angle between a top and a base below which they pinch out, and are no fold: 20° in one
/// surface, and 90° where several are listed.
const PINCH_OUT_IN_ONE_SURFACE: f64 = 0.94;
const PINCH_OUT_BETWEEN_SURFACES: f64 = 0.0;
/// A wall is within 30° of upright, and of a right angle to the top or the base. This is the sine of that.
const WALL: f64 = 0.5;

/// What the deliverable says that the faces are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    /// Surfaces that are only listed together, as in a MultiSurface. Those that do not touch stay apart.
    Collection,
    None,
    /// The boundary of a feature. Exporters list the patches of a fault in that way too.
    Boundary,
    Solid,
}

impl Claim {
    pub fn is_declared(self) -> bool {
        matches!(self, Self::Boundary | Self::Solid)
    }
}

#[derive(Clone, Copy)]
pub struct Origin {
    pub claim: Claim,
    pub has_several_surfaces: bool,
}

/// What of the shape is being tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trial {
    /// One connected part among others, which may yet be completed by them.
    Part,
    /// All that is open, in one connected part.
    Whole,
    /// All that is open, in several parts.
    Scattered,
}

pub struct Evidence<'a> {
    pub points: &'a [Xyz],
    /// Those of a patch wind alike.
    pub triangles: &'a [[u32; 3]],
    pub open_edges: &'a [[u32; 2]],
    /// What is still open once the seams are closed.
    pub gap_edges: &'a [[u32; 2]],
    pub gap_share: f64,
    pub paired_share: f64,
    /// The area of the patches that were dropped, as a share of the area that was kept.
    pub stray_share: f64,
}

/// The edges at which a surface turns from facing up to facing down, by their length in plan.
#[derive(Default)]
struct Silhouette {
    length: f64,
    /// The part of it at which a top and a base pinch out, or meet a wall. A fold's hinge does neither.
    bounding_length: f64,
}

impl Evidence<'_> {
    pub fn shows_body(&self, trial: Trial, origin: Origin) -> bool {
        let paired = self.paired_share;
        let has_small_gap = self.gap_share <= MAX_SMALL_GAP;
        if origin.claim == Claim::Solid && trial != Trial::Part {
            return paired >= 0.5 || has_small_gap;
        }
        // Among many faults, two may happen to lie one above the other.
        let is_bed = self.stray_share <= MAX_STRAY_SHARE && self.plan_share() >= MIN_PLAN_SHARE;
        let encloses = match (trial, origin.claim) {
            (Trial::Part, _) => is_bed && paired >= 0.95 || has_small_gap && paired >= 0.5,
            (Trial::Scattered, Claim::Collection) => false,
            (_, Claim::Boundary) => is_bed && paired >= MIN_PAIRED_SHARE || has_small_gap,
            _ => is_bed && paired >= MIN_PAIRED_SHARE || has_small_gap && paired >= 0.2,
        };
        encloses && !self.is_fold(origin)
    }

    /// A recumbent fold lies above itself just as a top lies above its base, but it is one sheet with one
    /// rim.
    fn is_fold(&self, origin: Origin) -> bool {
        let rims: Vec<f64> = zipper::rims(self.gap_edges).iter().map(|rim| self.plan_length(rim)).collect();
        let longest = rims.iter().copied().fold(0.0, f64::max);
        if rims.iter().filter(|&&length| length > 0.2 * longest).count() != 1 {
            return false;
        }
        let silhouette = self.silhouette(origin);
        let hinge = silhouette.length - silhouette.bounding_length;
        if hinge < silhouette.bounding_length || hinge < MIN_HINGE_SHARE * longest {
            return false;
        }
        // An open side has two edges, above and below, and a seam has two for half of a wall.
        let seams = (self.plan_length(self.open_edges) - self.plan_length(self.gap_edges)).max(0.0);
        let closed_outline = silhouette.length + seams / 4.0;
        self.gap_share > MAX_POUCH_GAP || longest / 2.0 > 1.01 * closed_outline
    }

    /// The area that the faces show from above, as a share of their own.
    fn plan_share(&self) -> f64 {
        let shown = |&triangle: &[u32; 3]| normal(corners(self.points, triangle))[2].abs() / 2.0;
        self.triangles.iter().map(shown).sum::<f64>() / area(self.points, self.triangles)
    }

    fn plan_length(&self, edges: &[[u32; 2]]) -> f64 {
        let ends = edges.iter().map(|edge| edge.map(|vertex| self.points[vertex as usize]));
        ends.map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).sum()
    }

    fn silhouette(&self, origin: Origin) -> Silhouette {
        let pinch_out =
            if origin.has_several_surfaces { PINCH_OUT_BETWEEN_SURFACES } else { PINCH_OUT_IN_ONE_SURFACE };
        let topology = Topology::of_welded(self.points.len(), self.triangles.to_vec());
        let normal_of = |triangle: usize| normal(corners(self.points, self.triangles[triangle]));
        // A wall faces neither way, so its top and its bottom edge each count half.
        let facing =
            |normal: Xyz| if normal[2].abs() < 1e-3 * norm(normal) { 0.0 } else { normal[2].signum() };
        let mut silhouette = Silhouette::default();
        for edge in 0..topology.twins.len() {
            let Some(neighbour) = topology.neighbour(edge) else { continue };
            if neighbour < edge / 3 {
                continue;
            }
            let own = normal_of(edge / 3);
            let mut other = normal_of(neighbour);
            if topology.is_flipped(edge) {
                other = other.map(|part| -part);
            }
            let turn = (facing(own) - facing(other)).abs() / 2.0;
            let length = turn * self.plan_length(&[facets::edge(self.triangles, edge)]);
            silhouette.length += length;
            let cosine = dot(own, other) / (norm(own) * norm(other));
            let is_steep = |normal: Xyz| normal[2].abs() < WALL * norm(normal);
            let is_wall_corner = cosine.abs() < WALL && (is_steep(own) || is_steep(other));
            if is_wall_corner || turn == 1.0 && -cosine > pinch_out {
                silhouette.bounding_length += length;
            }
        }
        silhouette
    }
}
