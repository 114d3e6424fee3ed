//! Writes the standard's meshes and grids as WKB, a page at a time.

use std::io;

use super::code;
use super::encoder::WkbEncoder;
use crate::geometry::blocks::{Page, PageItems, PageList, Paged};
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{IndexLists, MeshKind, NONE, PlaneGrid};
use crate::geometry::{Geometry, Xyz};

/// Whether the standard gives this kind of shape a type code.
pub fn has_own_code(geometry: &Geometry) -> bool {
    match geometry {
        Geometry::Mesh(_) | Geometry::CornerPoint(_) => true,
        Geometry::Polyhedra(volume) => volume.plane.is_some(),
        _ => false,
    }
}

/// Hands the WKB to `sink` in parts. The shape must have [a code of its own](has_own_code).
pub fn write_pages(shape: &dyn Paged, sink: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
    let outline = shape.outline();
    let mut bytes = Vec::new();
    let out = &mut WkbEncoder { bytes: &mut bytes };
    let mut writer = PageWriter { empty: outline.empty.clone() };
    let counted_lists: &[PageList] = match &outline.empty {
        Geometry::Mesh(mesh) => {
            out.header(code::of_mesh(mesh.kind));
            &[PageList::Vertices, PageList::Cells]
        }
        Geometry::Polyhedra(volume) if let Some(plane) = &volume.plane => {
            out.header(code::TRUNCATED_GRID);
            write_plane_grid(plane, out);
            &PageList::ALL
        }
        Geometry::CornerPoint(grid) => {
            out.header(code::CORNER_POINT_GRID);
            out.integers(&grid.dimensions);
            &[]
        }
        _ => return Err(io::ErrorKind::Unsupported.into()),
    };
    for list in PageList::ALL {
        if counted_lists.contains(&list) {
            out.count(outline.len_of(list));
        }
        shape.for_each_page(list, &mut |page| {
            writer.write(page, out);
            sink(out.bytes)?;
            out.bytes.clear();
            Ok(())
        })?;
    }
    sink(out.bytes)
}

struct PageWriter {
    /// The shape without its lists, but with its pillars if they are needed for the cells.
    empty: Geometry,
}

impl PageWriter {
    fn write(&mut self, page: &Page, out: &mut WkbEncoder) {
        match (&page.items, &mut self.empty) {
            (PageItems::Vertices { numbers, points }, _) => write_vertices(numbers, points, out),
            (PageItems::MeshCells { numbers, corners, neighbours }, Geometry::Mesh(mesh)) => {
                write_cells(mesh.kind, numbers, corners, neighbours, out);
            }
            (PageItems::Faces { numbers, vertices }, _) => {
                write_lists(code::FACE, numbers, vertices, &[], out)
            }
            (PageItems::Polyhedra { numbers, faces, ijk }, _) => {
                write_lists(code::TRUNCATED_CELL, numbers, faces, ijk, out);
            }
            (PageItems::Pillars(pillars), Geometry::CornerPoint(grid)) => {
                for pillar in pillars {
                    out.header(code::PILLAR);
                    out.doubles(pillar.as_flattened());
                }
                if grid.along_pillar {
                    grid.pillars.extend_from_slice(pillars);
                }
            }
            (PageItems::CornerPointCells { depths, valid }, Geometry::CornerPoint(grid)) => {
                write_corner_point_cells(grid, page.first, depths, valid, out);
            }
            _ => {}
        }
    }
}

fn write_vertices(numbers: &[u32], points: &[Xyz], out: &mut WkbEncoder) {
    for (&number, point) in numbers.iter().zip(points) {
        out.header(code::VERTEX);
        out.integer(number);
        out.doubles(point);
    }
}

fn write_cells(kind: MeshKind, numbers: &[u32], corners: &[u32], neighbours: &[u32], out: &mut WkbEncoder) {
    let sides = kind.neighbours();
    for (cell, (&number, corners)) in numbers.iter().zip(corners.chunks(kind.corners())).enumerate() {
        out.header(code::of_cell(kind));
        out.integer(number);
        if kind == MeshKind::Prism {
            // Its top and its bottom are whole triangle records.
            for triangle in corners.chunks(3) {
                out.header(code::GEO_TRIANGLE);
                out.integer(number);
                out.integers(triangle);
                write_no_neighbours(MeshKind::Tin.neighbours(), out);
            }
        } else {
            out.integers(corners);
        }
        match neighbours.get(cell * sides..(cell + 1) * sides) {
            Some(own) => out.integers(own),
            None => write_no_neighbours(sides, out),
        }
    }
}

fn write_no_neighbours(count: usize, out: &mut WkbEncoder) {
    for _ in 0..count {
        out.integer(NONE);
    }
}

/// Faces, or else cells, which have an `ijk` each.
fn write_lists(type_code: u32, numbers: &[u32], lists: &IndexLists, ijk: &[[u32; 3]], out: &mut WkbEncoder) {
    for (item, (&number, members)) in numbers.iter().zip(lists.iter()).enumerate() {
        out.header(type_code);
        out.integer(number);
        out.count(members.len());
        out.integers(members);
        if let Some(ijk) = ijk.get(item) {
            out.integers(ijk);
        }
    }
}

fn write_corner_point_cells(
    grid: &CornerPointGrid,
    first: usize,
    depths: &[[f64; 8]],
    valid: &[bool],
    out: &mut WkbEncoder,
) {
    for ((cell, depths), &is_valid) in (first..).zip(depths).zip(valid) {
        out.header(code::CORNER_POINT_CELL);
        out.byte(u8::from(is_valid));
        if grid.along_pillar {
            // WKB has only elevations.
            out.doubles(&grid.corners_at(cell, depths).map(|[_, _, elevation]| elevation));
        } else {
            out.doubles(depths);
        }
    }
}

fn write_plane_grid(plane: &PlaneGrid, out: &mut WkbEncoder) {
    out.header(code::PLANE_GRID);
    out.doubles(&plane.origin);
    out.doubles(&[plane.azimuth]);
    out.doubles(&plane.steps);
    out.integers(&plane.dimensions);
}
