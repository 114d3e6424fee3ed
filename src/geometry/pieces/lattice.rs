//! The outer faces of a regular grid.

use foldhash::HashMap;

use super::{Faces, Piece};
use crate::geometry::grid::Grid;
use crate::geometry::vector::{cross, dot};

/// A few bytes can declare any number of cells, so there is a bound on the faces that are made of them.
const MOST_FACES: u64 = 4_000_000;
/// How many faces one blank cell may ask for before the hull is left whole.
const FACES_PER_BLANK: u64 = 1_000;

pub(super) fn outline(grid: &Grid) -> Piece<'static> {
    match grid.cells.iter().filter(|&&size| size > 0).count() {
        0 => return Piece::Point(grid.node([0; 3])),
        1 => return Piece::Line(vec![grid.node([0; 3]), grid.node(grid.cells)].into()),
        _ => {}
    }
    let affordable = hull_faces(grid) <= FACES_PER_BLANK * grid.blank.len() as u64;
    if let Some((faces, _)) = affordable.then(|| cell_faces(grid)).flatten() {
        return Piece::Faces(faces);
    }
    let mut builder = Builder::new(grid);
    for (axis, far) in builder.sides() {
        builder.face([0; 3], grid.cells, axis, far);
    }
    // A blank cell is a cavity; where it touches the hull the two faces cancel out.
    for &cell in &grid.blank {
        builder.sides().for_each(|(axis, far)| builder.face(cell, [1; 3], axis, far));
    }
    Piece::Faces(builder.faces)
}

fn hull_faces(grid: &Grid) -> u64 {
    let [i, j, k] = grid.cells.map(u64::from);
    (i * j).saturating_add(j * k).saturating_add(k * i).saturating_mul(2)
}

/// The outer faces cell by cell, and the index in the lattice of each of their vertices.
pub fn cell_faces(grid: &Grid) -> Option<(Faces<'static>, Vec<u64>)> {
    if hull_faces(grid) > MOST_FACES {
        return None;
    }
    let mut builder = Builder::new(grid);
    for (axis, far) in builder.sides() {
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        for (a, b) in (0..grid.cells[u]).flat_map(|a| (0..grid.cells[v]).map(move |b| (a, b))) {
            let mut cell = [0; 3];
            (cell[axis], cell[u], cell[v]) = (if far { grid.cells[axis] - 1 } else { 0 }, a, b);
            if !grid.is_blank(cell) {
                builder.face(cell, [1; 3], axis, far);
            }
        }
    }
    for &blank in &grid.blank {
        for (axis, far) in builder.sides() {
            let mut cell = blank;
            cell[axis] = if far { cell[axis].wrapping_sub(1) } else { cell[axis] + 1 };
            if cell[axis] < grid.cells[axis] && !grid.is_blank(cell) {
                builder.face(cell, [1; 3], axis, far);
            }
        }
    }
    Some((builder.faces, builder.nodes))
}

struct Builder<'a> {
    grid: &'a Grid,
    mirrored: bool,
    faces: Faces<'static>,
    nodes: Vec<u64>,
    vertices: HashMap<[u32; 3], u32>,
}

impl<'a> Builder<'a> {
    fn new(grid: &'a Grid) -> Self {
        let (_, [u, v, w]) = grid.frame();
        let faces = Faces { solid: grid.is_solid(), ..Faces::default() };
        Self { grid, mirrored: dot(u, cross(v, w)) < 0.0, faces, nodes: vec![], vertices: HashMap::default() }
    }

    /// The sides of the hull, by axis and end. A single layer of nodes has one.
    fn sides(&self) -> impl Iterator<Item = (usize, bool)> + use<> {
        let (solid, cells) = (self.grid.is_solid(), self.grid.cells);
        let all = (0..3).flat_map(|axis| [(axis, false), (axis, true)]);
        all.filter(move |&(axis, far)| solid || (cells[axis] == 0 && !far))
    }

    /// Adds one side of the block of `size` cells that starts at `cell`.
    fn face(&mut self, cell: [u32; 3], size: [u32; 3], axis: usize, far: bool) {
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let mut ring = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[a, b]| {
            let mut node = cell;
            node[axis] += u32::from(far) * size[axis];
            node[u] += a * size[u];
            node[v] += b * size[v];
            *self.vertices.entry(node).or_insert_with(|| {
                self.faces.vertices.to_mut().push(self.grid.node(node));
                self.nodes.push(self.grid.node_index(node));
                self.nodes.len() as u32 - 1
            })
        });
        if far == self.mirrored && self.grid.is_solid() {
            ring.reverse();
        }
        self.faces.push(ring.into_iter(), u32::try_from(self.grid.cell_index(cell)).unwrap_or(u32::MAX));
    }
}
