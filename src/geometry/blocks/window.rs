//! A part of a corner-point grid, as a grid of its own.

use std::io;

use super::pages::{PageItems, PageList, Paged};
use crate::geometry::Geometry;
use crate::geometry::grid::CornerPointGrid;

pub struct CornerPointWindow {
    pub grid: CornerPointGrid,
    /// The i, j and k in the whole grid of its first cell.
    pub first: [u32; 3],
    pub whole_dimensions: [u32; 3],
}

impl CornerPointWindow {
    /// The smallest lattice around these cells, which are ascending. Its other cells are not valid. None if
    /// there are no cells, or the shape is no corner-point grid.
    pub fn around(cells: &[u32], whole: &dyn Paged) -> io::Result<Option<Self>> {
        let Geometry::CornerPoint(empty) = &whole.outline().empty else { return Ok(None) };
        if cells.is_empty() {
            return Ok(None);
        }
        let [columns, rows, _] = empty.dimensions;
        let mut first = [u32::MAX; 3];
        let mut last = [0; 3];
        for &cell in cells {
            let ijk = [cell % columns, cell / columns % rows, cell / columns / rows];
            first = [0, 1, 2].map(|axis| first[axis].min(ijk[axis]));
            last = [0, 1, 2].map(|axis| last[axis].max(ijk[axis]));
        }
        let dimensions = [0, 1, 2].map(|axis| last[axis] - first[axis] + 1);
        let grid = CornerPointGrid { dimensions, ..(**empty).clone() };
        let mut window = Self { grid, first, whole_dimensions: empty.dimensions };
        window.read_pillars(whole)?;
        for layer in first[2]..=last[2] {
            window.read_layer(layer as usize, cells, whole)?;
        }
        Ok(Some(window))
    }

    fn read_pillars(&mut self, whole: &dyn Paged) -> io::Result<()> {
        let [i, j, _] = self.first.map(|index| index as usize);
        let [width, depth, _] = self.grid.dimensions.map(|size| size as usize + 1);
        let row_length = self.whole_dimensions[0] as usize + 1;
        let rows = j * row_length..(j + depth) * row_length;
        whole.for_pages_with(PageList::Vertices, rows.clone(), &mut |page| {
            let PageItems::Pillars(pillars) = &page.items else { return Ok(()) };
            for (position, pillar) in (page.first..).zip(pillars) {
                if rows.contains(&position) && (i..i + width).contains(&(position % row_length)) {
                    self.grid.pillars.push(*pillar);
                }
            }
            Ok(())
        })
    }

    fn read_layer(&mut self, layer: usize, cells: &[u32], whole: &dyn Paged) -> io::Result<()> {
        let [i, j, _] = self.first.map(|index| index as usize);
        let [width, depth, _] = self.grid.dimensions.map(|size| size as usize);
        let [row_length, row_count, _] = self.whole_dimensions.map(|size| size as usize);
        let first_row = layer * row_count + j;
        let rows = first_row * row_length..(first_row + depth) * row_length;
        whole.for_pages_with(PageList::Cells, rows.clone(), &mut |page| {
            let PageItems::CornerPointCells { depths, .. } = &page.items else { return Ok(()) };
            for (position, depths) in (page.first..).zip(depths) {
                if rows.contains(&position) && (i..i + width).contains(&(position % row_length)) {
                    self.grid.depths.push(*depths);
                    self.grid.valid.push(cells.binary_search(&(position as u32)).is_ok());
                }
            }
            Ok(())
        })
    }
}
