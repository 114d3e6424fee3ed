//! A corner-point grid as GRDECL, in the stored coordinates and with depths. Numbers are exact.

use std::io;

use super::geometry::{corner_position, flipped};
use crate::format::import::{LengthUnit, Property, UniqueNames, clean};
use crate::format::output::Output;
use crate::geometry::Geometry;
use crate::geometry::crs::Placement;
use crate::geometry::grid::CornerPointGrid;
use crate::model::coverage::{Coverage, SamplingTarget};

/// A simulator reads 132 characters of a line.
const NUMBERS_PER_LINE: usize = 5;
/// A property's name must not be one of these, which mean something else.
const RESERVED: [&str; 30] = [
    "SPECGRID", "DIMENS", "COORD", "ZCORN", "ACTNUM", "GRID", "GRIDUNIT", "MAPAXES", "MAPUNITS", "INCLUDE",
    "END", "BOX", "COPY", "ADD", "EQUALS", "MULTIPLY", "FIELD", "METRIC", "LAB", "TITLE", "SKIP", "EDIT",
    "PROPS", "REGIONS", "FAULTS", "DX", "DY", "DZ", "TOPS", "INIT",
];

/// False, with nothing written, unless the shape is a corner-point grid. May block.
pub fn write(
    geometry: &Geometry,
    coverages: &[Coverage],
    placement: Option<&Placement>,
    out: &mut Output,
) -> io::Result<bool> {
    let Geometry::CornerPoint(grid) = geometry else { return Ok(false) };
    let dimensions = grid.dimensions.map(|size| size as usize);
    let cells = top_down_cells(grid);
    if placement.and_then(LengthUnit::of).is_some_and(|unit| unit.name == LengthUnit::FOOT.name) {
        out.raw("GRIDUNIT\n'FEET' /\n\n");
    }
    out.raw("SPECGRID\n").raw(&format!("{} {} {} 1 F /\n", dimensions[0], dimensions[1], dimensions[2]));
    let pillars = grid.pillars.as_flattened().iter().flat_map(|&[x, y, z]| [x, y, flipped(z)]);
    write_array("COORD", pillars, out)?;

    let first_corner = if is_bottom_first(grid) { 4 } else { 0 };
    let mut depths = vec![0.0; 8 * cells.len()];
    for (position, &cell) in cells.iter().enumerate() {
        for (corner, [_, _, z]) in grid.corners(cell).into_iter().enumerate() {
            depths[corner_position(dimensions, position, corner ^ first_corner)] = flipped(z);
        }
    }
    write_array("ZCORN", depths.into_iter(), out)?;
    write_array("ACTNUM", cells.iter().map(|&cell| u8::from(grid.valid[cell]).into()), out)?;

    let mut names = UniqueNames::default();
    for property in
        Property::all_on(SamplingTarget::Voxel, geometry, coverages)?.iter().flat_map(Property::components)
    {
        let keyword = names.take(&keyword(&property.name));
        if keyword != property.name {
            out.raw("\n-- ").raw(&clean(&property.name));
        }
        out.raw("\n").raw(&property.category_comments("--"));
        write_array(&keyword, cells.iter().map(|&cell| property.values[cell]), out)?;
    }
    Ok(true)
}

/// The mean elevation of four corners of a cell, from the first of them.
fn level(grid: &CornerPointGrid, cell: usize, first_corner: usize) -> f64 {
    grid.corners(cell)[first_corner..][..4].iter().map(|corner| corner[2]).sum::<f64>() / 4.0
}

fn is_bottom_first(grid: &CornerPointGrid) -> bool {
    grid.valid_cells().map(|cell| level(grid, cell, 4) - level(grid, cell, 0)).sum::<f64>() > 0.0
}

/// The cells with the top layer first, as GRDECL has them.
fn top_down_cells(grid: &CornerPointGrid) -> Vec<usize> {
    let layer = (grid.dimensions[0] as usize * grid.dimensions[1] as usize).max(1);
    let stacked = grid.valid_cells().filter(|&cell| grid.valid.get(cell + layer) == Some(&true));
    let rise: f64 = stacked.map(|cell| level(grid, cell + layer, 0) - level(grid, cell, 0)).sum();
    let cells: Vec<usize> = (0..grid.depths.len()).collect();
    if rise > 0.0 { cells.chunks(layer).rev().flatten().copied().collect() } else { cells }
}

fn keyword(name: &str) -> String {
    let letters = name.chars().filter(|letter| letter.is_ascii_alphanumeric() || "_-".contains(*letter));
    let keyword = letters.take(48).collect::<String>().to_ascii_uppercase().replace("--", "_");
    let is_usable = keyword.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && !RESERVED.contains(&keyword.as_str());
    if is_usable { keyword } else { format!("P{keyword}") }
}

fn write_array(keyword: &str, values: impl Iterator<Item = f64>, out: &mut Output) -> io::Result<()> {
    out.raw(keyword);
    for (position, value) in values.enumerate() {
        out.raw(if position % NUMBERS_PER_LINE == 0 { "\n" } else { " " });
        if value.is_finite() { out.number(value) } else { out.raw("1*") }.check()?;
    }
    out.raw("\n/\n").check()
}
