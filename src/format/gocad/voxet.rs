//! A Voxet, as a regular grid with values on its nodes.

use super::data_file::{self, IndexColumns};
use super::header::Header;
use super::lattice::Lattice;
use crate::format::import::{Import, Item, Lines, Result, malformed};
use crate::geometry::Geometry;
use crate::geometry::grid::Grid;
use crate::geometry::vector::{add, scale};
use crate::model::coverage::SamplingTarget;

pub fn read(lines: &mut Lines, import: &mut Import) -> Result<Item> {
    let (header, lattice) = Lattice::read(lines, import)?;
    let nodes = lattice.node_counts(header.at)?;
    let count: u64 = nodes.map(u64::from).iter().product();
    let grid = grid(&header, &lattice, nodes)?;

    let width = lattice.properties.len();
    let mut columns = Vec::new();
    if let Some(source) = lattice.settings.text("ASCII_DATA_FILE") {
        columns = data_file::read_table(source, nodes, IndexColumns::First, width, import)?;
    } else if let Some(values) = &lattice.inline_values {
        if values.len() as u64 != count.saturating_mul(width as u64) {
            return Err(malformed(
                header.at,
                format!("DATA has {} values, for {width} properties on {count} nodes.", values.len()),
            ));
        }
        columns.extend((0..width).map(|first| values[first..].iter().step_by(width).copied().collect()));
    }
    let mut columns = columns.into_iter();
    let mut properties = Vec::new();
    for declared in lattice.properties.values() {
        let values = match columns.next() {
            Some(values) => Some(values),
            None => declared.binary_values(&[count], import)?,
        };
        match values {
            Some(values) => properties.push(declared.property(values)),
            None => Lattice::report_no_values(declared, header.at, import),
        }
    }
    properties.extend(lattice.regions("FLAGS", count, header.at, import)?);
    Ok(Item {
        geometry: Some(Geometry::Grid(Box::new(grid))),
        properties: vec![(SamplingTarget::Vertex, properties)],
        ..header.item()
    })
}

/// The nodes run from `AXIS_MIN` to `AXIS_MAX` times each axis, from the origin.
fn grid(header: &Header, lattice: &Lattice, nodes: [u32; 3]) -> Result<Grid> {
    let settings = &lattice.settings;
    if let Some((kinds, at)) = settings.text("AXIS_TYPE")
        && kinds.to_ascii_lowercase().contains("uneven")
    {
        return Err(malformed(at, "Unevenly spaced axes are not read. Export the Voxet as an SGrid."));
    }
    let mut grid =
        Grid { cells: nodes.map(|count| count - 1), axis_labels: "u v w".into(), ..Grid::default() };
    let min = settings.vector("AXIS_MIN")?.unwrap_or([0.0; 3]);
    let max = settings.vector("AXIS_MAX")?;
    let steps = settings.vector("AXIS_D")?;
    grid.origin = settings.vector("AXIS_O")?.unwrap_or([0.0; 3]);
    for (axis, keyword) in ["AXIS_U", "AXIS_V", "AXIS_W"].into_iter().enumerate() {
        let vector = settings.vector(keyword)?.unwrap_or(grid.axes[axis]);
        let cells = f64::from(grid.cells[axis].max(1));
        let length = max.map_or(1.0, |max| max[axis]) - min[axis];
        let step = match (max, steps) {
            (None, Some(steps)) => scale(vector, steps[axis]),
            // An axis with one node still needs a direction.
            _ if length == 0.0 && grid.cells[axis] == 0 => vector,
            _ => vector.map(|part| part * length / cells),
        };
        grid.origin = add(grid.origin, scale(vector, min[axis]));
        grid.axes[axis] = header.upright(step);
    }
    grid.origin = header.upright(grid.origin);
    Ok(grid)
}
