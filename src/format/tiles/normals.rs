//! Normals for shading: smooth over a fold, and sharp at a crease. Cesium does not shade what has none.

use crate::geometry::Xyz;
use crate::geometry::triangles::corners;
use crate::geometry::vector::{add, dot, norm, normal, scale};

/// The cosine of the angle between two faces from which on they have a crease between them.
const CREASE_COSINE: f64 = 0.7;
const UP: Xyz = [0.0, 1.0, 0.0];
const NONE: u32 = u32::MAX;

/// A vertex on one side of its creases.
pub struct ShadedVertex {
    pub source: u32,
    first_face: Xyz,
    sum: Xyz,
    /// Another one with the same source.
    next: u32,
}

impl ShadedVertex {
    /// As normalised bytes, with one of padding.
    pub fn normal(&self) -> [i8; 4] {
        let [x, y, z] = unit(self.sum).unwrap_or(UP).map(|part| (part * 127.0).round() as i8);
        [x, y, z, 0]
    }
}

fn unit(vector: Xyz) -> Option<Xyz> {
    let length = norm(vector);
    if length.is_normal() { Some(scale(vector, 1.0 / length)) } else { None }
}

/// Gives the vertices in the order of their first use, which compresses best, and has `indices` refer to
/// them.
pub fn shade(positions: &[Xyz], indices: &mut [u32]) -> Vec<ShadedVertex> {
    let mut shaded: Vec<ShadedVertex> = Vec::with_capacity(positions.len());
    let mut latest = vec![NONE; positions.len()];
    for triangle in indices.as_chunks_mut::<3>().0 {
        let face = unit(normal(corners(positions, *triangle))).unwrap_or(UP);
        for index in triangle {
            let source = *index;
            let mut found = latest[source as usize];
            while let Some(vertex) = shaded.get(found as usize)
                && dot(vertex.first_face, face) < CREASE_COSINE
            {
                found = vertex.next;
            }
            if found == NONE {
                found = shaded.len() as u32;
                shaded.push(ShadedVertex {
                    source,
                    first_face: face,
                    sum: [0.0; 3],
                    next: latest[source as usize],
                });
                latest[source as usize] = found;
            }
            shaded[found as usize].sum = add(shaded[found as usize].sum, face);
            *index = found;
        }
    }
    shaded
}
