//! Writes WKB with the standard's own type codes.

use super::{
    CORNER_POINT_CELL, CORNER_POINT_GRID, FACE, GEO_TRIANGLE, LINE_STRING, Out, PILLAR, PLANE_GRID, POINT,
    POLYGON, TRUNCATED_CELL, TRUNCATED_GRID, VERTEX, mesh_code, multi_code, write_iso,
};
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{Mesh, MeshKind, NONE, PlaneGrid, Polyhedra, Vertices};
use crate::geometry::{Bounds, Geometry};

/// A shape with no code of its own is written in ISO form, an endless one cut to `clip`.
pub fn write(geometry: &Geometry, clip: &Bounds, bytes: &mut Vec<u8>) {
    write_as(geometry, geometry.is_flat(), clip, &mut Out(bytes));
}

fn write_as(geometry: &Geometry, flat: bool, clip: &Bounds, out: &mut Out) {
    match geometry {
        Geometry::Point { at, .. } => _ = out.iso_header(POINT, flat).position(at, flat),
        Geometry::LineString(path) => _ = out.iso_header(LINE_STRING, flat).path(&path.points, flat),
        Geometry::Polygon(rings) => {
            out.iso_header(POLYGON, flat).count(rings.len());
            rings.iter().for_each(|ring| _ = out.path(&ring.points, flat));
        }
        Geometry::Group(kind, members) if let Some(code) = multi_code(*kind, members) => {
            out.iso_header(code, flat).count(members.len());
            members.iter().for_each(|member| write_as(member, flat, clip, out));
        }
        Geometry::Mesh(shape) => mesh(shape, out),
        Geometry::CornerPoint(grid) => corner_points(grid, out),
        Geometry::Polyhedra(volume) if let Some(plane) = &volume.plane => truncated(volume, plane, out),
        other => write_iso(other, clip, out.0),
    }
}

fn vertices(vertices: &Vertices, out: &mut Out) {
    out.count(vertices.points.len());
    for (position, point) in vertices.points.iter().enumerate() {
        out.header(VERTEX).int(vertices.numbers.get(position)).doubles(point);
    }
}

fn mesh(mesh: &Mesh, out: &mut Out) {
    let (code, neighbours) = (mesh_code(mesh.kind), mesh.kind.neighbours());
    out.0
        .reserve(33 * mesh.vertices.points.len() + mesh.len() * (9 + 4 * (mesh.kind.corners() + neighbours)));
    vertices(&mesh.vertices, out.header(code));
    out.count(mesh.len());
    let number = |vertex: &u32| mesh.vertices.numbers.get(*vertex as usize);
    for position in 0..mesh.len() {
        let index = mesh.numbers.get(position);
        out.header(code + 1).int(index);
        if mesh.kind == MeshKind::Prism {
            for triangle in mesh.cell(position).chunks(3) {
                out.header(GEO_TRIANGLE).int(index).ints(triangle.iter().map(number)).ints([NONE; 3]);
            }
        } else {
            out.ints(mesh.cell(position).iter().map(number));
        }
        out.ints(mesh.neighbours_of(position).unwrap_or(&[NONE; 4][..neighbours]).iter().copied());
    }
}

fn corner_points(grid: &CornerPointGrid, out: &mut Out) {
    out.header(CORNER_POINT_GRID).ints(grid.dimensions);
    for pillar in &grid.pillars {
        out.header(PILLAR).doubles(pillar.as_flattened());
    }
    for (cell, (depths, valid)) in grid.depths.iter().zip(&grid.valid).enumerate() {
        out.header(CORNER_POINT_CELL).0.push(u8::from(*valid));
        out.doubles(&if grid.along_pillar { grid.corners(cell).map(|corner| corner[2]) } else { *depths });
    }
}

fn truncated(volume: &Polyhedra, plane: &PlaneGrid, out: &mut Out) {
    out.header(TRUNCATED_GRID).header(PLANE_GRID).doubles(&plane.origin).doubles(&[plane.azimuth]);
    out.doubles(&plane.steps).ints(plane.dimensions);
    vertices(&volume.vertices, out);
    out.count(volume.faces.len());
    for (position, face) in volume.faces.iter().enumerate() {
        out.header(FACE).int(volume.face_numbers.get(position)).count(face.len());
        out.ints(face.iter().map(|&vertex| volume.vertices.numbers.get(vertex as usize)));
    }
    out.count(volume.cells.len());
    for (position, (cell, ijk)) in volume.cells.iter().zip(&volume.ijk).enumerate() {
        out.header(TRUNCATED_CELL).int(volume.cell_numbers.get(position)).count(cell.len());
        out.ints(cell.iter().map(|&face| volume.face_numbers.get(face as usize))).ints(*ijk);
    }
}
