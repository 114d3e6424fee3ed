//! Shapes for the SDK, which has points, line strings, TINs, three kinds of cell and three of grid.

use std::io;

use crate::geometry::mesh::{Mesh, MeshKind};
use crate::geometry::pieces::Piece;
use crate::geometry::{Bounds, Geometry, GroupKind, Path};
use crate::model::shape::Shape;

/// None if the SDK reads the shape as it is. [`Geometry::Unknown`] if it has nothing to draw.
pub fn stand_in(shape: &Shape) -> io::Result<Option<Geometry>> {
    // The SDK follows no link to a shape.
    let has_links = shape.parts.iter().any(|part| part.same_as.is_some());
    if !has_links && is_readable(shape.geometry_or_outline()) {
        return Ok(None);
    }
    let geometry = shape.whole()?;
    Ok(match (is_readable(&geometry), has_links) {
        (true, false) => None,
        (true, true) => Some(geometry.into_owned()),
        (false, _) => Some(as_drawn(&geometry)),
    })
}

fn is_readable(geometry: &Geometry) -> bool {
    match geometry {
        Geometry::Point { .. } | Geometry::Mesh(_) | Geometry::CornerPoint(_) => true,
        Geometry::LineString(path) => !path.flat,
        Geometry::Polyhedra(volume) => volume.plane.is_some(),
        Geometry::Grid(grid) => grid.dimension == 3,
        Geometry::Group(GroupKind::MultiPoint | GroupKind::GeoAnnotation, members) => {
            members.iter().all(|member| member.as_point().is_some())
        }
        Geometry::Group(GroupKind::MultiCurve, members) => {
            members.iter().all(|member| matches!(member, Geometry::LineString(path) if !path.flat))
        }
        Geometry::Group(GroupKind::MultiSurface, members) => {
            members.iter().all(|member| matches!(member, Geometry::Mesh(mesh) if mesh.kind == MeshKind::Tin))
        }
        _ => false,
    }
}

/// Its faces as one TIN, or else its lines, or else its points: the SDK has no mixed shape.
fn as_drawn(geometry: &Geometry) -> Geometry {
    let mut tin = Mesh::new(MeshKind::Tin);
    let mut lines = Vec::new();
    let mut points = Vec::new();
    for piece in geometry.pieces(&Bounds::EMPTY) {
        match piece {
            Piece::Point(at) => points.push(Geometry::Point { at, flat: false }),
            Piece::Line(positions) => {
                lines.push(Geometry::LineString(Path { points: positions.into_owned(), flat: false }));
            }
            Piece::Faces(faces) => {
                let first = tin.vertices.points.len() as u32;
                tin.corners.extend(faces.triangles().as_flattened().iter().map(|corner| first + corner));
                tin.vertices.points.extend_from_slice(&faces.vertices);
            }
        }
    }
    if !tin.corners.is_empty() {
        Geometry::Mesh(Box::new(tin))
    } else if !lines.is_empty() {
        one_or_group(GroupKind::MultiCurve, lines)
    } else if !points.is_empty() {
        one_or_group(GroupKind::MultiPoint, points)
    } else {
        Geometry::Unknown
    }
}

fn one_or_group(kind: GroupKind, mut members: Vec<Geometry>) -> Geometry {
    if members.len() == 1 { members.remove(0) } else { Geometry::Group(kind, members) }
}
