//! Reads the current element to its end, as text or as a tree.
//!
//! The caller passes the function that gives the next tag, and so decides whether includes are followed.

use super::{SizeLimitKind, Stream};
use crate::format::xml::characters::{is_space, replace_forbidden};
use crate::format::xml::parser::{ParseError, TagEvent, Whitespace};
use crate::model::finding::Code;
use crate::model::markup::Element;

/// What a node of a tree takes in memory beyond its text. It is charged against the size limit in force.
const NODE_COST: u64 = 100;

impl Stream<'_> {
    /// The text before the tag that was read last, trimmed.
    pub fn loose_text(&self) -> &str {
        self.text.trim_matches(is_space)
    }

    /// The same, with forbidden characters replaced and reported.
    pub fn clean_loose_text(&mut self) -> String {
        replace_forbidden(self.text.trim_matches(is_space), self.tag.at, &mut self.findings).into_owned()
    }

    /// Leaves all the text of the element, at any depth, in `self.text`.
    #[inline]
    pub(super) fn gather_text(&mut self, next_tag: impl Fn(&mut Self, Whitespace) -> TagEvent) {
        let start_offset = self.tag.at.offset;
        let depth = self.depth;
        self.text.clear();
        while self.depth >= depth && !self.parsers.is_empty() {
            if next_tag(self, Whitespace::Keep) == TagEvent::Start {
                self.limit_size(SizeLimitKind::Text);
                self.report_tag_in_value();
            }
            if self.size_limit.is_none() && self.text.len() as u64 > self.limits.max_text {
                self.abandon_file(ParseError::TooLarge, start_offset);
            }
        }
    }

    pub(super) fn report_tag_in_value(&mut self) {
        let name = self.tag.name();
        let message =
            format_args!("`<{name}>` stands inside a plain value. Only its text was read; remove the tags.");
        self.findings.add(Code::ContentDropped, self.tag.at, message);
    }

    /// The element as a tree, without the attributes that have been asked for.
    pub(super) fn gather_tree(
        &mut self,
        next_tag: impl Fn(&mut Self, Whitespace) -> TagEvent + Copy,
    ) -> Element {
        self.limit_size(SizeLimitKind::Text);
        self.charge_size_limit(NODE_COST);
        let at = self.tag.at;
        let mut element = Element::new(self.tag.name());
        element.attributes = self.other_attributes();
        loop {
            self.text.clear();
            let event = next_tag(self, Whitespace::Keep);
            let text = replace_forbidden(&self.text, at, &mut self.findings).into_owned();
            match element.children.last_mut() {
                Some(previous) => previous.tail = text,
                None => element.text = text,
            }
            match event {
                TagEvent::Start => element.children.push(self.gather_tree(next_tag)),
                TagEvent::End => break,
            }
        }
        self.text.clear();
        remove_indentation(&mut element);
        element
    }
}

/// Trims the text of a leaf, and drops the white space between children. Mixed content is left as it is.
fn remove_indentation(element: &mut Element) {
    if element.children.is_empty() {
        element.text = element.text.trim_matches(is_space).into();
        return;
    }
    let is_blank = |text: &str| text.chars().all(is_space);
    if is_blank(&element.text) && element.children.iter().all(|child| is_blank(&child.tail)) {
        element.text = String::new();
        for child in &mut element.children {
            child.tail = String::new();
        }
    }
}
