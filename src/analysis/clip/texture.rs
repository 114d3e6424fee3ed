//! Keeps a texture in its place on a part.

use std::io;

use super::trace::FaceFinder;
use crate::geometry::pieces::Piece;
use crate::geometry::triangles::corners;
use crate::geometry::{Bounds, Geometry};
use crate::model::shape::Shape;
use crate::model::style::Mapping;

/// The mapping that puts on `part` what `mapping` puts on the whole, whose envelope this is.
pub fn texture_of_part(
    mapping: &Mapping,
    whole: &Shape,
    envelope: &Bounds,
    part: &Geometry,
) -> io::Result<Mapping> {
    if let Mapping::Coordinates(list) = mapping
        && !list.is_empty()
    {
        // The style lists every vertex, so the whole is no larger than what is in memory already.
        let finder = FaceFinder::new(&*whole.whole()?);
        if list.len() == 2 * finder.vertex_count {
            return Ok(Mapping::Coordinates(interpolate(list.as_chunks().0, &finder, part)));
        }
    }
    Ok(if mapping.goes_by_position() { mapping.clone() } else { Mapping::stretched_over(envelope) })
}

/// Two numbers for each vertex of the part's faces. One that is only on caps gets the image's corner.
fn interpolate(of_whole: &[[f64; 2]], finder: &FaceFinder, part: &Geometry) -> Vec<f64> {
    let mut all = Vec::new();
    for piece in part.pieces(&Bounds::EMPTY) {
        let Piece::Faces(faces) = piece else { continue };
        let mut own = vec![[0.0; 2]; faces.vertices.len()];
        faces.for_each_triangle(|triangle, _| {
            let Some(face) = finder.find(corners(&faces.vertices, triangle)) else { return };
            for vertex in triangle.map(|vertex| vertex as usize) {
                let shares = finder.shares(face, faces.vertices[vertex]);
                let blend = |axis: usize| {
                    shares.iter().map(|share| share.weight * of_whole[share.vertex][axis]).sum()
                };
                own[vertex] = [0, 1].map(blend);
            }
        });
        all.extend(own.into_flattened());
    }
    all
}
