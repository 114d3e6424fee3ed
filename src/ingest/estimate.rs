//! How much memory an upload is expected to take.

use crate::package::{FileSlice, is_packed};

/// The buffers of the reader, the compressor and the rows on their way.
const BASE_MEMORY: u64 = 1 << 20;
/// An upload that is all one feature has been measured at 1 to 5.5 times its XML. Many features take far
/// less.
const MEMORY_PER_XML_BYTE: u64 = 4;
const TYPICAL_COMPRESSION_RATIO: u64 = 10;

pub(super) fn memory_for(content: &FileSlice) -> u64 {
    let ratio = if is_packed(content) { TYPICAL_COMPRESSION_RATIO } else { 1 };
    BASE_MEMORY + content.size() * ratio * MEMORY_PER_XML_BYTE
}
