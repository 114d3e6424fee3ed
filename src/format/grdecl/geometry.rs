//! A corner-point grid from a deck's arrays, with elevations and in map coordinates.

use super::arrays::Arrays;
use crate::format::import::{Import, LengthUnit, Result, malformed};
use crate::geometry::grid::CornerPointGrid;
use crate::model::finding::{Code, Location};

pub const BYTES_PER_CELL: u64 = 65;
pub const BYTES_PER_PILLAR: u64 = 48;

/// The elevation of a depth, or the depth of an elevation. It is never -0.
pub fn flipped(z: f64) -> f64 {
    0.0 - z
}

/// Where a cell's corner stands in `ZCORN`, which runs over the corners along i, then along j, then along k.
pub fn corner_position([columns, rows, _]: [usize; 3], cell: usize, corner: usize) -> usize {
    let i = 2 * (cell % columns) + (corner & 1);
    let j = 2 * (cell / columns % rows) + (corner >> 1 & 1);
    let k = 2 * (cell / (columns * rows)) + (corner >> 2);
    (k * 2 * rows + j) * 2 * columns + i
}

pub fn active_cells(arrays: &Arrays) -> Vec<bool> {
    match arrays.get("ACTNUM") {
        Some(flags) => flags.iter().map(|&flag| flag != 0.0).collect(),
        None => vec![true; arrays.cell_count()],
    }
}

/// From `COORD` and `ZCORN`.
pub fn of_corners(dimensions: [usize; 3], pillars: &[f64], depths: &[f64]) -> CornerPointGrid {
    let cell =
        |cell| std::array::from_fn(|corner| flipped(depths[corner_position(dimensions, cell, corner)]));
    let pillar = |&[x, y, z, tail_x, tail_y, tail_z]: &[f64; 6]| {
        [[x, y, flipped(z)], [tail_x, tail_y, flipped(tail_z)]]
    };
    CornerPointGrid {
        dimensions: dimensions.map(|size| size as u32),
        pillars: pillars.as_chunks().0.iter().map(pillar).collect(),
        depths: (0..depths.len() / 8).map(cell).collect(),
        ..CornerPointGrid::default()
    }
}

/// From `DX`, `DY`, `DZ` and `TOPS`. A cell with no size has that of the cell above, and with no top lies
/// under it.
pub fn of_boxes(arrays: &Arrays, at: Location) -> Result<CornerPointGrid> {
    let [columns, rows, _] = arrays.dimensions;
    let layer = columns * rows;
    let [widths, lengths, heights, tops] =
        ["DX", "DY", "DZ", "TOPS"].map(|name| arrays.get(name).unwrap_or_default());
    let mut grid = CornerPointGrid {
        dimensions: arrays.dimensions.map(|size| size as u32),
        ..CornerPointGrid::default()
    };
    for cell in 0..arrays.cell_count() {
        let differs = |own: f64, first: f64| !own.is_nan() && own != first;
        if differs(widths[cell], widths[cell % columns])
            || differs(lengths[cell], lengths[cell % layer / columns * columns])
        {
            return Err(malformed(
                at,
                "DX varies along j or k, or DY along i or k, so cells share no pillars. Export COORD.",
            ));
        }
        let above = cell.checked_sub(layer).map_or([f64::NAN; 8], |above| grid.depths[above]);
        let top = if tops[cell].is_nan() { above[4] } else { flipped(tops[cell]) };
        let bottom = top - if heights[cell].is_nan() { above[0] - above[4] } else { heights[cell] };
        grid.depths.push([top, top, top, top, bottom, bottom, bottom, bottom]);
    }
    let highest = grid.depths.iter().map(|depths| depths[0]).fold(f64::MIN, f64::max);
    let lowest = grid.depths.iter().map(|depths| depths[4]).fold(highest - 1.0, f64::min);
    let mut y = 0.0;
    for j in 0..=rows {
        let mut x = 0.0;
        for i in 0..=columns {
            grid.pillars.push([[x, y, highest], [x, y, lowest]]);
            x += widths.get(i).unwrap_or(&0.0);
        }
        y += lengths.get(j * columns).unwrap_or(&0.0);
    }
    Ok(grid)
}

#[derive(Default)]
pub struct MapAxes {
    /// On the map: a point on the grid's y axis, its origin, and a point on its x axis.
    pub points: Option<([f64; 6], Location)>,
    pub map_unit: Option<LengthUnit>,
    pub grid_unit: Option<LengthUnit>,
    /// Whether `GRIDUNIT` says that the pillars are on the map already.
    pub is_in_map_coordinates: bool,
}

impl MapAxes {
    pub fn apply(&self, grid: &mut CornerPointGrid, at: Location, import: &mut Import) {
        let points = if self.is_in_map_coordinates { None } else { self.points };
        let unit = if points.is_some() { self.map_unit.or(self.grid_unit) } else { self.grid_unit };
        if let Some(unit) = unit {
            import.builder.add_length_unit(unit.name, at, import.findings);
            if let Some(own) = self.grid_unit.filter(|own| own.name != unit.name) {
                let numbers = grid.pillars.as_flattened_mut().as_flattened_mut().iter_mut();
                for number in numbers.chain(grid.depths.as_flattened_mut()) {
                    *number *= own.factor_to(unit);
                }
                let message = format_args!(
                    "The grid was converted from {} to {}, the unit of its map.",
                    own.name, unit.name
                );
                import.findings.add(Code::ImportReading, at, message);
            }
        }
        let Some(([x_of_y_axis, y_of_y_axis, east, north, x_of_x_axis, y_of_x_axis], at)) = points else {
            return;
        };
        let direction = |x: f64, y: f64| [x - east, y - north].map(|part| part / (x - east).hypot(y - north));
        let x_axis = direction(x_of_x_axis, y_of_x_axis);
        let y_axis = direction(x_of_y_axis, y_of_y_axis);
        if !(x_axis[0] * y_axis[1] - x_axis[1] * y_axis[0]).is_normal() {
            let message = "The three points of MAPAXES give no two axes, and are not applied.";
            import.findings.add(Code::ImportAssumed, at, message);
            return;
        }
        for [x, y, _] in grid.pillars.as_flattened_mut() {
            [*x, *y] = [east + *x * x_axis[0] + *y * y_axis[0], north + *x * x_axis[1] + *y * y_axis[1]];
        }
    }
}
