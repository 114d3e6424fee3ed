//! Turns byte offsets in a decoded text into lines and columns.

use std::io::{self, BufRead, BufReader};

use super::CHUNK_SIZE;
use super::reader::Utf8Reader;

/// Both count from 1. The column counts characters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineColumn {
    pub line: u64,
    pub column: u64,
}

/// Reads the text once from its start, so the offsets must be asked for in rising order.
pub struct LineCounter {
    text: BufReader<Utf8Reader>,
    cursor: TextCursor,
}

impl LineCounter {
    pub fn new(text: Utf8Reader) -> Self {
        Self { text: BufReader::with_capacity(CHUNK_SIZE, text), cursor: TextCursor::START }
    }

    /// Where `offset` is. An offset past the end of the text is at its end.
    pub fn locate(&mut self, offset: u64) -> io::Result<LineColumn> {
        loop {
            let buffered = self.text.fill_buf()?;
            let count = offset.saturating_sub(self.cursor.offset).min(buffered.len() as u64) as usize;
            if count == 0 {
                return Ok(self.cursor.position);
            }
            self.cursor.advance(&buffered[..count]);
            self.text.consume(count);
        }
    }
}

/// The end of the text that has been counted.
struct TextCursor {
    offset: u64,
    position: LineColumn,
    last_byte: Option<u8>,
}

impl TextCursor {
    const START: Self = Self { offset: 0, position: LineColumn { line: 1, column: 1 }, last_byte: None };

    /// A line ends with LF, with CR, or with CR and LF together.
    fn advance(&mut self, bytes: &[u8]) {
        let mut line_start = 0;
        for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            let previous = if at == 0 { self.last_byte } else { Some(bytes[at - 1]) };
            let completes_crlf = bytes[at] == b'\n' && previous == Some(b'\r');
            if !completes_crlf {
                self.position.line += 1;
            }
            self.position.column = 1;
            line_start = at + 1;
        }
        let characters = bytes[line_start..].iter().filter(|&&byte| !is_utf8_continuation(byte));
        self.position.column += characters.count() as u64;
        self.offset += bytes.len() as u64;
        self.last_byte = bytes.last().copied();
    }
}

fn is_utf8_continuation(byte: u8) -> bool {
    byte & 0b1100_0000 == 0b1000_0000
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_position_does_not_depend_on_where_the_text_is_cut() {
        let text = "a\r\nb\rc\n\n地质x".as_bytes();
        for cut in 1..text.len() {
            let mut cursor = TextCursor::START;
            cursor.advance(&text[..cut]);
            cursor.advance(&text[cut..]);
            assert_eq!(cursor.position, LineColumn { line: 5, column: 4 });
        }
    }
}
