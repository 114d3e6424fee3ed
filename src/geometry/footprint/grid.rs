//! A regular grid with blank cells as a few blocks that have none, so that the work follows the blanks.

use crate::geometry::grid::{Grid, product};
use crate::geometry::triangles::TriangleMesh;

/// A block's sides, by the corners' numbers in [`Grid::hull`].
const SIDES: [[u32; 4]; 6] =
    [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];

/// The cells from `start` up to but not including `end`.
#[derive(Clone, Copy)]
struct Block {
    start: [u32; 3],
    end: [u32; 3],
}

/// Gives the faces of blocks that together cover in plan what the grid does.
pub fn for_each_filled_block(grid: &Grid, visit: &mut dyn FnMut(&TriangleMesh)) {
    let mut whole = Block { start: [0; 3], end: grid.cells };
    let mut blank = grid.blank.clone();
    // Where the cells stand in columns, one layer shows all: it is blank where a whole column is.
    if let Some(vertical) = grid.basis().axes.iter().position(|&[x, y, _]| x == 0.0 && y == 0.0) {
        for cell in &mut blank {
            cell[vertical] = 0;
        }
        blank.sort_unstable();
        let columns = blank.chunk_by(|a, b| a == b);
        let layers = grid.cells[vertical] as usize;
        blank = columns.filter(|column| column.len() == layers).map(|column| column[0]).collect();
        whole.end[vertical] = whole.end[vertical].min(1);
    }
    divide(grid, whole, blank, visit);
}

fn divide(grid: &Grid, block: Block, blank: Vec<[u32; 3]>, visit: &mut dyn FnMut(&TriangleMesh)) {
    if blank.is_empty() {
        return visit(&faces(grid, block));
    }
    let sizes = [0, 1, 2].map(|axis| block.end[axis] - block.start[axis]);
    if product(sizes.map(u64::from)).is_some_and(|cells| cells <= blank.len() as u64) {
        return;
    }
    let axis = (0..3).max_by_key(|&axis| sizes[axis]).unwrap_or(0);
    let middle = block.start[axis] + sizes[axis] / 2;
    let (blank_before, blank_after) = blank.into_iter().partition(|cell| cell[axis] < middle);
    let mut before = block;
    before.end[axis] = middle;
    divide(grid, before, blank_before, visit);
    let mut after = block;
    after.start[axis] = middle;
    divide(grid, after, blank_after, visit);
}

fn faces(grid: &Grid, Block { start, end }: Block) -> TriangleMesh {
    let node = |corner: usize| [0, 1, 2].map(|axis| [start, end][corner >> axis & 1][axis]);
    TriangleMesh {
        vertices: (0..8).map(|corner| grid.node(node(corner))).collect(),
        triangles: SIDES.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect(),
    }
}
