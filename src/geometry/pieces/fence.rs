//! Cuts a polygon that stands on a bent line, as a bed in a section through boreholes does, into its flat panels.
//! No one projection shows such a polygon, and triangles across a bend would leave the section.

use crate::geometry::rings::encloses;
use crate::geometry::vector::{cross, dot, lerp, norm, position_key, ring_normal, scale, sub};
use crate::geometry::{Bounds, Xyz};

/// The sine of the least turn that is a bend, and the share of its size by which a flat polygon may stray.
const SLIGHT: f64 = 1e-3;
/// Each hole is tried against every panel.
const MOST_HOLES: usize = 1024;

/// Where a ring passes a bend: one vertex, or several above one another.
struct Passage {
    place: [u64; 3],
    is_outer: bool,
    lowest: usize,
    highest: usize,
    /// The directions on the map in which the ring's previous and next vertices lie.
    ways: [Xyz; 2],
}

fn on_map([x, y, _]: Xyz) -> Xyz {
    [x, y, 0.0]
}

/// How far the points lie from the plane through the first, as a share of their extent.
fn straying(points: &(impl Iterator<Item = Xyz> + Clone), normal: Xyz) -> f64 {
    let origin = points.clone().next().unwrap_or_default();
    let farthest =
        |measure: &dyn Fn(Xyz) -> f64| points.clone().map(|at| measure(sub(at, origin))).fold(0.0, f64::max);
    farthest(&|offset| dot(offset, normal).abs()) / (norm(normal) * farthest(&norm))
}

/// `links` has the previous and the next of each point. The first `outer` points are the outer ring's.
fn passages(points: &[Xyz], links: &[[usize; 2]], outer: usize) -> Vec<Passage> {
    let passage = |first: usize| {
        let here = on_map(points[first]);
        let is_here = |node: &usize| on_map(points[*node]) == here;
        // A run starts after a point that is elsewhere, so it ends too.
        let before = Some(links[first][0]).filter(|node| !is_here(node))?;
        let run = std::iter::successors(Some(first), |&node| Some(links[node][1]).filter(is_here));
        let ways = [before, links[run.clone().last()?][1]].map(|node| sub(on_map(points[node]), here));
        let ways = ways.map(|way| scale(way, 1.0 / norm(way)));
        let by_height = |a: &usize, b: &usize| points[*a][2].total_cmp(&points[*b][2]);
        let (lowest, highest) = (run.clone().min_by(by_height)?, run.max_by(by_height)?);
        let passage = Passage { place: position_key(here), is_outer: first < outer, lowest, highest, ways };
        (norm(cross(ways[0], ways[1])) > SLIGHT).then_some(passage)
    };
    let mut all: Vec<Passage> = (0..points.len()).filter_map(passage).collect();
    all.sort_by(|a, b| a.place.cmp(&b.place).then(points[a.lowest][2].total_cmp(&points[b.lowest][2])));
    all
}

/// The panels, each an outer ring and its holes. None if the polygon is flat, or is no fence.
pub fn panels(rings: &[&[u32]], vertices: &[Xyz]) -> Option<Vec<Vec<Vec<u32>>>> {
    let point = |vertex: &u32| vertices[*vertex as usize];
    let outline = rings.first()?.iter().map(point);
    if rings.len() > MOST_HOLES || straying(&outline, ring_normal(outline.clone())) <= SLIGHT {
        return None;
    }
    let (mut nodes, mut links) = (rings.concat(), Vec::new());
    for ring in rings {
        let (start, length) = (links.len(), ring.len());
        links.extend((0..length).map(|at| [start + (at + length - 1) % length, start + (at + 1) % length]));
    }
    let (uncut, passages) =
        (nodes.len(), passages(&nodes.iter().map(point).collect::<Vec<_>>(), &links, rings[0].len()));
    for bend in passages.chunk_by(|a, b| a.place == b.place) {
        if bend.len() % 2 == 1 || !bend[0].is_outer || !bend[bend.len() - 1].is_outer {
            continue;
        }
        // Going up a bend, the polygon is entered and left by turns. Each stretch inside becomes an edge of both panels.
        for [below, above] in bend.as_chunks().0 {
            let [a, b, a_copy, b_copy] = [below.highest, above.lowest, nodes.len(), nodes.len() + 1];
            let b_side = usize::from(dot(below.ways[1], above.ways[1]) > dot(below.ways[1], above.ways[0]));
            for (node, side, partner, copy, partners_copy) in
                [(a, 1, b, a_copy, b_copy), (b, b_side, a, b_copy, a_copy)]
            {
                let beyond = std::mem::replace(&mut links[node][side], partner);
                links[beyond][1 - side] = copy;
                nodes.push(nodes[node]);
                links.push(if side == 1 { [partners_copy, beyond] } else { [beyond, partners_copy] });
            }
        }
    }
    if nodes.len() == uncut {
        return None;
    }
    let (mut panels, mut holes, mut is_done) = (Vec::new(), Vec::new(), vec![false; nodes.len()]);
    let ring_starts: Vec<usize> =
        rings.iter().scan(0, |at, ring| Some(std::mem::replace(at, *at + ring.len()))).collect();
    for start in 0..nodes.len() {
        let (mut ring, mut node) = (Vec::new(), start);
        while !std::mem::replace(&mut is_done[node], true) {
            ring.push(nodes[node]);
            let Some(next) = [links[node][1], links[node][0]].into_iter().find(|&next| !is_done[next]) else {
                break;
            };
            node = next;
        }
        match ring_starts.binary_search(&start) {
            Ok(hole @ 1..) if ring == rings[hole] => holes.push(ring),
            _ => panels.extend((ring.len() >= 3).then(|| vec![ring])),
        }
    }
    let closed =
        |panel: &Vec<Vec<u32>>| panel[0].iter().chain(panel[0].first()).map(point).collect::<Vec<_>>();
    let outlines: Vec<Vec<Xyz>> = panels.iter().map(closed).collect();
    let is_upright = |outline: &Vec<Xyz>| {
        let trace = outline.iter().copied().map(on_map);
        let way =
            trace.clone().map(|at| sub(at, on_map(outline[0]))).max_by(|a, b| norm(*a).total_cmp(&norm(*b)));
        way.is_some_and(|[x, y, _]| straying(&trace, [y, -x, 0.0]) <= 20.0 * SLIGHT)
    };
    if !outlines.iter().all(is_upright) {
        return None;
    }
    for hole in holes {
        let probe = lerp(point(hole.first()?), point(hole.get(1)?), 0.5);
        let holds = |outline: &Vec<Xyz>| {
            let bounds = Bounds::around(outline);
            bounds.grown(SLIGHT * norm(bounds.size())).holds(probe)
                && encloses(outline, ring_normal(outline.iter().copied()), probe)
        };
        panels[outlines.iter().position(holds)?].push(hole);
    }
    Some(panels)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        /// So few places on the map make the rings cross, double back and repeat themselves at the bends.
        #[test]
        fn the_panels_of_any_rings_have_only_their_vertices(rings in prop::collection::vec(prop::collection::vec(0..16u32, 0..12), 1..4)) {
            let vertices: Vec<Xyz> = (0..16u32).map(|n| [n & 1, n >> 1 & 1, n >> 2].map(f64::from)).collect();
            let found = panels(&rings.iter().map(Vec::as_slice).collect::<Vec<_>>(), &vertices);
            let all = rings.concat();
            prop_assert!(found.into_iter().flatten().flatten().flatten().all(|vertex| all.contains(&vertex)));
        }
    }
}
