//! Joins loose segments, in any order and direction, into rings and chains, and rings into polygons with holes.

use foldhash::HashMap;

use super::tree::Tree;
use super::vector::{dot, facing_axes, norm, position_key, ring_normal, sub};
use super::{Bounds, Xyz};

/// Gaps are paired by trying every pair.
const MOST_LOOSE_ENDS: usize = 400;
/// Rings that all overlap would each be tried against every other, so the steps for each vertex are counted.
const NESTING_STEPS: usize = 1024;

#[derive(Default)]
pub struct Joined {
    /// Each ends with its first position, and touches itself nowhere else.
    pub rings: Vec<Vec<Xyz>>,
    pub chains: Vec<Vec<Xyz>>,
}

/// Segments join only where their ends are equal.
pub fn join(segments: &[[Xyz; 2]]) -> Joined {
    let (mut nodes, mut points, mut links) =
        (HashMap::default(), Vec::new(), Vec::<Vec<(usize, usize)>>::new());
    for (segment, ends) in segments.iter().enumerate() {
        let [a, b] = ends.map(|end| {
            *nodes.entry(position_key(end)).or_insert_with(|| {
                points.push(end);
                links.push(Vec::with_capacity(2));
                points.len() - 1
            })
        });
        if a != b {
            links[a].push((segment, b));
            links[b].push((segment, a));
        }
    }
    let mut is_loose: Vec<bool> = links.iter().map(|links| links.len() % 2 == 1).collect();
    let (mut joined, mut used, mut on_path) =
        (Joined::default(), vec![false; segments.len()], vec![None; points.len()]);
    // A walk from a loose end stops at another. Once those are used up, every walk returns to its start.
    for (start, only_loose) in
        [true, false].into_iter().flat_map(|pass| (0..points.len()).map(move |node| (node, pass)))
    {
        if only_loose && !is_loose[start] {
            continue;
        }
        let (mut path, mut here) = (vec![start], start);
        on_path[start] = Some(0);
        while let Some((segment, next)) = links[here].pop() {
            if std::mem::replace(&mut used[segment], true) {
                continue;
            }
            if let Some(at) = on_path[next] {
                joined.rings.push(path[at..].iter().chain([&next]).map(|&node| points[node]).collect());
                path.drain(at..).for_each(|node| on_path[node] = None);
            }
            on_path[next] = Some(path.len());
            path.push(next);
            here = next;
        }
        path.iter().for_each(|&node| on_path[node] = None);
        (is_loose[start], is_loose[here]) = (false, false);
        joined.chains.extend((path.len() > 1).then(|| path.iter().map(|&node| points[node]).collect()));
    }
    joined
}

impl Joined {
    pub fn loose_ends(&self) -> Vec<Xyz> {
        self.chains.iter().flat_map(|chain| [chain[0], chain[chain.len() - 1]]).collect()
    }

    /// Segments that close every gap, nearest ends first, if none is wider than `widest`.
    pub fn bridges(&self, widest: f64) -> Option<Vec<[Xyz; 2]>> {
        let ends = Some(self.loose_ends()).filter(|ends| ends.len() <= MOST_LOOSE_ENDS)?;
        let pairs = (0..ends.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut gaps: Vec<_> =
            pairs.map(|(a, b)| (norm(sub(ends[a], ends[b])), a, b)).filter(|gap| gap.0 <= widest).collect();
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut is_joined, mut bridges) = (vec![false; ends.len()], Vec::new());
        for (_, a, b) in gaps {
            if !is_joined[a] && !is_joined[b] {
                (is_joined[a], is_joined[b]) = (true, true);
                bridges.push([ends[a], ends[b]]);
            }
        }
        (bridges.len() * 2 == ends.len()).then_some(bridges)
    }
}

/// Sorts rings into polygons, each an outer ring and then its holes, wound against it. They may lie in any planes.
/// None if too many of them overlap.
pub fn nest(mut rings: Vec<Vec<Xyz>>) -> Option<Vec<Vec<Vec<Xyz>>>> {
    let normal = |ring: &[Xyz]| ring_normal(ring.iter().copied());
    rings.retain(|ring| norm(normal(ring)) > 0.0);
    rings.sort_by_cached_key(|ring| std::cmp::Reverse(norm(normal(ring)).to_bits()));
    let boxes: Vec<Bounds> =
        rings.iter().map(Bounds::around).map(|bounds| bounds.grown(1e-6 * norm(bounds.size()))).collect();
    let (tree, normals) = (
        Tree::new(rings.len(), |ring| boxes[ring]),
        rings.iter().map(|ring| normal(ring)).collect::<Vec<_>>(),
    );
    let mut steps = NESTING_STEPS * rings.iter().map(Vec::len).sum::<usize>();
    // The smallest ring around each one. Larger rings come first.
    let parents = (0..rings.len()).map(|inner| {
        let probe = super::vector::lerp(rings[inner][0], rings[inner][1], 0.5);
        let mut around = Vec::new();
        tree.search(&|bounds| bounds.holds(probe), &mut |outer| {
            steps = steps.saturating_sub(1);
            around.extend((outer < inner && boxes[outer].holds(probe)).then_some(outer))
        });
        around.sort_unstable();
        let parent = around.into_iter().rev().find(|&outer| {
            steps = steps.saturating_sub(rings[outer].len());
            steps == 0 || encloses(&rings[outer], normals[outer], probe)
        });
        (steps > 0).then_some(parent)
    });
    let (parents, mut polygons) = (parents.collect::<Option<Vec<_>>>()?, Vec::<Vec<Vec<Xyz>>>::new());
    let mut polygon_of: Vec<Option<usize>> = vec![None; rings.len()];
    for (position, mut ring) in rings.into_iter().enumerate() {
        if let Some((polygon, parent)) =
            parents[position].and_then(|parent| Some((polygon_of[parent]?, parent)))
        {
            if dot(normals[position], normals[parent]) > 0.0 {
                ring.reverse();
            }
            polygons[polygon].push(ring);
        } else {
            polygon_of[position] = Some(polygons.len());
            polygons.push(vec![ring]);
        }
    }
    Some(polygons)
}

/// Whether a point is inside a ring, and no further from its plane than the ring itself strays.
pub(super) fn encloses(ring: &[Xyz], normal: Xyz, point: Xyz) -> bool {
    let height = |at: Xyz| dot(sub(at, ring[0]), normal).abs() / norm(normal);
    let slack = ring.iter().map(|at| height(*at)).fold(0.0, f64::max) + 1e-4 * norm(normal).sqrt();
    let [u, v] = facing_axes(normal);
    let crosses = |ends: &&[Xyz]| {
        let [a, b] = [sub(ends[0], point), sub(ends[1], point)];
        (a[v] > 0.0) != (b[v] > 0.0) && a[u] - a[v] * (b[u] - a[u]) / (b[v] - a[v]) > 0.0
    };
    height(point) <= slack && ring.windows(2).filter(crosses).count() % 2 == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Slivers side by side on a diagonal: their boxes all overlap, and none is inside another.
    fn slivers(count: u32) -> Vec<Vec<Xyz>> {
        let sliver = |x: f64| vec![[x, 0.0, 0.0], [x + 1e5, 1e5, 0.0], [x + 0.5, 0.0, 0.0], [x, 0.0, 0.0]];
        (0..count).map(f64::from).map(sliver).collect()
    }

    #[test]
    fn nesting_gives_up_only_where_very_many_rings_overlap() {
        assert_eq!(nest(slivers(500)).map(|polygons| polygons.len()), Some(500));
        assert_eq!(nest(slivers(2000)), None);
    }
}
