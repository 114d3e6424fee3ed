//! A file's text, buffered as `str`, which stops a single event from growing without bound.

use std::io::{self, BufRead, Read};

const BUFFER: u64 = 1 << 17;

pub struct Source {
    /// It gives whole characters.
    more: Box<dyn Read>,
    capacity: usize,
    text: String,
    consumed: usize,
    read: u64,
    /// Nothing more is read once this many bytes have been.
    pub deadline: u64,
}

impl Source {
    pub fn decoding(more: Box<dyn Read>, size: u64) -> Self {
        let capacity = size.saturating_mul(3).clamp(16, BUFFER) as usize;
        Self { more, capacity, text: String::new(), consumed: 0, read: 0, deadline: 0 }
    }

    pub fn of_text(text: String) -> Self {
        Self { text, ..Self::decoding(Box::new(io::empty()), 0) }
    }

    /// What is in the buffer, which may be nothing.
    pub fn ahead(&self) -> &str {
        self.text.get(self.consumed..).unwrap_or_default()
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.text.len() {
            if self.read > self.deadline {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
            let mut bytes = std::mem::take(&mut self.text).into_bytes();
            self.consumed = 0;
            bytes.resize(self.capacity, 0);
            let count = self.more.read(&mut bytes)?;
            bytes.truncate(count);
            self.read += count as u64;
            self.text = String::from_utf8(bytes).map_err(io::Error::other)?;
        }
        Ok(&self.text.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
