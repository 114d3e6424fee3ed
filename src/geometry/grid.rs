//! Grids, whose cells follow from their dimensions: corner-point (clause 8.3.4) and regular (8.4).

use super::vector::{add, cross, dot, lerp, norm, scale, sub};
use super::{Bounds, Xyz};

/// How many items a lattice of these sizes has. None if that overflows.
pub fn product(sizes: impl IntoIterator<Item = u64>) -> Option<u64> {
    sizes.into_iter().try_fold(1u64, u64::checked_mul)
}

/// Cells whose corners lie on straight pillars.
///
/// Readers have checked that the pillars and cells are as many as `dimensions` says.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CornerPointGrid {
    /// How many cells there are along i, j and k.
    pub dimensions: [u32; 3],
    /// The head and the tail of each.
    pub pillars: Vec<[Xyz; 2]>,
    /// Where each corner of each cell lies on its pillar.
    pub depths: Vec<[f64; 8]>,
    /// Whether each cell is active.
    pub valid: Vec<bool>,
    /// Whether depths are lengths from the pillar's head, and not elevations.
    pub along_pillar: bool,
}

impl CornerPointGrid {
    pub fn expected_pillars(&self) -> Option<u64> {
        let [columns, rows, _] = self.dimensions.map(u64::from);
        product([columns + 1, rows + 1])
    }

    pub fn expected_cells(&self) -> Option<u64> {
        product(self.dimensions.map(u64::from))
    }

    /// A cell's corners in the standard's order: i changes first, then j, then k.
    pub fn corners(&self, cell: usize) -> [Xyz; 8] {
        self.corners_at(cell, &self.depths[cell])
    }

    /// The corners that a cell would have at these depths.
    pub fn corners_at(&self, cell: usize, depths: &[f64; 8]) -> [Xyz; 8] {
        let [columns, rows, _] = self.dimensions.map(|size| size as usize);
        let cell_i = cell % columns;
        let cell_j = (cell / columns) % rows;
        std::array::from_fn(|corner| {
            let i = cell_i + (corner & 1);
            let j = cell_j + ((corner >> 1) & 1);
            self.point_on_pillar(j * (columns + 1) + i, depths[corner])
        })
    }

    fn point_on_pillar(&self, pillar: usize, depth: f64) -> Xyz {
        let [head, tail] = self.pillars[pillar];
        let along = sub(tail, head);
        if self.along_pillar {
            let length = norm(along);
            if length == 0.0 {
                return head;
            }
            let direction = along.map(|value| value / length);
            return add(head, scale(direction, depth));
        }
        let share = if along[2] == 0.0 { 0.0 } else { (depth - head[2]) / along[2] };
        let [x, y, _] = lerp(head, tail, share);
        [x, y, depth]
    }

    pub fn valid_cells(&self) -> impl Iterator<Item = usize> {
        (0..self.valid.len()).filter(|&cell| self.valid[cell])
    }

    pub(super) fn bounds(&self) -> Bounds {
        Bounds::union_of(self.valid_cells().map(|cell| Bounds::around(&self.corners(cell))))
    }
}

/// A regular lattice. Node (i, j, k) lies at `matrix × (origin + (low + (i, j, k)) · axes)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    /// 2 or 3.
    pub dimension: u8,
    /// The grid coordinates of the first node.
    pub low: [i64; 3],
    /// One less than the nodes along each axis.
    pub cells: [u32; 3],
    pub origin: Xyz,
    /// The step from one node to the next, along each axis.
    pub axes: [Xyz; 3],
    /// Row by row, for column vectors.
    pub matrix: Option<[f64; 16]>,
    pub axis_labels: String,
    /// Cells that hold nothing, sorted.
    pub blank: Vec<[u32; 3]>,
}

impl Default for Grid {
    fn default() -> Self {
        Self {
            dimension: 3,
            low: [0; 3],
            cells: [0; 3],
            origin: [0.0; 3],
            axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            matrix: None,
            axis_labels: String::new(),
            blank: Vec::new(),
        }
    }
}

/// A grid's origin and axes, with its matrix applied.
pub struct GridBasis {
    pub origin: Xyz,
    pub axes: [Xyz; 3],
}

impl Grid {
    pub fn basis(&self) -> GridBasis {
        let Some(matrix) = &self.matrix else { return GridBasis { origin: self.origin, axes: self.axes } };
        let linear_rows = [0, 4, 8].map(|start| [matrix[start], matrix[start + 1], matrix[start + 2]]);
        let translation = [matrix[3], matrix[7], matrix[11]];
        let transform = |vector: Xyz| linear_rows.map(|row| dot(row, vector));
        GridBasis { origin: add(transform(self.origin), translation), axes: self.axes.map(transform) }
    }

    pub fn node(&self, ijk: [u32; 3]) -> Xyz {
        let basis = self.basis();
        let mut position = basis.origin;
        for (axis, step) in basis.axes.into_iter().enumerate() {
            let steps = self.low[axis] as f64 + f64::from(ijk[axis]);
            position = add(position, scale(step, steps));
        }
        position
    }

    /// Where a position lies in the lattice, counted in cells from its first node. None if the axes lie in
    /// one plane.
    pub fn locate(&self, point: Xyz) -> Option<Xyz> {
        let [u, v, w] = self.basis().axes;
        let determinant = dot(u, cross(v, w));
        if determinant == 0.0 {
            return None;
        }
        // Cramer's rule.
        let offset = sub(point, self.node([0; 3]));
        Some([cross(v, w), cross(w, u), cross(u, v)].map(|normal| dot(normal, offset) / determinant))
    }

    /// The outermost nodes: i changes first, then j, then k.
    pub fn hull(&self) -> [Xyz; 8] {
        std::array::from_fn(|corner| {
            let ijk = [0, 1, 2].map(|axis| if corner & (1 << axis) != 0 { self.cells[axis] } else { 0 });
            self.node(ijk)
        })
    }

    pub fn nodes_per_axis(&self) -> [u64; 3] {
        self.cells.map(|size| u64::from(size) + 1)
    }

    /// An axis with one node counts as one cell, so that a single layer of nodes has cells too.
    pub fn cells_per_axis(&self) -> [u64; 3] {
        self.cells.map(|size| u64::from(size.max(1)))
    }

    pub fn node_count(&self) -> u64 {
        product(self.nodes_per_axis()).unwrap_or(u64::MAX)
    }

    pub fn cell_count(&self) -> u64 {
        product(self.cells_per_axis()).unwrap_or(u64::MAX)
    }

    pub fn node_index(&self, ijk: [u32; 3]) -> u64 {
        flat_index(ijk, self.nodes_per_axis())
    }

    pub fn cell_index(&self, ijk: [u32; 3]) -> u64 {
        flat_index(ijk, self.cells_per_axis())
    }

    /// Whether it extends along all three axes.
    pub fn is_solid(&self) -> bool {
        self.cells.iter().all(|&size| size > 0)
    }

    pub fn is_blank(&self, ijk: [u32; 3]) -> bool {
        self.blank.binary_search(&ijk).is_ok()
    }

    /// The volume of the cells that are not blank.
    pub fn volume(&self) -> f64 {
        let [u, v, w] = self.basis().axes;
        let cell_volume = dot(u, cross(v, w)).abs();
        let all_cells: f64 = self.cells.iter().map(|&size| f64::from(size)).product();
        cell_volume * (all_cells - self.blank.len() as f64)
    }
}

/// The position of an item in a list where i changes first, then j, then k.
fn flat_index(ijk: [u32; 3], sizes: [u64; 3]) -> u64 {
    let mut index = 0u64;
    for axis in (0..3).rev() {
        index = index.saturating_mul(sizes[axis]).saturating_add(ijk[axis].into());
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Cells of 1 × 2 × 3, turned a quarter about z and moved 100 east.
    fn turned_grid() -> Grid {
        let rows =
            [[0.0, -1.0, 0.0, 100.0], [1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];
        Grid {
            low: [10, 0, 0],
            cells: [4, 5, 6],
            axes: [[1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]],
            matrix: Some(rows.as_flattened().try_into().unwrap()),
            blank: vec![[0, 0, 0]],
            ..Grid::default()
        }
    }

    #[test]
    fn a_node_is_placed_by_the_matrix_and_found_again() {
        let grid = turned_grid();
        assert_eq!(grid.node([1, 2, 3]), [96.0, 11.0, 9.0]);
        assert_eq!(grid.locate([96.0, 11.0, 9.0]), Some([1.0, 2.0, 3.0]));
        assert_eq!(grid.node_index([1, 2, 3]), 1 + 2 * 5 + 3 * 5 * 6);
    }

    #[test]
    fn blank_cells_have_no_volume() {
        assert_eq!(turned_grid().volume(), 6.0 * 119.0);
    }

    #[test]
    fn a_depth_is_an_elevation_or_a_length_along_the_pillar() {
        let mut grid = CornerPointGrid {
            dimensions: [1, 1, 1],
            pillars: vec![[[0.0; 3], [6.0, 0.0, 8.0]]; 4],
            depths: vec![[5.0; 8]],
            valid: vec![true],
            along_pillar: false,
        };
        assert_eq!(grid.corners(0)[0], [3.75, 0.0, 5.0]);
        grid.along_pillar = true;
        assert_eq!(grid.corners(0)[0], [3.0, 0.0, 4.0]);
    }
}
