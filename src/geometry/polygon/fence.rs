//! Cuts a polygon that stands on a bent line, as a bed in a section through boreholes does, into its flat
//! panels. No one projection shows such a polygon, and triangles across a bend would leave the section.

use crate::geometry::rings::encloses;
use crate::geometry::vector::{cross, dot, lerp, norm, position_key, ring_normal, scale, sub};
use crate::geometry::{Bounds, Xyz};

/// The sine of the least turn that is a bend, and the share of its size by which a flat polygon may stray.
const TOLERANCE: f64 = 1e-3;
/// Each hole is tried against every panel.
const MAX_HOLES: usize = 1024;

const PREVIOUS: usize = 0;
const NEXT: usize = 1;

/// An outer ring, then its holes.
type Panel = Vec<Vec<u32>>;

/// The rings as circular lists, which cutting relinks.
struct LinkedRings {
    /// The vertex of each node. The outer ring's nodes come first, then each hole's, then copies.
    vertices: Vec<u32>,
    /// The [`PREVIOUS`] and [`NEXT`] node of each.
    links: Vec<[usize; 2]>,
}

/// Where a ring passes a bend of the line: one node, or several above one another.
struct BendCrossing {
    place: [u64; 3],
    is_outer: bool,
    lowest: usize,
    highest: usize,
    /// The directions on the map in which the ring's [`PREVIOUS`] and [`NEXT`] vertices lie.
    directions: [Xyz; 2],
}

/// None if the polygon is flat, or is no fence.
pub fn panels(rings: &[&[u32]], vertices: &[Xyz]) -> Option<Vec<Panel>> {
    if !may_be_fence(rings, vertices) {
        return None;
    }
    let mut linked = LinkedRings::new(rings);
    let uncut = linked.vertices.len();
    let crossings = linked.bend_crossings(vertices, rings[0].len());
    for bend in crossings.chunk_by(|a, b| a.place == b.place) {
        if bend.len() % 2 == 1 || !bend[0].is_outer || !bend[bend.len() - 1].is_outer {
            continue;
        }
        // Going up a bend, the polygon is entered and left by turns.
        for [below, above] in bend.as_chunks().0 {
            linked.cut_between(below, above);
        }
    }
    if linked.vertices.len() == uncut {
        return None;
    }
    into_panels(&linked, rings, vertices)
}

fn may_be_fence(rings: &[&[u32]], vertices: &[Xyz]) -> bool {
    let is_above = |a: &u32, b: &u32| vertices[*a as usize][..2] == vertices[*b as usize][..2];
    match rings {
        [] | [[_, _, _]] => return false,
        [[a, b, c, d]] if !is_above(a, c) && !is_above(b, d) => return false,
        _ => {}
    }
    let outline = rings[0].iter().map(|&vertex| vertices[vertex as usize]);
    let is_flat = deviation(&outline, ring_normal(outline.clone())) <= TOLERANCE;
    rings.len() <= MAX_HOLES && !is_flat
}

fn on_map([x, y, _]: Xyz) -> Xyz {
    [x, y, 0.0]
}

/// How far the points lie from the plane through the first, as a share of their extent.
fn deviation(points: &(impl Iterator<Item = Xyz> + Clone), normal: Xyz) -> f64 {
    let origin = points.clone().next().unwrap_or_default();
    let mut off_plane: f64 = 0.0;
    let mut extent: f64 = 0.0;
    for point in points.clone() {
        let offset = sub(point, origin);
        off_plane = off_plane.max(dot(offset, normal).abs());
        extent = extent.max(norm(offset));
    }
    off_plane / (norm(normal) * extent)
}

impl LinkedRings {
    fn new(rings: &[&[u32]]) -> Self {
        let mut links = Vec::new();
        for ring in rings {
            let start = links.len();
            let length = ring.len();
            for at in 0..length {
                links.push([start + (at + length - 1) % length, start + (at + 1) % length]);
            }
        }
        Self { vertices: rings.concat(), links }
    }

    /// Sorted by bend, and upwards at each. The first `outer_length` nodes are the outer ring's.
    fn bend_crossings(&self, vertices: &[Xyz], outer_length: usize) -> Vec<BendCrossing> {
        let points: Vec<Xyz> = self.vertices.iter().map(|&vertex| vertices[vertex as usize]).collect();
        let mut crossings = Vec::new();
        for first in 0..points.len() {
            let here = on_map(points[first]);
            let before = self.links[first][PREVIOUS];
            if on_map(points[before]) == here {
                continue;
            }
            let mut lowest = first;
            let mut highest = first;
            let mut after = self.links[first][NEXT];
            // The run of nodes at this place starts after one that is elsewhere, so it ends too.
            while on_map(points[after]) == here {
                if points[after][2] < points[lowest][2] {
                    lowest = after;
                }
                if points[after][2] >= points[highest][2] {
                    highest = after;
                }
                after = self.links[after][NEXT];
            }
            let steps = [before, after].map(|node| sub(on_map(points[node]), here));
            let directions = steps.map(|step| scale(step, 1.0 / norm(step)));
            if norm(cross(directions[PREVIOUS], directions[NEXT])) > TOLERANCE {
                let is_outer = first < outer_length;
                crossings.push(BendCrossing {
                    place: position_key(here),
                    is_outer,
                    lowest,
                    highest,
                    directions,
                });
            }
        }
        let height = |crossing: &BendCrossing| points[crossing.lowest][2];
        crossings.sort_by(|a, b| a.place.cmp(&b.place).then(height(a).total_cmp(&height(b))));
        crossings
    }

    /// Makes the stretch of a bend between two crossings an edge of the panels on both its sides.
    fn cut_between(&mut self, below: &BendCrossing, above: &BendCrossing) {
        let onward = below.directions[NEXT];
        let runs_alike = dot(onward, above.directions[NEXT]) > dot(onward, above.directions[PREVIOUS]);
        let lower_copy = self.vertices.len();
        let upper_copy = lower_copy + 1;
        self.detach(below.highest, NEXT, above.lowest, upper_copy);
        self.detach(above.lowest, if runs_alike { NEXT } else { PREVIOUS }, below.highest, lower_copy);
    }

    /// Links one side of `node` to `partner`. A new copy of the node takes over what lay on that side, and
    /// is linked to `partners_copy`.
    fn detach(&mut self, node: usize, side: usize, partner: usize, partners_copy: usize) {
        let copy = self.vertices.len();
        let beyond = std::mem::replace(&mut self.links[node][side], partner);
        self.links[beyond][1 - side] = copy;
        self.vertices.push(self.vertices[node]);
        self.links.push(if side == NEXT { [partners_copy, beyond] } else { [beyond, partners_copy] });
    }

    /// The vertices of the ring through `start`, unless it has been walked.
    fn walk(&self, start: usize, is_done: &mut [bool]) -> Vec<u32> {
        let mut ring = Vec::new();
        let mut node = start;
        while !std::mem::replace(&mut is_done[node], true) {
            ring.push(self.vertices[node]);
            let [previous, next] = self.links[node];
            node = if is_done[next] { previous } else { next };
        }
        ring
    }
}

fn into_panels(linked: &LinkedRings, rings: &[&[u32]], vertices: &[Xyz]) -> Option<Vec<Panel>> {
    let point = |vertex: &u32| vertices[*vertex as usize];
    let mut ring_starts = Vec::new();
    let mut next_start = 0;
    for ring in rings {
        ring_starts.push(next_start);
        next_start += ring.len();
    }
    let mut panels: Vec<Panel> = Vec::new();
    let mut uncut_holes = Vec::new();
    let mut is_done = vec![false; linked.vertices.len()];
    for start in 0..linked.vertices.len() {
        let ring = linked.walk(start, &mut is_done);
        match ring_starts.binary_search(&start) {
            Ok(hole @ 1..) if ring == rings[hole] => uncut_holes.push(ring),
            _ if ring.len() >= 3 => panels.push(vec![ring]),
            _ => {}
        }
    }
    let outlines: Vec<Vec<Xyz>> =
        panels.iter().map(|panel| panel[0].iter().chain(panel[0].first()).map(point).collect()).collect();
    if !outlines.iter().all(|outline| is_upright(outline)) {
        return None;
    }
    for hole in uncut_holes {
        let probe = lerp(point(hole.first()?), point(hole.get(1)?), 0.5);
        let panel = outlines.iter().position(|outline| surrounds(outline, probe))?;
        panels[panel].push(hole);
    }
    Some(panels)
}

/// Whether a ring is a straight line on the map.
fn is_upright(outline: &[Xyz]) -> bool {
    let trace = outline.iter().copied().map(on_map);
    let offsets = trace.clone().map(|at| sub(at, on_map(outline[0])));
    let Some([x, y, _]) = offsets.max_by(|a, b| norm(*a).total_cmp(&norm(*b))) else { return false };
    deviation(&trace, [y, -x, 0.0]) <= 20.0 * TOLERANCE
}

fn surrounds(outline: &[Xyz], point: Xyz) -> bool {
    let bounds = Bounds::around(outline);
    bounds.expanded(TOLERANCE * norm(bounds.size())).contains_point(point)
        && encloses(outline, ring_normal(outline.iter().copied()), point)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::test_shapes::seeded;

    proptest! {
        #![proptest_config(seeded(500))]

        /// The line zigzags eastwards. Each station has its step east, its step north, and the bed's
        /// thickness.
        #[test]
        fn a_bed_on_a_zigzag_has_a_trapezium_on_each_leg(
            stations in prop::collection::vec((5.0..20.0, 5.0..20.0, 1.0..9.0), 3..8),
        ) {
            let mut base: Vec<Xyz> = Vec::new();
            let mut top: Vec<Xyz> = Vec::new();
            for (index, &(east, north, thickness)) in stations.iter().enumerate() {
                let [x, y, _] = base.last().copied().unwrap_or_default();
                let at = [x + east, if index % 2 == 0 { y + north } else { y - north }, index as f64];
                base.push(at);
                top.push([at[0], at[1], at[2] + thickness]);
            }
            let mut wanted = Vec::new();
            for leg in 1..stations.len() {
                let (east, north, thickness): (f64, f64, f64) = stations[leg];
                wanted.push(east.hypot(north) * thickness.midpoint(stations[leg - 1].2));
            }
            let vertices: Vec<Xyz> = base.into_iter().chain(top.into_iter().rev()).collect();
            let ring: Vec<u32> = (0..vertices.len() as u32).collect();

            let panels = panels(&[&ring], &vertices).expect("the bed is a fence");
            let point = |vertex: &u32| vertices[*vertex as usize];
            let area = |panel: &Panel| norm(ring_normal(panel[0].iter().map(point))) / 2.0;
            let mut found: Vec<f64> = panels.iter().map(area).collect();
            found.sort_by(f64::total_cmp);
            wanted.sort_by(f64::total_cmp);
            prop_assert_eq!(found.len(), wanted.len());
            for (found, wanted) in found.into_iter().zip(wanted) {
                prop_assert!((found - wanted).abs() < 1e-9, "{found} is not {wanted}");
            }
        }
    }

    /// So few places on the map make the rings cross, double back and repeat themselves at the bends.
    #[test]
    fn the_panels_of_tangled_rings_have_only_their_vertices() {
        let vertices: Vec<Xyz> = (0..16u32).map(|n| [n & 1, n >> 1 & 1, n >> 2].map(f64::from)).collect();
        let any_rings = prop::collection::vec(prop::collection::vec(0..16u32, 0..12), 1..4);
        let fences = std::cell::Cell::new(0);
        let outcome = prop::test_runner::TestRunner::new(seeded(2000)).run(&any_rings, |rings| {
            let slices: Vec<&[u32]> = rings.iter().map(Vec::as_slice).collect();
            if let Some(panels) = panels(&slices, &vertices) {
                fences.set(fences.get() + 1);
                let all = rings.concat();
                prop_assert!(panels.concat().concat().iter().all(|vertex| all.contains(vertex)));
            }
            Ok(())
        });
        outcome.unwrap();
        assert!(fences.get() > 10, "only {} of the rings were fences", fences.get());
    }
}
