//! Writes WKB with the standard's own type codes.

use super::encoder::WkbEncoder;
use super::iso::write_iso;
use super::{Dimensions, code};
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{Mesh, MeshKind, NONE, Numbering, PlaneGrid, Polyhedra, Vertices};
use crate::geometry::{Bounds, Geometry};

/// The byte order, type code and index number that start the record of a vertex or a cell.
const RECORD_START_BYTES: usize = 1 + 2 * size_of::<u32>();
const VERTEX_BYTES: usize = RECORD_START_BYTES + 3 * size_of::<f64>();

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
        Geometry::Mesh(mesh) => write_mesh(mesh, out),
        Geometry::CornerPoint(grid) => write_corner_point_grid(grid, out),
        Geometry::Polyhedra(volume) if let Some(plane) = &volume.plane => {
            write_truncated_grid(volume, plane, out);
        }
        other => write_iso(other, clip, out.bytes),
    }
}

fn write_vertices(vertices: &Vertices, out: &mut WkbEncoder) {
    out.count(vertices.points.len());
    for (position, point) in vertices.points.iter().enumerate() {
        out.header(code::VERTEX);
        out.integer(vertices.numbers.get(position));
        out.doubles(point);
    }
}

/// Writes the index number of the item at each of these positions.
fn write_references(positions: &[u32], numbers: &Numbering, out: &mut WkbEncoder) {
    for &position in positions {
        out.integer(numbers.get(position as usize));
    }
}

fn write_no_neighbours(count: usize, out: &mut WkbEncoder) {
    for _ in 0..count {
        out.integer(NONE);
    }
}

fn write_mesh(mesh: &Mesh, out: &mut WkbEncoder) {
    let kind = mesh.kind;
    let cell_bytes = RECORD_START_BYTES + size_of::<u32>() * (kind.corners() + kind.neighbours());
    out.bytes.reserve(VERTEX_BYTES * mesh.vertices.points.len() + cell_bytes * mesh.len());

    out.header(code::of_mesh(kind));
    write_vertices(&mesh.vertices, out);
    out.count(mesh.len());
    for position in 0..mesh.len() {
        let number = mesh.numbers.get(position);
        out.header(code::of_cell(kind));
        out.integer(number);
        if kind == MeshKind::Prism {
            // Its top and its bottom are whole triangle records.
            for triangle in mesh.cell(position).chunks(3) {
                out.header(code::GEO_TRIANGLE);
                out.integer(number);
                write_references(triangle, &mesh.vertices.numbers, out);
                write_no_neighbours(MeshKind::Tin.neighbours(), out);
            }
        } else {
            write_references(mesh.cell(position), &mesh.vertices.numbers, out);
        }
        match mesh.neighbours_of(position) {
            Some(neighbours) => out.integers(neighbours),
            None => write_no_neighbours(kind.neighbours(), out),
        }
    }
}

fn write_corner_point_grid(grid: &CornerPointGrid, out: &mut WkbEncoder) {
    out.header(code::CORNER_POINT_GRID);
    out.integers(&grid.dimensions);
    for pillar in &grid.pillars {
        out.header(code::PILLAR);
        out.doubles(pillar.as_flattened());
    }
    for (cell, (depths, &is_valid)) in grid.depths.iter().zip(&grid.valid).enumerate() {
        out.header(code::CORNER_POINT_CELL);
        out.byte(u8::from(is_valid));
        if grid.along_pillar {
            // WKB has only elevations.
            out.doubles(&grid.corners(cell).map(|[_, _, elevation]| elevation));
        } else {
            out.doubles(depths);
        }
    }
}

fn write_truncated_grid(volume: &Polyhedra, plane: &PlaneGrid, out: &mut WkbEncoder) {
    out.header(code::TRUNCATED_GRID);

    out.header(code::PLANE_GRID);
    out.doubles(&plane.origin);
    out.doubles(&[plane.azimuth]);
    out.doubles(&plane.steps);
    out.integers(&plane.dimensions);

    write_vertices(&volume.vertices, out);

    out.count(volume.faces.len());
    for (position, vertices) in volume.faces.iter().enumerate() {
        out.header(code::FACE);
        out.integer(volume.face_numbers.get(position));
        out.count(vertices.len());
        write_references(vertices, &volume.vertices.numbers, out);
    }

    out.count(volume.cells.len());
    for (position, (faces, ijk)) in volume.cells.iter().zip(&volume.ijk).enumerate() {
        out.header(code::TRUNCATED_CELL);
        out.integer(volume.cell_numbers.get(position));
        out.count(faces.len());
        write_references(faces, &volume.face_numbers, out);
        out.integers(ijk);
    }
}
