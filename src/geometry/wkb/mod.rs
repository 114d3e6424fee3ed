//! Well-known binary: ISO 13249-3, and the codes that Geo3DML adds in clause 8.5.2 and after it.

mod iso;
mod read;
mod write;

use super::mesh::MeshKind;
use super::{Geometry, GroupKind};

pub use iso::write_iso;
pub use read::read;
pub use write::write;

const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const MULTI_LINE_STRING: u32 = 5;
const MULTI_POLYGON: u32 = 6;
const COLLECTION: u32 = 7;
const POLYHEDRAL_SURFACE: u32 = 15;
const TIN: u32 = 16;
const TRIANGLE: u32 = 17;
const WITH_Z: u32 = 1000;

const VERTEX: u32 = 9101;
const CORNER_POINT_GRID: u32 = 9117;
const PILLAR: u32 = 9118;
const CORNER_POINT_CELL: u32 = 9119;
const TRUNCATED_GRID: u32 = 9120;
const PLANE_GRID: u32 = 9121;
const FACE: u32 = 9122;
const TRUNCATED_CELL: u32 = 9123;
const GEO_TRIANGLE: u32 = 9112;

/// The code of a mesh. That of its cells is the next one.
fn mesh_code(kind: MeshKind) -> u32 {
    [9111, 9113, 9115, 9124][kind as usize]
}

/// Whether [`read`] gives the same kind of shape, with the same numbers, as [`write()`] was given.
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

/// The ISO code of a GML aggregate whose members are all of the one kind that the code allows.
fn multi_code(kind: GroupKind, members: &[Geometry]) -> Option<u32> {
    let (code, test): (u32, fn(&Geometry) -> bool) = match kind {
        GroupKind::MultiPoint => (MULTI_POINT, |m| matches!(m, Geometry::Point { .. })),
        GroupKind::MultiCurve => (MULTI_LINE_STRING, |m| matches!(m, Geometry::LineString(_))),
        GroupKind::MultiSurface => (MULTI_POLYGON, |m| matches!(m, Geometry::Polygon(_))),
        _ => return None,
    };
    members.iter().all(test).then_some(code)
}

/// Little-endian output.
struct Out<'a>(&'a mut Vec<u8>);

impl Out<'_> {
    fn header(&mut self, code: u32) -> &mut Self {
        self.0.push(1);
        self.int(code)
    }

    fn iso_header(&mut self, code: u32, flat: bool) -> &mut Self {
        self.header(if flat { code } else { code + WITH_Z })
    }

    fn int(&mut self, value: u32) -> &mut Self {
        self.0.extend_from_slice(&value.to_le_bytes());
        self
    }

    fn count(&mut self, count: usize) -> &mut Self {
        self.int(count as u32)
    }

    fn ints(&mut self, values: impl IntoIterator<Item = u32>) -> &mut Self {
        values.into_iter().fold(self, Self::int)
    }

    fn doubles(&mut self, values: &[f64]) -> &mut Self {
        values.iter().for_each(|value| self.0.extend_from_slice(&value.to_le_bytes()));
        self
    }

    fn position(&mut self, at: &super::Xyz, flat: bool) -> &mut Self {
        self.doubles(if flat { &at[..2] } else { at })
    }

    fn path(&mut self, points: &[super::Xyz], flat: bool) -> &mut Self {
        points.iter().fold(self.count(points.len()), |out, at| out.position(at, flat))
    }
}
