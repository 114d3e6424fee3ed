//! Sorts elements into the leaves of the tree, and finds the vertices that neighbouring tiles share.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use foldhash::HashMap;

use super::frame::TileFrame;
use super::part::{self, NO_SEAM, Part};
use super::spool::Spool;
use super::tree::Tree;
use crate::format::glb::primitive::Mode;
use crate::geometry::vector::position_key;

pub struct Leaves {
    /// A list for each leaf.
    spool: Spool,
    /// The number of splits above a leaf.
    pub depth: u8,
    /// [`Part::seams`], by stored position.
    seams: HashMap<[u64; 3], u8>,
}

/// An element goes to the leaf of its centroid. A vertex that two leaves share lies outside one of them, so
/// the seams are among the vertices that stick out of their element's leaf.
pub fn sort_into_leaves(all: Spool, tree: &Tree, scratch: &Path) -> io::Result<Leaves> {
    if tree.leaf_count() == 1 {
        return Ok(Leaves { spool: all, depth: 0, seams: HashMap::default() });
    }
    let mut spool = Spool::new(scratch, tree.leaf_count());
    let mut seams: HashMap<[u64; 3], u8> = HashMap::default();
    all.for_each(0, |part| {
        let vertex_leaves: Vec<usize> =
            part.positions.iter().map(|&position| tree.leaf_of(position)).collect();
        if vertex_leaves.iter().all(|&leaf| leaf == vertex_leaves[0]) {
            return spool.push(vertex_leaves[0], &part);
        }
        let mut pieces: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
        for element in part.elements() {
            let mut leaf = vertex_leaves[element[0] as usize];
            if element.iter().any(|&vertex| vertex_leaves[vertex as usize] != leaf) {
                leaf = tree.leaf_of(part.centroid(element));
            }
            pieces.entry(leaf).or_default().extend_from_slice(element);
            for &vertex in element {
                let own_leaf = vertex_leaves[vertex as usize];
                if own_leaf != leaf {
                    let seam = seams.entry(position_key(part.positions[vertex as usize])).or_insert(NO_SEAM);
                    *seam = tree.depth_between(leaf, own_leaf).min(*seam);
                }
            }
        }
        pieces.iter().try_for_each(|(&leaf, indices)| spool.push(leaf, &part.with_indices(indices)))
    })?;
    Ok(Leaves { spool, depth: tree.depth(), seams })
}

impl Leaves {
    /// A leaf's parts, in the coordinates of the frame.
    pub fn read(&self, leaf: usize, frame: &TileFrame) -> io::Result<Vec<Part>> {
        let mut parts = Vec::new();
        self.spool.for_each(leaf, |part| {
            parts.push(part);
            Ok(())
        })?;
        let mut parts = part::merge(parts);
        for part in &mut parts {
            for position in &mut part.positions {
                part.seams.push(self.seams.get(&position_key(*position)).copied().unwrap_or(NO_SEAM));
                *position = frame.position(*position);
            }
            if frame.is_mirrored && part.mode == Mode::Triangles {
                part.indices.chunks_mut(3).for_each(<[u32]>::reverse);
            }
        }
        Ok(parts)
    }
}
