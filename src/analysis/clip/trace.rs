//! Finds the triangles of a part on the faces of the whole, by their positions.
//!
//! A body's shells are repaired copies of a shape's faces, which no longer know their numbers.

use foldhash::HashMap;

use super::offsets::Offsets;
use crate::geometry::clip::{Share, TinBuilder};
use crate::geometry::pieces::Piece;
use crate::geometry::triangles::{TriangleMesh, TriangleTree};
use crate::geometry::vector::{add, dot, norm, normal, scale, sub};
use crate::geometry::{Bounds, Geometry, Xyz};

/// A point is on a face if it is within this share of the face's size. Closing a seam moves faces a little.
const MAX_DISTANCE: f64 = 1e-3;
/// A smaller share of a corner is rounding.
const MIN_WEIGHT: f64 = 1e-9;

pub struct FaceFinder {
    faces: TriangleTree,
    /// For each triangle, the element that it belongs to.
    elements: Vec<usize>,
    /// Vertices are counted through all pieces, as these are.
    pub vertex_count: usize,
}

impl FaceFinder {
    pub fn new(whole: &Geometry) -> Self {
        let mut mesh = TriangleMesh::default();
        let mut elements = Vec::new();
        let mut offsets = Offsets::default();
        for piece in whole.pieces(&Bounds::EMPTY) {
            if let Piece::Faces(faces) = &piece {
                mesh.vertices.resize(offsets.vertices, [0.0; 3]);
                mesh.vertices.extend_from_slice(&faces.vertices);
                faces.for_each_triangle(|triangle, owner| {
                    mesh.triangles.push(triangle.map(|vertex| vertex + offsets.vertices as u32));
                    elements.push(offsets.elements + owner as usize);
                });
            }
            offsets.pass(&piece);
        }
        Self { faces: TriangleTree::new(mesh), elements, vertex_count: offsets.vertices }
    }

    /// The triangle of the whole that one of the part lies on. None for a cap.
    pub fn find(&self, corners: [Xyz; 3]) -> Option<usize> {
        let [a, b, c] = corners;
        let middle = add(a, scale(add(sub(b, a), sub(c, a)), 1.0 / 3.0));
        let reach = Bounds::around([&middle]).expanded(MAX_DISTANCE * norm(Bounds::around(&corners).size()));
        let mut nearest = None;
        let mut least = MAX_DISTANCE;
        self.faces.tree.search(&|bounds| bounds.intersects(&reach), &mut |triangle| {
            let face = self.faces.mesh.corners(triangle);
            let facing = normal(face);
            let height = |at: Xyz| dot(sub(at, face[0]), facing).abs() / norm(facing).powf(1.5);
            let outside = weights(face, middle).map(|weight| -weight);
            let distance = corners.map(height).into_iter().chain(outside).fold(0.0, f64::max);
            let is_nearer = distance < least || (distance == least && Some(triangle) < nearest);
            if norm(facing) > 0.0 && is_nearer {
                nearest = Some(triangle);
                least = distance;
            }
        });
        nearest
    }

    /// The shares of a triangle's corners in a point on it.
    pub fn shares(&self, triangle: usize, at: Xyz) -> Vec<Share> {
        let vertices = self.faces.mesh.triangles[triangle];
        let weights = weights(self.faces.mesh.corners(triangle), at);
        let mut shares: Vec<Share> = (0..3)
            .filter(|&corner| weights[corner] > MIN_WEIGHT)
            .map(|corner| Share { vertex: vertices[corner] as usize, weight: weights[corner] })
            .collect();
        let total: f64 = shares.iter().map(|share| share.weight).sum();
        for share in &mut shares {
            share.weight /= total;
        }
        shares
    }
}

/// The barycentric coordinates of a point's shadow on a triangle.
fn weights([a, b, c]: [Xyz; 3], at: Xyz) -> [f64; 3] {
    let facing = normal([a, b, c]);
    [[at, b, c], [a, at, c], [a, b, at]].map(|part| dot(normal(part), facing) / dot(facing, facing))
}

/// A cap has no element, and values only on the vertices that it shares with faces of the whole.
pub fn onto(part: TriangleMesh, whole: &Geometry) -> TinBuilder {
    let finder = FaceFinder::new(whole);
    let mut tin = TinBuilder::default();
    let mut face_at_vertex: HashMap<u32, usize> = HashMap::default();
    for (triangle, vertices) in part.triangles.iter().enumerate() {
        let face = finder.find(part.corners(triangle));
        tin.sources.elements.push(face.map(|face| finder.elements[face]));
        let Some(face) = face else { continue };
        for &vertex in vertices {
            face_at_vertex.entry(vertex).or_insert(face);
        }
    }
    for (vertex, &at) in part.vertices.iter().enumerate() {
        let face = face_at_vertex.get(&(vertex as u32));
        tin.sources.push_vertex(face.into_iter().flat_map(|&face| finder.shares(face, at)));
    }
    tin.mesh = part;
    tin
}
