//! The start tag that was read last. Its buffers are used again for the next one.

use std::cell::Cell;
use std::ops::Range;

use super::is_space;
use crate::model::finding::Location;

#[derive(Default)]
pub struct Tag {
    /// The canonical name, then each attribute's name and value.
    text: String,
    local: Range<usize>,
    attributes: Vec<Attribute>,
    pub at: Location,
}

struct Attribute {
    name: Range<usize>,
    local: usize,
    value_end: usize,
    used: Cell<bool>,
}

impl Tag {
    pub fn name(&self) -> &str {
        &self.text[..self.local.end]
    }

    /// See [`crate::model::markup::local_name`].
    #[inline]
    pub fn local(&self) -> &str {
        &self.text[self.local.clone()]
    }

    #[inline]
    pub fn attribute(&self, local: &str) -> Option<&str> {
        let found = self
            .attributes
            .iter()
            .find(|each| self.text.as_bytes()[each.local..each.name.end] == *local.as_bytes())?;
        found.used.set(true);
        Some(self.text[found.name.end..found.value_end].trim_matches(is_space))
    }

    #[inline]
    pub fn has_unused(&self) -> bool {
        self.attributes.iter().any(|attribute| !attribute.used.get())
    }

    /// The attributes that nobody has asked for, without those that only instruct a parser.
    pub fn take_unused(&self) -> Vec<(String, String)> {
        let unused = self.attributes.iter().filter(|attribute| !attribute.used.replace(true));
        let pairs =
            unused.map(|each| (&self.text[each.name.clone()], &self.text[each.name.end..each.value_end]));
        let is_instruction =
            |name: &str| matches!(name, "xlink:type" | "xml:base") || name.ends_with("chemaLocation");
        pairs
            .filter(|(name, _)| !is_instruction(name))
            .map(|(name, value)| (name.into(), value.into()))
            .collect()
    }

    pub(super) fn reset(&mut self, qualifier: &str, local: &str) {
        self.text.clear();
        self.attributes.clear();
        self.local = self.push_name(qualifier, local)..self.text.len();
    }

    /// Gives how many attributes the tag now has, unless it had this one already.
    pub(super) fn add(&mut self, qualifier: &str, local: &str, value: &str) -> Option<usize> {
        let start = self.text.len();
        let (local, name) = (self.push_name(qualifier, local), start..self.text.len());
        if self
            .attributes
            .iter()
            .any(|known| self.text.as_bytes()[known.name.clone()] == self.text.as_bytes()[start..])
        {
            return None;
        }
        self.text.push_str(value);
        self.attributes.push(Attribute { name, local, value_end: self.text.len(), used: Cell::new(false) });
        Some(self.attributes.len())
    }

    /// Appends a canonical name, and gives the start of its local part.
    fn push_name(&mut self, qualifier: &str, local: &str) -> usize {
        let start = self.text.len() + if qualifier.starts_with('{') { 0 } else { qualifier.len() };
        if !qualifier.is_empty() {
            self.text.push_str(qualifier);
        }
        self.text.push_str(local);
        start
    }
}
