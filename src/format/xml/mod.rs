//! Reads XML leniently, as real exporters write it, and writes well-formed XML.
//!
//! Each layer uses only those before it:
//!
//! 1. `characters`, [`namespace`], [`numbers`] and `tag`: the smallest pieces.
//! 2. `write` writes markup, and `sniff` tells what a file is from its first bytes.
//! 3. `parser` reads the tags and text of one file.
//! 4. `stream` reads a whole upload, with includes and references in place.

mod characters;
pub mod namespace;
pub mod numbers;
mod parser;
mod sniff;
mod stream;
mod tag;
mod write;

pub use characters::is_space;
pub use parser::{Item, ItemForm};
pub use sniff::{has_includes, root_name};
pub use stream::{Stream, named_files};
