//! How much memory a shape takes once it is read, for each of its stored bytes.
//!
//! The factors are measured peaks of resident memory, rounded up.

use crate::geometry::mesh::MeshKind;

/// The bytes as they arrive, and what they are decoded to.
pub const LOAD_FACTOR: u64 = 3;
/// An aggregate has a vector for each ring, and a large enum for each member.
pub const AGGREGATE_LOAD_FACTOR: u64 = 5;
/// A large shape with no pages that is read whole, with the WKB or the pieces that are made of it.
pub const UNPAGED_FACTOR: u64 = 9;
/// The same for one that has pages. ISO WKB repeats each vertex for every face.
pub(super) const ASSEMBLED_FACTOR: u64 = 10;
/// A body that is worked out from the whole shape.
pub(super) const BODY_FACTOR: u64 = 10;
/// The copies of an excerpt as it is merged, and the trees or the cut faces that are made of it.
pub(super) const EXCERPT_FACTOR: u64 = 12;
/// What a block takes for each of its cells, as it is decoded.
pub(super) const MEMORY_PER_BLOCK_CELL: u64 = 80;

/// Whether a large shape of this [kind](crate::geometry::Geometry::kind) has pages.
pub fn is_paged_kind(kind: &str) -> bool {
    let meshes = [MeshKind::Tin, MeshKind::Tetrahedron, MeshKind::Cuboid, MeshKind::Prism];
    meshes.map(MeshKind::name).contains(&kind)
        || ["GeoPolyhedronVolum", "GeoTruncatedRegularGrid", "GeoCornerPointGrid"].contains(&kind)
}
