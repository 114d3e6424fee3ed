//! Finds the value of each vertex, edge, face or cell. All that puts values on a shape goes through this.
//!
//! An *item* is one of those, numbered as the shape lists them: in a grid i changes first, then j, then k,
//! and invalid cells count. A *place* is a position among the values, which stay in the submitted order.

use std::io;

use super::sequence::{Sequence, SequenceError};
use super::{Column, Coverage, SamplingTarget};
use crate::geometry::Geometry;
use crate::geometry::cells::Cells;
use crate::geometry::grid::product;
use crate::model::shape::Shape;

/// The mapping from the items of a shape to the places of one coverage.
#[derive(Default)]
pub struct ValueLayout {
    sequence: Sequence,
    /// The sizes of the lattice, if the sequence runs through it in another order than the items do.
    reordered: Option<[u64; 3]>,
    /// How many positions of the sequence come before its `startPoint`, and have no value.
    skipped: u64,
    /// How many positions there are from there on.
    count: u64,
    /// The positions of the invalid cells among those, sorted.
    invalid: Vec<u64>,
    /// For the vertices of a corner-point grid, the node of the lattice that each is.
    nodes: Option<Vec<u64>>,
}

/// The nodes or the cells of a grid.
struct Lattice {
    sizes: [u64; 3],
    /// The grid coordinates of the first.
    low: [i64; 3],
}

impl ValueLayout {
    /// None if the coverage has no target, or the standard gives such items of this shape no order.
    pub fn new(coverage: &Coverage, geometry: &Geometry) -> Result<Option<Self>, SequenceError> {
        let sequence = sequence_of(coverage)?;
        let Some(target) = coverage.target else { return Ok(None) };
        let Some(lattice) = Lattice::of(geometry, target) else {
            return target.count_in(geometry).map(|count| Self::of_list(coverage, count)).transpose();
        };
        let total = product(lattice.sizes).unwrap_or(u64::MAX);
        let reordered = if sequence.is_plain() { None } else { Some(lattice.sizes) };
        let mut layout = Self { sequence, reordered, count: total, ..Self::default() };
        match (geometry, target) {
            (Geometry::CornerPoint(grid), SamplingTarget::Vertex) => {
                layout.nodes = Some(Cells::of_corner_points(grid).lattice_nodes(grid.dimensions));
            }
            (_, SamplingTarget::Voxel) => layout.set_invalid_cells(geometry),
            _ => {}
        }
        let is_complete = coverage.columns.iter().all(|column| layout.fits(column));
        layout.skip(lattice.start_position(&layout.sequence, is_complete)?);
        Ok(Some(layout))
    }

    /// For `count` items that are in no grid, and so can only be taken as they are listed.
    pub fn of_list(coverage: &Coverage, count: u64) -> Result<Self, SequenceError> {
        let sequence = sequence_of(coverage)?;
        if !sequence.is_plain() || sequence.start.iter().flatten().any(|&index| index != 0) {
            return Err(SequenceError::NoGrid);
        }
        Ok(Self { count, ..Self::default() })
    }

    /// None if the values cannot be put on this shape, for whatever reason.
    pub fn usable(coverage: &Coverage, geometry: &Geometry) -> Option<Self> {
        Self::new(coverage, geometry).ok().flatten()
    }

    /// The same for a shape that may be lazy. Use [`Self::place_of_index`] with it.
    pub fn on_shape(coverage: &Coverage, shape: &Shape) -> io::Result<Option<Self>> {
        let Some(large) = &shape.lazy else { return Ok(Self::usable(coverage, &shape.geometry)) };
        let Some(outline) = large.outline() else { return Ok(Self::usable(coverage, &large.whole()?)) };
        let Some(target) = coverage.target else { return Ok(None) };
        let mut empty = outline.empty.clone();
        let count = match (&mut empty, target) {
            (Geometry::CornerPoint(grid), _) => {
                // If every cell has a value, it does not matter which of them are valid.
                let has_every_cell =
                    coverage.columns.iter().all(|column| column.count == outline.cell_count as u64);
                if target == SamplingTarget::Voxel && !has_every_cell {
                    grid.valid = large.validity()?;
                }
                return Ok(Self::usable(coverage, &empty));
            }
            (_, SamplingTarget::Vertex) => outline.vertex_count,
            (Geometry::Polyhedra(_), SamplingTarget::Face) => outline.face_count,
            _ => outline.cell_count,
        };
        if target.count_in(&empty).is_none() {
            return Ok(None);
        }
        Ok(Self::of_list(coverage, count as u64).ok())
    }

    /// How many values a column has, if invalid cells have one too.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How many it has if they have none.
    pub fn valid_count(&self) -> u64 {
        self.count.saturating_sub(self.invalid.len() as u64)
    }

    /// How many items the shape has. Of a corner-point grid's vertices, how many nodes.
    pub fn item_count(&self) -> u64 {
        self.skipped.saturating_add(self.count)
    }

    /// Whether each item's value is at the item's own position in the column, as far as that goes.
    pub fn is_in_order(&self, column: &Column) -> bool {
        let leaves_out_invalid = !self.invalid.is_empty() && column.count == self.valid_count();
        !self.fits(column) || (self.reordered.is_none() && self.skipped == 0 && !leaves_out_invalid)
    }

    pub fn fits(&self, column: &Column) -> bool {
        column.count == self.count || column.count == self.valid_count()
    }

    /// Whether the column's values are put on the shape. A list of the wrong length is taken from its start,
    /// unless the layout is one that writers understand in several ways, and only the length confirms it.
    pub fn places(&self, column: &Column) -> bool {
        self.fits(column) || (self.skipped == 0 && self.nodes.is_none())
    }

    /// Where an item's value is in the column. None if it has none.
    pub fn place(&self, column: &Column, item: usize) -> Option<usize> {
        let index = match &self.nodes {
            Some(nodes) => *nodes.get(item)?,
            None => item as u64,
        };
        self.place_of_index(column, index)
    }

    /// The same, but a vertex of a corner-point grid is given by the index of its node.
    pub fn place_of_index(&self, column: &Column, index: u64) -> Option<usize> {
        if !self.places(column) {
            return None;
        }
        let position = self.position(index)?;
        let mut place = position.checked_sub(self.skipped)?;
        if column.count == self.valid_count() {
            let invalid_before = self.invalid.binary_search(&position).err()?;
            place -= invalid_before as u64;
        }
        usize::try_from(place).ok()
    }

    pub fn bytes(&self) -> usize {
        size_of::<u64>() * (self.invalid.len() + self.nodes.as_ref().map_or(0, Vec::len))
    }

    /// The position in the sequence of the node or cell that has this index in the lattice.
    fn position(&self, index: u64) -> Option<u64> {
        let Some(sizes) = self.reordered else { return Some(index) };
        let [columns, rows, layers] = sizes;
        let line = index.checked_div(columns)?;
        let layer = line.checked_div(rows)?;
        if layer >= layers {
            return None;
        }
        Some(self.sequence.position([index % columns, line % rows, layer], sizes))
    }

    fn set_invalid_cells(&mut self, geometry: &Geometry) {
        let cells: Vec<u64> = match geometry {
            Geometry::Grid(grid) => grid.blank.iter().map(|&cell| grid.cell_index(cell)).collect(),
            Geometry::CornerPoint(grid) => {
                (0..).zip(&grid.valid).filter(|&(_, &is_valid)| !is_valid).map(|(cell, _)| cell).collect()
            }
            _ => Vec::new(),
        };
        self.invalid = cells.into_iter().filter_map(|cell| self.position(cell)).collect();
        self.invalid.sort_unstable();
    }

    fn skip(&mut self, positions: u64) {
        self.skipped = positions;
        self.count = self.count.saturating_sub(positions);
        self.invalid.retain(|&position| position >= positions);
    }
}

impl Lattice {
    fn of(geometry: &Geometry, target: SamplingTarget) -> Option<Self> {
        let sizes = match (geometry, target) {
            (Geometry::Grid(grid), SamplingTarget::Vertex) => grid.nodes_per_axis(),
            (Geometry::Grid(grid), SamplingTarget::Voxel) => grid.cells_per_axis(),
            (Geometry::CornerPoint(grid), SamplingTarget::Vertex) => {
                grid.dimensions.map(|size| u64::from(size) + 1)
            }
            (Geometry::CornerPoint(grid), SamplingTarget::Voxel) => grid.dimensions.map(u64::from),
            _ => return None,
        };
        let low = match geometry {
            Geometry::Grid(grid) => grid.low,
            _ => [0; 3],
        };
        Some(Self { sizes, low })
    }

    /// The position of the `startPoint` in the sequence. `is_complete` says that there are values for the
    /// whole grid.
    fn start_position(&self, sequence: &Sequence, is_complete: bool) -> Result<u64, SequenceError> {
        let Some(start) = &sequence.start else { return Ok(0) };
        if !matches!(start.len(), 2 | 3) {
            return Err(SequenceError::StartPoint);
        }
        // `gml:low` is the default, whichever way the axes run. Some writers count it from 1.
        let is_low = self.low.starts_with(start);
        let is_low_from_one = self.low == [0; 3] && start.iter().all(|&index| index == 1);
        if is_low || (is_low_from_one && is_complete) {
            return Ok(0);
        }
        let mut ijk = [0; 3];
        for (axis, &index) in start.iter().enumerate() {
            let size = self.sizes[axis];
            ijk[axis] = match u64::try_from(i128::from(index) - i128::from(self.low[axis])) {
                Ok(offset) if offset < size => offset,
                // Where the limits count nodes, `gml:high` stands for the last cell.
                Ok(offset) if offset == size && size > 0 => size - 1,
                _ => return Err(SequenceError::StartPoint),
            };
        }
        if self.sizes.contains(&0) {
            return Err(SequenceError::StartPoint);
        }
        Ok(sequence.position(ijk, self.sizes))
    }
}

fn sequence_of(coverage: &Coverage) -> Result<Sequence, SequenceError> {
    match coverage.kept.iter().find(|element| element.local() == "coverageFunction") {
        Some(function) => Sequence::parse(function),
        None => Ok(Sequence::default()),
    }
}
