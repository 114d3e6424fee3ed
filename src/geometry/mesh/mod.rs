//! Shapes that list vertices, then cells that refer to them (clauses 8.2 and 8.3).

mod lists;
mod numbering;

use super::{Bounds, Xyz};
pub use lists::IndexLists;
pub use numbering::{NumberLookup, Numbering, resolve};

/// No neighbour, or no index.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Vertices {
    pub points: Vec<Xyz>,
    pub numbers: Numbering,
    /// Whether they came with two coordinates, and have a z of 0.
    pub flat: bool,
}

impl Vertices {
    pub fn push(&mut self, number: u32, point: Xyz) {
        self.numbers.push(self.points.len(), number);
        self.points.push(point);
    }

    pub fn lookup(&self) -> NumberLookup {
        self.numbers.lookup(self.points.len())
    }

    /// The box around the vertices in use, or around all of them in a mesh with no cells.
    pub(super) fn bounds_of(&self, used: &[u32]) -> Bounds {
        if used.is_empty() {
            return Bounds::around(&self.points);
        }
        let mut is_used = vec![false; self.points.len()];
        for &vertex in used {
            is_used[vertex as usize] = true;
        }
        let mut bounds = Bounds::EMPTY;
        for (point, is_used) in self.points.iter().zip(is_used) {
            if is_used {
                bounds.include(*point);
            }
        }
        bounds
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeshKind {
    Tin,
    Tetrahedron,
    Cuboid,
    Prism,
}

impl MeshKind {
    pub const ALL: [Self; 4] = [Self::Tin, Self::Tetrahedron, Self::Cuboid, Self::Prism];

    /// The name of the mesh's element.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tin => "GeoTin",
            Self::Tetrahedron => "GeoTetrahedronVolume",
            Self::Cuboid => "GeoCuboidVolume",
            Self::Prism => "GeoTriangularPrismVolume",
        }
    }

    /// The name of a cell's element.
    pub fn cell_name(self) -> &'static str {
        match self {
            Self::Tin => "Triangle",
            Self::Tetrahedron => "Tetrahedron",
            Self::Cuboid => "Cuboid",
            Self::Prism => "Prism",
        }
    }

    /// How many corners a cell has.
    pub fn corners(self) -> usize {
        match self {
            Self::Tin => 3,
            Self::Tetrahedron => 4,
            Self::Cuboid => 8,
            Self::Prism => 6,
        }
    }

    /// How many neighbours the standard lists for a cell.
    pub fn neighbours(self) -> usize {
        match self {
            Self::Tin => 3,
            Self::Tetrahedron => 4,
            Self::Cuboid => 0,
            Self::Prism => 3,
        }
    }
}

/// A TIN, or a volume whose cells are all of one kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    pub kind: MeshKind,
    pub vertices: Vertices,
    /// The corners of each cell in turn, as positions in `vertices`, which readers have checked.
    /// A prism has its top three, then its bottom three.
    pub corners: Vec<u32>,
    /// The numbers of the cells.
    pub numbers: Numbering,
    /// Each cell's neighbours, by their submitted numbers or [`NONE`]. Empty if no cell had a list.
    pub neighbours: Vec<u32>,
}

impl Mesh {
    pub fn new(kind: MeshKind) -> Self {
        Self {
            kind,
            vertices: Vertices::default(),
            corners: Vec::new(),
            numbers: Numbering::default(),
            neighbours: Vec::new(),
        }
    }

    /// How many cells it has.
    pub fn len(&self) -> usize {
        self.corners.len() / self.kind.corners()
    }

    /// The corners of one cell.
    pub fn cell(&self, position: usize) -> &[u32] {
        let count = self.kind.corners();
        &self.corners[position * count..(position + 1) * count]
    }

    /// None if the mesh lists no neighbours.
    pub fn neighbours_of(&self, position: usize) -> Option<&[u32]> {
        let count = self.kind.neighbours();
        if count == 0 {
            return None;
        }
        self.neighbours.get(position * count..(position + 1) * count)
    }
}

/// A volume of cells with any faces. With `plane` it is a truncated regular grid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polyhedra {
    pub vertices: Vertices,
    /// Positions in `vertices`.
    pub faces: IndexLists,
    pub face_numbers: Numbering,
    /// Positions in `faces`.
    pub cells: IndexLists,
    pub cell_numbers: Numbering,
    pub plane: Option<PlaneGrid>,
    /// Each cell's place in the grid; [`NONE`] where it was not given.
    pub ijk: Vec<[u32; 3]>,
}

/// The plan of a truncated regular grid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlaneGrid {
    pub origin: Xyz,
    /// Whether the origin came with two coordinates.
    pub flat_origin: bool,
    pub azimuth: f64,
    pub steps: [f64; 2],
    pub dimensions: [u32; 2],
}
