//! The start tag that was read last, and which of its attributes a reader has asked for.

use std::cell::Cell;
use std::ops::Range;

use super::characters::is_space;
use crate::model::finding::{Location, excerpt};

/// Attributes are searched one by one, so their number is bounded.
pub const MAX_ATTRIBUTES: usize = 256;

/// One is used again for every tag, so that reading a tag allocates nothing.
#[derive(Default)]
pub struct StartTag {
    /// The canonical name, then each attribute's canonical name and value, end to end.
    text: String,
    /// Where the local part of the tag's name is in `text`.
    local: Range<usize>,
    attributes: Vec<AttributeRanges>,
    pub at: Location,
}

/// Where one attribute is in [`StartTag::text`]. Its value follows its name.
struct AttributeRanges {
    name: Range<usize>,
    local_start: usize,
    value_end: usize,
    is_used: Cell<bool>,
}

pub enum AttributeError {
    Repeated,
    TooMany,
}

impl StartTag {
    /// The canonical name. See [`crate::model::markup::Element`].
    #[inline]
    pub fn name(&self) -> &str {
        &self.text[..self.local.end]
    }

    /// See [`crate::model::markup::local_name`].
    #[inline]
    pub fn local(&self) -> &str {
        &self.text[self.local.clone()]
    }

    /// The trimmed value of the attribute with this local name, which then counts as used.
    #[inline]
    pub fn attribute(&self, local: &str) -> Option<&str> {
        let bytes = self.text.as_bytes();
        for attribute in &self.attributes {
            if bytes[attribute.local_start..attribute.name.end] == *local.as_bytes() {
                attribute.is_used.set(true);
                return Some(self.value_of(attribute).trim_matches(is_space));
            }
        }
        None
    }

    #[inline]
    pub fn has_unused(&self) -> bool {
        self.attributes.iter().any(|attribute| !attribute.is_used.get())
    }

    /// The names and values of the attributes that nobody has asked for, which then count as used.
    /// Those that only instruct a parser are left out.
    pub fn take_unused(&self) -> Vec<(String, String)> {
        let mut unused = Vec::new();
        for attribute in &self.attributes {
            if attribute.is_used.replace(true) {
                continue;
            }
            let name = &self.text[attribute.name.clone()];
            if !is_parser_instruction(name) {
                unused.push((name.into(), self.value_of(attribute).into()));
            }
        }
        unused
    }

    /// Makes this another tag, with no attributes yet.
    pub fn reset(&mut self, qualifier: &str, local: &str) {
        self.text.clear();
        self.attributes.clear();
        let local_start = self.push_name(qualifier, local);
        self.local = local_start..self.text.len();
    }

    pub fn add_attribute(&mut self, qualifier: &str, local: &str, value: &str) -> Result<(), AttributeError> {
        let start = self.text.len();
        let local_start = self.push_name(qualifier, local);
        let name = start..self.text.len();
        let bytes = self.text.as_bytes();
        if self.attributes.iter().any(|earlier| bytes[earlier.name.clone()] == bytes[start..]) {
            return Err(AttributeError::Repeated);
        }
        self.text.push_str(value);
        let value_end = self.text.len();
        self.attributes.push(AttributeRanges { name, local_start, value_end, is_used: Cell::new(false) });
        if self.attributes.len() > MAX_ATTRIBUTES {
            return Err(AttributeError::TooMany);
        }
        Ok(())
    }

    #[inline]
    fn value_of(&self, attribute: &AttributeRanges) -> &str {
        &self.text[attribute.name.end..attribute.value_end]
    }

    /// Appends a canonical name, and returns where its local part starts. A foreign name is all local part.
    fn push_name(&mut self, qualifier: &str, local: &str) -> usize {
        let name_start = self.text.len();
        if !qualifier.is_empty() {
            self.text.push_str(qualifier);
        }
        let local_start = if qualifier.starts_with('{') { name_start } else { self.text.len() };
        self.text.push_str(local);
        local_start
    }
}

fn is_parser_instruction(name: &str) -> bool {
    // The ending is that of both `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation`.
    matches!(name, "xlink:type" | "xml:base") || name.ends_with("chemaLocation")
}

/// As much of a name as a message quotes.
pub fn name_excerpt(name: &str) -> String {
    excerpt(name, 60)
}
