//! Shapes whose cells follow from their dimensions: corner-point grids (clause 8.3.4) and regular grids (8.4).

use serde::{Deserialize, Serialize};

use super::vector::{add, cross, dot, lerp, norm, scale, sub};
use super::{Bounds, Xyz};

/// How many items a lattice of these sizes has, if that can be counted.
pub fn product(sizes: impl IntoIterator<Item = u64>) -> Option<u64> {
    sizes.into_iter().try_fold(1u64, u64::checked_mul)
}

/// Readers have checked that the pillars and cells are as many as `dimensions` says.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CornerPointGrid {
    pub dimensions: [u32; 3],
    /// Head and tail.
    pub pillars: Vec<[Xyz; 2]>,
    pub depths: Vec<[f64; 8]>,
    pub valid: Vec<bool>,
    /// Whether depths are lengths from the pillar's head, and not elevations.
    pub along_pillar: bool,
}

impl CornerPointGrid {
    pub fn expected_pillars(&self) -> Option<u64> {
        product(self.dimensions[..2].iter().map(|&size| u64::from(size) + 1))
    }

    pub fn expected_cells(&self) -> Option<u64> {
        product(self.dimensions.map(u64::from))
    }

    /// A cell's corners in the standard's order: i changes first, then j, then k.
    pub fn corners(&self, cell: usize) -> [Xyz; 8] {
        let [columns, rows, _] = self.dimensions.map(|size| size as usize);
        let (i, j) = (cell % columns, cell / columns % rows);
        std::array::from_fn(|corner| {
            let [head, tail] = self.pillars[(j + (corner >> 1 & 1)) * (columns + 1) + i + (corner & 1)];
            let (depth, along) = (self.depths[cell][corner], sub(tail, head));
            if self.along_pillar {
                let length = norm(along);
                if length == 0.0 { head } else { add(head, scale(along.map(|value| value / length), depth)) }
            } else {
                let t = if along[2] == 0.0 { 0.0 } else { (depth - head[2]) / along[2] };
                let [x, y, _] = lerp(head, tail, t);
                [x, y, depth]
            }
        })
    }

    pub fn valid_cells(&self) -> impl Iterator<Item = usize> {
        self.valid.iter().enumerate().filter_map(|(cell, valid)| valid.then_some(cell))
    }

    pub(super) fn bounds(&self) -> Bounds {
        self.valid_cells().fold(Bounds::EMPTY, |all, cell| all.union(&Bounds::around(&self.corners(cell))))
    }
}

/// A regular lattice. Node (i, j, k) lies at `matrix × (origin + (low + (i, j, k)) · axes)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    /// 2 or 3.
    pub dimension: u8,
    pub low: [i64; 3],
    /// One less than the nodes along each axis.
    pub cells: [u32; 3],
    pub origin: Xyz,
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

impl Grid {
    /// The origin and axes with the matrix applied.
    pub fn frame(&self) -> (Xyz, [Xyz; 3]) {
        let Some(m) = &self.matrix else { return (self.origin, self.axes) };
        let turn = |v: Xyz| [0, 4, 8].map(|row| dot([m[row], m[row + 1], m[row + 2]], v));
        (add(turn(self.origin), [m[3], m[7], m[11]]), self.axes.map(turn))
    }

    pub fn node(&self, ijk: [u32; 3]) -> Xyz {
        let (origin, axes) = self.frame();
        (0..3).fold(origin, |at, a| add(at, scale(axes[a], self.low[a] as f64 + f64::from(ijk[a]))))
    }

    /// Where a position lies in the lattice, counted in cells from its first node.
    pub fn locate(&self, point: Xyz) -> Option<Xyz> {
        let (_, [u, v, w]) = self.frame();
        let (volume, offset) = (dot(u, cross(v, w)), sub(point, self.node([0; 3])));
        (volume != 0.0).then(|| [cross(v, w), cross(w, u), cross(u, v)].map(|n| dot(n, offset) / volume))
    }

    /// The outermost nodes: i changes first, then j, then k.
    pub fn hull(&self) -> [Xyz; 8] {
        std::array::from_fn(|bits| self.node([0, 1, 2].map(|a| self.cells[a] * (bits as u32 >> a & 1))))
    }

    pub fn node_count(&self) -> u64 {
        product(self.cells.map(|size| u64::from(size) + 1)).unwrap_or(u64::MAX)
    }

    /// An axis with one node does not count, so a single layer of nodes has cells too.
    pub fn cell_count(&self) -> u64 {
        product(self.cells.map(|size| u64::from(size.max(1)))).unwrap_or(u64::MAX)
    }

    pub fn node_index(&self, ijk: [u32; 3]) -> u64 {
        flat_index(ijk, self.cells.map(|size| u64::from(size) + 1))
    }

    pub fn cell_index(&self, ijk: [u32; 3]) -> u64 {
        flat_index(ijk, self.cells.map(|size| u64::from(size.max(1))))
    }

    pub fn is_solid(&self) -> bool {
        self.cells.iter().all(|&size| size > 0)
    }

    pub fn is_blank(&self, ijk: [u32; 3]) -> bool {
        self.blank.binary_search(&ijk).is_ok()
    }

    pub fn volume(&self) -> f64 {
        let (_, [u, v, w]) = self.frame();
        let cells = self.cells.iter().map(|&size| f64::from(size)).product::<f64>() - self.blank.len() as f64;
        dot(u, cross(v, w)).abs() * cells
    }
}

fn flat_index(ijk: [u32; 3], sizes: [u64; 3]) -> u64 {
    (0..3).rev().fold(0u64, |index, axis| index.saturating_mul(sizes[axis]).saturating_add(ijk[axis].into()))
}
