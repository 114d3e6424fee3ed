//! Writes any shape as plain ISO WKB Z, for PostGIS and GDAL.

use super::{COLLECTION, LINE_STRING, Out, POINT, POLYGON, POLYHEDRAL_SURFACE, TIN, TRIANGLE};
use crate::geometry::pieces::{Faces, Piece};
use crate::geometry::simple::SimpleType;
use crate::geometry::{Bounds, Geometry, GroupKind, SurfaceKind};

pub fn write_iso(geometry: &Geometry, clip: &Bounds, bytes: &mut Vec<u8>) {
    let (out, pieces) = (&mut Out(bytes), geometry.pieces(clip));
    let is_loose = matches!(
        geometry,
        Geometry::Surface(SurfaceKind::Surface, _) | Geometry::Group(GroupKind::MultiSurface, _)
    );
    match (SimpleType::of(geometry, &pieces), &pieces[..]) {
        (SimpleType::Polygon, [Piece::Faces(faces)]) => polygon(faces, 0, POLYGON, out),
        (simple @ SimpleType::MultiPolygon, [Piece::Faces(faces)]) if is_loose => {
            polygons(faces, simple.wkb_code(), POLYGON, out);
        }
        (SimpleType::Point | SimpleType::LineString | SimpleType::MultiPolygon, [only]) => piece(only, out),
        (simple, _) => {
            let code = if simple == SimpleType::MultiPolygon { COLLECTION } else { simple.wkb_code() };
            out.iso_header(code, false).count(pieces.len());
            pieces.iter().for_each(|member| piece(member, out));
        }
    }
}

fn piece(piece: &Piece, out: &mut Out) {
    match piece {
        Piece::Point(at) => _ = out.iso_header(POINT, false).doubles(at),
        Piece::Line(points) => _ = out.iso_header(LINE_STRING, false).path(points, false),
        Piece::Faces(faces) if faces.is_triangulated() && !faces.solid => polygons(faces, TIN, TRIANGLE, out),
        Piece::Faces(faces) => polygons(faces, POLYHEDRAL_SURFACE, POLYGON, out),
    }
}

fn polygons(faces: &Faces, code: u32, member_code: u32, out: &mut Out) {
    out.iso_header(code, false).count(faces.len());
    (0..faces.len()).for_each(|index| polygon(faces, index, member_code, out));
}

fn polygon(faces: &Faces, index: usize, code: u32, out: &mut Out) {
    let rings = faces.polygon(index);
    out.iso_header(code, false).count(rings.len());
    for ring in rings {
        out.count(ring.len() + 1);
        ring.iter().chain(ring.first()).for_each(|&vertex| _ = out.doubles(&faces.vertices[vertex as usize]));
    }
}
