//! One view of the volumes whose cells all have the same faces: tetrahedra, prisms, cuboids and corner
//! points.

use std::borrow::Cow;

use foldhash::HashMap;

use super::{bilinear, corner_order};
use crate::geometry::faces::Faces;
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{Mesh, MeshKind, NONE};
use crate::geometry::simple_solids::{self, FROM_LATTICE, FaceTable};
use crate::geometry::vector::{cross, dot, norm, position_key, sub};
use crate::geometry::{Bounds, Geometry, Xyz, facets};

/// For each corner of a hexahedron, its three neighbours in right-handed order.
const HEXAHEDRON_NEIGHBOURS: [[usize; 3]; 8] =
    [[1, 3, 4], [2, 0, 5], [3, 1, 6], [0, 2, 7], [7, 5, 0], [4, 6, 1], [5, 7, 2], [6, 4, 3]];
/// A corner is inverted if it spans a negative volume of over this share of the largest that one spans.
const MIN_INVERSION: f64 = 1e-4;
/// A cell is flat below this share of the cube of its size.
const FLAT: f64 = 1e-10;

/// How a cell's faces wind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handedness {
    Outward,
    Inward,
    /// It has no volume.
    Flat,
    /// Outward at some corners and inward at others: its pillars cross, or its top passes through its base.
    Tangled,
}

pub struct Cells<'a> {
    pub vertices: Cow<'a, [Xyz]>,
    corners: Cow<'a, [u32]>,
    corners_per_cell: usize,
    table: FaceTable,
    /// Each cell's position in its shape, where some were left out.
    sources: Vec<u32>,
}

/// The three or four vertices of a cell's face.
#[derive(Clone, Copy)]
pub struct CellFace {
    vertices: [u32; 4],
    len: usize,
}

impl std::ops::Deref for CellFace {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.vertices[..self.len]
    }
}

impl<'a> Cells<'a> {
    pub fn of(geometry: &'a Geometry) -> Option<Self> {
        match geometry {
            Geometry::Mesh(mesh) => Self::of_mesh(mesh),
            Geometry::CornerPoint(grid) => Some(Self::of_corner_points(grid)),
            _ => None,
        }
    }

    /// A tetrahedron, pyramid, wedge or hexahedron of OGC 07-001r3, as one cell.
    pub fn of_simple_solid(geometry: &Geometry) -> Option<Self> {
        let Geometry::Group(kind, members) = geometry else { return None };
        let (corners_per_cell, table) = kind.fixed_solid()?;
        let vertices = simple_solids::corner_points(members);
        if vertices.len() != corners_per_cell {
            return None;
        }
        let corners = (0..corners_per_cell as u32).collect();
        Some(Self { vertices: vertices.into(), corners, corners_per_cell, table, sources: Vec::new() })
    }

    fn of_mesh(mesh: &'a Mesh) -> Option<Self> {
        let table = match mesh.kind {
            MeshKind::Tin => return None,
            MeshKind::Tetrahedron => simple_solids::TETRAHEDRON_BY_CORNER,
            MeshKind::Cuboid => simple_solids::HEXAHEDRON,
            MeshKind::Prism => simple_solids::PRISM,
        };
        let mut corners = Cow::from(&mesh.corners);
        if mesh.kind == MeshKind::Cuboid {
            for (cell, written) in mesh.corners.as_chunks::<8>().0.iter().enumerate() {
                let ordered = corner_order::round_both_sides(*written, &mesh.vertices.points);
                if ordered != *written {
                    corners.to_mut()[cell * 8..][..8].copy_from_slice(&ordered);
                }
            }
        }
        let vertices = Cow::from(&mesh.vertices.points);
        Some(Self { vertices, corners, corners_per_cell: mesh.kind.corners(), table, sources: Vec::new() })
    }

    pub fn of_corner_points(grid: &CornerPointGrid) -> Self {
        let sources: Vec<u32> = grid.valid_cells().map(|cell| cell as u32).collect();
        let mut vertex_at = HashMap::default();
        let mut vertices = Vec::new();
        let mut corners = Vec::with_capacity(sources.len() * 8);
        for &cell in &sources {
            let points = grid.corners(cell as usize);
            for corner in FROM_LATTICE {
                let vertex = vertex_at.entry(position_key(points[corner])).or_insert_with(|| {
                    vertices.push(points[corner]);
                    vertices.len() as u32 - 1
                });
                corners.push(*vertex);
            }
        }
        let table = simple_solids::HEXAHEDRON;
        Self { vertices: vertices.into(), corners: corners.into(), corners_per_cell: 8, table, sources }
    }

    /// For a corner-point grid of these dimensions, the index in the lattice of each vertex. The two sides of
    /// a fault share a node. Nodes that a pinched-out cell brings together are one vertex, which takes the
    /// last of them.
    pub fn lattice_nodes(&self, dimensions: [u32; 3]) -> Vec<u64> {
        let [columns, rows, _] = dimensions.map(u64::from);
        let mut nodes = vec![0; self.vertices.len()];
        for cell in 0..self.len() {
            let source = u64::from(self.source(cell));
            let ijk = [source % columns, source / columns % rows, source / columns / rows];
            for (&vertex, corner) in self.cell(cell).iter().zip(FROM_LATTICE) {
                let [i, j, k] = [0, 1, 2].map(|axis| ijk[axis] + (corner >> axis & 1) as u64);
                nodes[vertex as usize] = (k * (rows + 1) + j) * (columns + 1) + i;
            }
        }
        nodes
    }

    /// Only the cells that are marked. They keep their vertices and their [sources](Self::source).
    pub fn retaining(self, is_kept: &[bool]) -> Self {
        let mut corners = Vec::new();
        let mut sources = Vec::new();
        for cell in (0..self.len()).filter(|&cell| is_kept[cell]) {
            corners.extend_from_slice(self.cell(cell));
            sources.push(self.source(cell));
        }
        Self { corners: corners.into(), sources, ..self }
    }

    pub fn into_owned(self) -> Cells<'static> {
        Cells {
            vertices: self.vertices.into_owned().into(),
            corners: self.corners.into_owned().into(),
            corners_per_cell: self.corners_per_cell,
            table: self.table,
            sources: self.sources,
        }
    }

    pub fn len(&self) -> usize {
        self.corners.len() / self.corners_per_cell
    }

    pub fn cell(&self, cell: usize) -> &[u32] {
        &self.corners[cell * self.corners_per_cell..][..self.corners_per_cell]
    }

    /// The cell's position in its shape.
    pub fn source(&self, cell: usize) -> u32 {
        self.sources.get(cell).copied().unwrap_or(cell as u32)
    }

    pub fn faces_per_cell(&self) -> usize {
        self.table.len()
    }

    pub fn point(&self, vertex: u32) -> Xyz {
        self.vertices[vertex as usize]
    }

    pub fn bounds(&self, cell: usize) -> Bounds {
        Bounds::around(self.cell(cell).iter().map(|&vertex| &self.vertices[vertex as usize]))
    }

    /// It winds outward if the cell's volume is positive.
    pub fn face(&self, cell: usize, face: usize) -> CellFace {
        let corners = self.cell(cell);
        let mut vertices = [NONE; 4];
        for (vertex, &corner) in vertices.iter_mut().zip(self.table[face]) {
            *vertex = corners[usize::from(corner)];
        }
        CellFace { vertices, len: self.table[face].len() }
    }

    /// The volume of the trilinear cell; negative if its corners are in mirrored order.
    pub fn signed_volume(&self, cell: usize) -> f64 {
        let corners = self.cell(cell);
        let origin = self.point(corners[0]);
        let mut offsets = [[0.0; 3]; 8];
        for (offset, &vertex) in offsets.iter_mut().zip(corners) {
            *offset = sub(self.point(vertex), origin);
        }
        let mut sum = 0.0;
        for face in self.table {
            let mut points = [[0.0; 3]; 4];
            for (point, &corner) in points.iter_mut().zip(*face) {
                *point = offsets[usize::from(corner)];
            }
            sum += bilinear::cone_volume(&points[..face.len()]);
        }
        sum / 6.0
    }

    pub fn handedness(&self, cell: usize) -> Handedness {
        let volume = self.signed_volume(cell);
        if self.is_tangled(cell) {
            Handedness::Tangled
        } else if volume.abs() <= FLAT * norm(self.bounds(cell).size()).powi(3) {
            Handedness::Flat
        } else if volume > 0.0 {
            Handedness::Outward
        } else {
            Handedness::Inward
        }
    }

    fn is_tangled(&self, cell: usize) -> bool {
        let Ok(corners) = <&[u32; 8]>::try_from(self.cell(cell)) else { return false };
        let points = corners.map(|vertex| self.point(vertex));
        let mut least: f64 = 0.0;
        let mut greatest: f64 = 0.0;
        for (corner, neighbours) in HEXAHEDRON_NEIGHBOURS.iter().enumerate() {
            let [u, v, w] = neighbours.map(|neighbour| sub(points[neighbour], points[corner]));
            let spanned = dot(u, cross(v, w));
            least = least.min(spanned);
            greatest = greatest.max(spanned);
        }
        greatest.min(-least) > MIN_INVERSION * greatest.max(-least)
    }

    /// Calls `visit` with each set of faces that coincide. Face `f` of cell `c` is `c × faces_per_cell + f`.
    /// `welded` is what [`facets::weld`] gives for the vertices.
    pub fn group_faces(&self, welded: &[u32], visit: impl FnMut(&[u32])) {
        let per_cell = self.table.len();
        let key = |facet: usize| {
            let face = self.face(facet / per_cell, facet % per_cell).vertices;
            let mut key = facets::sorted(face.map(|v| welded.get(v as usize).copied().unwrap_or(NONE)));
            // A pinched quadrilateral is the triangle that its neighbour may list.
            if let Some(repeat) = (0..3).find(|&at| key[at] == key[at + 1]) {
                key[repeat] = NONE;
                key.sort_unstable();
            }
            let has_area = key[2] != NONE && key[0] != key[1] && key[1] != key[2];
            if has_area { Some(key) } else { None }
        };
        facets::group(self.vertices.len(), self.len() * per_cell, key, visit);
    }

    /// Whether two faces that coincide have their cells on the same side, as a cell and its copy do.
    fn are_on_one_side(&self, first: u32, second: u32, welded: &[u32]) -> bool {
        let per_cell = self.table.len();
        let direction = |facet: u32| {
            let mut face = self.face(facet as usize / per_cell, facet as usize % per_cell);
            for vertex in &mut face.vertices[..face.len] {
                *vertex = welded[*vertex as usize];
            }
            facets::direction(&face)
        };
        let handedness = |facet: u32| self.handedness(facet as usize / per_cell);
        direction(first) == direction(second)
            && matches!(handedness(first), Handedness::Outward | Handedness::Inward)
            && handedness(first) == handedness(second)
    }

    /// The faces that are drawn: those with no cell beyond them, turned outward.
    pub fn outer_faces(self) -> Faces<'a> {
        let mut outer: Vec<u32> = Vec::new();
        let welded = facets::weld(&self.vertices);
        self.group_faces(&welded, |same| match *same {
            [first, second] if self.are_on_one_side(first, second, &welded) => outer.push(first),
            [first, ..] if same.len() % 2 == 1 => outer.push(first),
            _ => {}
        });
        outer.sort_unstable();
        let mut faces = Faces::of_solid(Cow::default());
        for facet in outer {
            let cell = facet as usize / self.table.len();
            let face = self.face(cell, facet as usize % self.table.len());
            if self.signed_volume(cell) < 0.0 {
                faces.push(face.iter().rev().copied(), self.source(cell));
            } else {
                faces.push(face.iter().copied(), self.source(cell));
            }
        }
        faces.vertices = self.vertices;
        faces
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::test_shapes::{column_grid, cuboids};

    #[test]
    fn a_warped_cuboid_has_one_volume_in_every_order_of_its_corners() {
        let mut corners =
            [0, 1, 3, 2, 4, 5, 7, 6].map(|n| Bounds { min: [0.0; 3], max: [10.0; 3] }.corner(n));
        corners[6][2] = 14.0;
        let orders = [
            [0, 1, 2, 3, 4, 5, 6, 7],
            [1, 2, 3, 0, 5, 6, 7, 4],
            [0, 1, 3, 2, 4, 5, 7, 6],
            [0, 3, 2, 1, 4, 5, 6, 7],
            [0, 1, 5, 4, 3, 2, 6, 7],
        ];
        for order in orders {
            let geometry = cuboids(&[order.map(|corner| corners[corner])]);
            let cells = Cells::of(&geometry).unwrap();
            assert!((cells.signed_volume(0).abs() - 1100.0).abs() < 1e-9, "{order:?}");
            assert!(!cells.is_tangled(0));
        }
    }

    #[test]
    fn a_cell_whose_top_passes_through_its_base_is_tangled_and_a_pinched_one_is_not() {
        for (corner, is_tangled) in [(-1.0, true), (0.0, false)] {
            let grid = column_grid(1, &[[5.0, 5.0, 5.0, corner, 0.0, 0.0, 0.0, 0.0]], 0.0);
            assert_eq!(Cells::of(&grid).unwrap().is_tangled(0), is_tangled);
        }
    }

    #[test]
    fn a_repeated_cell_does_not_hide_its_original() {
        let grid = column_grid(1, &[[5.0, 5.0, 5.0, 5.0, 0.0, 0.0, 0.0, 0.0]; 2], 0.0);
        assert_eq!(Cells::of(&grid).unwrap().outer_faces().len(), 6);
    }

    #[test]
    fn cells_that_share_a_face_have_ten_outer_ones() {
        let grid = column_grid(2, &[[5.0, 5.0, 5.0, 5.0, 0.0, 0.0, 0.0, 0.0]; 2], 0.0);
        assert_eq!(Cells::of(&grid).unwrap().outer_faces().len(), 10);
    }
}
