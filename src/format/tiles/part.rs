//! Some of the points, segments or triangles of one feature. A tile is a list of these.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use serde::{Deserialize, Serialize};

use super::metadata::Row;
use crate::format::glb::primitive::Mode;
use crate::geometry::vector::position_key;
use crate::geometry::{Bounds, Xyz};

// About what each takes in a compressed tile.
const BYTES_PER_VERTEX: usize = 13;
const BYTES_PER_PAINT: usize = 5;
const BYTES_PER_ELEMENT: usize = 2;

/// The seam of a vertex that no other tile has.
pub const NO_SEAM: u8 = u8::MAX;

#[derive(Serialize, Deserialize)]
pub struct TileFeature {
    pub ordinal: u32,
    /// Its position among the tileset's looks.
    pub look: u32,
    pub row: Row,
}

/// What a part's `paints` are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Paint {
    /// It has none.
    Plain,
    /// Linear RGB.
    Colors,
    /// Texture coordinates, and a 0.
    Texture,
}

#[derive(Clone)]
pub struct Part {
    pub feature: Arc<TileFeature>,
    pub mode: Mode,
    pub paint: Paint,
    pub positions: Vec<Xyz>,
    pub paints: Vec<[f32; 3]>,
    /// For each vertex, the depth of the highest split in the tree that has it on both sides. Tiles below
    /// that split must keep it, or a crack would open. Empty until the part is in a tile.
    pub seams: Vec<u8>,
    pub indices: Vec<u32>,
}

impl Part {
    pub fn new(feature: Arc<TileFeature>, mode: Mode, positions: Vec<Xyz>, indices: Vec<u32>) -> Self {
        Self { feature, mode, paint: Paint::Plain, positions, paints: Vec::new(), seams: Vec::new(), indices }
    }

    /// The vertices of each point, segment or triangle.
    pub fn elements(&self) -> std::slice::ChunksExact<'_, u32> {
        self.indices.chunks_exact(self.mode.corner_count())
    }

    pub fn centroid(&self, element: &[u32]) -> Xyz {
        let corners = element.iter().map(|&vertex| self.positions[vertex as usize]);
        // The middle of the box does not depend on the order of the corners, so that a face which two bodies
        // share goes to one tile.
        let mut bounds = Bounds::EMPTY;
        corners.for_each(|corner| bounds.include(corner));
        bounds.center()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(&self.positions)
    }

    /// About how much it adds to a tile.
    pub fn bytes(&self) -> usize {
        let vertices = self.positions.len().min(self.indices.len());
        let paints = self.paints.len().min(vertices);
        BYTES_PER_VERTEX * vertices
            + BYTES_PER_PAINT * paints
            + BYTES_PER_ELEMENT * self.elements().len()
            + self.feature.row.bytes()
    }

    fn emptied(&self) -> Self {
        Self { paint: self.paint, ..Self::new(self.feature.clone(), self.mode, Vec::new(), Vec::new()) }
    }

    /// Copies a vertex of another part, and gives its index here.
    fn push_vertex(&mut self, from: &Self, vertex: usize) -> u32 {
        self.positions.push(from.positions[vertex]);
        self.paints.extend(from.paints.get(vertex));
        self.seams.extend(from.seams.get(vertex));
        self.positions.len() as u32 - 1
    }

    /// A part of other elements on its vertices, with only those that they use.
    pub fn with_indices(&self, indices: &[u32]) -> Self {
        let mut part = self.emptied();
        // A table would cost the whole part's size for each small piece of it.
        if indices.len() < self.positions.len() / 8 {
            let mut renumbered = HashMap::with_capacity(indices.len() / 2);
            for &vertex in indices {
                let index =
                    *renumbered.entry(vertex).or_insert_with(|| part.push_vertex(self, vertex as usize));
                part.indices.push(index);
            }
            return part;
        }
        let mut renumbered = vec![None; self.positions.len()];
        for &vertex in indices {
            let index =
                *renumbered[vertex as usize].get_or_insert_with(|| part.push_vertex(self, vertex as usize));
            part.indices.push(index);
        }
        part
    }
}

pub fn bytes_of(parts: &[Part]) -> usize {
    parts.iter().map(Part::bytes).sum()
}

pub fn bounds_of(parts: &[Part]) -> Bounds {
    Bounds::union_of(parts.iter().map(Part::bounds))
}

/// Joins the parts of each feature, and gives them in the order of the features.
pub fn merge(mut parts: Vec<Part>) -> Vec<Part> {
    let key = |part: &Part| (part.feature.ordinal, part.mode, part.paint);
    parts.sort_by_key(key);
    let mut merged = Vec::new();
    let mut rest = parts.into_iter().peekable();
    while let Some(first) = rest.next() {
        let mut alike = vec![first];
        while let Some(next) = rest.next_if(|next| key(next) == key(&alike[0])) {
            alike.push(next);
        }
        if alike.len() == 1 { merged.append(&mut alike) } else { merged.push(weld(&alike)) }
    }
    merged
}

/// Takes vertices that have the same position and paint as one.
fn weld(parts: &[Part]) -> Part {
    let mut whole = parts[0].emptied();
    let mut known = HashMap::with_capacity(parts.iter().map(|part| part.positions.len()).sum());
    for part in parts {
        let mut renumbered = Vec::with_capacity(part.positions.len());
        for (vertex, &position) in part.positions.iter().enumerate() {
            let paint = part.paints.get(vertex).map(|paint| paint.map(f32::to_bits));
            let index = known
                .entry((position_key(position), paint))
                .or_insert_with(|| whole.push_vertex(part, vertex));
            renumbered.push(*index);
        }
        whole.indices.extend(part.indices.iter().map(|&vertex| renumbered[vertex as usize]));
    }
    whole
}
