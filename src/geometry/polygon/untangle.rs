//! Splits a polygon whose outline crosses itself into its lobes, as where a bed's top dips below its base.

use super::fence;
use super::ring_plane::RingPlane;
use crate::geometry::Xyz;
use crate::geometry::planar::{self, Ring, WindingRule, Xy};

/// A loop that changes the area by less than this share is taken for rounding.
const MIN_LOOP_SHARE: f64 = 1e-7;

pub struct Untangled {
    /// Each an outer ring and its holes, with no position repeated.
    pub polygons: Vec<Vec<Vec<Xyz>>>,
    /// Where the outline crosses.
    pub crossing: Xyz,
}

/// None if the outline does not cross itself. Whatever it winds round, in either direction, is inside.
pub fn untangle(rings: &[&[u32]], vertices: &[Xyz]) -> Option<Untangled> {
    if rings.first()?.len() < 4 {
        return None;
    }
    let panels = match fence::panels(rings, vertices) {
        Some(panels) => panels,
        None => vec![rings.iter().map(|ring| ring.to_vec()).collect()],
    };
    let mut polygons = Vec::new();
    let mut crossing = None;
    for panel in panels {
        let positions = |ring: &Vec<u32>| ring.iter().map(|&vertex| vertices[vertex as usize]).collect();
        let panel: Vec<Vec<Xyz>> = panel.iter().map(positions).collect();
        match untangle_flat(&panel) {
            Some(lobes) => {
                polygons.extend(lobes.polygons);
                crossing.get_or_insert(lobes.crossing);
            }
            None => polygons.push(panel),
        }
    }
    Some(Untangled { polygons, crossing: crossing? })
}

fn untangle_flat(rings: &[Vec<Xyz>]) -> Option<Untangled> {
    let plane = RingPlane::of(&rings[0])?;
    let flat: Vec<Ring> =
        rings.iter().map(|ring| ring.iter().map(|&at| plane.flatten(at)).collect()).collect();
    let (outline, holes) = flat.split_at(1);
    if is_convex(&outline[0]) {
        return None;
    }
    let lobes = planar::fill(outline, WindingRule::NonZero);
    let covered = planar::area(&lobes);
    if covered == 0.0 || (covered - planar::signed_area(&outline[0]).abs()).abs() <= MIN_LOOP_SHARE * covered
    {
        return None;
    }
    let crossing = plane.lift(first_new_position(&lobes, &outline[0])?);
    let lift = |ring: &Ring| ring.iter().map(|&at| plane.lift(at)).collect();
    let polygons = planar::fill_with_holes(outline, holes);
    Some(Untangled {
        polygons: polygons.iter().map(|rings| rings.iter().map(lift).collect()).collect(),
        crossing,
    })
}

/// Whether the ring turns one way throughout, and goes round once.
fn is_convex(ring: &[Xy]) -> bool {
    let mut total = 0.0;
    let mut unsigned = 0.0;
    for index in 0..ring.len() {
        let [a, b, c] = [0, 1, 2].map(|step| ring[(index + step) % ring.len()]);
        let before = [b[0] - a[0], b[1] - a[1]];
        let after = [c[0] - b[0], c[1] - b[1]];
        if before == [0.0; 2] {
            return false;
        }
        let sine = before[0] * after[1] - before[1] * after[0];
        let turn = sine.atan2(before[0] * after[0] + before[1] * after[1]);
        total += turn;
        unsigned += turn.abs();
    }
    unsigned < std::f64::consts::TAU + 1e-9 && total.abs() > std::f64::consts::PI
}

/// A corner of the lobes that the outline lacks, which is a crossing; or else any corner.
fn first_new_position(lobes: &[planar::Polygon], outline: &[Xy]) -> Option<Xy> {
    let key = |at: &Xy| at.map(|value| (value as f32 + 0.0).to_bits());
    let known: foldhash::HashSet<[u32; 2]> = outline.iter().map(key).collect();
    let mut corners = lobes.iter().flatten().flatten();
    let first = corners.clone().next();
    corners.find(|corner| !known.contains(&key(corner))).or(first).copied()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::vector::{norm, ring_normal};

    #[test]
    fn both_lobes_of_a_bow_tie_count() {
        let vertices = [[0.0, 0.0, 0.0], [30.0, 40.0, 0.0], [30.0, 40.0, -10.0], [0.0, 0.0, 10.0]];
        let untangled = untangle(&[&[0, 1, 2, 3]], &vertices).unwrap();
        let area = |rings: &Vec<Vec<Xyz>>| norm(ring_normal(rings[0].iter().copied())) / 2.0;
        assert_eq!(untangled.polygons.iter().map(area).collect::<Vec<_>>(), [125.0, 125.0]);
        assert_eq!(untangled.crossing, [15.0, 20.0, 0.0]);
    }

    #[test]
    fn a_concave_outline_is_left_alone() {
        let dart = [[0.0, 0.0, 0.0], [2.0, 1.0, 0.0], [4.0, 0.0, 0.0], [2.0, 3.0, 0.0]];
        assert!(untangle(&[&[0, 1, 2, 3]], &dart).is_none());
    }
}
