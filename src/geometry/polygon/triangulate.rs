//! Cuts polygons into triangles.

use super::fence;
use crate::geometry::Xyz;
use crate::geometry::triangles::corners;
use crate::geometry::vector::{dot, facing_axes, normal, ring_normal, sub};

/// Gives triangles that wind as the outer ring does.
pub fn triangulate(rings: &[&[u32]], vertices: &[Xyz], visit: &mut impl FnMut([u32; 3])) {
    let Some(panels) = fence::panels(rings, vertices) else {
        return triangulate_flat(rings, vertices, visit);
    };
    for panel in panels {
        let rings: Vec<&[u32]> = panel.iter().map(Vec::as_slice).collect();
        triangulate_flat(&rings, vertices, visit);
    }
}

/// Splits along the diagonal from the least position, so that both cells at a warped face split it alike.
fn split_quad(quad: [u32; 4], vertices: &[Xyz]) -> [[u32; 3]; 2] {
    let [a, b, c, d] = quad;
    let [p, q, r, s] = quad.map(|vertex| vertices[vertex as usize]);
    let least = |u: Xyz, v: Xyz| if u <= v { u } else { v };
    if least(p, r) <= least(q, s) { [[a, b, c], [a, c, d]] } else { [[b, c, d], [b, d, a]] }
}

fn triangulate_flat(rings: &[&[u32]], vertices: &[Xyz], visit: &mut impl FnMut([u32; 3])) {
    match rings {
        [] | [[] | [_] | [_, _], ..] => {}
        [[a, b, c]] => visit([*a, *b, *c]),
        [[a, b, c, d]] => {
            for half in split_any_quad([*a, *b, *c, *d], vertices) {
                visit(half);
            }
        }
        _ => clip_ears(rings, vertices, visit),
    }
}

/// A concave quadrilateral has only one diagonal inside it.
fn split_any_quad(quad: [u32; 4], vertices: &[Xyz]) -> [[u32; 3]; 2] {
    let halves = split_quad(quad, vertices);
    let [first, second] = halves.map(|half| normal(corners(vertices, half)));
    if dot(first, second) >= 0.0 {
        return halves;
    }
    let [[a, b, c], [_, _, d]] = halves;
    [[b, c, d], [b, d, a]]
}

fn clip_ears(rings: &[&[u32]], vertices: &[Xyz], visit: &mut impl FnMut([u32; 3])) {
    let facing = ring_normal(rings[0].iter().map(|&vertex| vertices[vertex as usize]));
    let origin = vertices[rings[0][0] as usize];
    let axes = facing_axes(facing);
    let all = rings.concat();
    let flat = all.iter().map(|&vertex| axes.map(|axis| sub(vertices[vertex as usize], origin)[axis]));
    if flat.clone().flatten().any(|value| !value.is_finite() || value.abs() > 1e100) {
        return;
    }
    let mut hole_starts = Vec::new();
    let mut start = 0;
    for ring in &rings[..rings.len() - 1] {
        start += ring.len() as u32;
        hole_starts.push(start);
    }
    let mut indexes: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat, &hole_starts, &mut indexes);
    for triangle in indexes.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| all[index as usize]);
        let is_reversed = dot(normal(corners(vertices, [a, b, c])), facing) < 0.0;
        visit(if is_reversed { [a, c, b] } else { [a, b, c] });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::triangles::area;

    fn area_of(rings: &[&[u32]], vertices: &[Xyz]) -> f64 {
        let mut triangles = Vec::new();
        triangulate(rings, vertices, &mut |triangle| triangles.push(triangle));
        area(vertices, &triangles)
    }

    #[test]
    fn a_dart_has_its_area_from_whichever_corner_it_starts() {
        let dart = [[0.0, 0.0, 0.0], [2.0, 1.0, 0.0], [4.0, 0.0, 0.0], [2.0, 3.0, 0.0]];
        for start in 0..4 {
            assert_eq!(area_of(&[&[0, 1, 2, 3].map(|corner| (corner + start) % 4)], &dart), 4.0);
        }
    }

    #[test]
    fn a_hole_is_left_out() {
        let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r]].map(|[y, z]| [7.0, y, z]);
        assert_eq!(area_of(&[&[0, 1, 2, 3], &[4, 5, 6, 7]], &[square(2.0), square(1.0)].concat()), 12.0);
    }
}
