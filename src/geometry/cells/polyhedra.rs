//! Volumes whose cells have any faces.

use foldhash::HashMap;

use crate::geometry::faces::Faces;
use crate::geometry::mesh::Polyhedra;
use crate::geometry::polygon::triangulate;
use crate::geometry::vector::{dot, ring_normal, sub};
use crate::geometry::{Bounds, facets};

/// How many cells have a face, and its first place in their lists.
struct FaceUse {
    first_place: usize,
    count: u32,
}

impl Polyhedra {
    /// The faces that one cell has alone, each turned away from that cell's middle.
    pub fn outer_faces(&self) -> Faces<'_> {
        let points = &self.vertices.points;
        let mut faces = Faces::of_solid(points.into());
        let places = self.outer_places();
        for places in places.chunk_by(|&a, &b| self.cells.list_of(a) == self.cells.list_of(b)) {
            let cell = self.cells.list_of(places[0]);
            let middle = self.cell_bounds(cell).center();
            for &place in places {
                let ring = self.faces.get(self.cells.items()[place] as usize);
                let positions = ring.iter().map(|&vertex| &points[vertex as usize]);
                let outward = sub(Bounds::around(positions.clone()).center(), middle);
                if dot(ring_normal(positions.copied()), outward) < 0.0 {
                    faces.push(ring.iter().rev().copied(), cell as u32);
                } else {
                    faces.push(ring.iter().copied(), cell as u32);
                }
            }
        }
        faces
    }

    /// Where the outer faces are in the cells' lists, ascending.
    fn outer_places(&self) -> Vec<usize> {
        let welded = facets::weld(&self.vertices.points);
        // Cells may share a face by its number, or each list its own copy.
        let mut uses: HashMap<Vec<u32>, FaceUse> = HashMap::default();
        for (place, &face) in self.cells.items().iter().enumerate() {
            let ring = self.faces.get(face as usize);
            let mut key: Vec<u32> = ring.iter().map(|&vertex| welded[vertex as usize]).collect();
            key.sort_unstable();
            key.dedup();
            uses.entry(key).or_insert(FaceUse { first_place: place, count: 0 }).count += 1;
        }
        let mut places: Vec<usize> =
            uses.values().filter(|face| face.count % 2 == 1).map(|face| face.first_place).collect();
        places.sort_unstable();
        places
    }

    pub fn cell_bounds(&self, cell: usize) -> Bounds {
        let vertices = self.cells.get(cell).iter().flat_map(|&face| self.faces.get(face as usize));
        Bounds::around(vertices.map(|&vertex| &self.vertices.points[vertex as usize]))
    }

    pub fn cell_triangles(&self, cell: usize, mut visit: impl FnMut([u32; 3])) {
        for &face in self.cells.get(cell) {
            triangulate(&[self.faces.get(face as usize)], &self.vertices.points, &mut visit);
        }
    }
}
