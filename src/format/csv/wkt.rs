//! A shape's pieces as well-known text (ISO 13249-3).

use crate::format::geojson::Axes;
use crate::format::output::Output;
use crate::geometry::Xyz;
use crate::geometry::faces::Faces;
use crate::geometry::pieces::Piece;
use crate::geometry::simple::SimpleType;

pub fn write(kind: SimpleType, pieces: &[Piece], axes: Axes, out: &mut Output) {
    let suffix = match axes {
        Axes::Xy => " ",
        Axes::Xyz => " Z ",
    };
    out.raw(&kind.name().to_ascii_uppercase()).raw(suffix);
    match kind {
        SimpleType::Point | SimpleType::LineString | SimpleType::Polygon => {
            out.joined(",", pieces, |out, piece| write_coordinates(piece, axes, out));
        }
        SimpleType::MultiPoint | SimpleType::MultiLineString | SimpleType::MultiPolygon => {
            out.raw("(");
            out.joined(",", pieces, |out, piece| write_coordinates(piece, axes, out));
            out.raw(")");
        }
        SimpleType::GeometryCollection => {
            out.raw("(");
            out.joined(",", pieces, |out, piece| {
                write(SimpleType::of_piece(piece), std::slice::from_ref(piece), axes, out);
            });
            out.raw(")");
        }
    }
}

fn write_coordinates(piece: &Piece, axes: Axes, out: &mut Output) {
    match piece {
        Piece::Point(at) => write_positions([at], axes, out),
        Piece::Line(points) => write_positions(points.iter(), axes, out),
        Piece::Faces(faces) => {
            out.joined(",", 0..faces.len(), |out, polygon| write_polygon(faces, polygon, axes, out));
        }
    }
}

fn write_polygon(faces: &Faces, polygon: usize, axes: Axes, out: &mut Output) {
    out.raw("(");
    out.joined(",", faces.polygon(polygon), |out, ring| {
        let closed = ring.iter().chain(ring.first());
        write_positions(closed.map(|&vertex| &faces.vertices[vertex as usize]), axes, out);
    });
    out.raw(")");
}

fn write_positions<'a>(points: impl IntoIterator<Item = &'a Xyz>, axes: Axes, out: &mut Output) {
    out.raw("(");
    out.joined(",", points, |out, point| {
        out.numbers(" ", &point[..axes as usize]);
    });
    out.raw(")");
}
