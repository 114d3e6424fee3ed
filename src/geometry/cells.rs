//! One view of every volume that lists its cells: their faces, their sizes, and which faces are outermost.

use std::borrow::Cow;

use super::grid::CornerPointGrid;
use super::mesh::{MeshKind, NONE, Polyhedra};
use super::pieces::Faces;
use super::solids::{self, FROM_LATTICE, FaceTable};
use super::vector::{cross, dot, normal, sub};
use super::{Bounds, Geometry, Xyz, facets};

/// Cells that all have the same faces.
pub struct Cells<'a> {
    pub vertices: Cow<'a, [Xyz]>,
    corners: Cow<'a, [u32]>,
    arity: usize,
    table: FaceTable,
    /// Each cell's position in its shape, where some were left out.
    sources: Vec<u32>,
}

impl<'a> Cells<'a> {
    pub fn of(geometry: &'a Geometry) -> Option<Self> {
        match geometry {
            Geometry::Mesh(mesh) => {
                let table = match mesh.kind {
                    MeshKind::Tin => return None,
                    MeshKind::Tetrahedron => solids::TETRAHEDRON_BY_CORNER,
                    MeshKind::Cuboid => solids::HEXAHEDRON,
                    MeshKind::Prism => solids::PRISM,
                };
                let (vertices, corners) = (Cow::from(&mesh.vertices.points), Cow::from(&mesh.corners));
                let mut cells =
                    Self { vertices, corners, arity: mesh.kind.corners(), table, sources: vec![] };
                if mesh.kind == MeshKind::Cuboid {
                    cells.untwist();
                }
                Some(cells)
            }
            Geometry::CornerPoint(grid) => Some(Self::of_corner_points(grid)),
            _ => None,
        }
    }

    fn of_corner_points(grid: &CornerPointGrid) -> Self {
        let sources: Vec<u32> = grid.valid_cells().map(|cell| cell as u32).collect();
        let mut shared = foldhash::HashMap::default();
        let (mut vertices, mut corners) = (Vec::new(), Vec::with_capacity(sources.len() * 8));
        for &cell in &sources {
            let points = grid.corners(cell as usize);
            corners.extend(FROM_LATTICE.map(|corner| {
                *shared.entry(super::vector::position_key(points[corner])).or_insert_with(|| {
                    vertices.push(points[corner]);
                    vertices.len() as u32 - 1
                })
            }));
        }
        Self {
            vertices: vertices.into(),
            corners: corners.into(),
            arity: 8,
            table: solids::HEXAHEDRON,
            sources,
        }
    }

    /// Clause 8.3.3 asks only that both sides of a cuboid be listed "in order": round the side, or row by row.
    /// Some writers also turn the second side the other way, so that both face outwards.
    fn untwist(&mut self) {
        for cell in 0..self.len() {
            let side = |cells: &Self, first: usize| {
                [0, 1, 2, 3].map(|corner| cells.point(cells.cell(cell)[first + corner]))
            };
            let [mut near, mut far] = [0, 4].map(|first| side(self, first));
            // Both sides are asked, since an edge of either may be pinched.
            if [near, far].iter().map(|&[a, b, c, d]| dot(sub(b, a), sub(c, d))).sum::<f64>() < 0.0 {
                let corners = &mut self.corners.to_mut()[cell * 8..];
                corners.swap(2, 3);
                corners.swap(6, 7);
                [near, far] = [0, 4].map(|first| side(self, first));
            }
            let facing = |[a, b, c, d]: [Xyz; 4]| cross(sub(c, a), sub(d, b));
            if dot(facing(near), facing(far)) < 0.0 {
                // The order that gives the shortest edges between the two sides. The written one wins a tie.
                let orders = [[0, 1, 2, 3], [0, 3, 2, 1], [3, 2, 1, 0], [2, 1, 0, 3], [1, 0, 3, 2]];
                let length = |order: &[usize; 4]| {
                    (0..4).map(|at| sub(far[order[at]], near[at])).map(|edge| dot(edge, edge)).sum::<f64>()
                };
                let best =
                    orders.into_iter().min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(orders[0]);
                let corners = best.map(|corner| self.cell(cell)[4 + corner]);
                self.corners.to_mut()[cell * 8 + 4..][..4].copy_from_slice(&corners);
            }
        }
    }

    pub fn into_owned(self) -> Cells<'static> {
        let Self { vertices, corners, arity, table, sources } = self;
        Cells {
            vertices: vertices.into_owned().into(),
            corners: corners.into_owned().into(),
            arity,
            table,
            sources,
        }
    }

    pub fn len(&self) -> usize {
        self.corners.len() / self.arity
    }

    pub fn cell(&self, cell: usize) -> &[u32] {
        &self.corners[cell * self.arity..][..self.arity]
    }

    /// The cell's position in its shape, which is also that of its value in a coverage.
    pub fn source(&self, cell: usize) -> u32 {
        self.sources.get(cell).copied().unwrap_or(cell as u32)
    }

    pub fn faces_per_cell(&self) -> usize {
        self.table.len()
    }

    fn point(&self, vertex: u32) -> Xyz {
        self.vertices[vertex as usize]
    }

    pub fn bounds(&self, cell: usize) -> Bounds {
        Bounds::around(self.cell(cell).iter().map(|&vertex| &self.vertices[vertex as usize]))
    }

    /// A face's vertices. A triangle ends with [`NONE`].
    fn face(&self, cell: usize, face: usize) -> [u32; 4] {
        let (corners, face) = (self.cell(cell), self.table[face]);
        std::array::from_fn(|at| face.get(at).map_or(NONE, |&corner| corners[usize::from(corner)]))
    }

    pub fn triangles(&self, cell: usize, mut visit: impl FnMut([u32; 3])) {
        for face in 0..self.table.len() {
            match self.face(cell, face) {
                [a, b, c, NONE] => visit([a, b, c]),
                quad => split_quad(quad, &self.vertices).into_iter().for_each(&mut visit),
            }
        }
    }

    /// Negative if the corners are in mirrored order.
    pub fn signed_volume(&self, cell: usize) -> f64 {
        let (origin, mut sum) = (self.point(self.cell(cell)[0]), 0.0);
        self.triangles(cell, |triangle| {
            let triangle = triangle.map(|vertex| self.point(vertex));
            sum += dot(sub(triangle[0], origin), normal(triangle));
        });
        sum / 6.0
    }

    /// Calls `visit` with each set of faces that coincide. Face `f` of cell `c` is `c × faces_per_cell + f`.
    pub fn group_faces(&self, visit: impl FnMut(&[u32])) {
        let (welded, per_cell) = (facets::weld(&self.vertices), self.table.len());
        let key = |facet: usize| {
            let face = self.face(facet / per_cell, facet % per_cell);
            let mut key =
                facets::sorted(face.map(|vertex| welded.get(vertex as usize).copied().unwrap_or(NONE)));
            // A pinched quadrilateral is the triangle that its neighbour may list.
            if let Some(repeat) = (0..3).find(|&at| key[at] == key[at + 1]) {
                key[repeat] = NONE;
                key.sort_unstable();
            }
            (key[2] != NONE && key[0] != key[1] && key[1] != key[2]).then_some(key)
        };
        facets::group(self.vertices.len(), self.len() * per_cell, key, visit);
    }

    pub fn outer_faces(self) -> Faces<'a> {
        let mut outer: Vec<u32> = Vec::new();
        self.group_faces(|faces| outer.extend(faces.first().filter(|_| faces.len() % 2 == 1)));
        outer.sort_unstable();
        let mut faces = Faces::of_solid(Cow::default());
        for facet in outer {
            let (cell, face) = (facet as usize / self.table.len(), facet as usize % self.table.len());
            let mut ring = self.face(cell, face);
            let ring = &mut ring[..self.table[face].len()];
            if self.signed_volume(cell) < 0.0 {
                ring.reverse();
            }
            faces.push(ring.iter().copied(), self.source(cell));
        }
        faces.vertices = self.vertices;
        faces
    }
}

/// Splits along the diagonal from the least position, so that both cells at a warped face split it alike.
pub fn split_quad(quad: [u32; 4], vertices: &[Xyz]) -> [[u32; 3]; 2] {
    let [a, b, c, d] = quad;
    let [p, q, r, s] = quad.map(|vertex| vertices[vertex as usize]);
    let least = |u: Xyz, v: Xyz| if u <= v { u } else { v };
    if least(p, r) <= least(q, s) { [[a, b, c], [a, c, d]] } else { [[b, c, d], [b, d, a]] }
}

impl Polyhedra {
    /// The faces that one cell has alone, each turned away from that cell's middle.
    pub fn outer_faces(&self) -> Faces<'_> {
        let points = &self.vertices.points;
        let welded = facets::weld(points);
        // Cells may share a face by its number, or each list its own copy.
        let mut uses: foldhash::HashMap<Vec<u32>, (usize, u32)> = foldhash::HashMap::default();
        for (place, &face) in self.cells.items().iter().enumerate() {
            let mut key: Vec<u32> =
                self.faces.get(face as usize).iter().map(|&v| welded[v as usize]).collect();
            key.sort_unstable();
            key.dedup();
            uses.entry(key).or_insert((place, 0)).1 += 1;
        }
        let mut outer: Vec<usize> =
            uses.into_values().filter(|(_, n)| n % 2 == 1).map(|(at, _)| at).collect();
        outer.sort_unstable();
        let mut faces = Faces::of_solid(points.into());
        let mut middle = (usize::MAX, [0.0; 3]);
        for place in outer {
            let (cell, ring) =
                (self.cells.list_of(place), self.faces.get(self.cells.items()[place] as usize));
            if middle.0 != cell {
                middle = (cell, self.cell_bounds(cell).center());
            }
            let positions = || ring.iter().map(|&vertex| &points[vertex as usize]);
            let outward = sub(Bounds::around(positions()).center(), middle.1);
            if dot(super::vector::ring_normal(positions().copied()), outward) < 0.0 {
                faces.push(ring.iter().rev().copied(), cell as u32);
            } else {
                faces.push(ring.iter().copied(), cell as u32);
            }
        }
        faces
    }

    pub fn cell_bounds(&self, cell: usize) -> Bounds {
        let vertices = self.cells.get(cell).iter().flat_map(|&face| self.faces.get(face as usize));
        Bounds::around(vertices.map(|&vertex| &self.vertices.points[vertex as usize]))
    }

    pub fn cell_triangles(&self, cell: usize, mut visit: impl FnMut([u32; 3])) {
        for &face in self.cells.get(cell) {
            super::pieces::triangulate(&[self.faces.get(face as usize)], &self.vertices.points, &mut visit);
        }
    }
}
