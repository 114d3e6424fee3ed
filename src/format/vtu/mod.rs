//! A shape with its property fields as a VTK unstructured grid, for ParaView. Numbers are text, and exact.

mod grid;

use super::output::Output;
use crate::geometry::mesh::{IndexLists, MeshKind};
use crate::geometry::{Bounds, Geometry};
use crate::model::coverage::{Column, Coverage, SamplingTarget, ValueLayout};
use grid::UnstructuredGrid;

/// A regular grid's cells are listed one by one, and a few bytes can declare any number of them.
pub const MAX_GRID_NODES: u64 = 20_000_000;

pub fn write(geometry: &Geometry, coverages: &[Coverage], clip: &Bounds, out: &mut Output) {
    let grid = UnstructuredGrid::of(geometry, clip);
    out.raw("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    out.raw("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\">\n");
    out.raw("<UnstructuredGrid><Piece");
    out.attribute("NumberOfPoints", &grid.points.len().to_string());
    out.attribute("NumberOfCells", &grid.types.len().to_string());
    out.raw(">\n");
    write_points(&grid, out);
    write_cells(&grid, out);

    out.raw("<PointData>\n");
    write_coverages(SamplingTarget::Vertex, &(0..grid.points.len()), geometry, coverages, out);
    out.raw("</PointData>\n<CellData>\n");
    let cell_items = grid.items.iter().map(|&item| item as usize);
    write_coverages(grid.cell_target, &cell_items, geometry, coverages, out);
    out.raw("</CellData>\n</Piece></UnstructuredGrid>\n</VTKFile>\n");
}

/// Writes the columns that are on the shape's own vertices, edges, faces or cells, for these `items` of them.
fn write_coverages(
    target: SamplingTarget,
    items: &(impl Iterator<Item = usize> + Clone),
    geometry: &Geometry,
    coverages: &[Coverage],
    out: &mut Output,
) {
    for coverage in coverages {
        let Some(layout) = layout_on(target, coverage, geometry) else { continue };
        for column in &coverage.columns {
            if column.count > 0 && layout.places(column) {
                write_column(column, items.clone().map(|item| layout.place(column, item)), out);
            }
        }
    }
}

fn layout_on(wanted: SamplingTarget, coverage: &Coverage, geometry: &Geometry) -> Option<ValueLayout> {
    let declared = coverage.target?;
    // The cells of a TIN are its faces.
    let is_tin = matches!(geometry, Geometry::Mesh(mesh) if mesh.kind == MeshKind::Tin);
    let target = if is_tin && declared == SamplingTarget::Voxel { SamplingTarget::Face } else { declared };
    if target != wanted || coverage.frame.is_some() {
        return None;
    }
    let layout = ValueLayout::usable(coverage, geometry)?;
    let is_on_shape = coverage.domain.is_none() || coverage.columns.iter().all(|column| layout.fits(column));
    if is_on_shape { Some(layout) } else { None }
}

fn write_points(grid: &UnstructuredGrid, out: &mut Output) {
    out.raw("<Points><DataArray type=\"Float64\" NumberOfComponents=\"3\" format=\"ascii\">\n");
    out.joined("\n", &grid.points, |out, point| {
        out.numbers(" ", point);
    });
    out.raw("\n</DataArray></Points>\n");
}

fn write_cells(grid: &UnstructuredGrid, out: &mut Output) {
    out.raw("<Cells>\n");
    write_lists("connectivity", "offsets", &grid.connectivity, out);
    write_integers("types", "UInt8", grid.types.iter().map(|&cell_type| cell_type as u64), out);
    if !grid.faces.is_empty() {
        write_lists("faces", "faceoffsets", &grid.faces, out);
    }
    out.raw("</Cells>\n");
}

/// Two arrays: the items of all the lists, and where each list ends among them.
fn write_lists(items_name: &str, ends_name: &str, lists: &IndexLists, out: &mut Output) {
    write_integers(items_name, "Int64", lists.items().iter().map(|&item| u64::from(item)), out);
    let mut end = 0;
    let ends = lists.iter().map(|list| {
        end += list.len() as u64;
        end
    });
    write_integers(ends_name, "Int64", ends, out);
}

fn write_integers(name: &str, vtk_type: &str, items: impl Iterator<Item = u64>, out: &mut Output) {
    out.raw("<DataArray").attribute("type", vtk_type).attribute("Name", name).raw(" format=\"ascii\">\n");
    out.joined(" ", items, |out, item| {
        out.integer(item);
    });
    out.raw("\n</DataArray>\n");
}

/// A missing value is NaN. A category is its position in the array's `Categories`.
fn write_column(column: &Column, places: impl Iterator<Item = Option<usize>>, out: &mut Output) {
    let components = column.width().max(1);
    out.raw("<DataArray type=\"Float64\"").attribute("Name", &column.definition.name);
    if components > 1 {
        out.attribute("NumberOfComponents", &components.to_string());
    }
    if !column.values.categories.is_empty() {
        out.attribute("Categories", &serde_json::to_string(&column.values.categories).unwrap_or_default());
    }
    out.raw(" format=\"ascii\">\n");
    out.joined("\n", places, |out, place| {
        let words = place.and_then(|place| column.words_at(place)).unwrap_or_default();
        out.joined(" ", 0..components, |out, component| {
            let number = words.get(component).and_then(|&word| column.number(word));
            out.number(number.unwrap_or(f64::NAN));
        });
    });
    out.raw("\n</DataArray>\n");
}
