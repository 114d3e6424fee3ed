//! A cell's four-cornered face as the bilinear surface between its edges, which makes the cell trilinear.
//!
//! The surface is followed by triangles that enclose exactly the same volume, whichever corner comes first.

use crate::geometry::Xyz;
use crate::geometry::vector::{add, cross, dot, norm, normal, scale, sub};

/// A face whose corners leave a plane by less than this share of its size is flat.
const FLAT: f64 = 1e-7;
/// How far the triangles should stay from the surface, as a share of the face's size.
const MAX_DEVIATION: f64 = 1e-3;
const MAX_DIVISIONS: u32 = 4;

/// Triangles that wind as the face does. It is reused from face to face, for its capacity.
#[derive(Default)]
pub struct Tessellation {
    /// The face's corners come first.
    pub points: Vec<Xyz>,
    /// The share of each corner in each point.
    pub weights: Vec<[f64; 4]>,
    pub triangles: Vec<[u32; 3]>,
}

impl Tessellation {
    /// Takes a face of three or four corners.
    pub fn set(&mut self, face: &[Xyz]) {
        self.points.clear();
        self.weights.clear();
        self.triangles.clear();
        for (corner, &at) in face.iter().enumerate() {
            self.points.push(at);
            self.weights.push(std::array::from_fn(|other| f64::from(other == corner)));
        }
        let &[a, b, c, d] = face else { return self.triangles.push([0, 1, 2]) };
        match divisions([a, b, c, d]) {
            Some(divisions) => self.subdivide(divisions),
            None => self.triangles.extend([[0, 1, 2], [0, 2, 3]]),
        }
    }

    /// Cuts the face into squares, and each square into four triangles round its middle.
    fn subdivide(&mut self, divisions: u32) {
        let n = divisions as usize;
        let mut nodes = [[0; MAX_DIVISIONS as usize + 1]; MAX_DIVISIONS as usize + 1];
        for (i, column) in nodes.iter_mut().enumerate().take(n + 1) {
            for (j, node) in column.iter_mut().enumerate().take(n + 1) {
                let corner = [[0, 0], [n, 0], [n, n], [0, n]].iter().position(|at| *at == [i, j]);
                *node = match corner {
                    Some(corner) => corner as u32,
                    None => self.push_point(i as f64 / n as f64, j as f64 / n as f64),
                };
            }
        }
        for i in 0..n {
            for j in 0..n {
                let middle = self.push_point((i as f64 + 0.5) / n as f64, (j as f64 + 0.5) / n as f64);
                let [a, b, c, d] = [nodes[i][j], nodes[i + 1][j], nodes[i + 1][j + 1], nodes[i][j + 1]];
                self.triangles.extend([[a, b, middle], [b, c, middle], [c, d, middle], [d, a, middle]]);
            }
        }
        // Rounding moves the new points off the edges. These slivers close the cracks to the next face.
        for step in 1..n {
            let back = n - step;
            self.triangles.push([0, nodes[step + 1][0], nodes[step][0]]);
            self.triangles.push([1, nodes[n][step + 1], nodes[n][step]]);
            self.triangles.push([2, nodes[back - 1][n], nodes[back][n]]);
            self.triangles.push([3, nodes[0][back - 1], nodes[0][back]]);
        }
    }

    fn push_point(&mut self, s: f64, t: f64) -> u32 {
        let weights = [(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t];
        let origin = self.points[0];
        let mut offset = [0.0; 3];
        for (&corner, weight) in self.points.iter().zip(weights) {
            offset = add(offset, scale(sub(corner, origin), weight));
        }
        self.points.push(add(origin, offset));
        self.weights.push(weights);
        self.points.len() as u32 - 1
    }
}

/// Into how many parts each side is cut. None for a flat face.
fn divisions([a, b, c, d]: [Xyz; 4]) -> Option<u32> {
    let size = norm(sub(c, a)).max(norm(sub(d, b)));
    let spanned = dot(normal([a, b, c]), sub(d, a)).abs();
    let largest = [[a, b, c], [b, c, d], [c, d, a], [d, a, b]].map(|half| norm(normal(half)));
    let warp = spanned / largest.into_iter().fold(0.0, f64::max);
    if warp.is_nan() || warp <= FLAT * size {
        return None;
    }
    // Four triangles round the middle leave the surface by a sixteenth of the warp.
    let needed = (warp / (16.0 * MAX_DEVIATION * size)).sqrt().ceil();
    Some((needed as u32).clamp(1, MAX_DIVISIONS))
}

/// Six times the signed volume between a face and the origin.
pub fn cone_volume(face: &[Xyz]) -> f64 {
    match *face {
        [a, b, c] => dot(a, normal([a, b, c])),
        [a, b, c, d] => dot(add(add(a, b), add(c, d)), cross(sub(c, a), sub(d, b))) / 4.0,
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::facets::odd_edges;
    use crate::geometry::triangles::corners;

    /// The surface z = x · y / 10 over a square of 10.
    const SADDLE: [Xyz; 4] = [[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [10.0, 10.0, 10.0], [0.0, 10.0, 0.0]];

    #[test]
    fn the_triangles_follow_the_surface_and_have_its_edges_and_its_volume() {
        let mut face = Tessellation::default();
        face.set(&SADDLE);
        assert!(face.points.iter().all(|[x, y, z]| (x * y / 10.0 - z).abs() < 1e-12));
        let edges = face.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        assert_eq!(odd_edges(edges), [[0, 1], [0, 3], [1, 2], [2, 3]]);
        let mut beneath = 0.0;
        for &triangle in &face.triangles {
            let corners = corners(&face.points, triangle);
            beneath += normal(corners)[2] / 2.0 * corners.iter().map(|at| at[2]).sum::<f64>() / 3.0;
        }
        assert!((beneath - 250.0).abs() < 1e-9, "{beneath}");
    }
}
