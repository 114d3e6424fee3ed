//! A regular grid, which the two versions write quite differently.

use super::Profile;
use super::object::{Note, end_object, finish_object_start, start_object};
use super::position::{SrsDimension, write_position};
use crate::format::geo3dml::translate::notes::{BLANK_CELLS, GRID_MATRIX};
use crate::format::output::{Output, numbers_text};
use crate::geometry::Xyz;
use crate::geometry::grid::Grid;
use crate::model::object::{Object, xml_name};
use crate::model::project::Version;

const DEFAULT_AXIS_LABELS: [&str; 3] = ["I", "J", "K"];

/// What the `gml:high` of a grid's limits is the index of.
#[derive(Clone, Copy)]
enum HighLimit {
    LastNode,
    LastCell,
}

pub fn write_grid(
    grid: &Grid,
    object: &Object,
    mut notes: Vec<Note>,
    version: Version,
    profile: Profile,
    out: &mut Output,
) {
    if !grid.blank.is_empty() {
        notes.push(Note::of_integers(BLANK_CELLS, grid.blank.iter().flatten().copied()));
    }
    // The SDK knows only the form of 2024.
    if version == Version::V1 && profile == Profile::Standard {
        write_geo_grid(grid, object, &notes, out);
    } else {
        write_rectified_grid(grid, object, notes, profile, out);
    }
}

/// Version 1.0 has a `GeoGrid`, which holds a GML grid whose limits count nodes, and then its matrix.
fn write_geo_grid(grid: &Grid, object: &Object, notes: &[Note], out: &mut Output) {
    let unit_grid = Grid::default();
    let is_rectified = grid.origin != unit_grid.origin || grid.axes != unit_grid.axes;
    let name = if is_rectified { "gml:RectifiedGrid" } else { "gml:Grid" };

    start_object("GeoGrid", object, notes, out);
    begin_grid_tag(name, grid, out);
    out.raw(">");
    write_limits(grid, HighLimit::LastNode, out);
    write_axis_labels(grid, out);
    if is_rectified {
        write_origin_and_offsets(grid, &grid.origin, &grid.axes, out);
    }
    out.close(name);
    if let Some(matrix) = &grid.matrix {
        out.raw("<TransformationMatrix>").numbers(" ", matrix).raw("</TransformationMatrix>");
    }
    end_object("GeoGrid", object, out);
}

/// Version 2024 has no `GeoGrid`. It gets a `gml:RectifiedGrid` with the matrix applied, whose limits count
/// cells, as the reference SDK reads them.
fn write_rectified_grid(
    grid: &Grid,
    object: &Object,
    mut notes: Vec<Note>,
    profile: Profile,
    out: &mut Output,
) {
    if let Some(matrix) = &grid.matrix {
        let numbers = [matrix.as_slice(), &grid.origin, grid.axes.as_flattened()].concat();
        notes.push(Note { key: GRID_MATRIX, value: numbers_text(&numbers) });
    }
    let basis = grid.basis();

    begin_grid_tag("gml:RectifiedGrid", grid, out);
    if profile == Profile::Sdk {
        out.raw(" gml:dimension=\"").integer(grid.dimension).raw("\"");
    }
    finish_object_start(object, &notes, out);
    write_limits(grid, HighLimit::LastCell, out);
    write_axis_labels(grid, out);
    write_origin_and_offsets(grid, &basis.origin, &basis.axes, out);
    end_object("gml:RectifiedGrid", object, out);
}

/// Writes the start tag of a GML grid, without its `>`.
fn begin_grid_tag(name: &str, grid: &Grid, out: &mut Output) {
    out.raw("<").raw(name).raw(" dimension=\"").integer(grid.dimension).raw("\"");
}

fn write_limits(grid: &Grid, high_limit: HighLimit, out: &mut Output) {
    let axes = 0..usize::from(grid.dimension);
    out.raw("<gml:limits><gml:GridEnvelope><gml:low>");
    out.joined(" ", axes.clone(), |out, axis| {
        out.integer(grid.low[axis]);
    });
    out.raw("</gml:low><gml:high>");
    out.joined(" ", axes, |out, axis| {
        let last_node = grid.low[axis] + i64::from(grid.cells[axis]);
        match high_limit {
            HighLimit::LastNode => out.integer(last_node),
            HighLimit::LastCell => out.integer(last_node - 1),
        };
    });
    out.raw("</gml:high></gml:GridEnvelope></gml:limits>");
}

fn write_axis_labels(grid: &Grid, out: &mut Output) {
    let labels: Vec<&str> = if grid.axis_labels.is_empty() {
        DEFAULT_AXIS_LABELS.into_iter().take(grid.dimension.into()).collect()
    } else {
        grid.axis_labels.split(' ').collect()
    };
    out.raw("<gml:axisLabels>");
    out.joined(" ", labels, |out, label| {
        out.raw(&xml_name(label));
    });
    out.raw("</gml:axisLabels>");
}

fn write_origin_and_offsets(grid: &Grid, origin: &Xyz, offsets: &[Xyz; 3], out: &mut Output) {
    out.raw("<gml:origin><gml:Point>");
    write_position("gml:pos", origin, SrsDimension::Three, out);
    out.raw("</gml:Point></gml:origin>");
    for offset in offsets.iter().take(grid.dimension.into()) {
        write_position("gml:offsetVector", offset, SrsDimension::Three, out);
    }
}
