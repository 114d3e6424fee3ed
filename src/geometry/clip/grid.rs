//! The block of a regular grid's cells that a box reaches.

use super::cells::CellCapper;
use super::window::Window;
use crate::geometry::Bounds;
use crate::geometry::grid::Grid;
use crate::geometry::simple_solids::{FROM_LATTICE, HEXAHEDRON};
use crate::geometry::vector::sub;

pub struct GridWindow<'a> {
    whole: &'a Grid,
    /// Its nodes have the very positions of the whole's. Where it ends inside the whole, that is clear of the
    /// box.
    pub grid: Grid,
    /// Its first cell, in the whole.
    first: [u32; 3],
}

impl<'a> GridWindow<'a> {
    /// None if the box misses the grid.
    pub fn new(whole: &'a Grid, bounds: &Bounds) -> Option<Self> {
        let reach = bounds.intersection(&Bounds::around(&whole.hull()));
        if reach.is_empty() {
            return None;
        }
        let corners: Option<Vec<_>> = (0..8).map(|corner| whole.locate(reach.corner(corner))).collect();
        let in_cells = corners.map_or(Bounds::EVERYTHING, |corners| Bounds::around(&corners));
        let mut grid = Grid { blank: Vec::new(), axis_labels: String::new(), ..*whole };
        let mut first = [0; 3];
        for (axis, &size) in whole.cells.iter().enumerate().filter(|&(_, &size)| size > 0) {
            first[axis] = ((in_cells.min[axis].floor() - 1.0) as u32).min(size - 1);
            let end = ((in_cells.max[axis].ceil() + 1.0) as u32).clamp(first[axis] + 1, size);
            grid.cells[axis] = end - first[axis];
            grid.low[axis] = grid.low[axis].saturating_add(first[axis].into());
        }
        let sizes = grid.cells_per_axis();
        for cell in &whole.blank {
            let own = [0, 1, 2].map(|axis| cell[axis].wrapping_sub(first[axis]));
            if (0..3).all(|axis| u64::from(own[axis]) < sizes[axis]) {
                grid.blank.push(own);
            }
        }
        Some(Self { whole, grid, first })
    }

    /// The index in the whole of a cell that has this index here.
    pub fn whole_cell(&self, index: u64) -> usize {
        self.whole.cell_index(self.in_whole(unflatten(index, self.grid.cells_per_axis()))) as usize
    }

    /// The same for a node.
    pub fn whole_node(&self, index: u64) -> usize {
        self.whole.node_index(self.in_whole(unflatten(index, self.grid.nodes_per_axis()))) as usize
    }

    fn in_whole(&self, ijk: [u32; 3]) -> [u32; 3] {
        [0, 1, 2].map(|axis| self.first[axis] + ijk[axis])
    }

    /// Visits the cells of the whole that a side may cut, by halving blocks of them.
    pub fn for_each_cut_cell(&self, window: &Window, mut visit: impl FnMut([u32; 3])) {
        let mut pending = vec![[self.first, self.in_whole(self.grid.cells)]];
        while let Some([start, end]) = pending.pop() {
            let corner = |bits: usize| {
                [0, 1, 2].map(|axis| if bits >> axis & 1 == 1 { end[axis] } else { start[axis] })
            };
            let corners: [_; 8] = std::array::from_fn(|bits| self.whole.node(corner(bits)));
            if !window.may_cut(&Bounds::around(&corners)) {
                continue;
            }
            let size = sub(end.map(f64::from), start.map(f64::from));
            let axis = (0..3).max_by(|&a, &b| size[a].total_cmp(&size[b])).unwrap_or(0);
            if size[axis] > 1.0 {
                let mut near_end = end;
                near_end[axis] = start[axis].midpoint(end[axis]);
                let mut far_start = start;
                far_start[axis] = near_end[axis];
                pending.extend([[far_start, end], [start, near_end]]);
            } else if !self.whole.is_blank(start) {
                visit(start);
            }
        }
    }

    /// Gives one cell of the whole to the capper. `source` is what a node's index is traced as.
    pub fn cap_cell(&self, cell: [u32; 3], source: impl Fn(usize) -> Option<usize>, capper: &mut CellCapper) {
        let corners = FROM_LATTICE.map(|bits| {
            let node = [0, 1, 2].map(|axis| cell[axis] + (bits >> axis & 1) as u32);
            (self.whole.node(node), source(self.whole.node_index(node) as usize))
        });
        for face in HEXAHEDRON {
            capper.add_face(face.iter().map(|&corner| corners[usize::from(corner)]));
        }
        capper.finish_cell(self.whole.cell_index(cell) as usize);
    }
}

fn unflatten(index: u64, [columns, rows, _]: [u64; 3]) -> [u32; 3] {
    [index % columns, index / columns % rows, index / columns / rows].map(|value| value as u32)
}
