//! Writes the parts of a large shape.

use std::io;

use xxhash_rust::xxh3::Xxh3;

use super::StoredList;
use crate::geometry::Geometry;
use crate::geometry::blocks::{self, Outline, Part};
use crate::geometry::solid::Body;
use crate::store::Result;
use crate::store::cache::ShapeKey;
use crate::store::copy::CopyWriter;
use crate::store::forms::{self, StoredDirectory};
use crate::store::tables::ShapeBlockRow;

/// Negative levels leave out the entropy coding, which gains little on doubles and takes most of the time.
const COMPRESSION_LEVEL: i32 = -1;

pub struct WrittenShape {
    /// What goes in the shape's row of `geometries`.
    pub directory: Vec<u8>,
    /// The size and the hash of the shape's plain form, as if it were stored whole.
    pub bytes: u64,
    pub digest: u64,
}

struct PartWriter<'a> {
    key: ShapeKey,
    rows: &'a mut CopyWriter,
    compressor: zstd::bulk::Compressor<'static>,
    /// How many rows each list has.
    counts: [u32; StoredList::COUNT],
}

impl PartWriter<'_> {
    fn write(&mut self, list: StoredList, bytes: &[u8]) -> io::Result<()> {
        let ShapeKey { feature, position } = self.key;
        let number = self.counts[list as usize];
        self.counts[list as usize] += 1;
        let data = &self.compressor.compress(bytes)?;
        Ok(self.rows.write_row(&ShapeBlockRow { feature, position, list: list as u32, number, data })?)
    }
}

/// `digest` is that of the feature so far. With no `body`, questions about the body will read the whole
/// shape.
pub fn write_large_shape(
    key: ShapeKey,
    geometry: &Geometry,
    body: Option<&Body>,
    block_size: usize,
    digest: u64,
    rows: &mut CopyWriter,
) -> Result<WrittenShape> {
    let compressor = zstd::bulk::Compressor::new(COMPRESSION_LEVEL)?;
    let mut writer = PartWriter { key, rows, compressor, counts: [0; StoredList::COUNT] };

    let has_pages = Outline::of(geometry).is_some();
    let mut hasher = Xxh3::with_seed(digest);
    let mut bytes = 0;
    forms::encode_shape_in_chunks(geometry, &mut |chunk| {
        hasher.update(chunk);
        bytes += chunk.len() as u64;
        if has_pages { Ok(()) } else { writer.write(StoredList::Chunks, chunk) }
    })?;

    let mut buffer = Vec::new();
    let directory = blocks::split(geometry, body, block_size, &mut |part| {
        buffer.clear();
        let list = encode_part(&part, &mut buffer);
        writer.write(list, &buffer)
    })?;

    let stored =
        StoredDirectory { directory, bytes, chunk_count: writer.counts[StoredList::Chunks as usize] };
    let mut directory = Vec::new();
    forms::encode_directory(&stored, &mut directory);
    Ok(WrittenShape { directory, bytes, digest: hasher.digest() })
}

/// Appends the part to `out`, and gives the list that it belongs to.
fn encode_part(part: &Part, out: &mut Vec<u8>) -> StoredList {
    match *part {
        Part::Page(list, page) => {
            forms::encode_page(page, out);
            list.into()
        }
        Part::Block(list, excerpt) => {
            forms::encode_shape(excerpt, out);
            list.into()
        }
        Part::Validity(valid) => {
            forms::encode_validity(valid, out);
            StoredList::Validity
        }
    }
}
