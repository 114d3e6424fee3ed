//! Measures how far a simplified surface is from the vertices that it was made from.

use std::cell::Cell;

use crate::geometry::tree::BoxTree;
use crate::geometry::triangles::corners;
use crate::geometry::vector::{cross, distance_to_segment, dot, norm, normal, sub};
use crate::geometry::{Bounds, Xyz};

/// The greatest distance from a vertex to the nearest of the `kept` triangles in its patch, or to the nearest
/// of all if its patch has none left.
pub fn furthest_vertex(vertices: &[Xyz], patches: &[u32], kept: &[[u32; 3]]) -> f64 {
    let tree = BoxTree::new(kept.len(), |triangle| Bounds::around(&corners(vertices, kept[triangle])));
    let patch_of = |triangle: usize| patches[kept[triangle][0] as usize];
    let mut has_triangles = vec![false; patches.iter().max().map_or(0, |&last| last as usize + 1)];
    let mut is_kept = vec![false; vertices.len()];
    for &vertex in kept.as_flattened() {
        is_kept[vertex as usize] = true;
        has_triangles[patches[vertex as usize] as usize] = true;
    }

    let size = norm(tree.bounds().size());
    let mut furthest = 1e-6 * size;
    // A vertex matters only if nothing is within the greatest distance so far, and the triangle that was that
    // near to the vertex before is often that near again.
    let mut last = 0;
    for ((&point, &patch), is_kept) in vertices.iter().zip(patches).zip(is_kept) {
        let distance_to = |triangle: usize| {
            let counts = patch_of(triangle) == patch || !has_triangles[patch as usize];
            if counts { distance(point, corners(vertices, kept[triangle])) } else { f64::INFINITY }
        };
        if is_kept || distance_to(last) <= furthest {
            continue;
        }
        let nearest = Cell::new(f64::INFINITY);
        let mut radius = furthest.max(f64::MIN_POSITIVE);
        loop {
            let reach = Bounds::around(&[point]).expanded(radius);
            tree.search(&|bounds| nearest.get() > furthest && bounds.intersects(&reach), &mut |triangle| {
                if nearest.get() > furthest
                    && Bounds::around(&corners(vertices, kept[triangle])).intersects(&reach)
                {
                    let own = distance_to(triangle);
                    if own < nearest.get() {
                        nearest.set(own);
                        last = triangle;
                    }
                }
            });
            if nearest.get() <= radius || radius.is_infinite() {
                break;
            }
            radius = nearest.get().min(4.0 * radius);
        }
        furthest = furthest.max(nearest.get().min(f64::MAX));
    }
    furthest
}

fn distance(point: Xyz, triangle: [Xyz; 3]) -> f64 {
    let [a, b, c] = triangle;
    let sides = [[a, b], [b, c], [c, a]];
    let up = normal(triangle);
    let is_beyond = |&[from, to]: &[Xyz; 2]| dot(cross(sub(to, from), sub(point, from)), up) <= 0.0;
    let nearest_side =
        sides.into_iter().filter(is_beyond).map(|side| distance_to_segment(point, side)).reduce(f64::min);
    nearest_side.unwrap_or_else(|| dot(sub(point, a), up).abs() / norm(up))
}
