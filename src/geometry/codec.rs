//! A shape as the bytes that the database holds.
//!
//! Points, line strings and polygons are plain little-endian ISO WKB, which starts with 1 and which PostGIS
//! reads. WKB would lose something of every other shape, so those are a 2 and then postcard, whose wire
//! format is stable.

use super::{Geometry, wkb};

const POSTCARD: u8 = 2;

#[derive(Debug, thiserror::Error)]
#[error("a stored shape cannot be read: {0}")]
pub struct DamagedShape(String);

pub fn encode(geometry: &Geometry, out: &mut Vec<u8>) {
    let is_plain =
        matches!(geometry, Geometry::Point { .. } | Geometry::LineString(_) | Geometry::Polygon(_));
    if is_plain && wkb::is_lossless(geometry) {
        return wkb::write(geometry, &super::Bounds::EMPTY, out);
    }
    out.push(POSTCARD);
    *out = postcard::to_extend(geometry, std::mem::take(out)).expect("a shape serializes into memory");
}

pub fn decode(bytes: &[u8]) -> Result<Geometry, DamagedShape> {
    match bytes {
        [POSTCARD, rest @ ..] => postcard::from_bytes(rest).map_err(|error| DamagedShape(error.to_string())),
        _ => wkb::read(bytes).map_err(|error| DamagedShape(error.to_string())),
    }
}
