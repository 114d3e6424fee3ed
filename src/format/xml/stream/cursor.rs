//! How a reader moves through the stream. It reads every element that starts to its end: child by child, as
//! text, or as a tree.

use super::Stream;
use crate::format::xml::parser::{TagEvent, Whitespace};
use crate::format::xml::write::to_markup;
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;
use crate::model::position::FileIndex;

impl Stream<'_> {
    /// Moves to the next child of the current element and returns true, or past its end and returns false.
    /// Text on the way is reported as dropped.
    pub fn child(&mut self) -> bool {
        let has_child = self.child_after_text();
        if !self.text.is_empty() {
            self.report_stray_text();
        }
        has_child
    }

    /// The same, but text on the way is left in [`Self::loose_text`].
    pub fn child_after_text(&mut self) -> bool {
        self.text.clear();
        if self.findings.muted {
            self.recover();
        }
        self.next_tag(Whitespace::Skip) == TagEvent::Start
    }

    /// Reads the current element to its end. The text is for parsing: it may have forbidden characters.
    pub fn raw_text(&mut self) -> &str {
        self.gather_text(Self::next_tag);
        self.loose_text()
    }

    /// Reads the current element to its end, and returns its text.
    pub fn text(&mut self) -> String {
        self.raw_text();
        self.clean_loose_text()
    }

    /// Reads the current element to its end, as a tree.
    pub fn element(&mut self) -> Element {
        self.gather_tree(Self::next_tag)
    }

    /// Reads the current element to its end, and reports nothing that is in it as dropped.
    pub fn skip(&mut self) {
        self.allow_geometry();
        self.other_attributes();
        while self.child_after_text() {
            self.skip();
        }
        self.text.clear();
    }

    /// Starts on a file's root element. If this returns true, the caller reads that element to its end.
    pub fn enter_file(&mut self, file: FileIndex, from: Option<Location>) -> bool {
        self.push_file(file, from) && self.start_pushed_root()
    }

    /// The same, for the element that a reference leads to.
    pub fn enter_reference(&mut self, href: &str, from: Location) -> bool {
        let markup = match href.split_once('#') {
            Some((path, fragment)) => self.find_target(path, fragment, from),
            // Without a `#` it is a whole file, or else a bare id.
            None => match self.package.find(href, Some(from.file)).file() {
                Some(file) => return self.enter_file(file, Some(from)),
                None => self.find_target("", href, from),
            },
        };
        let Some(markup) = markup else {
            return false;
        };
        self.push_markup(markup, from) && self.start_pushed_root()
    }

    /// The same, for an element that was read before.
    pub fn enter_markup(&mut self, element: &Element, from: Location) -> bool {
        self.push_markup(to_markup(element), from) && self.start_pushed_root()
    }

    /// Moves to the root element of what has just been pushed.
    fn start_pushed_root(&mut self) -> bool {
        // The outer files are set aside. If the new one broke before its root, reading would go on in them.
        let outer: Vec<_> = self.parsers.drain(..self.parsers.len() - 1).collect();
        let has_started = self.next_tag(Whitespace::Skip) == TagEvent::Start;
        self.parsers.splice(..0, outer);
        self.recover();
        has_started
    }

    #[cold]
    fn report_stray_text(&mut self) {
        let text = self.text.trim();
        if text.is_empty() {
            return;
        }
        let message = format_args!(
            "The text `{}` stands between elements, and is only kept in the source. Remove it.",
            excerpt(text, 40)
        );
        self.findings.add(Code::ContentDropped, self.tag.at, message);
    }
}
