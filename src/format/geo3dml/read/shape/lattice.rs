//! The size, origin and axes of a `gml:Grid` or a `gml:RectifiedGrid`.

use super::coordinates::PathKind;
use super::{LIMITS_IN_CELLS, LIMITS_IN_NODES, Reader, ShapeContext};
use crate::format::xml::numbers;
use crate::geometry::grid::Grid;
use crate::geometry::{Path, Xyz};
use crate::model::markup::Element;

/// Why a grid cannot be placed, as a clause of a message.
pub type PlacementError = &'static str;

/// What `gml:low` and `gml:high` count.
#[derive(Clone, Copy)]
pub enum LimitUnit {
    /// As GML has it.
    Nodes,
    /// As the reference SDK has it.
    Cells,
}

impl LimitUnit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Nodes => LIMITS_IN_NODES,
            Self::Cells => LIMITS_IN_CELLS,
        }
    }
}

impl Reader<'_> {
    pub(super) fn lattice_of(
        &mut self,
        element: &Element,
        unit: LimitUnit,
        shape: &mut ShapeContext,
    ) -> Result<Grid, PlacementError> {
        let mut grid = grid_with_limits(element, unit)?;
        grid.axis_labels = axis_labels(element);
        // A plain grid has no origin or axes of its own.
        if element.local() == "Grid" {
            return Ok(grid);
        }
        let origin = element.child("origin").ok_or("it has no gml:origin")?;
        let mut path = Path::default();
        self.append_positions(&mut path, origin, PathKind::Line, shape);
        grid.origin = *path.points.first().ok_or("its origin is no position")?;

        let vectors = element.all("offsetVector").map(offset_vector).collect::<Result<Vec<_>, _>>()?;
        let dimension = usize::from(grid.dimension);
        if let [spacings] = vectors[..] {
            self.assume_spacings(&mut grid, spacings, shape);
        } else if vectors.len() == dimension {
            grid.axes[..dimension].copy_from_slice(&vectors);
        } else {
            return Err("it needs one offsetVector for each axis");
        }
        Ok(grid)
    }

    /// gmml exporters write one offset vector for all axes.
    /// They count from 1, with the first node as the origin.
    fn assume_spacings(&mut self, grid: &mut Grid, spacings: Xyz, shape: &ShapeContext) {
        let dimension = usize::from(grid.dimension);
        for (axis, &spacing) in spacings[..dimension].iter().enumerate() {
            grid.axes[axis][axis] = spacing;
        }
        let mut what = String::from("The grid's one offsetVector was read as its spacings along the axes");
        if grid.low[..dimension].iter().all(|&low| low == 1) {
            grid.low = [0; 3];
            what.push_str(", and the origin as the first node");
        }
        self.assume(shape.at, what);
    }
}

fn grid_with_limits(element: &Element, unit: LimitUnit) -> Result<Grid, PlacementError> {
    const UNREADABLE: PlacementError = "gml:low and gml:high need two or three whole numbers each";
    const BAD_EXTENT: PlacementError = "gml:high is below gml:low, or over two billion above it";

    let low = integers_in(element, "low").ok_or(UNREADABLE)?;
    let high = integers_in(element, "high").ok_or(UNREADABLE)?;
    if !matches!(low.len(), 2 | 3) || low.len() != high.len() {
        return Err(UNREADABLE);
    }
    let mut grid = Grid { dimension: low.len() as u8, ..Grid::default() };
    for axis in 0..low.len() {
        // Both limits are inclusive.
        let difference = i128::from(high[axis]) - i128::from(low[axis]);
        let cells = match unit {
            LimitUnit::Nodes => difference,
            LimitUnit::Cells => difference + 1,
        };
        if !(0..=i128::from(i32::MAX)).contains(&cells) {
            return Err(BAD_EXTENT);
        }
        if i32::try_from(low[axis]).is_err() {
            return Err("gml:low is beyond two billion");
        }
        grid.cells[axis] = cells as u32;
        grid.low[axis] = low[axis];
    }
    Ok(grid)
}

fn integers_in(element: &Element, name: &str) -> Option<Vec<i64>> {
    element.find(name)?.text.split_whitespace().map(numbers::integer).collect()
}

fn axis_labels(element: &Element) -> String {
    let mut labels = Vec::new();
    for child in &element.children {
        if matches!(child.local(), "axisLabels" | "axisName") {
            labels.extend(child.text.split_whitespace());
        }
    }
    labels.join(" ")
}

fn offset_vector(element: &Element) -> Result<Xyz, PlacementError> {
    match numbers::list(&element.text).as_deref() {
        Some(&[x, y, z]) => Ok([x, y, z]),
        Some(&[x, y]) => Ok([x, y, 0.0]),
        _ => Err("an offsetVector needs two or three numbers"),
    }
}
