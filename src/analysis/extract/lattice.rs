//! A block of a regular or a corner-point grid, as a grid of its own.

use std::io;

use super::coverages::gather;
use crate::geometry::blocks::CornerPointWindow;
use crate::geometry::grid::{Grid, product};
use crate::geometry::vector::cross;
use crate::geometry::{Bounds, Geometry};
use crate::model::coverage::{Coverage, SamplingTarget, ValueLayout};
use crate::model::feature::Representation;
use crate::model::shape::Shape;

/// A cell is not in a box that reaches less than this share of the way into it.
const ROUNDING_IN_CELLS: f64 = 1e-6;
/// A few bytes can declare any number of cells. A field that has too few values for its grid is not padded
/// with more nulls than this.
const MAX_PADDING: u64 = 1 << 20;

/// A block of the cells, or of the nodes, of a lattice.
#[derive(Clone, Copy)]
struct Window {
    first: [u32; 3],
    sizes: [u64; 3],
    whole_sizes: [u64; 3],
}

impl Window {
    fn count(&self) -> u64 {
        product(self.sizes).unwrap_or(u64::MAX)
    }

    /// The index in the whole lattice of each item. i changes first, then j, then k.
    fn indexes(self) -> impl Iterator<Item = u64> + Clone {
        let [columns, rows, _] = self.sizes;
        let [whole_columns, whole_rows, _] = self.whole_sizes;
        (0..self.count()).map(move |item| {
            let ijk = [item % columns, item / columns % rows, item / columns / rows];
            let [i, j, k] = [0, 1, 2].map(|axis| ijk[axis] + u64::from(self.first[axis]));
            k.saturating_mul(whole_rows).saturating_add(j).saturating_mul(whole_columns).saturating_add(i)
        })
    }
}

/// The same block, counted in both ways.
struct Windows {
    cells: Window,
    nodes: Window,
}

impl Windows {
    fn new(first: [u32; 3], cells: [u32; 3], whole_cells: [u32; 3]) -> Self {
        // A single layer of nodes has cells too.
        let in_cells = |sizes: [u32; 3]| sizes.map(|size| u64::from(size.max(1)));
        let in_nodes = |sizes: [u32; 3]| sizes.map(|size| u64::from(size) + 1);
        Self {
            cells: Window { first, sizes: in_cells(cells), whole_sizes: in_cells(whole_cells) },
            nodes: Window { first, sizes: in_nodes(cells), whole_sizes: in_nodes(whole_cells) },
        }
    }

    /// `whole` with `part` for its shape, and the values of the block.
    fn apply(&self, whole: &Representation, part: Geometry) -> io::Result<Representation> {
        let mut coverages = Vec::new();
        let Some(shape) = &whole.shape else { return Ok(Representation::default()) };
        for coverage in &whole.coverages {
            if let Some(layout) = ValueLayout::on_shape(coverage, shape)? {
                coverages.extend(self.values(coverage, &layout)?);
            }
        }
        Ok(Representation {
            name: whole.name.clone(),
            lod: whole.lod,
            shape: Some(Shape::with_parts(part, shape.parts.clone())),
            coverages,
            extras: whole.extras.clone(),
        })
    }

    fn values(&self, coverage: &Coverage, layout: &ValueLayout) -> io::Result<Option<Coverage>> {
        let window = match coverage.target {
            Some(SamplingTarget::Vertex) => self.nodes,
            Some(SamplingTarget::Voxel) => self.cells,
            _ => return Ok(None),
        };
        let are_usable = coverage.columns.iter().all(|column| {
            layout.places(column) && (layout.fits(column) || window.count() <= column.count + MAX_PADDING)
        });
        if !are_usable || coverage.columns.is_empty() {
            return Ok(None);
        }
        gather(coverage, layout, &window.indexes()).map(Some)
    }
}

/// The smallest block of the grid around the box. It keeps the origin and moves the limits, so its nodes have
/// the grid coordinates and the very positions that they had.
pub fn sub_grid(whole: &Representation, grid: &Grid, bounds: &Bounds) -> io::Result<Representation> {
    let inside = bounds.intersection(&Bounds::around(&grid.hull()));
    if inside.is_empty() {
        return Ok(Representation::default());
    }
    let span = span_in_cells(grid, &inside).unwrap_or(Bounds::EVERYTHING);
    let mut first = [0; 3];
    let mut cells = [0; 3];
    for axis in (0..3).filter(|&axis| grid.cells[axis] > 0) {
        first[axis] = (span.min[axis] + ROUNDING_IN_CELLS).floor() as u32;
        let end = ((span.max[axis] - ROUNDING_IN_CELLS).ceil() as u32).min(grid.cells[axis]);
        if end <= first[axis] {
            return Ok(Representation::default());
        }
        cells[axis] = end - first[axis];
    }
    let mut blank = Vec::new();
    for cell in &grid.blank {
        let moved = [0, 1, 2].map(|axis| cell[axis].wrapping_sub(first[axis]));
        if (0..3).all(|axis| moved[axis] < cells[axis]) {
            blank.push(moved);
        }
    }
    let low = [0, 1, 2].map(|axis| grid.low[axis] + i64::from(first[axis]));
    let part = Grid { low, cells, blank, axis_labels: grid.axis_labels.clone(), ..*grid };
    Windows::new(first, cells, grid.cells).apply(whole, Geometry::Grid(Box::new(part)))
}

/// Where a box lies in the lattice, counted in cells. None if the grid's axes do not span a plane.
fn span_in_cells(grid: &Grid, bounds: &Bounds) -> Option<Bounds> {
    let mut axes = grid.basis().axes;
    // The step across a single layer of nodes may be anything, even nothing.
    if let Some(flat) = grid.cells.iter().position(|&size| size == 0) {
        axes[flat] = cross(axes[(flat + 1) % 3], axes[(flat + 2) % 3]);
    }
    let lattice = Grid { origin: grid.node([0; 3]), axes, ..Grid::default() };
    let corners: Option<Vec<_>> = (0..8).map(|corner| lattice.locate(bounds.corner(corner))).collect();
    Some(Bounds::around(&corners?))
}

pub fn sub_lattice(whole: &Representation, window: CornerPointWindow) -> io::Result<Representation> {
    let windows = Windows::new(window.first, window.grid.dimensions, window.whole_dimensions);
    windows.apply(whole, Geometry::CornerPoint(Box::new(window.grid)))
}
