//! A shape as the bytes that the database holds.
//!
//! Points, line strings and polygons are plain little-endian ISO WKB, which starts with 1 and which PostGIS
//! reads. WKB would lose something of every other shape, so those are a 2 and then postcard, whose wire
//! format is stable. Postcard has no names or separators: a shape is a [`ShapeTag`] and then its fields, in
//! the order in which `write` lists them. Arrays go straight between the shape and the bytes, with no copy.

mod kinds;
mod read;
mod write;

use serde::{Deserialize, Serialize};

use crate::geometry::{Bounds, Geometry, wkb};
use crate::store::forms::FormError;

/// The first byte of a shape that is not WKB.
const POSTCARD_MARKER: u8 = 2;

/// It is stored as its position in this list, so add only at the end.
#[derive(Serialize, Deserialize)]
enum ShapeTag {
    Unknown,
    Point,
    LineString,
    Curve,
    Polygon,
    Surface,
    Group,
    Mesh,
    Polyhedra,
    CornerPoint,
    Grid,
    Line,
    Plane,
}

/// Appends the shape to `out`.
pub fn encode_shape(geometry: &Geometry, out: &mut Vec<u8>) {
    let is_simple_feature =
        matches!(geometry, Geometry::Point { .. } | Geometry::LineString(_) | Geometry::Polygon(_));
    if is_simple_feature && wkb::is_lossless(geometry) {
        wkb::write(geometry, &Bounds::EMPTY, out);
    } else {
        out.push(POSTCARD_MARKER);
        write::ShapeEncoder::new(out).geometry(geometry);
    }
}

pub fn decode_shape(bytes: &[u8]) -> Result<Geometry, FormError> {
    match bytes {
        [POSTCARD_MARKER, rest @ ..] => {
            read::ShapeDecoder::new(rest).geometry().map_err(|error| FormError::Shape(error.to_string()))
        }
        _ => wkb::read(bytes).map_err(|error| FormError::Shape(error.to_string())),
    }
}
