//! Well-known binary: ISO 13249-3, and the codes that Geo3DML adds in clause 8.5.2 and after it.

mod code;
mod decoder;
mod encoder;
mod iso;
mod paged;
mod read;
#[cfg(test)]
mod tests;
mod write;

use super::Geometry;
use super::mesh::NONE;

pub use iso::write_iso;
pub use paged::{has_own_code, write_pages};
pub use read::read;
pub use write::write;

/// How deep collections may nest. Reading recurses, so this protects the stack.
const MAX_DEPTH: usize = 32;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum WkbError {
    #[error("it ends before all that it declares")]
    CutOff,
    #[error("{0} bytes follow the geometry")]
    Trailing(usize),
    #[error("{0} is not a byte order")]
    ByteOrder(u8),
    #[error("type code {0} is unknown or out of place")]
    Code(u32),
    #[error("a coordinate is not a finite number")]
    NotFinite,
    #[error("{item} {number} does not exist")]
    Missing { item: &'static str, number: u32 },
    #[error("{item} number {number} is used twice")]
    Repeated { item: &'static str, number: u32 },
    #[error("an index number is {NONE}, which stands for none")]
    Unnumbered,
    #[error("collections are nested over {MAX_DEPTH} deep")]
    TooDeep,
}

type Result<T> = std::result::Result<T, WkbError>;

/// How many coordinates each position of an ISO geometry has.
#[derive(Clone, Copy, PartialEq)]
enum Dimensions {
    Xy,
    Xyz,
}

/// Whether [`read()`] gives the same kind of shape, with the same numbers, as [`write()`] was given.
pub fn is_lossless(geometry: &Geometry) -> bool {
    match geometry {
        Geometry::Point { .. } | Geometry::LineString(_) => true,
        Geometry::CornerPoint(grid) => !grid.along_pillar,
        Geometry::Polygon(rings) => rings.windows(2).all(|pair| pair[0].flat == pair[1].flat),
        Geometry::Mesh(mesh) => !mesh.vertices.flat,
        Geometry::Polyhedra(volume) => volume.plane.is_some() && !volume.vertices.flat,
        _ => false,
    }
}
