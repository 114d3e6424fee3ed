//! A large shape in parts, so that a question about it costs what its answer does.
//!
//! *Pages* hold what was submitted, in its order; documents and WKB stream from them. *Blocks* are derived.
//! Each is a small shape of its own, with cells that lie together. There are blocks of the shape's cells, and
//! blocks of the triangles of its body. A [`Directory`] has the box around each.

mod block;
mod body;
mod directory;
mod excerpt;
mod large_shape;
mod memory;
mod pages;
mod partition;
mod split;
#[cfg(test)]
mod tests;
mod window;

use super::Bounds;
pub use block::Block;
pub use directory::{BlockList, BodyDirectory, Directory};
pub use excerpt::{CellSource, ItemPositions};
pub use large_shape::{LargeShape, PartReader};
pub use memory::{AGGREGATE_LOAD_FACTOR, LOAD_FACTOR, UNPAGED_FACTOR, is_paged_kind};
pub use pages::{LoadedPages, Outline, Page, PageItems, PageList, PageVisitor, Paged};
pub use split::{Part, is_large, item_count, split};
pub use window::CornerPointWindow;

/// Says whether a box may touch what a question is about.
pub type Region<'a> = &'a dyn Fn(&Bounds) -> bool;
