//! Any shape as the points and cells of a VTK unstructured grid.

use crate::geometry::cells::Cells;
use crate::geometry::grid::Grid;
use crate::geometry::mesh::{IndexLists, Polyhedra};
use crate::geometry::pieces::Piece;
use crate::geometry::simple_solids::FROM_LATTICE;
use crate::geometry::vector::{cross, dot};
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::coverage::SamplingTarget;

/// The numbers are those of VTK's `vtkCellType.h`.
#[derive(Clone, Copy)]
pub enum CellType {
    Vertex = 1,
    Line = 3,
    PolyLine = 4,
    Triangle = 5,
    Quad = 9,
    Tetra = 10,
    Hexahedron = 12,
    Polyhedron = 42,
}

/// The type of a cell with so many corners, and the order of them that has it the right way out.
///
/// A prism is a hexahedron with two edges of no length. VTK has a wedge, but its versions differ on which way
/// out that is: what 9.3 measures as positive, 9.7 measures as negative.
fn cell_layout(corner_count: usize, is_inside_out: bool) -> (CellType, &'static [usize]) {
    match (corner_count, is_inside_out) {
        (4, false) => (CellType::Tetra, &[0, 1, 2, 3]),
        (4, true) => (CellType::Tetra, &[0, 2, 1, 3]),
        (6, false) => (CellType::Hexahedron, &[3, 4, 5, 5, 0, 1, 2, 2]),
        (6, true) => (CellType::Hexahedron, &[0, 1, 2, 2, 3, 4, 5, 5]),
        (_, false) => (CellType::Hexahedron, &[0, 1, 2, 3, 4, 5, 6, 7]),
        (_, true) => (CellType::Hexahedron, &[4, 5, 6, 7, 0, 1, 2, 3]),
    }
}

pub struct UnstructuredGrid {
    pub points: Vec<Xyz>,
    /// The vertices of each cell.
    pub connectivity: IndexLists,
    pub types: Vec<CellType>,
    /// For each polyhedron: the number of its faces, then each face's size and vertices.
    pub faces: IndexLists,
    /// What the cells stand for in the shape, and so which coverages are cell data.
    pub cell_target: SamplingTarget,
    /// For each cell, which of those it is.
    pub items: Vec<u32>,
}

impl UnstructuredGrid {
    /// An unbounded shape is cut to `clip`.
    pub fn of(geometry: &Geometry, clip: &Bounds) -> Self {
        let mut result = Self {
            points: Vec::new(),
            connectivity: IndexLists::default(),
            types: Vec::new(),
            faces: IndexLists::default(),
            cell_target: SamplingTarget::Voxel,
            items: Vec::new(),
        };
        match geometry {
            Geometry::Grid(grid) => result.add_regular_grid(grid),
            Geometry::Polyhedra(volume) => result.add_polyhedra(volume),
            _ if let Some(cells) = Cells::of(geometry) => result.add_cells(&cells),
            _ => {
                // A coverage counts on through all the pieces.
                let mut first_item = 0;
                for piece in geometry.pieces(clip) {
                    first_item = result.add_piece(&piece, first_item).saturating_add(first_item);
                }
            }
        }
        result
    }

    fn push(&mut self, cell_type: CellType, vertices: impl IntoIterator<Item = u32>, item: u32) {
        self.connectivity.push(vertices);
        self.types.push(cell_type);
        self.items.push(item);
    }

    fn add_cells(&mut self, cells: &Cells) {
        self.points = cells.vertices.to_vec();
        for cell in 0..cells.len() {
            let corners = cells.cell(cell);
            let (cell_type, order) = cell_layout(corners.len(), cells.signed_volume(cell) < 0.0);
            self.push(cell_type, order.iter().map(|&corner| corners[corner]), cells.source(cell));
        }
    }

    fn add_polyhedra(&mut self, volume: &Polyhedra) {
        self.points.clone_from(&volume.vertices.points);
        let mut vertices = Vec::new();
        let mut face_stream = Vec::new();
        for (cell, faces) in volume.cells.iter().enumerate() {
            face_stream.push(faces.len() as u32);
            for &face in faces {
                let ring = volume.faces.get(face as usize);
                vertices.extend_from_slice(ring);
                face_stream.push(ring.len() as u32);
                face_stream.extend_from_slice(ring);
            }
            vertices.sort_unstable();
            vertices.dedup();
            self.push(CellType::Polyhedron, vertices.drain(..), cell as u32);
            self.faces.push(face_stream.drain(..));
        }
    }

    fn add_regular_grid(&mut self, grid: &Grid) {
        let node_counts = grid.cells.map(|size| size + 1);
        self.points = lattice(node_counts).map(|node| grid.node(node)).collect();

        // An axis with a single node adds no dimension to the cells.
        let axes: Vec<usize> = (0..3).filter(|&axis| grid.cells[axis] > 0).collect();
        let cell_type = match axes.len() {
            0 => CellType::Vertex,
            1 => CellType::PolyLine,
            2 => CellType::Quad,
            _ => CellType::Hexahedron,
        };
        let offsets = corner_offsets(grid, &axes);
        for cell in lattice(grid.cells.map(|size| size.max(1))) {
            if grid.is_blank(cell) {
                continue;
            }
            let [i, j, k] = cell;
            let corners = offsets.iter().map(|[di, dj, dk]| grid.node_index([i + di, j + dj, k + dk]) as u32);
            self.push(cell_type, corners, grid.cell_index(cell) as u32);
        }
    }

    /// Gives the number of the piece's points, edges, faces or cells.
    fn add_piece(&mut self, piece: &Piece, first_item: u32) -> u32 {
        let first_point = self.points.len() as u32;
        match piece {
            Piece::Point(at) => {
                self.points.push(*at);
                self.push(CellType::Vertex, [first_point], first_item);
                1
            }
            Piece::Line(points) => {
                self.points.extend_from_slice(points);
                self.cell_target = SamplingTarget::Edge;
                // Each edge is a cell, so that each can have a value.
                for edge in 0..points.len() as u32 - 1 {
                    let start = first_point + edge;
                    self.push(CellType::Line, [start, start + 1], first_item.saturating_add(edge));
                }
                points.len() as u32 - 1
            }
            Piece::Faces(faces) => {
                self.points.extend_from_slice(&faces.vertices);
                self.cell_target = if faces.solid { SamplingTarget::Voxel } else { SamplingTarget::Face };
                let mut count = 0;
                faces.for_each_triangle(|corners, owner| {
                    count = count.max(owner.saturating_add(1));
                    let vertices = corners.map(|corner| first_point + corner);
                    self.push(CellType::Triangle, vertices, first_item.saturating_add(owner));
                });
                count
            }
        }
    }
}

/// Every (i, j, k) below these counts: i changes first, then j, then k.
fn lattice(counts: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    let [columns, rows, layers] = counts;
    (0..layers).flat_map(move |k| (0..rows).flat_map(move |j| (0..columns).map(move |i| [i, j, k])))
}

/// The steps from a cell's first node to each of its corners, in VTK's order. The cell extends along `axes`.
fn corner_offsets(grid: &Grid, axes: &[usize]) -> Vec<[u32; 3]> {
    // VTK wants each cell the right way out, also where the third axis counts downward.
    let [u, v, w] = grid.basis().axes;
    let is_left_handed = axes.len() == 3 && dot(u, cross(v, w)) < 0.0;
    let corner_count = 1 << axes.len();
    let mut offsets = Vec::new();
    for &bits in &FROM_LATTICE[..corner_count] {
        let mut offset = [0; 3];
        for (bit, &axis) in axes.iter().enumerate() {
            offset[axis] = ((bits >> bit) & 1) as u32;
        }
        if is_left_handed {
            offset[2] = 1 - offset[2];
        }
        offsets.push(offset);
    }
    offsets
}
