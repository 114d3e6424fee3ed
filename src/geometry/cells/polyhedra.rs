//! Volumes whose cells have any faces.

use foldhash::HashMap;

use crate::geometry::faces::Faces;
use crate::geometry::facets::{self, DisjointSets};
use crate::geometry::mesh::Polyhedra;
use crate::geometry::polygon::triangulate;
use crate::geometry::triangles::TriangleMesh;
use crate::geometry::vector::{add, dot, ring_normal, sub};
use crate::geometry::{Bounds, Xyz};

/// How many cells may list one face. Otherwise a few bytes could ask for a large face any number of times.
const MAX_USES: u8 = 8;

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

    /// The boundary of all cells together, wound outward. Faces cancel only between cells on their two sides.
    /// None unless every cell closes.
    pub fn outward_triangles(&self) -> Option<TriangleMesh> {
        let points = &self.vertices.points;
        let welded = facets::weld(points);
        // Each distinct face as a ring that runs in direction 1, and how many more cells wind it so than not.
        let mut faces: HashMap<Vec<u32>, (Vec<u32>, i32)> = HashMap::default();
        let mut uses = vec![0u8; self.faces.len()];
        for cell in self.cells.iter() {
            let mut rings = Vec::new();
            for &face in cell {
                uses[face as usize] += 1;
                if uses[face as usize] > MAX_USES {
                    return None;
                }
                let mut ring: Vec<u32> =
                    self.faces.get(face as usize).iter().map(|&v| welded[v as usize]).collect();
                ring.dedup();
                rings.push(ring);
            }
            for mut ring in wind_outward(rings, points)? {
                let direction = facets::direction(&ring);
                if direction < 0 {
                    ring.reverse();
                }
                let mut key = ring.clone();
                key.sort_unstable();
                key.dedup();
                faces.entry(key).or_insert((ring, 0)).1 += direction;
            }
        }

        let mut outer: Vec<(Vec<u32>, i32)> =
            faces.into_values().filter(|&(_, balance)| balance != 0).collect();
        outer.sort_unstable();
        let mut triangles = Vec::new();
        for (ring, balance) in outer {
            triangulate(&[&ring], points, &mut |[a, b, c]| {
                let outward = if balance > 0 { [a, b, c] } else { [c, b, a] };
                triangles.extend(std::iter::repeat_n(outward, balance.unsigned_abs() as usize));
            });
        }
        Some(TriangleMesh::extract(points, &triangles))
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

/// Winds one cell's faces alike across their edges, and then outward. None unless each edge has two faces.
fn wind_outward(mut rings: Vec<Vec<u32>>, points: &[Xyz]) -> Option<Vec<Vec<u32>>> {
    // Each edge with its lesser vertex first, its face, and whether the face runs that way.
    let mut edges = Vec::new();
    for (face, ring) in rings.iter().enumerate() {
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            if from != to {
                edges.push((facets::sorted([from, to]), face as u32, from < to));
            }
        }
    }
    edges.sort_unstable();
    // Member `2f` is face `f` as it is, and `2f + 1` the same reversed. Those that wind alike are united.
    let mut alike = DisjointSets::new(2 * rings.len());
    for same in edges.chunk_by(|(a, ..), (b, ..)| a == b) {
        let &[(_, first, is_forward), (_, second, is_also_forward)] = same else { return None };
        let flip = u32::from(is_forward == is_also_forward);
        alike.union(2 * first, 2 * second + flip);
        alike.union(2 * first + 1, 2 * second + 1 - flip);
    }
    let origin = points[*rings.first()?.first()? as usize];
    let mut volume = 0.0;
    for (face, ring) in rings.iter_mut().enumerate() {
        match [0, 1].map(|flip| alike.find(2 * face as u32 + flip) == 0) {
            [true, false] => {}
            [false, true] => ring.reverse(),
            _ => return None,
        }
        let positions = ring.iter().map(|&vertex| points[vertex as usize]);
        let sum = positions.clone().fold([0.0; 3], |sum, at| add(sum, sub(at, origin)));
        volume += dot(sum, ring_normal(positions)) / ring.len() as f64;
    }
    if volume < 0.0 {
        for ring in &mut rings {
            ring.reverse();
        }
    }
    Some(rings)
}
