//! Writes any shape as plain ISO WKB Z, for PostGIS and GDAL.

use super::encoder::WkbEncoder;
use super::{Dimensions, code};
use crate::geometry::faces::Faces;
use crate::geometry::pieces::Piece;
use crate::geometry::simple::SimpleType;
use crate::geometry::{Bounds, Geometry, GroupKind, SurfaceKind};

/// An unbounded shape is cut to `clip`.
pub fn write_iso(geometry: &Geometry, clip: &Bounds, bytes: &mut Vec<u8>) {
    let out = &mut WkbEncoder { bytes };
    let pieces = geometry.pieces(clip);
    // The polygons of these need not share edges, as those of a TIN or a polyhedral surface must.
    let may_be_disjoint = matches!(
        geometry,
        Geometry::Surface(SurfaceKind::Surface, _) | Geometry::Group(GroupKind::MultiSurface, _)
    );
    match (SimpleType::of(geometry, &pieces), &pieces[..]) {
        (SimpleType::Polygon, [Piece::Faces(faces)]) => write_polygon(faces, 0, code::POLYGON, out),
        (SimpleType::MultiPolygon, [Piece::Faces(faces)]) if may_be_disjoint => {
            write_polygons(faces, code::MULTI_POLYGON, code::POLYGON, out);
        }
        (SimpleType::Point | SimpleType::LineString | SimpleType::MultiPolygon, [only]) => {
            write_piece(only, out);
        }
        // Each piece is a TIN or a polyhedral surface, which a MultiPolygon cannot hold.
        (SimpleType::MultiPolygon, _) => write_collection(&pieces, code::GEOMETRY_COLLECTION, out),
        (simple_type, _) => write_collection(&pieces, simple_type.wkb_code(), out),
    }
}

fn write_collection(pieces: &[Piece], type_code: u32, out: &mut WkbEncoder) {
    out.iso_header(type_code, Dimensions::Xyz);
    out.count(pieces.len());
    for piece in pieces {
        write_piece(piece, out);
    }
}

fn write_piece(piece: &Piece, out: &mut WkbEncoder) {
    match piece {
        Piece::Point(at) => {
            out.iso_header(code::POINT, Dimensions::Xyz);
            out.doubles(at);
        }
        Piece::Line(points) => {
            out.iso_header(code::LINE_STRING, Dimensions::Xyz);
            out.path(points, Dimensions::Xyz);
        }
        Piece::Faces(faces) if faces.is_triangulated() && !faces.solid => {
            write_polygons(faces, code::TIN, code::TRIANGLE, out);
        }
        Piece::Faces(faces) => write_polygons(faces, code::POLYHEDRAL_SURFACE, code::POLYGON, out),
    }
}

fn write_polygons(faces: &Faces, type_code: u32, member_code: u32, out: &mut WkbEncoder) {
    out.iso_header(type_code, Dimensions::Xyz);
    out.count(faces.len());
    for polygon in 0..faces.len() {
        write_polygon(faces, polygon, member_code, out);
    }
}

fn write_polygon(faces: &Faces, polygon: usize, type_code: u32, out: &mut WkbEncoder) {
    let rings = faces.polygon(polygon);
    out.iso_header(type_code, Dimensions::Xyz);
    out.count(rings.len());
    for ring in rings {
        // A ring of WKB repeats its first vertex at the end.
        out.count(ring.len() + 1);
        for &vertex in ring.iter().chain(ring.first()) {
            out.doubles(&faces.vertices[vertex as usize]);
        }
    }
}
