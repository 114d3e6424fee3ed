//! Storage format 1.
//!
//! Databases hold these bytes, rows are never rewritten, and a feature's digest is a hash of them. So the
//! names, order and defaults of the forms' fields must stay as they are, even when the model's change.
//!
//! To store a new field, add it to the form with a default that is left out of the JSON, so that older rows
//! still read and unchanged features keep their digests. Then set it in the form's test in `golden/`.

mod class;
mod condition;
mod feature;
#[cfg(test)]
mod golden;
mod job;
mod material;
mod object;
mod project;
mod relation;
mod report;
mod representation;
mod scene;
mod shape;
mod spool;
mod style;
mod summary;
mod values;

pub use feature::{FeatureColumns, FeatureEncoder, decode_feature};
pub use shape::{decode_shape, encode_shape, encode_shape_in_chunks, write_postcard};
pub use spool::{spool_feature, unspool_feature};
pub use values::{
    ColumnData, PageLayout, decode_categories, decode_column_data, decode_words, encode_categories,
    encode_words,
};

/// Most forms leave a field out of their JSON while it has its default.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
