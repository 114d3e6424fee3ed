//! Translates between the model and the parts of a document that are small enough to be held as trees.
//!
//! Reading and writing of each part are side by side, because each must undo the other.

pub mod carry;
pub mod content;
pub mod filter;
mod findings;
mod leaf;
pub mod library;
pub mod material;
pub mod metadata;
pub mod model_kind;
pub mod names;
pub mod notes;
pub mod number_notes;
pub mod scene;
pub mod stand_in;
pub mod swe;
pub mod symbolizer;
mod texture;

pub use findings::{PendingFindings, kept_message};
