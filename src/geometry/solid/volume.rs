//! How much rock a solid has.

use super::lines::Solid;
use super::overlap::Overlaps;
use super::shell::signed_volume;
use super::strip::Strip;
use crate::geometry::Xyz;
use crate::geometry::planar::{self, WindingRule};
use crate::geometry::plane::Plane;
use crate::geometry::vector::{add, dot, scale, sub};

/// Slices are taken at an azimuth of 0.6 radians, which no wall is likely to follow. Their area then changes
/// without jumps.
const ACROSS: Xyz = [0.825_335_614_909_678_3, 0.564_642_473_395_035_4, 0.0];
const ALONG: Xyz = [-ACROSS[1], ACROSS[0], 0.0];
/// A solid with up to this many vertices is cut into slabs at each of them, and a larger one at this many.
const MAX_SLABS: usize = 128;
/// A slab is halved until that changes the volume by less than this share, or the slices are used up.
const TARGET_ERROR: f64 = 1e-10;
const MAX_SLICES: usize = 1024;

/// The part between two slices, with Simpson's estimate from their areas and the one halfway.
#[derive(Clone, Copy)]
struct Slab {
    from: f64,
    to: f64,
    areas: [f64; 3],
    /// By how much the estimate changed when the slab that it is half of was halved.
    doubt: f64,
}

impl Slab {
    fn volume(&self) -> f64 {
        let [first, middle, last] = self.areas;
        (self.to - self.from) * (first + 4.0 * middle + last) / 6.0
    }
}

impl Solid {
    /// `overlaps` is what [`Self::overlaps`] gives. Without any, the shells' own volumes add up; with some,
    /// or with a shell whose outside is not known, the areas of slices do.
    pub fn volume(&self, overlaps: &Overlaps) -> f64 {
        let is_oriented = self.shells.iter().all(|shell| shell.rule == WindingRule::NonZero);
        if !is_oriented || overlaps.are_any() {
            return self.volume_by_slices();
        }
        let mut volume = 0.0;
        for shell in &self.shells {
            let own = signed_volume(&self.faces.mesh, shell.triangles.clone());
            volume += if shell.is_cavity { -own } else { own };
        }
        volume
    }

    fn volume_by_slices(&self) -> f64 {
        let center = self.bounds().center();
        let area_at = |offset: f64| {
            let origin = add(center, scale(ACROSS, offset));
            let plane = Plane { origin, axes: [ALONG, [0.0, 0.0, 1.0]], normal: ACROSS };
            planar::area(&self.cut_with_cracks(&plane, &Strip::WHOLE_PLANE))
        };
        let ends = self.slab_ends(center);
        let areas: Vec<f64> = ends.iter().map(|&end| area_at(end)).collect();
        let mut slabs = Vec::new();
        for (ends, areas) in ends.windows(2).zip(areas.windows(2)) {
            let areas = [areas[0], area_at(ends[0].midpoint(ends[1])), areas[1]];
            slabs.push(Slab { from: ends[0], to: ends[1], areas, doubt: f64::INFINITY });
        }

        let negligible = TARGET_ERROR * slabs.iter().map(Slab::volume).sum::<f64>();
        while 2 * slabs.len() < MAX_SLICES {
            let Some(worst) = (0..slabs.len()).max_by(|&a, &b| slabs[a].doubt.total_cmp(&slabs[b].doubt))
            else {
                break;
            };
            if slabs[worst].doubt <= negligible {
                break;
            }
            let whole = slabs.swap_remove(worst);
            slabs.extend(halve(&whole, &area_at));
        }
        slabs.iter().map(Slab::volume).sum()
    }

    /// Offsets from `center`, ascending. Between two vertices the area of a slice is a parabola, unless faces
    /// cross there.
    fn slab_ends(&self, center: Xyz) -> Vec<f64> {
        let vertices = &self.faces.mesh.vertices;
        let mut offsets: Vec<f64> = vertices.iter().map(|&at| dot(sub(at, center), ACROSS)).collect();
        offsets.sort_unstable_by(f64::total_cmp);
        offsets.dedup();
        if offsets.len() <= MAX_SLABS {
            return offsets;
        }
        (0..=MAX_SLABS).map(|end| offsets[end * (offsets.len() - 1) / MAX_SLABS]).collect()
    }
}

fn halve(whole: &Slab, area_at: &impl Fn(f64) -> f64) -> [Slab; 2] {
    let [first, middle, last] = whole.areas;
    let halfway = whole.from.midpoint(whole.to);
    let near = Slab { to: halfway, areas: [first, area_at(whole.from.midpoint(halfway)), middle], ..*whole };
    let far = Slab { from: halfway, areas: [middle, area_at(halfway.midpoint(whole.to)), last], ..*whole };
    let doubt = (near.volume() + far.volume() - whole.volume()).abs();
    [Slab { doubt, ..near }, Slab { doubt, ..far }]
}
