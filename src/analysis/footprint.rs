//! A feature's outline on a map.

use std::io;

use crate::geometry::footprint::{Footprint, FootprintBuilder, PlanUnit};
use crate::geometry::pieces::Piece;
use crate::geometry::solid::Body;
use crate::geometry::{Bounds, Geometry};
use crate::model::feature::Record;
use crate::model::shape::LazyKind;

/// Aggregates that have neither points nor lines in them.
const FACE_KINDS: [&str; 9] = [
    "Surface",
    "TriangulatedSurface",
    "PolyhedralSurface",
    "MultiSurface",
    "CompositeSurface",
    "Shell",
    "Solid",
    "MultiSolid",
    "CompositeSolid",
];

/// The footprint of its first shape, which may be lazy. Unbounded lines and planes are cut to `clip`.
pub fn footprint_of(record: &Record, clip: &Bounds, unit: PlanUnit) -> io::Result<Footprint> {
    let summary = &record.summary;
    let envelope = if summary.unbounded { summary.bounds.union(clip) } else { summary.bounds };
    let mut builder = FootprintBuilder::new(&envelope, unit);
    if let Some(shape) = record.feature.geometries.iter().find_map(|each| each.shape.as_ref()) {
        let has_only_faces = match shape.lazy_kind() {
            Some(LazyKind::Cells) => true,
            Some(LazyKind::Other) => summary.kind.as_deref().is_some_and(|kind| FACE_KINDS.contains(&kind)),
            None => false,
        };
        if has_only_faces {
            shape.for_each_boundary_part(clip, &mut |mesh| builder.add_triangles(mesh))?;
        } else {
            add_geometry(&*shape.whole()?, clip, &mut builder);
        }
    }
    Ok(builder.finish())
}

fn add_geometry(geometry: &Geometry, clip: &Bounds, builder: &mut FootprintBuilder) {
    match geometry {
        Geometry::Grid(grid) if grid.is_solid() => builder.add_grid(grid),
        Geometry::Group(kind, members) if !kind.joins_faces() && !kind.is_simple_solid() => {
            for member in members {
                add_geometry(member, clip, builder);
            }
        }
        _ => {
            let body = Body::of(geometry, clip);
            for mesh in body.meshes() {
                builder.add_triangles(mesh);
            }
            if body.meshes().next().is_none() {
                add_points_and_lines(geometry, clip, builder);
            }
        }
    }
}

fn add_points_and_lines(geometry: &Geometry, clip: &Bounds, builder: &mut FootprintBuilder) {
    for piece in geometry.pieces(clip) {
        match piece {
            Piece::Point(at) => builder.add_point(at),
            Piece::Line(points) => builder.add_line(&points),
            Piece::Faces(_) => {}
        }
    }
}
