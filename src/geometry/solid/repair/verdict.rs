//! Whether open faces are a body with gaps, or a surface such as a horizon, a fault or a fold.

use super::zipper;
use crate::geometry::topology::Topology;
use crate::geometry::triangles::corners;
use crate::geometry::vector::{dot, norm, normal};
use crate::geometry::{Xyz, facets};

// A vertical line is "paired" if it meets the faces an even number of times, and so both enters and leaves.

/// The share of paired lines that makes faces a body, however wide their gaps.
const MIN_PAIRED_SHARE: f64 = 0.7;
/// The same for one part of a shape, which must be surer, since the other parts may complete it.
const MIN_PAIRED_SHARE_OF_PART: f64 = 0.95;
/// Enough for a declared solid, or for a part whose gaps are small.
const HALF_PAIRED: f64 = 0.5;
/// Enough for a whole shape whose gaps are small. A dome that is open below has none.
const SOME_PAIRED: f64 = 0.2;
/// Gaps are small if closing them adds at most this share to the area.
const MAX_SMALL_GAP: f64 = 0.3;
/// A declared solid, or a boundary with walls, may lack this much. A flat sheet lacks as much as it has.
const MAX_DECLARED_GAP: f64 = 0.75;
/// Faults dip steeply, so paired lines tell only of faces with a greater cosine of their dip than this: 41°
/// for separate sheets, 57° for one, and 78° for a declared boundary.
const MIN_DIP_COSINE_OF_SHEETS: f64 = 0.75;
const MIN_DIP_COSINE_OF_ONE_SHEET: f64 = 0.55;
const MIN_DIP_COSINE_OF_BOUNDARY: f64 = 0.2;
/// Nor do they tell of faces that were picked from among dropped ones with over this many times their area.
const MAX_DROPPED_SHARE: f64 = 1.0;

/// A sheet with a hinge is a fold if closing it adds over this share to its area.
const MIN_FOLD_GAP: f64 = 0.65;
/// A fold's hinge is at least this share of its rim, in plan.
const MIN_HINGE_SHARE: f64 = 0.02;
/// A rim shorter than this share of the longest is only a hole.
const MIN_RIM_SHARE: f64 = 0.2;
/// Keeps rounding from deciding where an outline is exactly half open.
const TIE_MARGIN: f64 = 1.01;
/// The cosine of the angle between a top and a base below which they pinch out, and are no fold: 10° in one
/// surface, and 90° where several are listed.
const PINCH_OUT_IN_ONE_SURFACE: f64 = 0.985;
const PINCH_OUT_BETWEEN_SURFACES: f64 = 0.0;
/// A wall is within 30° of upright, and of a right angle to the top or the base. This is the sine of that.
const WALL: f64 = 0.5;

/// What the deliverable says that the faces are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    /// Surfaces that are only listed together, as in a MultiSurface. Those that do not touch stay apart.
    Collection,
    /// One surface, such as a TIN.
    Surface,
    /// The boundary of a feature. Exporters list the patches of a fault in that way too.
    Boundary,
    Solid,
}

impl Declared {
    pub fn is_body(self) -> bool {
        matches!(self, Self::Boundary | Self::Solid)
    }
}

#[derive(Clone, Copy)]
pub struct Origin {
    pub declared: Declared,
    pub has_several_surfaces: bool,
}

/// What of the shape is being tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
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
    pub dropped_share: f64,
}

/// The edges at which a surface turns from facing up to facing down, by their length in plan.
#[derive(Default)]
struct Silhouette {
    length: f64,
    /// The part of it at which a top and a base pinch out, or meet a wall. A fold's hinge does neither.
    bounding_length: f64,
}

impl Evidence<'_> {
    pub fn shows_body(&self, scope: Scope, origin: Origin) -> bool {
        let has_small_gap = self.gap_share <= MAX_SMALL_GAP;
        if origin.declared == Declared::Solid && scope != Scope::Part {
            return self.gap_share <= MAX_DECLARED_GAP || self.paired_share >= HALF_PAIRED;
        }
        if origin.declared == Declared::Boundary && scope == Scope::Whole && self.is_walled_in(origin) {
            return true;
        }
        // The share of paired lines that is needed with small gaps, and with wide ones.
        let [with_small_gaps, with_wide_gaps] = match (scope, origin.declared) {
            (Scope::Part, _) => [HALF_PAIRED, MIN_PAIRED_SHARE_OF_PART],
            (Scope::Scattered, Declared::Collection) => return false,
            (_, Declared::Boundary) => [0.0, MIN_PAIRED_SHARE],
            _ => [SOME_PAIRED, MIN_PAIRED_SHARE],
        };
        let min_dip_cosine = match (scope, origin.declared) {
            (_, Declared::Boundary) => MIN_DIP_COSINE_OF_BOUNDARY,
            (Scope::Scattered, _) => MIN_DIP_COSINE_OF_SHEETS,
            _ => MIN_DIP_COSINE_OF_ONE_SHEET,
        };
        let encloses = if has_small_gap {
            self.paired_share >= with_small_gaps
        } else {
            self.paired_share >= with_wide_gaps
                && self.dropped_share <= MAX_DROPPED_SHARE
                && self.dip_cosine() >= min_dip_cosine
        };
        encloses && !self.is_fold(origin)
    }

    /// A recumbent fold lies above itself just as a top lies above its base, but it is one sheet with one
    /// rim.
    fn is_fold(&self, origin: Origin) -> bool {
        let rims: Vec<f64> = zipper::rims(self.gap_edges).iter().map(|rim| self.plan_length(rim)).collect();
        let longest = rims.iter().copied().fold(0.0, f64::max);
        if rims.iter().filter(|&&length| length > MIN_RIM_SHARE * longest).count() != 1 {
            return false;
        }
        let silhouette = self.silhouette(origin);
        let hinge = silhouette.length - silhouette.bounding_length;
        if hinge < silhouette.bounding_length || hinge < MIN_HINGE_SHARE * longest {
            return false;
        }
        // Along an open stretch of the outline the rim runs twice, above and below. Along a wall whose top
        // and bottom are seams, four open edges do.
        let open_outline = longest / 2.0;
        let seams = (self.plan_length(self.open_edges) - self.plan_length(self.gap_edges)).max(0.0);
        let closed_outline = silhouette.length + seams / 4.0;
        self.gap_share > MIN_FOLD_GAP || open_outline > TIE_MARGIN * closed_outline
    }

    /// Whether it has walls all round, and lacks only its top or its base.
    fn is_walled_in(&self, origin: Origin) -> bool {
        // A wall's lower or upper edge counts half.
        let walls = 2.0 * self.silhouette(origin).bounding_length;
        self.gap_share <= MAX_DECLARED_GAP && walls >= 0.9 * self.plan_length(self.gap_edges)
    }

    /// The mean over the area that the faces show from above, so that walls do not count.
    fn dip_cosine(&self) -> f64 {
        let mut shown = 0.0;
        let mut weighted = 0.0;
        for &triangle in self.triangles {
            let normal = normal(corners(self.points, triangle));
            shown += normal[2].abs();
            weighted += normal[2] * normal[2] / norm(normal).max(f64::MIN_POSITIVE);
        }
        weighted / shown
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
