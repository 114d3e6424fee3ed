//! Brings a footprint into another reference system, where its straight sides may be curves.

use super::Footprint;
use crate::geometry::crs::Transform;
use crate::geometry::planar::{self, Polygon, Ring, WindingRule, Xy, distance, level};
use crate::geometry::vector::{distance_to_segment, lerp};

/// How often a side may be halved. Where a projection jumps, no number of times would be enough.
const MAX_HALVINGS: u32 = 12;
/// Where along a side its bending is measured. The middle alone would miss a curve shaped like an S.
const PROBES: [f64; 2] = [0.5, 0.25];
const HALF_TURN: f64 = 180.0;
const FULL_TURN: f64 = 360.0;

impl Footprint {
    /// None if a part of it has no place in the target system.
    pub fn reprojected(&self, transform: &Transform) -> Option<Self> {
        let mut mapping = Mapping { transform, tolerance: self.tolerance, longitude: None };
        let points = self.points.iter().map(|&at| mapping.point(at)).collect::<Option<_>>()?;
        let lines = self.lines.iter().map(|line| mapping.line(line)).collect::<Option<_>>()?;

        if let Some(axis) = transform.wrapping_axis()
            && let Some(&first) = self.polygons.iter().flatten().flatten().next()
        {
            mapping.longitude = Some(Longitude { axis, near: mapping.point(first)?[axis] });
        }
        let mut rings = Vec::new();
        for ring in self.polygons.iter().flatten() {
            let mut image = mapping.line(&[ring, ring.get(..1)?].concat())?;
            image.pop();
            rings.push(image);
        }
        // Rings that touched may cross once they are moved, and a change of axis order turns them round.
        let mut polygons = planar::fill(&rings, WindingRule::NonZero);
        if let Some(Longitude { axis, .. }) = mapping.longitude
            && rings.iter().flatten().any(|at| at[axis].abs() > HALF_TURN)
        {
            polygons = cut_at_antimeridian(polygons, axis);
        }
        Some(Self { polygons, lines, points, tolerance: self.tolerance })
    }
}

struct Mapping<'a> {
    transform: &'a Transform,
    tolerance: f64,
    /// Set if longitudes are to run on past the antimeridian.
    longitude: Option<Longitude>,
}

#[derive(Clone, Copy)]
struct Longitude {
    axis: usize,
    near: f64,
}

impl Mapping<'_> {
    fn point(&self, at: Xy) -> Option<Xy> {
        let [x, y, _] = self.transform.forward(level(at))?;
        let mut image = [x, y];
        if let Some(Longitude { axis, near }) = self.longitude {
            image[axis] -= FULL_TURN * ((image[axis] - near) / FULL_TURN).round();
        }
        Some(image)
    }

    fn line(&self, points: &[Xy]) -> Option<Vec<Xy>> {
        let mut image = vec![self.point(*points.first()?)?];
        for &side in points.array_windows() {
            self.extend(&mut image, side, MAX_HALVINGS)?;
        }
        Some(image)
    }

    /// Adds the image of a side to a line that ends at the image of its start.
    fn extend(&self, image: &mut Vec<Xy>, [from, to]: [Xy; 2], halvings: u32) -> Option<()> {
        let start = *image.last()?;
        let end = self.point(to)?;
        let along = |share| {
            let [x, y, _] = lerp(level(from), level(to), share);
            [x, y]
        };
        let mut bulge: f64 = 0.0;
        for share in PROBES {
            let probe = self.point(along(share))?;
            bulge = bulge.max(distance_to_segment(level(probe), [level(start), level(end)]));
        }
        // The two systems differ in their units, so each length is taken as a share of the side's.
        let is_bent = bulge * distance(from, to) > self.tolerance * distance(start, end);
        if !is_bent || halvings == 0 {
            image.push(end);
            return Some(());
        }
        self.extend(image, [from, along(0.5)], halvings - 1)?;
        self.extend(image, [along(0.5), to], halvings - 1)
    }
}

/// Moves what lies beyond the antimeridian to the other side of the map (RFC 7946, 3.1.9).
fn cut_at_antimeridian(mut polygons: Vec<Polygon>, axis: usize) -> Vec<Polygon> {
    for at in polygons.iter_mut().flatten().flatten() {
        at.swap(0, axis);
    }
    let mut rings: Vec<Ring> = Vec::new();
    for shift in [-FULL_TURN, 0.0, FULL_TURN] {
        let mut part = planar::clip_to_strip(polygons.clone(), shift - HALF_TURN, shift + HALF_TURN).concat();
        for at in part.iter_mut().flatten() {
            at[0] -= shift;
            at.swap(0, axis);
        }
        rings.extend(part);
    }
    planar::fill(&rings, WindingRule::NonZero)
}
