//! The shells of a volume of cells. Each cell is rock, so cells that overlap never cancel.

use super::fault_walls::{self, Wall};
use super::shell::{Shell, ShellSource};
use crate::geometry::cells::bilinear::Tessellation;
use crate::geometry::cells::{Cells, Handedness};
use crate::geometry::simple_solids::HEXAHEDRON;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::vector::{norm, sub};
use crate::geometry::{Xyz, facets};

/// A hexahedron's edges in each of its three directions.
const HEXAHEDRON_EDGES: [[[usize; 2]; 4]; 3] =
    [[[0, 1], [3, 2], [4, 5], [7, 6]], [[0, 3], [1, 2], [4, 7], [5, 6]], [[0, 4], [1, 5], [2, 6], [3, 7]]];

/// The outer faces of all sound cells as one shell, then a shell for each tangled cell, where its inverted
/// part cannot cancel a neighbour.
pub fn shells(cells: &Cells) -> Vec<Shell> {
    let handedness = handedness(cells);
    let mut faces = FaceWriter::new(cells);
    let mut walls = Vec::new();
    for_each_outer_face(cells, &handedness, |cell, face, ring| match as_wall(cells, cell, face, ring) {
        Some(wall) => walls.push(wall),
        None => faces.add(ring),
    });
    for ring in fault_walls::exposed(&walls, &cells.vertices) {
        faces.add(&ring);
    }
    let mut shells = vec![faces.take_shell()];
    for cell in (0..cells.len()).filter(|&cell| handedness[cell] == Handedness::Tangled) {
        for face in 0..cells.faces_per_cell() {
            faces.add(&cells.face(cell, face));
        }
        shells.push(faces.take_shell());
    }
    shells.retain(|shell| !shell.mesh.triangles.is_empty());
    shells
}

/// A flat cell has no inside to tell by, and is taken to wind as most others do.
fn handedness(cells: &Cells) -> Vec<Handedness> {
    let mut all: Vec<Handedness> = (0..cells.len()).map(|cell| cells.handedness(cell)).collect();
    let count = |wanted| all.iter().filter(|&&each| each == wanted).count();
    let is_mostly_inward = count(Handedness::Inward) > count(Handedness::Outward);
    for each in all.iter_mut().filter(|each| **each == Handedness::Flat) {
        *each = if is_mostly_inward { Handedness::Inward } else { Handedness::Outward };
    }
    all
}

/// Gives the cell, the face's number in it, and its welded vertices wound outward. Two faces cancel only if
/// their cells lie on opposite sides of them.
fn for_each_outer_face(
    cells: &Cells,
    handedness: &[Handedness],
    mut visit: impl FnMut(usize, usize, &[u32]),
) {
    let welded = facets::weld(&cells.vertices);
    let per_cell = cells.faces_per_cell();
    let mut ring = Vec::new();
    let load_outward = |facet: u32, ring: &mut Vec<u32>| {
        let cell = facet as usize / per_cell;
        ring.clear();
        ring.extend(cells.face(cell, facet as usize % per_cell).iter().map(|&v| welded[v as usize]));
        if handedness[cell] == Handedness::Inward {
            ring.reverse();
        }
    };
    cells.group_faces(&welded, |same| {
        let sound =
            same.iter().filter(|&&facet| handedness[facet as usize / per_cell] != Handedness::Tangled);
        let mut balance = 0;
        for &facet in sound.clone() {
            load_outward(facet, &mut ring);
            balance += facets::direction(&ring);
        }
        for &facet in sound {
            if balance == 0 {
                break;
            }
            load_outward(facet, &mut ring);
            if facets::direction(&ring) == balance.signum() {
                balance -= balance.signum();
                visit(facet as usize / per_cell, facet as usize % per_cell, &ring);
            }
        }
    });
}

/// A hexahedron's face as a wall between two pillars, unless it is the top or the base. The pillars are the
/// cell's steepest edges.
fn as_wall(cells: &Cells, cell: usize, face: usize, ring: &[u32]) -> Option<Wall> {
    let corners = <&[u32; 8]>::try_from(cells.cell(cell)).ok()?;
    let steepness = |edges: &[[usize; 2]; 4]| {
        let steps = edges.map(|[a, b]| sub(cells.point(corners[a]), cells.point(corners[b])));
        let length: f64 = steps.iter().map(|&step| norm(step)).sum();
        if length == 0.0 { 1.0 } else { steps.iter().map(|step| step[2].abs()).sum::<f64>() / length }
    };
    let pillars = HEXAHEDRON_EDGES.iter().max_by(|a, b| steepness(a).total_cmp(&steepness(b)))?;
    let local = HEXAHEDRON[face];
    let is_pillar = |from: u8, to: u8| {
        let [from, to] = [from, to].map(usize::from);
        pillars.contains(&[from, to]) || pillars.contains(&[to, from])
    };
    // Reversing a ring of four keeps the pair of edges that starts it.
    let &[a, b, c, d] = ring else { return None };
    if is_pillar(local[1], local[2]) {
        Some(Wall([a, b, c, d]))
    } else if is_pillar(local[0], local[1]) {
        Some(Wall([b, c, d, a]))
    } else {
        None
    }
}

/// Gathers faces as triangles.
struct FaceWriter<'a> {
    vertices: &'a [Xyz],
    tessellation: Tessellation,
    mesh: TriangleMesh,
    points: Vec<Xyz>,
}

impl<'a> FaceWriter<'a> {
    fn new(cells: &'a Cells) -> Self {
        let tessellation = Tessellation::default();
        Self { vertices: &cells.vertices, tessellation, mesh: TriangleMesh::default(), points: Vec::new() }
    }

    fn add(&mut self, ring: &[u32]) {
        self.points.clear();
        self.points.extend(ring.iter().map(|&vertex| self.vertices[vertex as usize]));
        self.tessellation.set(&self.points);
        let start = self.mesh.vertices.len() as u32;
        self.mesh.vertices.extend(&self.tessellation.points);
        let triangles = self.tessellation.triangles.iter();
        self.mesh.triangles.extend(triangles.map(|corners| corners.map(|corner| start + corner)));
    }

    fn take_shell(&mut self) -> Shell {
        Shell::oriented(std::mem::take(&mut self.mesh), ShellSource::Cells)
    }
}
