//! Geo3DML, in and out. Every dialect ends here: `read` takes them all, and `write` gives either version.

pub mod read;
mod translate;
pub mod write;

pub use translate::names::relation_kind;
