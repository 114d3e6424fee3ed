//! The standard's shapes that list their cells: meshes, polyhedra and corner-point grids. They are written a
//! page at a time.

use std::io;

use super::Profile;
use super::object::Note;
use super::position::{SrsDimension, write_coordinates, write_position};
use super::renumber::numbering_of;
use crate::format::geo3dml::translate::notes::CELL_NUMBERS;
use crate::format::output::Output;
use crate::geometry::Geometry;
use crate::geometry::blocks::{PageItems, PageList, Paged};
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{MeshKind, NONE, PlaneGrid, Polyhedra};

/// The 2024 schema allows no `IndexNo` on a prism, so numbers that are not sequential go into a note.
pub fn cell_numbers_note(shape: &dyn Paged) -> io::Result<Option<Note>> {
    if !matches!(&shape.outline().empty, Geometry::Mesh(mesh) if mesh.kind == MeshKind::Prism) {
        return Ok(None);
    }
    let numbering = numbering_of(shape, PageList::Cells)?;
    if numbering.is_sequential() {
        return Ok(None);
    }
    Ok(Some(Note::of_integers(CELL_NUMBERS, numbering.listed().iter().copied())))
}

/// Writes all that is inside the shape's element.
pub fn write_content(shape: &dyn Paged, profile: Profile, out: &mut Output) -> io::Result<()> {
    match &shape.outline().empty {
        Geometry::Mesh(mesh) => {
            write_vertices(shape, SrsDimension::from_flat(mesh.vertices.flat), out)?;
            write_cells(shape, mesh.kind, out)
        }
        Geometry::Polyhedra(volume) => write_polyhedra(shape, volume, profile, out),
        Geometry::CornerPoint(grid) => write_corner_point_grid(shape, grid, out),
        _ => Ok(()),
    }
}

/// Calls `write` with the items of each page, and stops once the output has failed.
fn write_list(
    shape: &dyn Paged,
    list: PageList,
    out: &mut Output,
    write: impl Fn(&PageItems, &mut Output),
) -> io::Result<()> {
    shape.for_each_page(list, &mut |page| {
        write(&page.items, out);
        out.check()
    })
}

fn write_vertices(shape: &dyn Paged, dimension: SrsDimension, out: &mut Output) -> io::Result<()> {
    out.raw("\n<Vertices>");
    write_list(shape, PageList::Vertices, out, |items, out| {
        let PageItems::Vertices { numbers, points } = items else { return };
        for (&number, at) in numbers.iter().zip(points) {
            begin_numbered_tag("Vertex", number, out);
            out.raw(dimension.attribute()).raw(">");
            write_coordinates(at, dimension, out);
            out.raw("</Vertex>").drain_if_full();
        }
    })?;
    out.raw("\n</Vertices>\n");
    Ok(())
}

fn write_cells(shape: &dyn Paged, kind: MeshKind, out: &mut Output) -> io::Result<()> {
    let cell_name = kind.cell_name();
    // The list is named with the plural. For prisms the schema has the `IndexNo` on the list.
    out.raw("<").raw(cell_name).raw("s");
    if kind == MeshKind::Prism {
        out.raw(" IndexNo=\"0\"");
    }
    out.raw(">");
    write_list(shape, PageList::Cells, out, |items, out| {
        let PageItems::MeshCells { numbers, corners, neighbours } = items else { return };
        let mut neighbours = neighbours.chunks(kind.neighbours().max(1));
        for (&number, corners) in numbers.iter().zip(corners.chunks(kind.corners())) {
            begin_cell(kind, number, corners, out);
            if let Some(neighbours) = neighbours.next() {
                out.raw("<NeighborList>");
                write_indexes(neighbours, out);
                out.raw("</NeighborList>");
            }
            out.close(cell_name);
        }
    })?;
    out.raw("\n</").raw(cell_name).raw("s>");
    Ok(())
}

/// Writes a cell's start tag and its corners.
fn begin_cell(kind: MeshKind, number: u32, corners: &[u32], out: &mut Output) {
    if kind == MeshKind::Prism {
        let (top, bottom) = corners.split_at(corners.len() / 2);
        out.raw("\n<Prism><TopTriangle>");
        write_indexes(top, out);
        out.raw("</TopTriangle><BottomTriangle>");
        write_indexes(bottom, out);
        out.raw("</BottomTriangle>");
    } else {
        begin_numbered_tag(kind.cell_name(), number, out);
        out.raw("><VertexList>");
        write_indexes(corners, out);
        out.raw("</VertexList>");
    }
}

/// Writes a volume of polyhedra, or a truncated regular grid if it has a plane grid.
fn write_polyhedra(
    shape: &dyn Paged,
    empty: &Polyhedra,
    profile: Profile,
    out: &mut Output,
) -> io::Result<()> {
    if let Some(plane) = &empty.plane {
        write_plane_grid(plane, out);
    }
    write_vertices(shape, SrsDimension::from_flat(empty.vertices.flat), out)?;
    write_faces(shape, profile, out)?;
    if shape.outline().cell_count > 0 {
        write_polyhedral_cells(
            shape,
            if empty.plane.is_some() { "Cell" } else { "Polyhedron" },
            profile,
            out,
        )?;
    }
    Ok(())
}

fn write_plane_grid(plane: &PlaneGrid, out: &mut Output) {
    out.raw("<PlaneGrid>");
    write_position("Origin", &plane.origin, SrsDimension::from_flat(plane.flat_origin), out);
    out.raw("<Azimuth>").number(plane.azimuth).raw("</Azimuth>");
    out.raw("<Steps>").numbers(" ", &plane.steps).raw("</Steps>");
    out.raw("<Dimension>");
    write_indexes(&plane.dimensions, out);
    out.raw("</Dimension></PlaneGrid>");
}

fn write_faces(shape: &dyn Paged, profile: Profile, out: &mut Output) -> io::Result<()> {
    out.raw("<Faces>");
    write_list(shape, PageList::Faces, out, |items, out| {
        let PageItems::Faces { numbers, vertices } = items else { return };
        for (&number, corners) in numbers.iter().zip(vertices.iter()) {
            begin_numbered_tag("Face", number, out);
            out.raw(">");
            write_counted_list("VertexList", corners, profile, out);
            out.raw("</Face>");
        }
    })?;
    out.raw("\n</Faces>\n");
    Ok(())
}

fn write_polyhedral_cells(
    shape: &dyn Paged,
    cell_name: &str,
    profile: Profile,
    out: &mut Output,
) -> io::Result<()> {
    out.raw("<").raw(cell_name).raw("s>");
    write_list(shape, PageList::Cells, out, |items, out| {
        let PageItems::Polyhedra { numbers, faces, ijk } = items else { return };
        for (cell, (&number, faces)) in numbers.iter().zip(faces.iter()).enumerate() {
            begin_numbered_tag(cell_name, number, out);
            if let Some(&ijk) = ijk.get(cell) {
                write_ijk_attributes(ijk, out);
            }
            out.raw(">");
            write_counted_list("FaceList", faces, profile, out);
            out.close(cell_name);
        }
    })?;
    out.raw("\n</").raw(cell_name).raw("s>");
    Ok(())
}

fn write_ijk_attributes(ijk: [u32; 3], out: &mut Output) {
    for (axis, index) in ["I", "J", "K"].into_iter().zip(ijk) {
        if index != NONE {
            out.raw(" ").raw(axis).raw("=\"").integer(index).raw("\"");
        }
    }
}

fn write_corner_point_grid(shape: &dyn Paged, empty: &CornerPointGrid, out: &mut Output) -> io::Result<()> {
    out.raw("<Dimension>");
    write_indexes(&empty.dimensions, out);
    out.raw("</Dimension>\n<Pillars>");
    write_list(shape, PageList::Vertices, out, |items, out| {
        let PageItems::Pillars(pillars) = items else { return };
        for [head, tail] in pillars {
            out.raw("\n<Pillar>");
            write_position("HeadPos", head, SrsDimension::Three, out);
            write_position("TailPos", tail, SrsDimension::Three, out);
            out.raw("</Pillar>").drain_if_full();
        }
    })?;
    out.raw("\n</Pillars>\n");

    let z_value = if empty.along_pillar { "length" } else { "elevation" };
    out.raw("<Cells").attribute("ZValue", z_value).raw(">");
    write_list(shape, PageList::Cells, out, |items, out| {
        let PageItems::CornerPointCells { depths, valid } = items else { return };
        for (depths, &is_valid) in depths.iter().zip(valid) {
            // The reference SDK reads this as an integer, whose default is 0.
            let start_tag = if is_valid { "\n<Cell Valid=\"1\">" } else { "\n<Cell Valid=\"0\">" };
            out.raw(start_tag).numbers(" ", depths).raw("</Cell>");
        }
    })?;
    out.raw("\n</Cells>");
    Ok(())
}

/// Writes a start tag with an `IndexNo` on a new line, without its `>`.
fn begin_numbered_tag(name: &str, number: u32, out: &mut Output) {
    out.raw("\n<").raw(name).raw(" IndexNo=\"").integer(number).raw("\"");
}

/// The schema wants a positive `ItemCount`, even on an empty list. The SDK wants a `Length`.
fn write_counted_list(name: &str, indexes: &[u32], profile: Profile, out: &mut Output) {
    out.raw("<").raw(name).raw(" ItemCount=\"").integer(indexes.len().max(1));
    if profile == Profile::Sdk {
        out.raw("\" Length=\"").integer(indexes.len());
    }
    out.raw("\">");
    write_indexes(indexes, out);
    out.close(name);
}

/// Writes indexes with spaces between them, and -1 for [`NONE`].
fn write_indexes(indexes: &[u32], out: &mut Output) {
    out.joined(" ", indexes, |out, &index| {
        if index == NONE {
            out.raw("-1");
        } else {
            out.integer(index);
        }
    });
}
