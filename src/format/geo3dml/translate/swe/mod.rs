//! SWE Common 2.0 components, which describe fields and hold their values.

mod component;
mod composite;
mod scalar;
mod text_encoding;

pub use component::{MAX_NIL_VALUES, conform, is_unit_code, nil_values};
pub use composite::value;
pub use scalar::{kind_for, parse, spell};
#[cfg(test)]
pub use text_encoding::tokens;
