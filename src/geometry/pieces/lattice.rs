//! The outer faces of a regular grid.

use foldhash::HashMap;

use super::Piece;
use crate::geometry::faces::Faces;
use crate::geometry::grid::Grid;
use crate::geometry::vector::{cross, dot};

/// A few bytes can declare any number of cells, so there is a bound on the faces that are made of them.
const MAX_FACES: u64 = 4_000_000;
/// How many faces one blank cell may ask for before the hull is left whole.
const FACES_PER_BLANK: u64 = 1_000;

pub(super) fn outline(grid: &Grid) -> Piece<'static> {
    match grid.cells.iter().filter(|&&size| size > 0).count() {
        0 => return Piece::Point(grid.node([0; 3])),
        1 => return Piece::Line(vec![grid.node([0; 3]), grid.node(grid.cells)].into()),
        _ => {}
    }
    if has_many_blanks(grid)
        && let Some((faces, _)) = cell_faces(grid)
    {
        return Piece::Faces(faces);
    }
    let mut builder = LatticeFaces::new(grid);
    let sides = sides(grid);
    for &side in &sides {
        builder.add([0; 3], grid.cells, side);
    }
    // A blank cell is a cavity; where it touches the hull the two faces cancel out.
    for &cell in &grid.blank {
        for &side in &sides {
            builder.add(cell, [1; 3], side);
        }
    }
    Piece::Faces(builder.faces)
}

fn has_many_blanks(grid: &Grid) -> bool {
    hull_face_count(grid) <= FACES_PER_BLANK * grid.blank.len() as u64
}

/// At most how many faces the grid's piece has.
pub fn outline_face_count(grid: &Grid) -> u64 {
    match cell_face_count(grid) {
        Some(count) if has_many_blanks(grid) => count,
        _ => 6 * (1 + grid.blank.len() as u64),
    }
}

/// At most how many faces [`cell_faces`] gives, if it gives any.
pub fn cell_face_count(grid: &Grid) -> Option<u64> {
    let on_hull = hull_face_count(grid);
    if on_hull > MAX_FACES { None } else { Some(on_hull + 6 * grid.blank.len() as u64) }
}

fn hull_face_count(grid: &Grid) -> u64 {
    let [i, j, k] = grid.cells.map(u64::from);
    (i * j).saturating_add(j * k).saturating_add(k * i).saturating_mul(2)
}

/// The outer faces cell by cell, and the index in the lattice of each of their vertices.
pub fn cell_faces(grid: &Grid) -> Option<(Faces<'static>, Vec<u64>)> {
    if hull_face_count(grid) > MAX_FACES {
        return None;
    }
    let mut builder = LatticeFaces::new(grid);
    let sides = sides(grid);
    for &side in &sides {
        let [u, v] = side.other_axes();
        let mut cell = [0; 3];
        cell[side.axis] = if side.is_far { grid.cells[side.axis] - 1 } else { 0 };
        for a in 0..grid.cells[u] {
            for b in 0..grid.cells[v] {
                cell[u] = a;
                cell[v] = b;
                if !grid.is_blank(cell) {
                    builder.add(cell, [1; 3], side);
                }
            }
        }
    }
    for &blank in &grid.blank {
        for &side in &sides {
            // The cell that has the blank one on this side.
            let axis = side.axis;
            let mut cell = blank;
            cell[axis] = if side.is_far { cell[axis].wrapping_sub(1) } else { cell[axis] + 1 };
            if cell[axis] < grid.cells[axis] && !grid.is_blank(cell) {
                builder.add(cell, [1; 3], side);
            }
        }
    }
    Some((builder.faces, builder.nodes))
}

/// One of the six sides of a cell or of the hull.
#[derive(Clone, Copy)]
struct Side {
    axis: usize,
    is_far: bool,
}

impl Side {
    fn other_axes(self) -> [usize; 2] {
        [(self.axis + 1) % 3, (self.axis + 2) % 3]
    }
}

/// A single layer of nodes has one side.
fn sides(grid: &Grid) -> Vec<Side> {
    let mut sides = Vec::new();
    for axis in 0..3 {
        if grid.is_solid() || grid.cells[axis] == 0 {
            sides.push(Side { axis, is_far: false });
        }
        if grid.is_solid() {
            sides.push(Side { axis, is_far: true });
        }
    }
    sides
}

struct LatticeFaces<'a> {
    grid: &'a Grid,
    is_mirrored: bool,
    faces: Faces<'static>,
    /// The index in the lattice of each vertex.
    nodes: Vec<u64>,
    vertex_of_node: HashMap<[u32; 3], u32>,
}

impl<'a> LatticeFaces<'a> {
    fn new(grid: &'a Grid) -> Self {
        let [u, v, w] = grid.basis().axes;
        let mut faces = Faces::default();
        faces.solid = grid.is_solid();
        let is_mirrored = dot(u, cross(v, w)) < 0.0;
        Self { grid, is_mirrored, faces, nodes: Vec::new(), vertex_of_node: HashMap::default() }
    }

    /// Adds one side of the block of `size` cells that starts at `cell`.
    fn add(&mut self, cell: [u32; 3], size: [u32; 3], side: Side) {
        let [u, v] = side.other_axes();
        let mut ring = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[a, b]| {
            let mut node = cell;
            node[side.axis] += u32::from(side.is_far) * size[side.axis];
            node[u] += a * size[u];
            node[v] += b * size[v];
            self.vertex(node)
        });
        if side.is_far == self.is_mirrored && self.grid.is_solid() {
            ring.reverse();
        }
        let owner = u32::try_from(self.grid.cell_index(cell)).unwrap_or(u32::MAX);
        self.faces.push(ring.into_iter(), owner);
    }

    fn vertex(&mut self, node: [u32; 3]) -> u32 {
        *self.vertex_of_node.entry(node).or_insert_with(|| {
            self.faces.vertices.to_mut().push(self.grid.node(node));
            self.nodes.push(self.grid.node_index(node));
            self.nodes.len() as u32 - 1
        })
    }
}
