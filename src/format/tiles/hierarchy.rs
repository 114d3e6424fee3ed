//! Makes the tiles from the leaves up, depth first, so that only one path of the tree is in memory.

use std::io;
use std::sync::Mutex;

use super::content::Encoder;
use super::frame::TileFrame;
use super::leaves::Leaves;
use super::part::{self, Part};
use super::tileset::Tile;
use super::tree::TILE_BYTES;
use super::{simplify, thin};
use crate::geometry::Bounds;
use crate::geometry::vector::norm;

/// A tile has the nodes this far below it as its children.
const SPLITS_PER_LEVEL: u8 = 3;
/// The children of the root are made by this many threads.
const THREADS: usize = 2;
/// A tile that lost nothing measurable still gives way to its children, once it is some screens wide.
const MIN_RELATIVE_ERROR: f64 = 1e-3;

/// Takes a tile's number and its GLB.
pub type TileSink<'a> = dyn Fn(u32, Vec<u8>) -> io::Result<()> + Sync + 'a;

struct Made {
    tile: Tile,
    parts: Vec<Part>,
}

struct Builder<'a> {
    leaves: &'a Leaves,
    frame: &'a TileFrame,
    encoder: &'a Encoder<'a>,
    sink: &'a TileSink<'a>,
}

/// None if there is nothing to draw.
pub fn build(
    leaves: &Leaves,
    frame: &TileFrame,
    encoder: &Encoder,
    sink: &TileSink,
) -> io::Result<Option<Tile>> {
    Ok(Builder { leaves, frame, encoder, sink }.make(1)?.map(|root| root.tile))
}

impl Builder<'_> {
    fn make(&self, node: u32) -> io::Result<Option<Made>> {
        let height = self.leaves.depth - node.ilog2() as u8;
        let mut tile = Tile { number: node, ..Tile::default() };
        let mut parts = Vec::new();
        let mut bounds = Bounds::EMPTY;
        if height == 0 {
            parts = self.leaves.read(node as usize - (1 << self.leaves.depth), self.frame)?;
            bounds = part::bounds_of(&parts);
        } else {
            for mut child in self.make_children(node, (height - 1) % SPLITS_PER_LEVEL + 1)? {
                tile.error = tile.error.max(child.tile.error);
                bounds = bounds.union(&child.tile.bounds());
                tile.children.push(child.tile);
                parts.append(&mut child.parts);
            }
        }
        if parts.is_empty() {
            return Ok(None);
        }
        if height > 0 {
            parts = part::merge(parts);
            tile.error +=
                reduce(&mut parts, node.ilog2() as u8).max(MIN_RELATIVE_ERROR * norm(bounds.size()));
        }
        tile.extent = [bounds.min, bounds.max];
        (self.sink)(node, self.encoder.encode(&parts)?)?;
        Ok(Some(Made { tile, parts }))
    }

    fn make_children(&self, node: u32, splits: u8) -> io::Result<Vec<Made>> {
        let waiting = Mutex::new(node << splits..(node + 1) << splits);
        let next = || waiting.lock().ok()?.next();
        let work = || -> io::Result<Vec<Made>> {
            std::iter::from_fn(next).filter_map(|child| self.make(child).transpose()).collect()
        };
        if node > 1 {
            return work();
        }
        let mut children = std::thread::scope(|scope| -> io::Result<Vec<Made>> {
            let helpers: Vec<_> = (1..THREADS).map(|_| scope.spawn(work)).collect();
            let mut children = work()?;
            for helper in helpers {
                children
                    .extend(helper.join().map_err(|_| io::Error::other("a thread making tiles panicked"))??);
            }
            Ok(children)
        })?;
        children.sort_by_key(|child| child.tile.number);
        Ok(children)
    }
}

/// Brings the parts of a tile at this depth down to the size of one. Gives how far that has moved anything.
fn reduce(parts: &mut Vec<Part>, depth: u8) -> f64 {
    let dropping_error = thin::drop_small_features(parts, TILE_BYTES / 2);
    let rows: usize = parts.iter().map(|part| part.feature.row.bytes()).sum();
    let shapes = part::bytes_of(parts) - rows;
    let share = TILE_BYTES.saturating_sub(rows).max(TILE_BYTES / 2) as f64 / shapes as f64;
    if share >= 1.0 {
        return dropping_error;
    }
    let thinning_error = thin::thin_points_and_lines(parts, share, depth);
    dropping_error + thinning_error.max(simplify::simplify_triangles(parts, share, depth))
}
