//! What is left of a piece of a shape, and where in the whole each of its vertices and elements comes from.

use foldhash::HashMap;

use super::cutter::{Cutter, Origin};
use crate::geometry::Geometry;
use crate::geometry::mesh::{Mesh, MeshKind};
use crate::geometry::triangles::TriangleMesh;

pub struct Fragment {
    pub geometry: Geometry,
    pub sources: Sources,
}

/// A vertex of the whole, and its share in one of the part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    pub vertex: usize,
    pub weight: f64,
}

#[derive(Default)]
pub struct Sources {
    /// The shares of each vertex in turn. A vertex that lies on no face of the whole has none.
    pub shares: Vec<Share>,
    /// Where each vertex's shares end.
    ends: Vec<usize>,
    /// For each point, edge or face, the point, edge, face or cell of the whole that it is part of.
    pub elements: Vec<Option<usize>>,
}

impl Sources {
    pub fn push_vertex(&mut self, shares: impl IntoIterator<Item = Share>) {
        self.shares.extend(shares);
        self.ends.push(self.shares.len());
    }

    pub(super) fn push_cut_vertex(&mut self, cutter: &Cutter, vertex: u32) {
        self.add_shares(cutter, vertex, 1.0);
        self.ends.push(self.shares.len());
    }

    fn add_shares(&mut self, cutter: &Cutter, vertex: u32, weight: f64) {
        match cutter.vertices[vertex as usize].origin {
            Origin::Untraced => {}
            Origin::Between { ends, along } => {
                self.add_shares(cutter, ends[0], weight * (1.0 - along));
                self.add_shares(cutter, ends[1], weight * along);
            }
            Origin::Source(vertex) => {
                let start = self.ends.last().copied().unwrap_or(0);
                match self.shares[start..].iter_mut().find(|share| share.vertex == vertex) {
                    Some(share) => share.weight += weight,
                    None => self.shares.push(Share { vertex, weight }),
                }
            }
        }
    }

    /// For each vertex, its run of `shares`.
    pub fn vertices(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        std::iter::once(&0).chain(&self.ends).zip(&self.ends).map(|(&start, &end)| start..end)
    }

    pub fn renumber(&mut self, vertex: impl Fn(usize) -> usize, element: impl Fn(usize) -> usize) {
        for share in &mut self.shares {
            share.vertex = vertex(share.vertex);
        }
        for number in self.elements.iter_mut().flatten() {
            *number = element(*number);
        }
    }

    pub fn append(&mut self, other: Self) {
        if self.ends.is_empty() && self.elements.is_empty() {
            *self = other;
            return;
        }
        let offset = self.shares.len();
        self.shares.extend(other.shares);
        self.ends.extend(other.ends.iter().map(|end| end + offset));
        self.elements.extend(other.elements);
    }
}

/// Gathers triangles into a TIN.
#[derive(Default)]
pub struct TinBuilder {
    pub mesh: TriangleMesh,
    pub sources: Sources,
    /// The numbers here of the vertices of the cutter that is being read.
    numbers: HashMap<u32, u32>,
}

impl TinBuilder {
    /// Must be called before triangles come from another cutter, or from one that has been cleared.
    pub(super) fn forget_cutter(&mut self) {
        self.numbers.clear();
    }

    pub(super) fn push(&mut self, cutter: &Cutter, triangle: [u32; 3], element: Option<usize>) {
        let corners = triangle.map(|vertex| {
            *self.numbers.entry(vertex).or_insert_with(|| {
                self.mesh.vertices.push(cutter.at(vertex));
                self.sources.push_cut_vertex(cutter, vertex);
                self.mesh.vertices.len() as u32 - 1
            })
        });
        self.mesh.triangles.push(corners);
        self.sources.elements.push(element);
    }

    /// Of triangles that are not traced to the whole.
    pub fn untraced(mesh: TriangleMesh) -> Self {
        let ends = vec![0; mesh.vertices.len()];
        let sources = Sources { shares: Vec::new(), ends, elements: vec![None; mesh.triangles.len()] };
        Self { mesh, sources, numbers: HashMap::default() }
    }

    pub fn append(&mut self, other: Self) {
        if self.mesh.triangles.is_empty() {
            *self = other;
        } else {
            self.mesh.append(&other.mesh);
            self.sources.append(other.sources);
        }
    }

    /// None if there are no triangles. A `flat` TIN is written with two coordinates.
    pub fn finish(self, flat: bool) -> Option<Fragment> {
        if self.mesh.triangles.is_empty() {
            return None;
        }
        let mut tin = Mesh::new(MeshKind::Tin);
        tin.vertices.points = self.mesh.vertices;
        tin.vertices.flat = flat;
        tin.corners = self.mesh.triangles.into_flattened();
        Some(Fragment { geometry: Geometry::Mesh(Box::new(tin)), sources: self.sources })
    }
}
