//! A shape as the bytes that the database holds.
//!
//! Points, line strings and polygons are plain little-endian ISO WKB, which starts with 1 and which PostGIS
//! reads. WKB would lose something of every other shape, so those are a 2 and then postcard, whose wire
//! format is stable. Postcard has no names or separators: a shape is a [`ShapeTag`] and then its fields, in
//! the order in which `write` lists them. Arrays go straight between the shape and the bytes, with no copy.

mod kinds;
mod output;
mod read;
mod write;

use std::io;

use output::{Appended, ChunkSink, Chunked};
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
    if is_stored_as_wkb(geometry) {
        wkb::write(geometry, &Bounds::EMPTY, out);
    } else {
        out.push(POSTCARD_MARKER);
        write::ShapeEncoder::new(Appended(out)).geometry(geometry);
    }
}

/// The same bytes, without a second copy of a mesh in memory.
pub fn encode_shape_in_chunks(geometry: &Geometry, sink: ChunkSink) -> io::Result<()> {
    let mut chunks = Chunked::to(sink);
    if is_stored_as_wkb(geometry) {
        let mut bytes = Vec::new();
        encode_shape(geometry, &mut bytes);
        chunks.write_long(&bytes);
        return chunks.finish();
    }
    chunks.write(&[POSTCARD_MARKER]);
    let mut encoder = write::ShapeEncoder::new(chunks);
    encoder.geometry(geometry);
    encoder.into_output().finish()
}

fn is_stored_as_wkb(geometry: &Geometry) -> bool {
    matches!(geometry, Geometry::Point { .. } | Geometry::LineString(_) | Geometry::Polygon(_))
        && wkb::is_lossless(geometry)
}

/// Appends any form to `out`.
pub fn write_postcard(form: &impl Serialize, out: &mut Vec<u8>) {
    write::ShapeEncoder::new(Appended(out)).put(form);
}

pub fn decode_shape(bytes: &[u8]) -> Result<Geometry, FormError> {
    match bytes {
        [POSTCARD_MARKER, rest @ ..] => {
            read::ShapeDecoder::new(rest).geometry().map_err(|error| FormError::Shape(error.to_string()))
        }
        _ => wkb::read(bytes).map_err(|error| FormError::Shape(error.to_string())),
    }
}
