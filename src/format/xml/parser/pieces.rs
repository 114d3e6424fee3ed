//! Reads the text before a tag a piece at a time, so that a long list is never held whole.

use std::io::BufRead;

use memchr::memmem;

use super::error::ParseError;
use super::events::BARE_AMPERSAND;
use super::{FileParser, ParseOutput};
use crate::format::xml::characters::is_space;
use crate::model::finding::Code;

const CDATA_START: &str = "<![CDATA[";
const CDATA_END: &str = "]]>";
/// Enough to tell what markup comes next, and to see the end of a reference.
const LOOKAHEAD: usize = 64;

impl FileParser {
    /// Appends at most a buffer of the text before the next tag. Returns false, with nothing read, when what
    /// comes next is for [`Self::next_tag`]. Call that only then.
    pub fn next_text_piece(&mut self, out: &mut ParseOutput, max_offset: u64) -> Result<bool, ParseError> {
        if self.is_in_empty_element {
            return Ok(false);
        }
        let offset = self.offset();
        if offset > max_offset {
            return Err(ParseError::TooLarge);
        }
        self.reader.get_mut().look_ahead(LOOKAHEAD).map_err(ParseError::Io)?;
        if let Some(start) = self.cdata_start {
            self.read_cdata_piece(start, out)?;
            return Ok(true);
        }
        let input = self.reader.get_ref().unconsumed();
        match input.as_bytes() {
            [b'<', b'!', b'-', b'-', ..] | [b'<', b'?', ..] => self.parse_between_tags(out, max_offset)?,
            [b'<', ..] if input.starts_with(CDATA_START) => {
                self.cdata_start = Some(offset);
                self.reader.stream().consume(CDATA_START.len());
            }
            [] | [b'<', ..] => return Ok(false),
            [b'&', ..] => return self.read_ampersand(out, max_offset),
            bytes => {
                let length = memchr::memchr2(b'<', b'&', bytes).unwrap_or_else(|| safe_length(input));
                self.take_text(length, out);
            }
        }
        Ok(true)
    }

    /// `start` is the offset of the section.
    fn read_cdata_piece(&mut self, start: u64, out: &mut ParseOutput) -> Result<(), ParseError> {
        let input = self.reader.get_ref().unconsumed();
        match memmem::find(input.as_bytes(), CDATA_END.as_bytes()) {
            Some(length) => {
                self.take_text(length, out);
                self.reader.stream().consume(CDATA_END.len());
                self.cdata_start = None;
            }
            None if input.len() < LOOKAHEAD => return Err(ParseError::unclosed_markup(start)),
            None => self.take_text(safe_length(input), out),
        }
        Ok(())
    }

    /// quick-xml looks for the `;` as far as the next tag, so it is given only a reference that has one.
    fn read_ampersand(&mut self, out: &mut ParseOutput, max_offset: u64) -> Result<bool, ParseError> {
        let name = &self.reader.get_ref().unconsumed()["&".len()..];
        let Some(end) = name.find(|letter| matches!(letter, ';' | '&' | '<') || is_space(letter)) else {
            return Ok(false);
        };
        if name[end..].starts_with(';') {
            self.parse_between_tags(out, max_offset)?;
        } else if name.starts_with('#') {
            return Ok(false);
        } else {
            out.findings.add(Code::XmlCharacter, self.origin.location(self.offset()), BARE_AMPERSAND);
            self.take_text("&".len(), out);
        }
        Ok(true)
    }

    /// Appends the next `length` bytes, with each line end as `\n` (XML 1.0, clause 2.11).
    fn take_text(&mut self, length: usize, out: &mut ParseOutput) {
        let mut lines = self.reader.get_ref().unconsumed()[..length].split('\r');
        out.text.push_str(lines.next().unwrap_or_default());
        for line in lines {
            out.text.push('\n');
            out.text.push_str(line.strip_prefix('\n').unwrap_or(line));
        }
        self.reader.stream().consume(length);
    }
}

/// How much of a buffer can be taken without splitting `]]>` or `\r\n`. Only the end of a file is short.
fn safe_length(input: &str) -> usize {
    if input.len() < LOOKAHEAD {
        return input.len();
    }
    let start = &input[..input.floor_char_boundary(input.len() - CDATA_END.len())];
    start.strip_suffix('\r').unwrap_or(start).len()
}
