//! Sorts rings in space into polygons with holes.

use crate::geometry::tree::BoxTree;
use crate::geometry::vector::{dot, facing_axes, lerp, norm, ring_normal, spanning_normal, sub};
use crate::geometry::{Bounds, Xyz};

/// Rings that all overlap would each be tried against every other, so the steps for each vertex are counted.
const MAX_STEPS_PER_VERTEX: usize = 1024;

/// Gives polygons, each an outer ring and then its holes, wound against it. The rings may lie in any planes.
/// None if too many of them overlap.
pub fn nest(mut rings: Vec<Vec<Xyz>>) -> Option<Vec<Vec<Vec<Xyz>>>> {
    let normal = |ring: &[Xyz]| ring_normal(ring.iter().copied());
    rings.retain(|ring| norm(spanning_normal(ring)) > 0.0);
    rings.sort_by_cached_key(|ring| std::cmp::Reverse(norm(normal(ring)).to_bits()));
    let normals: Vec<Xyz> = rings.iter().map(|ring| normal(ring)).collect();
    let parents = smallest_enclosing_rings(&rings, &normals)?;

    let mut polygons: Vec<Vec<Vec<Xyz>>> = Vec::new();
    // For each outer ring, its polygon. A ring inside a hole starts a polygon again.
    let mut polygon_of: Vec<Option<usize>> = vec![None; rings.len()];
    for (index, mut ring) in rings.into_iter().enumerate() {
        if let Some(parent) = parents[index]
            && let Some(polygon) = polygon_of[parent]
        {
            if dot(normals[index], normals[parent]) > 0.0 {
                ring.reverse();
            }
            polygons[polygon].push(ring);
        } else {
            polygon_of[index] = Some(polygons.len());
            polygons.push(vec![ring]);
        }
    }
    Some(polygons)
}

/// The rings come largest first. None if the search takes too many steps.
fn smallest_enclosing_rings(rings: &[Vec<Xyz>], normals: &[Xyz]) -> Option<Vec<Option<usize>>> {
    let boxes: Vec<Bounds> =
        rings.iter().map(Bounds::around).map(|bounds| bounds.expanded(1e-6 * norm(bounds.size()))).collect();
    let tree = BoxTree::new(rings.len(), |ring| boxes[ring]);
    let mut steps_left = MAX_STEPS_PER_VERTEX * rings.iter().map(Vec::len).sum::<usize>();
    let mut parents = vec![None; rings.len()];
    for (inner, ring) in rings.iter().enumerate() {
        let probe = lerp(ring[0], ring[1], 0.5);
        let mut candidates = Vec::new();
        tree.search(&|bounds| bounds.contains_point(probe), &mut |outer| {
            steps_left = steps_left.saturating_sub(1);
            if outer < inner && boxes[outer].contains_point(probe) {
                candidates.push(outer);
            }
        });
        candidates.sort_unstable();
        for &outer in candidates.iter().rev() {
            steps_left = steps_left.saturating_sub(rings[outer].len());
            if steps_left == 0 || encloses(&rings[outer], normals[outer], probe) {
                parents[inner] = Some(outer);
                break;
            }
        }
        if steps_left == 0 {
            return None;
        }
    }
    Some(parents)
}

/// Whether a point is inside a closed ring, and no further from its plane than the ring itself strays.
pub fn encloses(ring: &[Xyz], normal: Xyz, point: Xyz) -> bool {
    let height = |at: Xyz| dot(sub(at, ring[0]), normal).abs() / norm(normal);
    let slack = ring.iter().map(|at| height(*at)).fold(0.0, f64::max) + 1e-4 * norm(normal).sqrt();
    let [u, v] = facing_axes(normal);
    let mut is_inside = false;
    for ends in ring.windows(2) {
        let a = sub(ends[0], point);
        let b = sub(ends[1], point);
        if (a[v] > 0.0) != (b[v] > 0.0) && a[u] - a[v] * (b[u] - a[u]) / (b[v] - a[v]) > 0.0 {
            is_inside = !is_inside;
        }
    }
    is_inside && height(point) <= slack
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

    #[test]
    fn a_ring_in_a_hole_is_an_island() {
        let square =
            |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r], [-r, -r]].map(|[x, z]| [x, 0.0, z]).to_vec();
        let hole: Vec<Xyz> = square(2.0).into_iter().rev().collect();
        let polygons = nest(vec![square(1.0), square(3.0), square(2.0)]);
        assert_eq!(polygons, Some(vec![vec![square(3.0), hole], vec![square(1.0)]]));
    }
}
