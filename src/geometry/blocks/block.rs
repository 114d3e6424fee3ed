//! One block in memory, ready to be searched.

use super::Region;
use super::excerpt::CellSource;
use crate::geometry::mesh::Vertices;
use crate::geometry::{Bounds, Geometry};

/// Cells that follow one another mostly lie together. A box around each run of this many spares a search
/// most of them, and costs far less to make than a tree.
const RUN_LENGTH: usize = 32;

pub struct Block {
    /// An excerpt of the shape, or of the triangles of its body.
    pub(super) excerpt: Geometry,
    runs: Vec<Bounds>,
}

impl Block {
    pub fn new(excerpt: Geometry) -> Self {
        let source = CellSource::of_excerpt(&excerpt);
        let mut runs = Vec::new();
        for start in (0..source.len()).step_by(RUN_LENGTH) {
            runs.push(source.bounds_of_run(start..source.len().min(start + RUN_LENGTH)));
        }
        Self { excerpt, runs }
    }

    /// The cells whose boxes the region may touch.
    pub(super) fn near(&self, region: Region) -> Geometry {
        let source = CellSource::of_excerpt(&self.excerpt);
        let mut cells = Vec::new();
        for (run, bounds) in self.runs.iter().enumerate() {
            if !region(bounds) {
                continue;
            }
            for cell in run * RUN_LENGTH..source.len().min((run + 1) * RUN_LENGTH) {
                if region(&source.bounds(cell)) {
                    cells.push(cell as u32);
                }
            }
        }
        source.excerpt(&cells)
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        excerpt_bytes(&self.excerpt) + size_of_val(&*self.runs)
    }
}

pub(super) fn excerpt_bytes(excerpt: &Geometry) -> usize {
    let of_vertices =
        |vertices: &Vertices| size_of_val(&*vertices.points) + size_of_val(vertices.numbers.listed());
    match excerpt {
        Geometry::Mesh(mesh) => {
            of_vertices(&mesh.vertices) + size_of::<u32>() * (mesh.corners.len() + mesh.len())
        }
        Geometry::Polyhedra(volume) => {
            let members = volume.faces.items().len() + volume.cells.items().len();
            let lists = volume.faces.len() + volume.cells.len();
            of_vertices(&volume.vertices)
                + size_of::<u32>() * (members + 2 * lists)
                + size_of_val(&*volume.ijk)
        }
        _ => 0,
    }
}
