//! Reads WKB in either byte order. Lists grow as their items are read, so no count sizes an allocation.

use super::{
    COLLECTION, CORNER_POINT_CELL, CORNER_POINT_GRID, FACE, GEO_TRIANGLE, LINE_STRING, MULTI_LINE_STRING,
    MULTI_POINT, MULTI_POLYGON, PILLAR, PLANE_GRID, POINT, POLYGON, POLYHEDRAL_SURFACE, TIN, TRIANGLE,
    TRUNCATED_CELL, TRUNCATED_GRID, VERTEX, WITH_Z, mesh_code, multi_code,
};
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{
    self, Lists, Lookup, Mesh, MeshKind, NONE, Numbering, PlaneGrid, Polyhedra, Vertices,
};
use crate::geometry::{Geometry, GroupKind, Patch, PatchKind, Path, SurfaceKind, Xyz};

const DEEPEST: usize = 32;
/// The flag by which PostGIS and older GDAL mark a third coordinate.
const EXTENDED_Z: u32 = 0x8000_0000;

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
    #[error("{0} {1} does not exist")]
    Missing(&'static str, u32),
    #[error("{0} number {1} is used twice")]
    Repeated(&'static str, u32),
    #[error("an index number is {NONE}, which stands for none")]
    Unnumbered,
    #[error("collections are nested over {DEEPEST} deep")]
    TooDeep,
}

type Result<T> = std::result::Result<T, WkbError>;

pub fn read(bytes: &[u8]) -> Result<Geometry> {
    let mut input = Input { rest: bytes, big_endian: false };
    let geometry = input.geometry(0)?;
    if input.rest.is_empty() { Ok(geometry) } else { Err(WkbError::Trailing(input.rest.len())) }
}

struct Input<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl Input<'_> {
    /// The next `N` bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>().ok_or(WkbError::CutOff)?;
        self.rest = rest;
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn int(&mut self) -> Result<u32> {
        self.take().map(u32::from_le_bytes)
    }

    /// A record's own index number.
    fn number(&mut self) -> Result<u32> {
        Some(self.int()?).filter(|&number| number != NONE).ok_or(WkbError::Unnumbered)
    }

    fn double(&mut self) -> Result<f64> {
        Some(f64::from_le_bytes(self.take()?)).filter(|value| value.is_finite()).ok_or(WkbError::NotFinite)
    }

    fn array<T: Copy + Default, const N: usize>(
        &mut self,
        item: fn(&mut Self) -> Result<T>,
    ) -> Result<[T; N]> {
        let mut values = [T::default(); N];
        for value in &mut values {
            *value = item(self)?;
        }
        Ok(values)
    }

    /// A count, then that many items.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.int()?).map(|_| item(self)).collect()
    }

    fn header(&mut self) -> Result<u32> {
        self.big_endian = match self.take::<1>()? {
            [0] => true,
            [1] => false,
            [other] => return Err(WkbError::ByteOrder(other)),
        };
        self.int()
    }

    /// A nested record, which has a byte order of its own.
    fn record<T>(&mut self, code: u32, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.big_endian;
        let found = self.header()?;
        let value = if found == code { body(self) } else { Err(WkbError::Code(found)) };
        self.big_endian = outer;
        value
    }

    fn position(&mut self, flat: bool) -> Result<Xyz> {
        Ok([self.double()?, self.double()?, if flat { 0.0 } else { self.double()? }])
    }

    fn path(&mut self, flat: bool) -> Result<Path> {
        Ok(Path { points: self.list(|input| input.position(flat))?, flat })
    }

    fn geometry(&mut self, depth: usize) -> Result<Geometry> {
        if depth > DEEPEST {
            return Err(WkbError::TooDeep);
        }
        let code = self.header()?;
        if let Some(kind) = MeshKind::ALL.into_iter().find(|kind| mesh_code(*kind) == code) {
            return self.mesh(kind).map(|mesh| Geometry::Mesh(Box::new(mesh)));
        }
        let (base, flat) = match code {
            CORNER_POINT_GRID => {
                return self.corner_points().map(|grid| Geometry::CornerPoint(Box::new(grid)));
            }
            TRUNCATED_GRID => return self.truncated().map(|volume| Geometry::Polyhedra(Box::new(volume))),
            1001..=1017 => (code - WITH_Z, false),
            _ => (code & !EXTENDED_Z, code & EXTENDED_Z == 0),
        };
        let mut members = || self.list(|input| input.geometry(depth + 1));
        let kind = match base {
            POINT => return Ok(Geometry::Point { at: self.position(flat)?, flat }),
            LINE_STRING => return self.path(flat).map(Geometry::LineString),
            POLYGON | TRIANGLE => return self.list(|input| input.path(flat)).map(Geometry::Polygon),
            COLLECTION => return Ok(Geometry::Group(GroupKind::MultiGeometry, members()?)),
            TIN => return surface(SurfaceKind::Triangulated, PatchKind::Triangle, members()?, code),
            POLYHEDRAL_SURFACE => {
                return surface(SurfaceKind::Polyhedral, PatchKind::Polygon, members()?, code);
            }
            MULTI_POINT => GroupKind::MultiPoint,
            MULTI_LINE_STRING => GroupKind::MultiCurve,
            MULTI_POLYGON => GroupKind::MultiSurface,
            _ => return Err(WkbError::Code(code)),
        };
        let members = members()?;
        multi_code(kind, &members).ok_or(WkbError::Code(code))?;
        Ok(Geometry::Group(kind, members))
    }

    fn vertices(&mut self) -> Result<Vertices> {
        let mut vertices = Vertices::default();
        for _ in 0..self.int()? {
            let (number, point) =
                self.record(VERTEX, |input| Ok((input.number()?, input.position(false)?)))?;
            vertices.push(number, point);
        }
        Ok(vertices)
    }

    fn ints(&mut self, count: usize, into: &mut Vec<u32>) -> Result<()> {
        (0..count).try_for_each(|_| self.int().map(|value| into.push(value)))
    }

    fn mesh(&mut self, kind: MeshKind) -> Result<Mesh> {
        let mut mesh = Mesh { vertices: self.vertices()?, ..Mesh::new(kind) };
        for position in 0..self.int()? as usize {
            self.record(mesh_code(kind) + 1, |input| {
                mesh.numbers.push(position, input.number()?);
                if kind == MeshKind::Prism {
                    for _ in 0..2 {
                        let triangle: [u32; 7] =
                            input.record(GEO_TRIANGLE, |input| input.array(Self::int))?;
                        mesh.corners.extend(&triangle[1..4]);
                    }
                } else {
                    input.ints(kind.corners(), &mut mesh.corners)?;
                }
                input.ints(kind.neighbours(), &mut mesh.neighbours)
            })?;
        }
        // WKB cannot leave the lists out, so this is how it says that there are none.
        if mesh.neighbours.iter().all(|&neighbour| neighbour == NONE) {
            mesh.neighbours = Vec::new();
        }
        resolve(&mut mesh.corners, &mesh.vertices.lookup(), "vertex")?;
        Ok(mesh)
    }

    fn corner_points(&mut self) -> Result<CornerPointGrid> {
        let mut grid = CornerPointGrid { dimensions: self.array(Self::int)?, ..CornerPointGrid::default() };
        for _ in 0..grid.expected_pillars().ok_or(WkbError::CutOff)? {
            grid.pillars
                .push(self.record(PILLAR, |input| Ok([input.position(false)?, input.position(false)?]))?);
        }
        for _ in 0..grid.expected_cells().ok_or(WkbError::CutOff)? {
            self.record(CORNER_POINT_CELL, |input| {
                grid.valid.push(input.take::<1>()? != [0]);
                input.array(Self::double).map(|depths| grid.depths.push(depths))
            })?;
        }
        Ok(grid)
    }

    /// An index number, then a count and that many indexes.
    fn numbered_list(&mut self, lists: &mut Lists, numbers: &mut Numbering) -> Result<()> {
        numbers.push(lists.len(), self.number()?);
        self.list(Self::int).map(|list| lists.push(list))
    }

    fn truncated(&mut self) -> Result<Polyhedra> {
        let plane = self.record(PLANE_GRID, |input| {
            Ok(PlaneGrid {
                origin: input.position(false)?,
                flat_origin: false,
                azimuth: input.double()?,
                steps: input.array(Self::double)?,
                dimensions: input.array(Self::int)?,
            })
        })?;
        let mut volume = Polyhedra { plane: Some(plane), vertices: self.vertices()?, ..Polyhedra::default() };
        for _ in 0..self.int()? {
            self.record(FACE, |input| input.numbered_list(&mut volume.faces, &mut volume.face_numbers))?;
        }
        for _ in 0..self.int()? {
            self.record(TRUNCATED_CELL, |input| {
                input.numbered_list(&mut volume.cells, &mut volume.cell_numbers)?;
                input.array(Self::int).map(|ijk| volume.ijk.push(ijk))
            })?;
        }
        resolve(volume.faces.items_mut(), &volume.vertices.lookup(), "vertex")?;
        resolve(volume.cells.items_mut(), &volume.face_numbers.lookup(volume.faces.len()), "face")?;
        Ok(volume)
    }
}

fn resolve(references: &mut [u32], lookup: &Lookup, what: &'static str) -> Result<()> {
    let mut error = lookup.repeated.map(|number| WkbError::Repeated(what, number));
    mesh::resolve(references, lookup, |_, number| _ = error.get_or_insert(WkbError::Missing(what, number)));
    error.map_or(Ok(()), Err)
}

fn surface(kind: SurfaceKind, patch: PatchKind, members: Vec<Geometry>, code: u32) -> Result<Geometry> {
    let patches = members.into_iter().map(|member| match member {
        Geometry::Polygon(rings) => Ok(Patch { kind: patch, rings }),
        _ => Err(WkbError::Code(code)),
    });
    Ok(Geometry::Surface(kind, patches.collect::<Result<_>>()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A TIN of one triangle, with these index numbers on its first vertex and on the triangle.
    fn tin(vertex: u32, triangle: u32) -> Vec<u8> {
        let record = |code: u32, ints: &[u32]| {
            let ints = [code].into_iter().chain(ints.iter().copied()).flat_map(u32::to_le_bytes);
            [1].into_iter().chain(ints).collect::<Vec<u8>>()
        };
        let mut bytes = record(mesh_code(MeshKind::Tin), &[3]);
        for number in [vertex, 1, 2] {
            bytes.extend(record(VERTEX, &[number]));
            bytes.extend([0; 24]);
        }
        bytes.extend(1_u32.to_le_bytes());
        bytes.extend(record(GEO_TRIANGLE, &[triangle, vertex, 1, 2, NONE, NONE, NONE]));
        bytes
    }

    #[test]
    fn the_number_that_stands_for_none_is_no_index_number() {
        assert!(read(&tin(7, 9)).is_ok());
        assert_eq!(read(&tin(NONE, 9)).err(), Some(WkbError::Unnumbered));
        assert_eq!(read(&tin(7, NONE)).err(), Some(WkbError::Unnumbered));
    }
}
