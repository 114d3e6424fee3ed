//! An HTTP service for repositories of 3D geological models in Geo3DML.
//!
//! The product is the `geo3dml` program and its HTTP interface. The library offers only [`run`].
//! Each module depends only on those declared before it; docs/architecture.md tells what each is for.

mod memory;

mod geometry;

mod filter;

mod model;

mod package;

mod format;

mod analysis;
mod validate;

mod store;

mod ingest;

mod api;
mod cli;

pub use cli::run;
