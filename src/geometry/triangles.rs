//! Triangles over shared vertices, and the same in a search tree.

use foldhash::HashMap;

use super::ray::{self, Nudge};
use super::tree::BoxTree;
use super::vector::{add, norm, normal, scale, sub};
use super::{Bounds, Xyz, facets};

#[derive(Clone, Default)]
pub struct TriangleMesh {
    pub vertices: Vec<Xyz>,
    pub triangles: Vec<[u32; 3]>,
}

impl TriangleMesh {
    /// A mesh of these triangles, with only the vertices that they use.
    pub fn extract<'a>(vertices: &[Xyz], triangles: impl IntoIterator<Item = &'a [u32; 3]>) -> Self {
        let mut mesh = Self::default();
        let mut renumbered: HashMap<u32, u32> = HashMap::default();
        for triangle in triangles {
            let corners = triangle.map(|vertex| {
                *renumbered.entry(vertex).or_insert_with(|| {
                    mesh.vertices.push(vertices[vertex as usize]);
                    mesh.vertices.len() as u32 - 1
                })
            });
            mesh.triangles.push(corners);
        }
        mesh
    }

    /// Takes vertices at the same position as one, and leaves out collapsed and repeated triangles.
    pub fn welded(mut self) -> Self {
        let firsts = facets::weld(&self.vertices);
        for vertex in self.triangles.as_flattened_mut() {
            *vertex = firsts[*vertex as usize];
        }
        self.triangles.retain(|triangle| !facets::is_collapsed(*triangle));
        let mut is_copy = vec![false; self.triangles.len()];
        let key = |triangle: usize| Some(facets::sorted(self.triangles[triangle]));
        facets::group(self.vertices.len(), self.triangles.len(), key, |same| {
            for &copy in &same[1..] {
                is_copy[copy as usize] = true;
            }
        });
        let mut is_copy = is_copy.into_iter();
        self.triangles.retain(|_| is_copy.next() == Some(false));
        self
    }

    pub fn append(&mut self, other: &Self) {
        let offset = self.vertices.len() as u32;
        self.vertices.extend_from_slice(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|vertex| vertex + offset)));
    }

    pub fn area(&self) -> f64 {
        area(&self.vertices, &self.triangles)
    }

    pub fn corners(&self, triangle: usize) -> [Xyz; 3] {
        corners(&self.vertices, self.triangles[triangle])
    }
}

pub fn corners(vertices: &[Xyz], triangle: [u32; 3]) -> [Xyz; 3] {
    triangle.map(|vertex| vertices[vertex as usize])
}

pub fn area(vertices: &[Xyz], triangles: &[[u32; 3]]) -> f64 {
    triangles.iter().map(|&triangle| norm(normal(corners(vertices, triangle)))).sum::<f64>() / 2.0
}

/// Point number `step` of a sequence that spreads evenly over a triangle, and never falls on a round
/// position.
pub fn point_on([a, b, c]: [Xyz; 3], step: usize) -> Xyz {
    let mut s = (0.31 + step as f64 * 0.754_877_666_246_693).fract();
    let mut t = (0.37 + step as f64 * 0.569_840_290_998_053).fract();
    if s + t > 1.0 {
        s = 1.0 - s;
        t = 1.0 - t;
    }
    add(a, add(scale(sub(b, a), s), scale(sub(c, a), t)))
}

/// `count` points on the triangles, spread evenly over the area that they show along an axis.
/// There are none if they show no area.
pub fn sample_points(vertices: &[Xyz], triangles: &[[u32; 3]], axis: usize, count: usize) -> Vec<Xyz> {
    let shown = |triangle: [u32; 3]| normal(corners(vertices, triangle))[axis].abs();
    let total: f64 = triangles.iter().map(|&triangle| shown(triangle)).sum();
    let mut points = Vec::with_capacity(count);
    let mut passed = 0.0;
    for &triangle in triangles {
        passed += shown(triangle);
        while points.len() < count && (points.len() as f64 + 0.5) * total < passed * count as f64 {
            points.push(point_on(corners(vertices, triangle), points.len()));
        }
    }
    points
}

/// Where a line along an axis passes through a triangle.
pub struct Crossing {
    /// The coordinate on that axis.
    pub at: f64,
    pub triangle: usize,
    /// 1 if the triangle faces along the axis, and -1 if against it.
    pub facing: i32,
}

pub struct TriangleTree {
    pub mesh: TriangleMesh,
    pub tree: BoxTree,
}

impl TriangleTree {
    pub fn new(mesh: TriangleMesh) -> Self {
        let tree = BoxTree::new(mesh.triangles.len(), |triangle| Bounds::around(&mesh.corners(triangle)));
        Self { mesh, tree }
    }

    pub fn bounds(&self) -> Bounds {
        self.tree.bounds()
    }

    /// The triangles whose boxes pass the test, in the mesh's order, so that no answer depends on the tree.
    pub fn find(&self, test: &impl Fn(&Bounds) -> bool) -> Vec<usize> {
        let mut found = Vec::new();
        self.tree.search(test, &mut |triangle| {
            if test(&Bounds::around(&self.mesh.corners(triangle))) {
                found.push(triangle);
            }
        });
        found.sort_unstable();
        found
    }

    /// Where the line through `point` along an axis meets the triangles, greatest coordinate first.
    pub fn crossings(&self, point: Xyz, axis: usize, nudge: Nudge) -> Vec<Crossing> {
        let mut line = Bounds { min: point, max: point };
        line.min[axis] = f64::NEG_INFINITY;
        line.max[axis] = f64::INFINITY;
        let [u, v, _] = ray::upright(point, axis);
        let mut crossings = Vec::new();
        self.tree.search(&|bounds| bounds.intersects(&line), &mut |triangle| {
            let corners = self.mesh.corners(triangle).map(|corner| ray::upright(corner, axis));
            if let Some(hit) = ray::pierce(corners, [u, v], nudge) {
                crossings.push(Crossing { at: hit.z, triangle, facing: hit.facing });
            }
        });
        crossings.sort_by(|a, b| b.at.total_cmp(&a.at));
        crossings
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.mesh.vertices) + size_of_val(&*self.mesh.triangles) + self.tree.bytes()
    }
}
