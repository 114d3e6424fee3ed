//! Decides which encoding a file is in, from what it declares and from what its bytes allow.

use std::io::{self, Read};

use encoding_rs::{DecoderResult, Encoding, GB18030, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

use super::declaration::FileHead;
use super::{CHUNK_SIZE, heuristics};
use crate::package::file_slice::FileSlice;

/// How much text that is not ASCII is enough to tell a code page by.
const SAMPLE_SIZE: usize = 64 * 1024;
/// Room for a decoded chunk. No byte becomes more than one character, of four bytes at most.
const DECODED_CHUNK_SIZE: usize = 4 * CHUNK_SIZE;

#[derive(Debug, PartialEq)]
pub struct Detection {
    /// The encoding to read the file in.
    pub encoding: &'static Encoding,
    pub issue: Option<EncodingIssue>,
}

#[derive(Debug, PartialEq)]
pub enum EncodingIssue {
    /// The file is readable, but says that it is in another encoding. `declared` is worded for a message.
    Misdeclared { declared: String },
    /// No encoding fits. `offset` is where decoding first fails, in bytes of the decoded text.
    Undecodable { offset: u64 },
}

impl Detection {
    /// A file that is valid in `encoding`.
    fn readable(encoding: &'static Encoding, head: &FileHead) -> Self {
        let is_as_declared = head
            .declared_encoding()
            .is_some_and(|declared| declared == encoding || (is_utf16(declared) && is_utf16(encoding)));
        let needs_no_label = head.label().is_none() && head.proven_encoding.is_some();
        if is_as_declared || needs_no_label {
            return Self { encoding, issue: None };
        }
        let declared = head.label().unwrap_or("no encoding, which means UTF-8").into();
        Self { encoding, issue: Some(EncodingIssue::Misdeclared { declared }) }
    }

    fn undecodable(encoding: &'static Encoding, offset: u64) -> Self {
        Self { encoding, issue: Some(EncodingIssue::Undecodable { offset }) }
    }
}

fn is_utf16(encoding: &'static Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

pub fn detect_encoding(file: &FileSlice) -> io::Result<Detection> {
    let head = FileHead::read(file)?;
    if let Some(encoding) = head.proven_encoding {
        return Ok(match first_malformed(file, encoding)? {
            Some(offset) => Detection::undecodable(encoding, offset),
            None => Detection::readable(encoding, &head),
        });
    }
    let sample = non_ascii_sample(file)?;
    if !sample.is_empty() {
        return detect_from_sample(file, &head, &sample);
    }
    // A file of ASCII bytes reads the same in every encoding but this one, which has escape sequences.
    let encoding = if head.declared_encoding() == Some(ISO_2022_JP) { ISO_2022_JP } else { UTF_8 };
    Ok(Detection { encoding, issue: None })
}

/// Decides for a file that has no byte order mark, and is not all ASCII.
fn detect_from_sample(file: &FileSlice, head: &FileHead, sample: &[u8]) -> io::Result<Detection> {
    // The first bytes would have proved UTF-16, so such a declaration is left over from a conversion.
    let declared = head.declared_encoding().map(|encoding| if is_utf16(encoding) { UTF_8 } else { encoding });

    if let Some(offset) = first_malformed(file, UTF_8)? {
        if heuristics::is_damaged_utf8(sample, declared) {
            return Ok(Detection::undecodable(UTF_8, offset));
        }
    } else {
        let is_gbk_as_declared = declared == Some(GB18030)
            && !heuristics::is_surely_utf8(&String::from_utf8_lossy(sample))
            && first_malformed(file, GB18030)?.is_none();
        if !is_gbk_as_declared {
            return Ok(Detection::readable(UTF_8, head));
        }
    }

    for candidate in heuristics::candidates(sample, declared) {
        if first_malformed(file, candidate)?.is_none() {
            return Ok(Detection::readable(candidate, head));
        }
    }
    let encoding = declared.unwrap_or(UTF_8);
    let offset = first_malformed(file, encoding)?.unwrap_or(0);
    Ok(Detection::undecodable(encoding, offset))
}

/// The first texts and attribute values of the file that are not all ASCII, with spaces between them.
fn non_ascii_sample(file: &FileSlice) -> io::Result<Vec<u8>> {
    let mut file = file.clone();
    let mut chunk = Vec::with_capacity(CHUNK_SIZE);
    let mut sample = Vec::new();
    while sample.len() < SAMPLE_SIZE {
        let count = file.by_ref().take(CHUNK_SIZE as u64).read_to_end(&mut chunk)?;
        if count == 0 {
            if !chunk.is_ascii() {
                sample.append(&mut chunk);
            }
            break;
        }
        let end = end_of_whole_characters(&chunk);
        append_non_ascii_texts(&chunk[..end], &mut sample);
        chunk.drain(..end);
    }
    Ok(sample)
}

/// Where a chunk can be cut without splitting a character. The rest waits for the next chunk.
fn end_of_whole_characters(chunk: &[u8]) -> usize {
    let is_last_chunk = chunk.len() < CHUNK_SIZE;
    if is_last_chunk {
        return chunk.len();
    }
    match memchr::memrchr2(b'<', b' ', chunk) {
        None | Some(0) => chunk.len(),
        Some(at) => at,
    }
}

fn append_non_ascii_texts(xml: &[u8], sample: &mut Vec<u8>) {
    // Most chunks of a large file are only numbers, and this check is much faster than splitting.
    if xml.is_ascii() {
        return;
    }
    for text in xml.split(|byte| matches!(byte, b'<' | b'>' | b'"')) {
        if !text.is_ascii() {
            sample.extend_from_slice(text);
            sample.push(b' ');
        }
    }
}

/// The offset in the decoded text of the first bytes that the encoding does not allow.
///
/// A character that the end of the file cuts is left for the XML reader, which reports a cut-off file.
fn first_malformed(file: &FileSlice, encoding: &'static Encoding) -> io::Result<Option<u64>> {
    let mut file = file.clone();
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let mut input = vec![0; CHUNK_SIZE];
    let mut output = vec![0; DECODED_CHUNK_SIZE];
    let mut offset = 0;
    loop {
        let count = file.read(&mut input)?;
        if count == 0 {
            return Ok(None);
        }
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&input[..count], &mut output, false);
        offset += written as u64;
        if matches!(result, DecoderResult::Malformed(..)) {
            return Ok(Some(offset));
        }
    }
}
