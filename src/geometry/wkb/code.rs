//! The numbers of WKB: byte order marks and type codes.

use crate::geometry::mesh::MeshKind;
use crate::geometry::{Geometry, GroupKind};

pub const BIG_ENDIAN: u8 = 0;
pub const LITTLE_ENDIAN: u8 = 1;

// ISO 13249-3.
pub const POINT: u32 = 1;
pub const LINE_STRING: u32 = 2;
pub const POLYGON: u32 = 3;
pub const MULTI_POINT: u32 = 4;
pub const MULTI_LINE_STRING: u32 = 5;
pub const MULTI_POLYGON: u32 = 6;
pub const GEOMETRY_COLLECTION: u32 = 7;
pub const POLYHEDRAL_SURFACE: u32 = 15;
pub const TIN: u32 = 16;
pub const TRIANGLE: u32 = 17;
/// Added to one of the codes above if positions have a third coordinate.
pub const ISO_Z_OFFSET: u32 = 1000;
/// The flag by which PostGIS and older GDAL mark a third coordinate instead.
pub const EWKB_Z_FLAG: u32 = 0x8000_0000;

// Geo3DML.
pub const VERTEX: u32 = 9101;
pub const GEO_TIN: u32 = 9111;
pub const GEO_TRIANGLE: u32 = 9112;
pub const TETRAHEDRON_VOLUME: u32 = 9113;
pub const TETRAHEDRON: u32 = 9114;
pub const CUBOID_VOLUME: u32 = 9115;
pub const CUBOID: u32 = 9116;
pub const CORNER_POINT_GRID: u32 = 9117;
pub const PILLAR: u32 = 9118;
pub const CORNER_POINT_CELL: u32 = 9119;
pub const TRUNCATED_GRID: u32 = 9120;
pub const PLANE_GRID: u32 = 9121;
pub const FACE: u32 = 9122;
pub const TRUNCATED_CELL: u32 = 9123;
pub const PRISM_VOLUME: u32 = 9124;
pub const PRISM: u32 = 9125;

pub fn of_mesh(kind: MeshKind) -> u32 {
    match kind {
        MeshKind::Tin => GEO_TIN,
        MeshKind::Tetrahedron => TETRAHEDRON_VOLUME,
        MeshKind::Cuboid => CUBOID_VOLUME,
        MeshKind::Prism => PRISM_VOLUME,
    }
}

pub fn of_cell(kind: MeshKind) -> u32 {
    match kind {
        MeshKind::Tin => GEO_TRIANGLE,
        MeshKind::Tetrahedron => TETRAHEDRON,
        MeshKind::Cuboid => CUBOID,
        MeshKind::Prism => PRISM,
    }
}

/// The ISO code of a GML aggregate whose members are all of the one kind that the code allows.
pub fn of_aggregate(kind: GroupKind, members: &[Geometry]) -> Option<u32> {
    let all = |test: fn(&Geometry) -> bool| members.iter().all(test);
    match kind {
        GroupKind::MultiPoint if all(|member| matches!(member, Geometry::Point { .. })) => Some(MULTI_POINT),
        GroupKind::MultiCurve if all(|member| matches!(member, Geometry::LineString(_))) => {
            Some(MULTI_LINE_STRING)
        }
        GroupKind::MultiSurface if all(|member| matches!(member, Geometry::Polygon(_))) => {
            Some(MULTI_POLYGON)
        }
        _ => None,
    }
}
