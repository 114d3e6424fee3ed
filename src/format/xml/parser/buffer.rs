//! Buffers a file's text as `str`, and stops reading at a limit so that no single token grows without bound.

use std::io::{self, BufRead, Read};

const MIN_CAPACITY: u64 = 16;
const MAX_CAPACITY: u64 = 128 * 1024;
/// Decoding to UTF-8 turns one byte into at most this many.
const MAX_DECODED_GROWTH: u64 = 3;

pub struct TextBuffer {
    /// Each read from it must give whole UTF-8 characters.
    input: Box<dyn Read>,
    capacity: usize,
    text: String,
    /// How much of `text` has been consumed.
    consumed: usize,
    total_read: u64,
    /// Once more than this many bytes have been read, refilling fails with `FileTooLarge`.
    pub max_offset: u64,
}

impl TextBuffer {
    /// `file_size` is the size before decoding. It keeps the buffer of a small file small.
    pub fn of_file(input: Box<dyn Read>, file_size: u64) -> Self {
        let capacity = file_size.saturating_mul(MAX_DECODED_GROWTH).clamp(MIN_CAPACITY, MAX_CAPACITY);
        let capacity = capacity as usize;
        Self { input, capacity, text: String::new(), consumed: 0, total_read: 0, max_offset: 0 }
    }

    pub fn of_text(text: String) -> Self {
        Self { text, ..Self::of_file(Box::new(io::empty()), 0) }
    }

    /// What is buffered and not yet consumed. It may be empty before the end of the file.
    #[inline]
    pub fn unconsumed(&self) -> &str {
        self.text.get(self.consumed..).unwrap_or_default()
    }

    /// Reads on until `count` bytes are unconsumed, or the file ends.
    pub fn look_ahead(&mut self, count: usize) -> io::Result<()> {
        while self.unconsumed().len() < count {
            let rest = self.unconsumed().to_owned();
            self.read_next()?;
            let is_at_end = self.text.is_empty();
            self.text.insert_str(0, &rest);
            if is_at_end {
                break;
            }
        }
        Ok(())
    }

    fn refill(&mut self) -> io::Result<()> {
        if self.total_read > self.max_offset {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.read_next()
    }

    /// Replaces the text by what follows it in the file.
    fn read_next(&mut self) -> io::Result<()> {
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        self.consumed = 0;
        bytes.resize(self.capacity, 0);
        let count = self.input.read(&mut bytes)?;
        bytes.truncate(count);
        self.total_read += count as u64;
        self.text = String::from_utf8(bytes).map_err(io::Error::other)?;
        Ok(())
    }
}

impl BufRead for TextBuffer {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.text.len() {
            self.refill()?;
        }
        Ok(&self.text.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
    }
}

impl Read for TextBuffer {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
