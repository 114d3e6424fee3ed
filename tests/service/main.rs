//! The program as its users meet it: real processes, real HTTP, and a real database for each test.
//!
//! Tests that are marked `#[ignore]` need the standard's schemas and examples, which are not ours to ship.
//! GEO3DML_REFERENCE names the folder that has them.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod harness;

mod analysis;
mod drawings;
mod exchange;
mod intake;
mod interop;
mod operations;
mod query;
mod reading;
mod seams;
mod standard;
mod tiles;
