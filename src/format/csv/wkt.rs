//! A shape's pieces as well-known text (ISO 13249-3), always with three coordinates.

use crate::format::output::Output;
use crate::geometry::Xyz;
use crate::geometry::faces::Faces;
use crate::geometry::pieces::Piece;
use crate::geometry::simple::SimpleType;

pub fn write(kind: SimpleType, pieces: &[Piece], out: &mut Output) {
    out.raw(&kind.name().to_ascii_uppercase()).raw(" Z ");
    match kind {
        SimpleType::Point | SimpleType::LineString | SimpleType::Polygon => {
            out.joined(",", pieces, |out, piece| write_coordinates(piece, out));
        }
        SimpleType::MultiPoint | SimpleType::MultiLineString | SimpleType::MultiPolygon => {
            out.raw("(");
            out.joined(",", pieces, |out, piece| write_coordinates(piece, out));
            out.raw(")");
        }
        SimpleType::GeometryCollection => {
            out.raw("(");
            out.joined(",", pieces, |out, piece| {
                write(SimpleType::of_piece(piece), std::slice::from_ref(piece), out);
            });
            out.raw(")");
        }
    }
}

fn write_coordinates(piece: &Piece, out: &mut Output) {
    match piece {
        Piece::Point(at) => write_positions([at], out),
        Piece::Line(points) => write_positions(points.iter(), out),
        Piece::Faces(faces) => {
            out.joined(",", 0..faces.len(), |out, polygon| write_polygon(faces, polygon, out));
        }
    }
}

fn write_polygon(faces: &Faces, polygon: usize, out: &mut Output) {
    out.raw("(");
    out.joined(",", faces.polygon(polygon), |out, ring| {
        let closed = ring.iter().chain(ring.first());
        write_positions(closed.map(|&vertex| &faces.vertices[vertex as usize]), out);
    });
    out.raw(")");
}

fn write_positions<'a>(points: impl IntoIterator<Item = &'a Xyz>, out: &mut Output) {
    out.raw("(");
    out.joined(",", points, |out, point| {
        out.numbers(" ", point);
    });
    out.raw(")");
}
