//! Polygons over shared vertices: a surface, or the outside of a volume.

use std::borrow::Cow;

use super::mesh::IndexLists;
use super::polygon::{Untangled, triangulate, untangle};
use super::vector::ring_normal;
use super::{Path, Xyz};

/// Rings do not repeat their first vertex.
#[derive(Default)]
pub struct Faces<'a> {
    pub vertices: Cow<'a, [Xyz]>,
    rings: IndexLists,
    polygons: Vec<Face>,
    /// Whether these are the boundary of something that the shape declares to be a solid.
    pub solid: bool,
}

#[derive(Clone, Copy)]
struct Face {
    first_ring: u32,
    /// The face or cell of the shape that the polygon belongs to.
    owner: u32,
}

impl<'a> Faces<'a> {
    pub fn of_solid(vertices: Cow<'a, [Xyz]>) -> Self {
        Self { vertices, solid: true, ..Self::default() }
    }

    /// Each triangle is a cell of the shape.
    pub fn of_triangles(vertices: Cow<'a, [Xyz]>, triangles: &[[u32; 3]]) -> Self {
        let cells = 0..triangles.len() as u32;
        let ends = cells.clone().map(|cell| 3 * (cell + 1)).collect();
        let rings = IndexLists::from_parts(triangles.as_flattened().to_vec(), ends);
        let polygons = cells.map(|cell| Face { first_ring: cell, owner: cell }).collect();
        Self { vertices, rings, polygons, solid: false }
    }

    pub fn len(&self) -> usize {
        self.polygons.len()
    }

    pub fn is_empty(&self) -> bool {
        self.polygons.is_empty()
    }

    /// Adds a polygon with no holes, unless it has under three corners.
    pub fn push(&mut self, ring: impl ExactSizeIterator<Item = u32>, owner: u32) {
        if ring.len() >= 3 {
            self.polygons.push(Face { first_ring: self.rings.len() as u32, owner });
            self.rings.push(ring);
        }
    }

    /// Adds a polygon with vertices of its own, as the shape's next face.
    pub fn push_paths(&mut self, rings: &[Path]) {
        self.push_positions(rings.iter().map(|ring| &ring.points[..]), self.len() as u32);
    }

    /// Rings with under three corners are left out, and a polygon whose outer ring is one of them.
    fn push_positions<'r>(&mut self, rings: impl Iterator<Item = &'r [Xyz]>, owner: u32) {
        for (index, ring) in rings.enumerate() {
            let is_closed = ring.len() > 1 && ring.first() == ring.last();
            let start = self.vertices.len() as u32;
            let corners = start..start + ring.len() as u32 - u32::from(is_closed);
            self.vertices.to_mut().extend(ring);
            match (index, corners.len()) {
                (0, ..3) => return,
                (0, _) => self.push(corners, owner),
                (_, ..3) => {}
                _ => self.rings.push(corners),
            }
        }
    }

    pub fn append(&mut self, other: &Faces) {
        let vertex_offset = self.vertices.len() as u32;
        let ring_offset = self.rings.len() as u32;
        let owner_offset = self.len() as u32;
        self.vertices.to_mut().extend_from_slice(&other.vertices);
        for ring in other.rings.iter() {
            self.rings.push(ring.iter().map(|vertex| vertex + vertex_offset));
        }
        for face in &other.polygons {
            self.polygons
                .push(Face { first_ring: face.first_ring + ring_offset, owner: face.owner + owner_offset });
        }
    }

    /// The outer ring of a polygon, then its holes.
    pub fn polygon(&self, polygon: usize) -> impl ExactSizeIterator<Item = &[u32]> {
        let start = self.polygons[polygon].first_ring as usize;
        let end = self.polygons.get(polygon + 1).map_or(self.rings.len(), |next| next.first_ring as usize);
        (start..end).map(|ring| self.rings.get(ring))
    }

    /// The face or cell of the shape that a polygon belongs to.
    pub fn owner(&self, polygon: usize) -> u32 {
        self.polygons[polygon].owner
    }

    /// If these are a level surface, has outer rings run anticlockwise from above, and holes clockwise.
    pub fn turn_upward_if_level(&mut self, is_mirrored: bool) {
        if self.solid || self.vertices.iter().any(|at| at[2] != self.vertices[0][2]) {
            return;
        }
        let mut outer_rings = self.polygons.iter().map(|face| face.first_ring as usize).peekable();
        for ring in 0..self.rings.len() {
            let is_outer = outer_rings.next_if_eq(&ring).is_some();
            let corners = self.rings.get(ring).iter().map(|&vertex| self.vertices[vertex as usize]);
            let [_, _, up] = ring_normal(corners);
            if up != 0.0 && (up > 0.0) != (is_outer != is_mirrored) {
                self.rings.reverse(ring);
            }
        }
    }

    pub fn is_triangulated(&self) -> bool {
        self.rings.len() == self.len() && self.rings.items().len() == 3 * self.len()
    }

    /// Calls `visit` with each triangle and the face or cell that it belongs to.
    pub fn for_each_triangle(&self, mut visit: impl FnMut([u32; 3], u32)) {
        let mut rings = Vec::new();
        for (polygon, face) in self.polygons.iter().enumerate() {
            rings.clear();
            rings.extend(self.polygon(polygon));
            triangulate(&rings, &self.vertices, &mut |triangle| visit(triangle, face.owner));
        }
    }

    pub fn triangles(&self) -> Cow<'_, [[u32; 3]]> {
        if self.is_triangulated() {
            return self.rings.items().as_chunks().0.into();
        }
        let mut triangles = Vec::with_capacity(self.len() * 2);
        self.for_each_triangle(|triangle, _| triangles.push(triangle));
        triangles.into()
    }

    /// Replaces each polygon whose outline crosses itself by its lobes, so that its triangles cover just what
    /// is inside it. Gives where each of those outlines crosses.
    pub fn untangle(&mut self) -> Vec<Xyz> {
        if self.is_triangulated() {
            return Vec::new();
        }
        let mut tangled: Vec<(usize, Untangled)> = Vec::new();
        for polygon in 0..self.len() {
            let rings: Vec<&[u32]> = self.polygon(polygon).collect();
            if let Some(lobes) = untangle(&rings, &self.vertices) {
                tangled.push((polygon, lobes));
            }
        }
        let crossings = tangled.iter().map(|(_, lobes)| lobes.crossing).collect();
        if !tangled.is_empty() {
            self.replace(tangled);
        }
        crossings
    }

    fn replace(&mut self, tangled: Vec<(usize, Untangled)>) {
        let mut old = std::mem::take(self);
        self.vertices = std::mem::take(&mut old.vertices);
        self.solid = old.solid;
        let mut tangled = tangled.into_iter().peekable();
        for (polygon, face) in old.polygons.iter().enumerate() {
            if let Some((_, lobes)) = tangled.next_if(|(index, _)| *index == polygon) {
                for rings in &lobes.polygons {
                    self.push_positions(rings.iter().map(Vec::as_slice), face.owner);
                }
                continue;
            }
            self.polygons.push(Face { first_ring: self.rings.len() as u32, owner: face.owner });
            for ring in old.polygon(polygon) {
                self.rings.push(ring.iter().copied());
            }
        }
    }
}
