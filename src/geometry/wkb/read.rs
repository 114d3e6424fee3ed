//! Reads WKB. IndexLists grow as their items are read, so no count sizes an allocation.

use super::decoder::WkbDecoder;
use super::{Dimensions, MAX_DEPTH, Result, WkbError, code};
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{
    self, IndexLists, Mesh, MeshKind, NONE, NumberLookup, Numbering, PlaneGrid, Polyhedra, Vertices,
};
use crate::geometry::{Geometry, GroupKind, PatchKind, SurfaceKind, SurfacePatch};

pub fn read(bytes: &[u8]) -> Result<Geometry> {
    let mut input = WkbDecoder::new(bytes);
    let geometry = read_geometry(&mut input, 0)?;
    input.finish()?;
    Ok(geometry)
}

fn read_geometry(input: &mut WkbDecoder, depth: usize) -> Result<Geometry> {
    if depth > MAX_DEPTH {
        return Err(WkbError::TooDeep);
    }
    let type_code = input.header()?;
    if let Some(kind) = MeshKind::ALL.into_iter().find(|&kind| code::of_mesh(kind) == type_code) {
        return Ok(Geometry::Mesh(Box::new(read_mesh(input, kind)?)));
    }
    match type_code {
        code::CORNER_POINT_GRID => Ok(Geometry::CornerPoint(Box::new(read_corner_point_grid(input)?))),
        code::TRUNCATED_GRID => Ok(Geometry::Polyhedra(Box::new(read_truncated_grid(input)?))),
        _ => read_iso(input, type_code, depth),
    }
}

/// An ISO or extended type code, taken apart.
struct IsoType {
    /// The code of the same type with two coordinates.
    base_code: u32,
    dimensions: Dimensions,
}

impl IsoType {
    fn of(type_code: u32) -> Self {
        let iso_z_codes = code::ISO_Z_OFFSET + code::POINT..=code::ISO_Z_OFFSET + code::TRIANGLE;
        if iso_z_codes.contains(&type_code) {
            Self { base_code: type_code - code::ISO_Z_OFFSET, dimensions: Dimensions::Xyz }
        } else if type_code & code::EWKB_Z_FLAG != 0 {
            Self { base_code: type_code & !code::EWKB_Z_FLAG, dimensions: Dimensions::Xyz }
        } else {
            Self { base_code: type_code, dimensions: Dimensions::Xy }
        }
    }
}

fn read_iso(input: &mut WkbDecoder, type_code: u32, depth: usize) -> Result<Geometry> {
    let IsoType { base_code, dimensions } = IsoType::of(type_code);
    let members = |input: &mut WkbDecoder| input.list(|input| read_geometry(input, depth + 1));
    let geometry = match base_code {
        code::POINT => {
            Some(Geometry::Point { at: input.position(dimensions)?, flat: dimensions == Dimensions::Xy })
        }
        code::LINE_STRING => Some(Geometry::LineString(input.path(dimensions)?)),
        code::POLYGON | code::TRIANGLE => {
            Some(Geometry::Polygon(input.list(|input| input.path(dimensions))?))
        }
        code::MULTI_POINT => aggregate(GroupKind::MultiPoint, members(input)?),
        code::MULTI_LINE_STRING => aggregate(GroupKind::MultiCurve, members(input)?),
        code::MULTI_POLYGON => aggregate(GroupKind::MultiSurface, members(input)?),
        code::GEOMETRY_COLLECTION => Some(Geometry::Group(GroupKind::MultiGeometry, members(input)?)),
        code::POLYHEDRAL_SURFACE => surface(SurfaceKind::Polyhedral, PatchKind::Polygon, members(input)?),
        code::TIN => surface(SurfaceKind::Triangulated, PatchKind::Triangle, members(input)?),
        _ => None,
    };
    geometry.ok_or(WkbError::Code(type_code))
}

/// None if a member is of another kind than the aggregate allows.
fn aggregate(kind: GroupKind, members: Vec<Geometry>) -> Option<Geometry> {
    code::of_aggregate(kind, &members)?;
    Some(Geometry::Group(kind, members))
}

/// None if a member is not a polygon.
fn surface(kind: SurfaceKind, patch_kind: PatchKind, members: Vec<Geometry>) -> Option<Geometry> {
    let mut patches = Vec::with_capacity(members.len());
    for member in members {
        let Geometry::Polygon(rings) = member else { return None };
        patches.push(SurfacePatch { kind: patch_kind, rings });
    }
    Some(Geometry::Surface(kind, patches))
}

fn read_vertices(input: &mut WkbDecoder) -> Result<Vertices> {
    let mut vertices = Vertices::default();
    let count = input.integer()?;
    for _ in 0..count {
        input.record(code::VERTEX, |input| {
            let number = input.index_number()?;
            vertices.push(number, input.position(Dimensions::Xyz)?);
            Ok(())
        })?;
    }
    Ok(vertices)
}

fn read_mesh(input: &mut WkbDecoder, kind: MeshKind) -> Result<Mesh> {
    let mut mesh = Mesh::new(kind);
    mesh.vertices = read_vertices(input)?;
    let cell_count = input.integer()? as usize;
    for position in 0..cell_count {
        input.record(code::of_cell(kind), |input| {
            mesh.numbers.push(position, input.index_number()?);
            if kind == MeshKind::Prism {
                read_prism_end(input, &mut mesh.corners)?;
                read_prism_end(input, &mut mesh.corners)?;
            } else {
                input.append_integers(kind.corners(), &mut mesh.corners)?;
            }
            input.append_integers(kind.neighbours(), &mut mesh.neighbours)
        })?;
    }
    // WKB cannot leave the lists of neighbours out, so this is how it says that there are none.
    if mesh.neighbours.iter().all(|&neighbour| neighbour == NONE) {
        mesh.neighbours = Vec::new();
    }
    resolve(&mut mesh.corners, &mesh.vertices.lookup(), "vertex")?;
    Ok(mesh)
}

/// The top or the bottom of a prism is a whole triangle record, of which only the corners are kept.
fn read_prism_end(input: &mut WkbDecoder, corners: &mut Vec<u32>) -> Result<()> {
    input.record(code::GEO_TRIANGLE, |input| {
        let _index_number = input.integer()?;
        input.append_integers(3, corners)?;
        let _neighbours: [u32; 3] = input.array(WkbDecoder::integer)?;
        Ok(())
    })
}

fn read_corner_point_grid(input: &mut WkbDecoder) -> Result<CornerPointGrid> {
    let dimensions = input.array(WkbDecoder::integer)?;
    let mut grid = CornerPointGrid { dimensions, ..CornerPointGrid::default() };
    let pillar_count = grid.expected_pillars().ok_or(WkbError::CutOff)?;
    for _ in 0..pillar_count {
        input.record(code::PILLAR, |input| {
            let head = input.position(Dimensions::Xyz)?;
            let tail = input.position(Dimensions::Xyz)?;
            grid.pillars.push([head, tail]);
            Ok(())
        })?;
    }
    let cell_count = grid.expected_cells().ok_or(WkbError::CutOff)?;
    for _ in 0..cell_count {
        input.record(code::CORNER_POINT_CELL, |input| {
            grid.valid.push(input.byte()? != 0);
            grid.depths.push(input.array(WkbDecoder::double)?);
            Ok(())
        })?;
    }
    Ok(grid)
}

fn read_truncated_grid(input: &mut WkbDecoder) -> Result<Polyhedra> {
    let plane = input.record(code::PLANE_GRID, read_plane_grid)?;
    let vertices = read_vertices(input)?;
    let mut volume = Polyhedra { plane: Some(plane), vertices, ..Polyhedra::default() };
    let face_count = input.integer()?;
    for _ in 0..face_count {
        input.record(code::FACE, |input| {
            read_numbered_list(input, &mut volume.faces, &mut volume.face_numbers)
        })?;
    }
    let cell_count = input.integer()?;
    for _ in 0..cell_count {
        input.record(code::TRUNCATED_CELL, |input| {
            read_numbered_list(input, &mut volume.cells, &mut volume.cell_numbers)?;
            volume.ijk.push(input.array(WkbDecoder::integer)?);
            Ok(())
        })?;
    }
    resolve(volume.faces.items_mut(), &volume.vertices.lookup(), "vertex")?;
    resolve(volume.cells.items_mut(), &volume.face_numbers.lookup(volume.faces.len()), "face")?;
    Ok(volume)
}

fn read_plane_grid(input: &mut WkbDecoder) -> Result<PlaneGrid> {
    Ok(PlaneGrid {
        origin: input.position(Dimensions::Xyz)?,
        flat_origin: false,
        azimuth: input.double()?,
        steps: input.array(WkbDecoder::double)?,
        dimensions: input.array(WkbDecoder::integer)?,
    })
}

/// An index number, then a count and that many references.
fn read_numbered_list(input: &mut WkbDecoder, lists: &mut IndexLists, numbers: &mut Numbering) -> Result<()> {
    numbers.push(lists.len(), input.index_number()?);
    lists.push(input.list(WkbDecoder::integer)?);
    Ok(())
}

/// Turns references by index number into positions. `item` names what they refer to, for the error.
fn resolve(references: &mut [u32], lookup: &NumberLookup, item: &'static str) -> Result<()> {
    if let Some(number) = lookup.repeated {
        return Err(WkbError::Repeated { item, number });
    }
    let mut first_missing = None;
    mesh::resolve(references, lookup, |_, number| {
        first_missing.get_or_insert(number);
    });
    match first_missing {
        Some(number) => Err(WkbError::Missing { item, number }),
        None => Ok(()),
    }
}
