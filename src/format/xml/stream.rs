//! The elements of a whole upload as one stream, with includes in place.
//!
//! Reading never fails. A fault is recorded as a finding, and then the stream gives the end of every element
//! that is open in that file, so that readers unwind by their ordinary path and go on with the next file.

use std::borrow::Cow;
use std::io;

use encoding_rs::Encoding;
use foldhash::HashMap;

use super::frame::{Fault, Frame, Step, malformed};
use super::linked::Linked;
use super::tag::Tag;
use super::{is_forbidden, is_space};
use crate::model::finding::{Code, Findings, Location, excerpt};
use crate::model::markup::Element;
use crate::model::project::Dialect;
use crate::package::limits::{ALWAYS_ALLOWED, format_size};
use crate::package::{Limits, Package};

/// What a node of a kept tree takes in memory beyond its text, and is charged against the limit in force.
const NODE_COST: u64 = 100;

pub struct Stream<'a> {
    pub(super) package: &'a Package,
    pub(super) limits: &'a Limits,
    pub findings: Findings,
    pub(super) frames: Vec<Frame>,
    pub(super) tag: Tag,
    pub(super) text: String,
    depth: usize,
    span: Option<Span>,
    /// Of each file that has been opened.
    pub encodings: HashMap<u32, &'static Encoding>,
    pub dialect: Dialect,
    /// Whether something could not be read, so that what refers to it cannot be judged.
    pub incomplete: bool,
    halted: bool,
    pub failure: Option<io::Error>,
    /// How many more bytes includes and references may bring in. They can repeat one file many times over.
    pub(super) allowance: u64,
    pub(super) finished_bytes: u64,
    pub(super) follows_includes: bool,
    /// How many includes in a row have been all of their file, which is closed by the time that they are followed.
    pub(super) relays: usize,
    pub(super) linked: Option<Linked>,
    /// The feature that is being read. A reference looks in it first.
    pub feature: Option<Location>,
}

/// An element whose size is limited as a whole.
struct Span {
    code: Code,
    at: Location,
    depth: usize,
    frames: usize,
    /// Where its content starts, in its own file.
    start: u64,
    deadline: u64,
}

impl<'a> Stream<'a> {
    pub fn new(package: &'a Package, limits: &'a Limits) -> Self {
        Self {
            package,
            limits,
            findings: Findings::default(),
            frames: Vec::new(),
            tag: Tag::default(),
            text: String::new(),
            depth: 0,
            span: None,
            encodings: HashMap::default(),
            dialect: Dialect::Gmml,
            incomplete: false,
            halted: false,
            failure: None,
            allowance: package.size().saturating_mul(32).saturating_add(ALWAYS_ALLOWED),
            finished_bytes: 0,
            follows_includes: true,
            relays: 0,
            linked: None,
            feature: None,
        }
    }

    /// The local name of the element that has just started.
    pub fn name(&self) -> &str {
        self.tag.local()
    }

    pub fn qualified_name(&self) -> &str {
        self.tag.name()
    }

    pub fn attribute(&self, local: &str) -> Option<&str> {
        self.tag.attribute(local)
    }

    pub fn has_no_attributes(&self) -> bool {
        !self.tag.has_unused()
    }

    pub fn other_attributes(&self) -> Vec<(String, String)> {
        if self.tag.has_unused() { self.tag.take_unused() } else { Vec::new() }
    }

    pub fn at(&self) -> Location {
        self.tag.at
    }

    pub fn bytes_read(&self) -> u64 {
        self.finished_bytes + self.frames.iter().map(Frame::position).sum::<u64>()
    }

    pub fn note_dialect(&mut self, dialect: Dialect) {
        self.dialect = self.dialect.max(dialect);
    }

    /// Stops reading for good.
    pub fn halt(&mut self) {
        (self.halted, self.incomplete, self.findings.muted) = (true, true, true);
    }

    pub fn is_halted(&self) -> bool {
        self.halted
    }

    pub fn refuse(&mut self, code: Code, at: Location, message: impl std::fmt::Display) {
        self.findings.add(code, at, message);
        self.halt();
    }

    /// Lets the element that has just started be as large as a geometry may be, and no larger.
    pub fn allow_geometry(&mut self) {
        self.open_span(Code::LimitGeometry, self.limits.max_geometry);
    }

    fn open_span(&mut self, code: Code, size: u64) {
        if let (None, Some(frame)) = (&self.span, self.frames.last()) {
            let (depth, frames, start) = (self.depth, self.frames.len(), frame.position());
            self.span = Some(Span {
                code,
                at: self.tag.at,
                depth,
                frames,
                start,
                deadline: start.saturating_add(size),
            });
        }
    }

    pub(super) fn step(&mut self, keep_space: bool) -> Step {
        if self.tag.has_unused() {
            for (name, _) in self.tag.take_unused() {
                let message = format_args!(
                    "The attribute `{name}` has no place on `<{}>`, and is only kept in the source. Move it to a field.",
                    self.tag.name()
                );
                self.findings.add(Code::ContentDropped, self.tag.at, message);
            }
        }
        loop {
            let frames = self.frames.len();
            let Some(frame) = self.frames.last_mut() else { return Step::End };
            if frame.dead || self.halted {
                if frame.depth() == 0 {
                    self.leave_frame();
                    continue;
                }
                frame.close();
                return self.ended();
            }
            let (position, is_outside) = (frame.position(), frame.depth() == 0);
            let deadline = match &self.span {
                Some(span) if span.frames == frames => span.deadline,
                Some(span) => span.deadline.saturating_sub(span.start),
                None => position.saturating_add(self.limits.max_text),
            };
            let length = self.text.len();
            match frame.step(
                &mut self.tag,
                (&mut self.text, keep_space && !is_outside),
                deadline,
                &mut self.findings,
            ) {
                Ok(Some(Step::End)) => return self.ended(),
                Ok(Some(Step::Start)) => {
                    self.depth += 1;
                    if is_outside {
                        self.dialect = self.dialect.max(frame.take_dialect().unwrap_or_default());
                        self.check_outside(length, position);
                    }
                    if self.depth > self.limits.max_xml_depth.into() {
                        let message = format!(
                            "Elements nest over {} deep (--max-xml-depth). Flatten them.",
                            self.limits.max_xml_depth
                        );
                        self.refuse(Code::LimitDepth, self.tag.at, message);
                    }
                    if !(self.follows_includes && self.tag.name() == "xi:include") {
                        return Step::Start;
                    }
                    self.include();
                }
                Ok(None) => self.fail(
                    Fault::Broken(Code::XmlCutOff, 0, "The file has no element. Export it again.".into()),
                    position,
                ),
                Err(fault) => self.fail(fault, position),
            }
        }
    }

    /// Only white space may stand around the root element. DOS ends a text file with Ctrl-Z.
    fn check_outside(&mut self, from: usize, position: u64) {
        let text = self.text.split_off(from);
        if !text
            .trim_matches(|letter| is_space(letter) || matches!(letter, '\0' | '\u{1A}' | '\u{FEFF}'))
            .is_empty()
        {
            self.fail(
                malformed(
                    position,
                    &format!("`{}` stands outside the root element", excerpt(text.trim(), 40)),
                ),
                position,
            );
        }
    }

    fn ended(&mut self) -> Step {
        if self.span.as_ref().is_some_and(|span| span.depth == self.depth) {
            self.span = None;
        }
        self.depth -= 1;
        let Some(frame) = self.frames.last_mut().filter(|frame| frame.depth() == 0) else { return Step::End };
        if !frame.dead && !self.halted {
            let (position, length, mut tag) = (frame.position(), self.text.len(), Tag::default());
            let deadline = position.saturating_add(self.limits.max_text);
            match frame.step(&mut tag, (&mut self.text, false), deadline, &mut self.findings) {
                Ok(None) => self.check_outside(length, position),
                Ok(Some(_)) => {
                    self.fail(malformed(tag.at.offset, "a second element follows the root element"), position)
                }
                Err(fault) => self.fail(fault, position),
            }
        }
        self.leave_frame();
        Step::End
    }

    fn leave_frame(&mut self) {
        let size = self.frames.pop().map_or(0, |frame| frame.position());
        self.finished_bytes += size;
        // What an element includes or refers to counts towards its size.
        self.span.iter_mut().for_each(|span| span.deadline = span.deadline.saturating_sub(size));
    }

    fn fail(&mut self, fault: Fault, position: u64) {
        let Some(frame) = self.frames.last_mut() else { return };
        (frame.dead, self.incomplete) = (true, true);
        match fault {
            Fault::Broken(code, offset, message) => {
                self.findings.add(code, frame.location(offset), message);
                self.findings.muted = true;
            }
            Fault::PastDeadline => {
                let (code, at) = self
                    .span
                    .as_ref()
                    .map_or((Code::LimitText, frame.location(position)), |s| (s.code, s.at));
                let message = if code == Code::LimitGeometry {
                    format!(
                        "This shape or property field is over {} (--max-geometry). Split it among several features.",
                        format_size(self.limits.max_geometry)
                    )
                } else {
                    format!(
                        "This value or element is over {} (--max-text). Send it as an attachment.",
                        format_size(self.limits.max_text)
                    )
                };
                self.refuse(code, at, message);
            }
            Fault::Io(error) => self.fail_on(error),
        }
    }

    pub fn fail_on(&mut self, error: io::Error) {
        self.failure.get_or_insert(error);
        self.halt();
    }

    /// Findings count again once the broken file is behind.
    pub fn recover(&mut self) {
        self.findings.muted = self.halted || self.frames.iter().any(|frame| frame.dead);
    }

    /// Moves to the next child of the current element, or past its end. Text before it is left in [`Self::loose_text`].
    pub fn child_after_text(&mut self) -> bool {
        self.text.clear();
        if self.findings.muted {
            self.recover();
        }
        self.step(false) == Step::Start
    }

    pub fn loose_text(&self) -> &str {
        self.text.trim_matches(is_space)
    }

    pub fn clean_loose_text(&mut self) -> String {
        clean(self.text.trim_matches(is_space), self.tag.at, &mut self.findings).into_owned()
    }

    /// Moves to the next child of the current element, or past its end.
    pub fn child(&mut self) -> bool {
        let found = self.child_after_text();
        if !self.text.is_empty() && !self.text.trim().is_empty() {
            let message = format_args!(
                "The text `{}` stands between elements, and is only kept in the source. Remove it.",
                excerpt(self.text.trim(), 40)
            );
            self.findings.add(Code::ContentDropped, self.tag.at, message);
        }
        found
    }

    /// Reads the current element to its end, and gives its text as it is, for parsing.
    pub fn raw_text(&mut self) -> &str {
        let (at, depth) = (self.tag.at, self.depth);
        self.text.clear();
        while self.depth >= depth && !self.frames.is_empty() {
            if self.step(true) == Step::Start {
                self.open_span(Code::LimitText, self.limits.max_text);
                self.findings.add(
                    Code::ContentDropped,
                    self.tag.at,
                    format_args!(
                        "`<{}>` stands inside a plain value. Only its text was read; remove the tags.",
                        self.tag.name()
                    ),
                );
            }
            if self.span.is_none() && self.text.len() as u64 > self.limits.max_text {
                self.fail(Fault::PastDeadline, at.offset);
            }
        }
        self.loose_text()
    }

    /// Reads the current element to its end, and gives its text.
    pub fn text(&mut self) -> String {
        self.raw_text();
        self.clean_loose_text()
    }

    /// Reads the current element to its end, as a tree.
    pub fn element(&mut self) -> Element {
        self.open_span(Code::LimitText, self.limits.max_text);
        if let Some(span) = &mut self.span {
            span.deadline = span.deadline.saturating_sub(NODE_COST);
        }
        let at = self.tag.at;
        let mut element = Element { attributes: self.other_attributes(), ..Element::new(self.tag.name()) };
        loop {
            self.text.clear();
            let step = self.step(true);
            let slot = element.children.last_mut().map_or(&mut element.text, |child| &mut child.tail);
            *slot = clean(&self.text, at, &mut self.findings).into_owned();
            match step {
                Step::Start => element.children.push(self.element()),
                Step::End => break,
            }
        }
        let is_blank = |text: &str| text.chars().all(is_space);
        if element.children.is_empty() {
            element.text = element.text.trim_matches(is_space).into();
        } else if is_blank(&element.text) && element.children.iter().all(|child| is_blank(&child.tail)) {
            element.text = String::new();
            element.children.iter_mut().for_each(|child| child.tail = String::new());
        }
        self.text.clear();
        element
    }
}

/// The text with U+FFFD for each character that neither XML nor PostgreSQL can hold.
pub(super) fn clean<'t>(text: &'t str, at: Location, findings: &mut Findings) -> Cow<'t, str> {
    if !text.bytes().any(|byte| byte < 0x20 || byte == 0xEF) || !text.contains(is_forbidden) {
        return text.into();
    }
    findings.add(
        Code::XmlCharacter,
        at,
        "The text has a control character, which was replaced by U+FFFD. Remove it.",
    );
    text.replace(is_forbidden, "\u{FFFD}").into()
}
