//! What storage format 3 adds: the directory and the pages of a large shape. Its blocks are plain shapes.
//!
//! All are postcard, which stores fields by their order and variants by their position. Databases hold
//! these bytes, so a change needs a new marker for the directory, and these forms must still be read.

mod directory;
#[cfg(test)]
mod golden;
mod page;

pub use directory::{StoredDirectory, decode_directory, encode_directory};
pub use page::{decode_page, decode_validity, encode_page, encode_validity};

use super::FormError;

fn encode(form: &impl serde::Serialize, out: &mut Vec<u8>) {
    super::v1::write_postcard(form, out);
}

fn decode<'a, T: serde::Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, FormError> {
    postcard::from_bytes(bytes).map_err(|error| FormError::Shape(error.to_string()))
}
