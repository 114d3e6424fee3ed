//! A large shape in parts: pages that keep the submitted order, and blocks of cells that lie together.

mod excerpt;

use super::Bounds;
pub use excerpt::{CellSource, ItemPositions};

/// Says whether a box may touch what a question is about.
pub type Region<'a> = &'a dyn Fn(&Bounds) -> bool;
