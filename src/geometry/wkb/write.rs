//! Writes WKB with the standard's own type codes.

use super::encoder::WkbEncoder;
use super::iso::write_iso;
use super::paged::{has_own_code, write_pages};
use super::{Dimensions, code};
use crate::geometry::blocks::LoadedPages;
use crate::geometry::{Bounds, Geometry};

/// A shape with no code of its own is written in ISO form, and an unbounded one is cut to `clip`.
pub fn write(geometry: &Geometry, clip: &Bounds, bytes: &mut Vec<u8>) {
    let dimensions = if geometry.is_flat() { Dimensions::Xy } else { Dimensions::Xyz };
    write_geometry(geometry, dimensions, clip, &mut WkbEncoder { bytes });
}

fn write_geometry(geometry: &Geometry, dimensions: Dimensions, clip: &Bounds, out: &mut WkbEncoder) {
    match geometry {
        Geometry::Point { at, .. } => {
            out.iso_header(code::POINT, dimensions);
            out.position(at, dimensions);
        }
        Geometry::LineString(path) => {
            out.iso_header(code::LINE_STRING, dimensions);
            out.path(&path.points, dimensions);
        }
        Geometry::Polygon(rings) => {
            out.iso_header(code::POLYGON, dimensions);
            out.count(rings.len());
            for ring in rings {
                out.path(&ring.points, dimensions);
            }
        }
        Geometry::Group(kind, members) if let Some(type_code) = code::of_aggregate(*kind, members) => {
            out.iso_header(type_code, dimensions);
            out.count(members.len());
            for member in members {
                write_geometry(member, dimensions, clip, out);
            }
        }
        _ if has_own_code(geometry)
            && let Some(pages) = LoadedPages::of(geometry) =>
        {
            let mut append = |part: &[u8]| {
                out.bytes.extend_from_slice(part);
                Ok(())
            };
            write_pages(&pages, &mut append).expect("nothing is read, and memory takes every byte");
        }
        other => write_iso(other, clip, out.bytes),
    }
}
