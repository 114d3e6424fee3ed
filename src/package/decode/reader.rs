//! Reads a file of a known encoding as UTF-8.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding};

use super::CHUNK_SIZE;
use crate::package::file_slice::FileSlice;

/// A file's text as UTF-8, without a byte order mark.
pub struct Utf8Reader {
    file: FileSlice,
    decoder: Decoder,
    input: Vec<u8>,
    /// How much of `input` has been decoded.
    consumed: usize,
}

impl Utf8Reader {
    pub fn new(file: FileSlice, encoding: &'static Encoding) -> Self {
        Self { file, decoder: encoding.new_decoder_with_bom_removal(), input: Vec::new(), consumed: 0 }
    }

    /// Replaces `input` with the next chunk, which is empty at the end of the file.
    fn refill(&mut self) -> io::Result<()> {
        // An upload may have very many small files, which must not each cost a whole chunk.
        self.input.resize(CHUNK_SIZE.min(self.file.size() as usize), 0);
        let count = self.file.read(&mut self.input)?;
        self.input.truncate(count);
        self.consumed = 0;
        Ok(())
    }
}

impl Read for Utf8Reader {
    /// The buffer must have room for a character, which is four bytes.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if self.consumed == self.input.len() {
                self.refill()?;
                if self.input.is_empty() {
                    return Ok(0);
                }
            }
            let (_, read, written, _) =
                self.decoder.decode_to_utf8(&self.input[self.consumed..], buffer, false);
            self.consumed += read;
            // Input that ends inside a character gives no output yet, and 0 would mean the end of the file.
            if written > 0 || read == 0 {
                return Ok(written);
            }
        }
    }
}
