//! The standard's shapes that list their cells: meshes, polyhedra and corner-point grids.

use super::object::Note;
use super::position::{SrsDimension, write_coordinates, write_position};
use crate::format::geo3dml::translate::notes::CELL_NUMBERS;
use crate::format::output::Output;
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{Mesh, MeshKind, NONE, PlaneGrid, Polyhedra, Vertices};

/// The 2024 schema allows no `IndexNo` on a prism, so numbers that are not sequential go into a note.
pub fn cell_numbers_note(mesh: &Mesh) -> Option<Note> {
    if mesh.kind != MeshKind::Prism || mesh.numbers.is_sequential() {
        return None;
    }
    let numbers = (0..mesh.len()).map(|cell| mesh.numbers.get(cell));
    Some(Note::of_integers(CELL_NUMBERS, numbers))
}

pub fn write_mesh(mesh: &Mesh, out: &mut Output) {
    let cell_name = mesh.kind.cell_name();
    let is_prism = mesh.kind == MeshKind::Prism;
    write_vertices(&mesh.vertices, out);

    // The list is named with the plural. For prisms the schema has the `IndexNo` on the list.
    out.raw("<").raw(cell_name).raw("s");
    if is_prism {
        out.raw(" IndexNo=\"0\"");
    }
    out.raw(">");
    for cell in 0..mesh.len() {
        let corners = mesh.cell(cell);
        if is_prism {
            let (top, bottom) = corners.split_at(corners.len() / 2);
            out.raw("\n<Prism><TopTriangle>");
            write_indexes(vertex_numbers(&mesh.vertices, top), out);
            out.raw("</TopTriangle><BottomTriangle>");
            write_indexes(vertex_numbers(&mesh.vertices, bottom), out);
            out.raw("</BottomTriangle>");
        } else {
            begin_numbered_tag(cell_name, mesh.numbers.get(cell), out);
            out.raw("><VertexList>");
            write_indexes(vertex_numbers(&mesh.vertices, corners), out);
            out.raw("</VertexList>");
        }
        if let Some(neighbours) = mesh.neighbours_of(cell) {
            out.raw("<NeighborList>");
            write_indexes(neighbours.iter().copied(), out);
            out.raw("</NeighborList>");
        }
        out.close(cell_name);
    }
    out.raw("\n</").raw(cell_name).raw("s>");
}

/// Writes a volume of polyhedra, or a truncated regular grid if it has a plane grid.
pub fn write_polyhedra(volume: &Polyhedra, out: &mut Output) {
    if let Some(plane) = &volume.plane {
        write_plane_grid(plane, out);
    }
    write_vertices(&volume.vertices, out);
    write_faces(volume, out);
    if !volume.cells.is_empty() {
        write_polyhedral_cells(volume, out);
    }
}

fn write_plane_grid(plane: &PlaneGrid, out: &mut Output) {
    out.raw("<PlaneGrid>");
    write_position("Origin", &plane.origin, SrsDimension::from_flat(plane.flat_origin), out);
    out.raw("<Azimuth>").number(plane.azimuth).raw("</Azimuth>");
    out.raw("<Steps>").numbers(" ", &plane.steps).raw("</Steps>");
    out.raw("<Dimension>");
    write_indexes(plane.dimensions, out);
    out.raw("</Dimension></PlaneGrid>");
}

fn write_faces(volume: &Polyhedra, out: &mut Output) {
    out.raw("<Faces>");
    for (index, corners) in volume.faces.iter().enumerate() {
        begin_numbered_tag("Face", volume.face_numbers.get(index), out);
        out.raw(">");
        write_counted_list("VertexList", vertex_numbers(&volume.vertices, corners), out);
        out.raw("</Face>");
    }
    out.raw("\n</Faces>\n");
}

fn write_polyhedral_cells(volume: &Polyhedra, out: &mut Output) {
    let cell_name = if volume.plane.is_some() { "Cell" } else { "Polyhedron" };
    out.raw("<").raw(cell_name).raw("s>");
    for (index, faces) in volume.cells.iter().enumerate() {
        begin_numbered_tag(cell_name, volume.cell_numbers.get(index), out);
        if let Some(&ijk) = volume.ijk.get(index) {
            write_ijk_attributes(ijk, out);
        }
        out.raw(">");
        let face_numbers = faces.iter().map(|&face| volume.face_numbers.get(face as usize));
        write_counted_list("FaceList", face_numbers, out);
        out.close(cell_name);
    }
    out.raw("\n</").raw(cell_name).raw("s>");
}

fn write_ijk_attributes(ijk: [u32; 3], out: &mut Output) {
    for (axis, index) in ["I", "J", "K"].into_iter().zip(ijk) {
        if index != NONE {
            out.raw(" ").raw(axis).raw("=\"").integer(index).raw("\"");
        }
    }
}

pub fn write_corner_point_grid(grid: &CornerPointGrid, out: &mut Output) {
    out.raw("<Dimension>");
    write_indexes(grid.dimensions, out);
    out.raw("</Dimension>\n<Pillars>");
    for [head, tail] in &grid.pillars {
        out.raw("\n<Pillar>");
        write_position("HeadPos", head, SrsDimension::Three, out);
        write_position("TailPos", tail, SrsDimension::Three, out);
        out.raw("</Pillar>").drain_if_full();
    }
    out.raw("\n</Pillars>\n");

    let z_value = if grid.along_pillar { "length" } else { "elevation" };
    out.raw("<Cells").attribute("ZValue", z_value).raw(">");
    for (depths, &is_valid) in grid.depths.iter().zip(&grid.valid) {
        let start_tag = if is_valid { "\n<Cell>" } else { "\n<Cell Valid=\"false\">" };
        out.raw(start_tag).numbers(" ", depths).raw("</Cell>");
    }
    out.raw("\n</Cells>");
}

fn write_vertices(vertices: &Vertices, out: &mut Output) {
    let dimension = SrsDimension::from_flat(vertices.flat);
    out.raw("\n<Vertices>");
    for (index, at) in vertices.points.iter().enumerate() {
        begin_numbered_tag("Vertex", vertices.numbers.get(index), out);
        out.raw(dimension.attribute()).raw(">");
        write_coordinates(at, dimension, out);
        out.raw("</Vertex>").drain_if_full();
    }
    out.raw("\n</Vertices>\n");
}

/// The `IndexNo` of each corner, by which a document refers to it.
fn vertex_numbers(vertices: &Vertices, corners: &[u32]) -> impl ExactSizeIterator<Item = u32> {
    corners.iter().map(move |&corner| vertices.numbers.get(corner as usize))
}

/// Writes a start tag with an `IndexNo` on a new line, without its `>`.
fn begin_numbered_tag(name: &str, number: u32, out: &mut Output) {
    out.raw("\n<").raw(name).raw(" IndexNo=\"").integer(number).raw("\"");
}

/// The schema wants a positive `ItemCount`, even on an empty list.
fn write_counted_list(name: &str, indexes: impl ExactSizeIterator<Item = u32>, out: &mut Output) {
    out.raw("<").raw(name).raw(" ItemCount=\"").integer(indexes.len().max(1)).raw("\">");
    write_indexes(indexes, out);
    out.close(name);
}

/// Writes indexes with spaces between them, and -1 for [`NONE`].
fn write_indexes(indexes: impl IntoIterator<Item = u32>, out: &mut Output) {
    out.joined(" ", indexes, |out, index| {
        if index == NONE {
            out.raw("-1");
        } else {
            out.integer(index);
        }
    });
}
