//! Parses one file into tags, with their names resolved, and text.
//!
//! It repairs only what has one sensible reading. Each tag is tried by the `scanner` first, and else read by
//! quick-xml in `events`. A text that may be long is read by `pieces`.

mod buffer;
mod error;
mod events;
mod open_elements;
mod pattern;
mod pieces;
mod prefixes;
mod scanner;
#[cfg(test)]
mod tests;

use std::io::BufRead;

pub use buffer::TextBuffer;
pub use error::ParseError;
use open_elements::OpenElements;
pub use pattern::{Item, ItemForm, ItemPattern};
use scanner::{ScannedAttributes, TagForm};

use super::tag::StartTag;
use crate::model::finding::{Findings, Location};
use crate::model::position::FileIndex;
use crate::model::project::Dialect;

/// Which end of an element has been reached. `<a/>` gives both in turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TagEvent {
    Start,
    End,
}

/// What becomes of white space at the start of the text before a tag.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Whitespace {
    Keep,
    Skip,
}

/// Where the text that is parsed comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum TextOrigin {
    File(FileIndex),
    /// Markup that was copied from elsewhere. All of it is reported at this location: the reference to it.
    Copy(Location),
}

impl TextOrigin {
    #[inline]
    pub fn location(self, offset: u64) -> Location {
        match self {
            Self::File(file) => Location { file, offset },
            Self::Copy(reference) => reference,
        }
    }
}

/// Where a parser puts what it reads.
pub struct ParseOutput<'a> {
    /// Overwritten by a start tag.
    pub tag: &'a mut StartTag,
    /// The text before the tag is appended.
    pub text: &'a mut String,
    pub findings: &'a mut Findings,
}

pub struct FileParser {
    reader: quick_xml::Reader<TextBuffer>,
    /// quick-xml's scratch space.
    event_bytes: Vec<u8>,
    elements: OpenElements,
    /// Whether the last tag was `<a/>`, whose end has yet to be given.
    is_in_empty_element: bool,
    /// The offset of the CDATA section that is being read in pieces.
    cdata_start: Option<u64>,
    pub origin: TextOrigin,
    /// Set by the caller after an error. All that is left to do then is to close the open elements.
    pub has_failed: bool,
}

impl FileParser {
    pub fn new(text: TextBuffer, origin: TextOrigin) -> Self {
        let mut reader = quick_xml::Reader::from_reader(text);
        // These are checked in `events`, which can repair some of them.
        let config = reader.config_mut();
        config.check_end_names = false;
        config.allow_unmatched_ends = true;
        config.allow_dangling_amp = true;
        Self {
            reader,
            event_bytes: Vec::new(),
            elements: OpenElements::new(origin),
            is_in_empty_element: false,
            cdata_start: None,
            origin,
            has_failed: false,
        }
    }

    /// How many bytes have been parsed.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.reader.buffer_position()
    }

    /// How many elements are open.
    #[inline]
    pub fn depth(&self) -> usize {
        self.elements.depth()
    }

    /// What the root element's namespace stands for, once that element has started.
    pub fn root_dialect(&self) -> Option<Dialect> {
        self.elements.root_dialect
    }

    /// Closes the innermost element without reading its end tag.
    pub fn close_element(&mut self) {
        self.elements.close();
    }

    /// Reads through the next tag, which must end by `max_offset`. `None` at the end of the file.
    #[inline]
    pub fn next_tag(
        &mut self,
        out: &mut ParseOutput,
        whitespace: Whitespace,
        max_offset: u64,
    ) -> Result<Option<TagEvent>, ParseError> {
        if self.is_in_empty_element {
            self.is_in_empty_element = false;
            self.elements.close();
            return Ok(Some(TagEvent::End));
        }
        // Half of all tags close the open element, and need no scanning.
        let input = self.reader.get_ref().unconsumed();
        if let Some(length) = scanner::end_tag_length(input, self.elements.innermost())
            && self.offset() + length as u64 <= max_offset
        {
            self.elements.close();
            self.reader.stream().consume(length);
            return Ok(Some(TagEvent::End));
        }
        match self.scan_next_tag(out, whitespace, max_offset)? {
            Some(event) => Ok(Some(event)),
            None => self.parse_next_tag(out, whitespace, max_offset),
        }
    }

    /// The pattern of the next element, which stays unread.
    pub fn learn_item(&self, form: &ItemForm) -> Option<ItemPattern> {
        ItemPattern::learn(self.reader.get_ref().unconsumed(), form, &self.elements)
    }

    /// Reads the next elements while they have the pattern, end by `max_offset`, and are accepted by `take`.
    /// The last is left unread, so that [`Self::next_tag`] goes on from a start tag, which sets all its
    /// state.
    #[inline]
    pub fn take_items(
        &mut self,
        pattern: &ItemPattern,
        max_offset: u64,
        mut take: impl FnMut(&Item) -> bool,
    ) {
        if self.has_failed || self.is_in_empty_element || self.depth() == 0 {
            return;
        }
        let max_length = max_offset.saturating_sub(self.offset());
        let input = self.reader.get_ref().unconsumed();
        let mut unread = input;
        while let Some((item, rest)) = pattern.strip(unread)
            && pattern.starts(rest)
            && (input.len() - rest.len()) as u64 <= max_length
            && take(&item)
        {
            unread = rest;
        }
        let length = input.len() - unread.len();
        self.reader.stream().consume(length);
    }

    /// The fast path of [`Self::next_tag`]. `None` if the tag is left to quick-xml, with nothing consumed.
    #[inline(always)]
    fn scan_next_tag(
        &mut self,
        out: &mut ParseOutput,
        whitespace: Whitespace,
        max_offset: u64,
    ) -> Result<Option<TagEvent>, ParseError> {
        let offset = self.offset();
        let input = self.reader.get_ref().unconsumed();
        let mut attributes = ScannedAttributes::default();
        let Some(tag) = scanner::scan(input, whitespace, &mut attributes) else {
            return Ok(None);
        };
        let is_mismatched = tag.form == TagForm::End && !names_equal(tag.name, self.elements.innermost());
        if self.depth() == 0 || offset + tag.end as u64 > max_offset || is_mismatched {
            return Ok(None);
        }
        if !tag.text_before.is_empty() {
            out.text.push_str(tag.text_before);
        }
        let event = if tag.form == TagForm::End {
            self.elements.close();
            TagEvent::End
        } else {
            out.tag.at = self.origin.location(offset + tag.start as u64);
            self.elements.open_scanned(tag.name, attributes.as_slice(), out)?;
            TagEvent::Start
        };
        self.is_in_empty_element = tag.form == TagForm::Empty;
        let length = tag.end;
        self.reader.stream().consume(length);
        Ok(Some(event))
    }
}

/// For a few bytes this beats `memcmp`, which is very slow on empty strings with some processors.
#[inline]
fn names_equal(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.bytes().zip(b.bytes()).all(|(a, b)| a == b)
}
