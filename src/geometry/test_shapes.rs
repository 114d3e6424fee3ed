//! Shapes for the tests of geometry and analysis.

use proptest::test_runner::{Config, RngSeed};

use super::grid::CornerPointGrid;
use super::mesh::{Mesh, MeshKind};
use super::triangles::TriangleMesh;
use super::{Geometry, Xyz};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A sheet of `n` by `n` squares, from the position of each share of its two sides.
pub fn sheet(n: u32, position: impl Fn(f64, f64) -> Xyz) -> TriangleMesh {
    let mut mesh = TriangleMesh::default();
    for j in 0..=n {
        for i in 0..=n {
            mesh.vertices.push(position(f64::from(i) / f64::from(n), f64::from(j) / f64::from(n)));
            if i < n && j < n {
                let corner = j * (n + 1) + i;
                let beyond = corner + n + 1;
                mesh.triangles.extend([[corner, corner + 1, beyond + 1], [corner, beyond + 1, beyond]]);
            }
        }
    }
    mesh
}

/// The west, east, south and north sides, the base and the top of what `position` makes of the unit cube.
/// Each has its own number of squares along an edge, and opposite ones wind alike.
pub fn sides(divisions: [u32; 6], position: impl Fn(Xyz) -> Xyz) -> [TriangleMesh; 6] {
    std::array::from_fn(|side| {
        sheet(divisions[side], |s, t| {
            let mut at = [0.0; 3];
            at[side / 2] = (side % 2) as f64;
            at[(side / 2 + 1) % 3] = s;
            at[(side / 2 + 2) % 3] = t;
            position(at)
        })
    })
}

pub fn joined<'a>(parts: impl IntoIterator<Item = &'a TriangleMesh>) -> TriangleMesh {
    let mut mesh = TriangleMesh::default();
    for part in parts {
        mesh.append(part);
    }
    mesh
}

pub fn block_sides(min: Xyz, size: Xyz, n: u32) -> [TriangleMesh; 6] {
    sides([n; 6], |at| [0, 1, 2].map(|axis| min[axis] + at[axis] * size[axis]))
}

pub fn block(min: Xyz, size: Xyz, n: u32) -> TriangleMesh {
    joined(&block_sides(min, size, n))
}

fn mesh_of(kind: MeshKind, vertices: &[Xyz], corners: Vec<u32>) -> Geometry {
    let mut mesh = Mesh::new(kind);
    for (number, &at) in vertices.iter().enumerate() {
        mesh.vertices.push(number as u32, at);
    }
    mesh.corners = corners;
    Geometry::Mesh(Box::new(mesh))
}

pub fn tin(mesh: &TriangleMesh) -> Geometry {
    mesh_of(MeshKind::Tin, &mesh.vertices, mesh.triangles.concat())
}

pub fn cuboids(cells: &[[Xyz; 8]]) -> Geometry {
    mesh_of(MeshKind::Cuboid, cells.as_flattened(), (0..8 * cells.len() as u32).collect())
}

/// A corner-point grid of one row of columns, each 10 by 10, with these cells' heights. The southern pillars
/// between columns lean east by `lean` for each unit of height.
pub fn column_grid(columns: u32, depths: &[[f64; 8]], lean: f64) -> Geometry {
    let mut pillars = Vec::new();
    for y in [0.0, 10.0] {
        for column in 0..=columns {
            let x = 10.0 * f64::from(column);
            let leans = y == 0.0 && column != 0 && column != columns;
            pillars.push([[x, y, 0.0], [if leans { x + lean } else { x }, y, 1.0]]);
        }
    }
    Geometry::CornerPoint(Box::new(CornerPointGrid {
        dimensions: [columns, 1, depths.len() as u32 / columns],
        pillars,
        depths: depths.to_vec(),
        valid: vec![true; depths.len()],
        along_pillar: false,
    }))
}
