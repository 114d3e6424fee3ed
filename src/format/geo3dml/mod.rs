//! Geo3DML, in and out. Every dialect ends here: `read` takes them all, and `write` gives either version.

mod read;
mod translate;
pub mod write;

pub use translate::notes;

pub use read::Geo3dmlFormat;
pub use translate::names::relation_kind;
