//! The index of a class's features: by place, by id, by name and by every field.
//!
//! A revision never changes, so its index is packed once, at upload, into pages of neighbouring entries. That
//! takes a few hundred rows where B-tree, GiST and GIN indexes take an insertion for each feature and field,
//! and searching it needs no statistics. Features are indexed in bands of consecutive ordinals, so that a page
//! of results touches only the bands that it comes from.
//!
//! The index may name features that do not match, and never leaves out one that does.

mod build;
mod search;

pub use build::IndexBuilder;
pub use search::Plan;

use crate::filter::Scalar;

pub const BAND: u32 = 1 << 16;

const PLACE: u32 = 0;
const ID: u32 = 1;
const NAME: u32 = 2;
/// The dimension of the first field. The others follow.
const FIELDS: u32 = 3;

/// An entry of a page by place: six singles, rounded outward, and an ordinal. All little-endian.
const PLACE_ENTRY: usize = 28;
/// An entry of a page by key: the key and an ordinal.
const KEY_ENTRY: usize = 12;

/// Stored, so it must never change.
pub fn text_key(text: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(text.as_bytes())
}

/// Numbers and times keep their order. Text is hashed, so it can only be found by equality.
fn key(value: &Scalar) -> Option<u64> {
    let ordered = |number: f64| {
        let bits = (number + 0.0).to_bits();
        if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }
    };
    match value {
        Scalar::Text(text) => Some(text_key(text)),
        Scalar::Number(number) => Some(ordered(*number)),
        Scalar::Time(micros) => Some(ordered(*micros as f64)),
        Scalar::Boolean(value) => Some(u64::from(*value)),
        Scalar::Null | Scalar::Other => None,
    }
}
