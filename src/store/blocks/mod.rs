//! The rows of `shape_blocks`: the parts into which [`crate::geometry::blocks`] splits a large shape.

mod read;
mod write;

use crate::geometry::blocks::{BlockList, PageList};
pub use write::write_large_shape;

/// The column `list`. Databases hold these numbers.
#[derive(Clone, Copy)]
enum StoredList {
    /// The plain form of a shape that has no pages, cut anywhere.
    Chunks = 0,
    VertexPages = 1,
    FacePages = 2,
    CellPages = 3,
    CellBlocks = 4,
    BodyBlocks = 5,
    Validity = 6,
}

impl StoredList {
    const COUNT: usize = 7;
}

impl From<PageList> for StoredList {
    fn from(list: PageList) -> Self {
        match list {
            PageList::Vertices => Self::VertexPages,
            PageList::Faces => Self::FacePages,
            PageList::Cells => Self::CellPages,
        }
    }
}

impl From<BlockList> for StoredList {
    fn from(list: BlockList) -> Self {
        match list {
            BlockList::Cells => Self::CellBlocks,
            BlockList::Body => Self::BodyBlocks,
        }
    }
}
