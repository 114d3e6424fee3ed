//! Polygons in space, given as rings of vertex indexes: their triangles, and outlines that cross themselves.

mod fence;
mod regions;
mod ring_plane;
mod triangulate;
mod untangle;

pub use regions::outlines;
pub use triangulate::triangulate;
pub use untangle::{Untangled, untangle};
