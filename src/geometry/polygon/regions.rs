//! Finds the areas that lines in one plane enclose, where the lines cross, overshoot or end on one another.

use super::ring_plane::RingPlane;
use crate::geometry::planar::{self, Xy};
use crate::geometry::vector::{add, cross, norm, scale, sub};
use crate::geometry::{Bounds, Xyz};

/// A loose end is drawn out by this share of the lines' size, so that it crosses a line that it ends on.
const OVERSHOOT: f64 = 1e-7;

/// The closed outline of each set of lines that hang together and enclose something. Lines inside an outline
/// or outside it are left out. There are none unless the lines lie in one plane.
pub fn outlines(rings: &[Vec<Xyz>], chains: &[Vec<Xyz>]) -> Vec<Vec<Xyz>> {
    let points: Vec<Xyz> = rings.iter().chain(chains).flatten().copied().collect();
    let Some(plane) = widest_normal(&points).and_then(|normal| RingPlane::with_normal(&points, normal))
    else {
        return Vec::new();
    };
    let overshoot = OVERSHOOT * norm(Bounds::around(&points).size());
    let mut paths = rings.to_vec();
    for chain in chains {
        let mut path = chain.clone();
        for _ in 0..2 {
            if let [.., before, end] = path[..] {
                let step = sub(end, before);
                path.push(add(end, scale(step, overshoot / norm(step))));
            }
            path.reverse();
        }
        paths.push(path);
    }
    let flat: Vec<Vec<Xy>> =
        paths.iter().map(|path| path.iter().map(|&at| plane.flatten(at)).collect()).collect();
    let close = |ring: &Vec<Xy>| ring.iter().chain(ring.first()).map(|&at| plane.lift(at)).collect();
    planar::outlines_of_lines(&flat).iter().map(close).collect()
}

/// The normal of a large triangle among the points.
fn widest_normal(points: &[Xyz]) -> Option<Xyz> {
    let origin = *points.first()?;
    let longest = |a: &Xyz, b: &Xyz| norm(*a).total_cmp(&norm(*b));
    let along = points.iter().map(|&at| sub(at, origin)).max_by(longest)?;
    points.iter().map(|&at| cross(along, sub(at, origin))).max_by(longest)
}
