//! The geometry objects of GeoJSON and JSON-FG.

use serde_json::value::RawValue;

use crate::format::output::Output;
use crate::geometry::faces::Faces;
use crate::geometry::pieces::Piece;
use crate::geometry::simple::SimpleType;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::{Bounds, Geometry, Xyz};

/// The [`Bounds::corner`]s of a box in plan, as a closed counter-clockwise ring.
pub const ENVELOPE_RING: [usize; 5] = [0, 1, 3, 2, 0];

/// How many coordinates of each position are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Axes {
    Xy = 2,
    Xyz = 3,
}

/// A shape alone, in the stored coordinates.
pub fn native_geometry(shape: &Geometry) -> Option<Box<RawValue>> {
    let mut out = Output::default();
    write_shape(shape, &shape.pieces(&Bounds::EMPTY), &mut out);
    serde_json::from_slice(&out.bytes).ok()
}

/// `pieces` are those of `shape`, in the coordinates that are wanted.
pub fn write_shape(shape: &Geometry, pieces: &[Piece], out: &mut Output) {
    let axes = if shape.is_flat() { Axes::Xy } else { Axes::Xyz };
    write_shape_on_axes(shape, pieces, axes, out);
}

/// With this many coordinates, whatever the shape came with.
pub fn write_shape_on_axes(shape: &Geometry, pieces: &[Piece], axes: Axes, out: &mut Output) {
    write_object(SimpleType::of(shape, pieces), pieces, axes, out);
}

/// A Polyhedron or a MultiPolyhedron of JSON-FG, from the shells of each body.
pub fn write_polyhedra(bodies: &[Vec<TriangleMesh>], out: &mut Output) {
    if let [only] = bodies {
        out.raw(r#"{"type":"Polyhedron","coordinates":"#);
        write_shells(only, out);
        out.raw("}");
    } else {
        out.raw(r#"{"type":"MultiPolyhedron","coordinates":["#);
        out.joined(",", bodies, |out, shells| write_shells(shells, out)).raw("]}");
    }
}

fn write_shells(shells: &[TriangleMesh], out: &mut Output) {
    out.raw("[").joined(",", shells, |out, shell| {
        out.raw("[");
        write_polygons(
            &Faces::of_triangles(shell.vertices.as_slice().into(), &shell.triangles),
            Axes::Xyz,
            out,
        );
        out.raw("]");
    });
    out.raw("]");
}

pub fn write_envelope(bounds: &Bounds, out: &mut Output) {
    out.raw(r#"{"type":"Polygon","coordinates":[["#);
    out.joined(",", ENVELOPE_RING, |out, corner| write_position(&bounds.corner(corner), Axes::Xy, out));
    out.raw("]]}");
}

fn write_object(kind: SimpleType, pieces: &[Piece], axes: Axes, out: &mut Output) {
    out.raw(r#"{"type":""#).raw(kind.name());
    match kind {
        SimpleType::Point | SimpleType::LineString | SimpleType::Polygon => {
            out.raw(r#"","coordinates":"#);
            out.joined(",", pieces, |out, piece| write_coordinates(piece, axes, out));
            out.raw("}");
        }
        SimpleType::MultiPoint | SimpleType::MultiLineString | SimpleType::MultiPolygon => {
            out.raw(r#"","coordinates":["#);
            out.joined(",", pieces, |out, piece| write_coordinates(piece, axes, out));
            out.raw("]}");
        }
        SimpleType::GeometryCollection => {
            out.raw(r#"","geometries":["#);
            out.joined(",", pieces, |out, piece| {
                write_object(SimpleType::of_piece(piece), std::slice::from_ref(piece), axes, out);
            });
            out.raw("]}");
        }
    }
}

fn write_coordinates(piece: &Piece, axes: Axes, out: &mut Output) {
    match piece {
        Piece::Point(at) => write_position(at, axes, out),
        Piece::Line(points) => write_positions(points.iter(), axes, out),
        Piece::Faces(faces) => write_polygons(faces, axes, out),
    }
}

/// The polygons with commas between them, and no brackets around them all.
fn write_polygons(faces: &Faces, axes: Axes, out: &mut Output) {
    out.joined(",", 0..faces.len(), |out, polygon| {
        out.raw("[");
        out.joined(",", faces.polygon(polygon), |out, ring| {
            let closed = ring.iter().chain(ring.first());
            write_positions(closed.map(|&vertex| &faces.vertices[vertex as usize]), axes, out);
        });
        out.raw("]");
    });
}

fn write_positions<'a>(points: impl Iterator<Item = &'a Xyz>, axes: Axes, out: &mut Output) {
    out.raw("[");
    out.joined(",", points, |out, point| write_position(point, axes, out));
    out.raw("]");
}

fn write_position(point: &Xyz, axes: Axes, out: &mut Output) {
    out.raw("[");
    out.joined(",", &point[..axes as usize], |out, &value| {
        // A grid's corners can overflow, and JSON has no infinity.
        let finite = if value.is_nan() { 0.0 } else { value.clamp(f64::MIN, f64::MAX) };
        out.number(finite);
    });
    out.raw("]");
}
