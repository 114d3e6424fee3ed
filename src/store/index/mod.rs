//! The index of a class's features: by place, by id, by name and by every field.
//!
//! A revision never changes, so its index is packed once, at upload, into pages of neighbouring entries.
//! That takes a few hundred rows where B-tree, GiST and GIN indexes take an insertion for each feature and
//! field, and searching it needs no statistics. Features are indexed in bands of consecutive ordinals, so
//! that a page of results touches only the bands that it comes from.
//!
//! The index may name features that do not match, and never leaves out one that does.

mod build;
mod fetch;
mod layout;
mod plan;
mod search;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use build::IndexBuilder;
pub use layout::text_key;
pub use plan::IndexPlan;

use crate::model::position::OrdinalRange;

/// How many consecutive ordinals make a band. Stored pages depend on it.
pub const BAND_SIZE: u32 = 1 << 16;

/// The bands that hold these ordinals.
pub fn bands(ordinals: OrdinalRange) -> Range<u32> {
    if ordinals.is_empty() {
        return 0..0;
    }
    ordinals.start.get() / BAND_SIZE..ordinals.end.get().div_ceil(BAND_SIZE)
}
