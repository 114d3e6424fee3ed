//! GML positions, and the lists and rings that are made of them.

use crate::format::output::Output;
use crate::geometry::{Path, Xyz};

/// How many coordinates each position is written with.
#[derive(Clone, Copy, PartialEq)]
pub enum SrsDimension {
    Two,
    Three,
}

impl SrsDimension {
    /// From the flag by which a shape says that it was submitted without heights.
    pub fn from_flat(flat: bool) -> Self {
        if flat { Self::Two } else { Self::Three }
    }

    /// The attribute, with a space before it.
    pub fn attribute(self) -> &'static str {
        match self {
            Self::Two => " srsDimension=\"2\"",
            Self::Three => " srsDimension=\"3\"",
        }
    }
}

pub fn write_coordinates(at: &Xyz, dimension: SrsDimension, out: &mut Output) {
    let [x, y, z] = *at;
    out.number(x).raw(" ").number(y);
    if dimension == SrsDimension::Three {
        out.raw(" ").number(z);
    }
}

/// Writes an element that holds one position or vector.
pub fn write_position(name: &str, at: &Xyz, dimension: SrsDimension, out: &mut Output) {
    out.raw("<").raw(name).raw(dimension.attribute()).raw(">");
    write_coordinates(at, dimension, out);
    out.close(name);
}

pub fn write_position_list(path: &Path, out: &mut Output) {
    let dimension = SrsDimension::from_flat(path.flat);
    out.raw("<gml:posList").raw(dimension.attribute());
    if !path.points.is_empty() {
        out.raw(" count=\"").integer(path.points.len()).raw("\"");
    }
    out.raw(">");
    out.joined(" ", &path.points, |out, at| write_coordinates(at, dimension, out));
    out.raw("</gml:posList>");
}

/// Writes the exterior ring of a polygon or a patch, and then its holes.
pub fn write_rings(rings: &[Path], out: &mut Output) {
    for (index, ring) in rings.iter().enumerate() {
        let property = if index == 0 { "gml:exterior" } else { "gml:interior" };
        out.open(property).raw("<gml:LinearRing>");
        write_position_list(ring, out);
        out.raw("</gml:LinearRing>").close(property);
    }
}
