//! Brings other files of the upload into the stream: by XInclude, or by a reference that stands for an element.

use std::io;

use quick_xml::events::Event;

use super::Stream;
use super::frame::{Frame, Step};
use super::source::Source;
use crate::format::output::Output;
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;
use crate::package::decode::{self, Decoded, Verdict};
use crate::package::{Found, Member, Stretch};

/// The elements that an upload can start from.
pub const ROOTS: [&str; 5] = ["Geo3DProject", "Geo3DModel", "GeoModel", "Geo3DMap", "Geo3DStyleLib"];
/// What opening a file costs beyond its size, so that tiny ones cannot be included without end.
const OPENING_COST: u64 = 256;

/// The local name of a file's root element, if the file is XML.
pub fn root_name(file: &Member) -> io::Result<Option<String>> {
    let (head, _) = decode::head(&file.open()?)?;
    let mut reader = quick_xml::Reader::from_str(&head);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                return Ok(Some(excerpt(tag.local_name().as_ref(), 60)));
            }
            Ok(Event::Text(text))
                if !text.trim_matches(|l: char| l.is_whitespace() || l == '\u{FEFF}').is_empty() =>
            {
                break;
            }
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    // A file that breaks before its first tag ends is still recognised, so that the break gets reported.
    let is_markup = head.trim_start().starts_with('<');
    Ok(ROOTS
        .into_iter()
        .filter_map(|root| Some((head.find(root).filter(|_| is_markup)?, root)))
        .min()
        .map(|found| found.1.into()))
}

/// Whether a file is XML that includes other files, going by its first part.
pub fn has_includes(file: &Stretch) -> io::Result<bool> {
    let (head, _) = decode::head(file)?;
    let is_tag = |(at, word): (usize, &str)| {
        head[..at].ends_with([':', '<']) && head[at + word.len()..].starts_with(super::is_space)
    };
    Ok(head.trim_start().starts_with('<') && head.match_indices("include").any(is_tag))
}

impl Stream<'_> {
    /// Starts on a file's root element, which the caller then reads to its end.
    pub fn enter_file(&mut self, file: u32, from: Option<Location>) -> bool {
        self.push_file(file, from) && self.enter()
    }

    /// Starts on the element that a reference leads to, which the caller then reads to its end.
    pub fn enter_reference(&mut self, href: &str, from: Location) -> bool {
        match href.split_once('#') {
            None if let Some(file) = self.package.find(href, Some(from.file)).file() => {
                self.enter_file(file, Some(from))
            }
            other => {
                let (path, id) = other.unwrap_or(("", href));
                self.find_linked(path, id, from)
                    .is_some_and(|markup| self.push_markup(markup, from) && self.enter())
            }
        }
    }

    /// Starts on markup that was read before.
    pub fn enter_markup(&mut self, element: &Element, from: Location) -> bool {
        self.push_markup(serialize(element), from) && self.enter()
    }

    fn enter(&mut self) -> bool {
        // If the file breaks before its root, the step would go on in the file that refers to it.
        let outer = self.frames.drain(..self.frames.len() - 1).collect::<Vec<_>>();
        let started = self.step(false) == Step::Start;
        self.frames.splice(..0, outer);
        self.recover();
        started
    }

    fn afford(&mut self, size: u64, from: Option<Location>) -> bool {
        let (from, deepest) = (from.unwrap_or_default(), self.limits.max_include_depth);
        if self.frames.len().max(self.relays) > deepest.into() {
            let message = format!(
                "Includes or references nest over {deepest} deep (--max-include-depth), or go round in a circle. Write the content in place."
            );
            self.refuse(Code::LimitDepth, from, message);
        } else if let Some(left) = self.allowance.checked_sub(size + OPENING_COST) {
            self.allowance = left;
        } else {
            self.refuse(
                Code::LimitUnpacked,
                from,
                "Includes and references repeat the upload over 32 times. Include each file once.",
            );
        }
        !self.is_halted()
    }

    fn push_markup(&mut self, markup: String, from: Location) -> bool {
        let size = markup.len() as u64;
        let affordable = self.afford(size, Some(from));
        self.frames
            .extend(affordable.then(|| Frame::new(Source::of_text(markup), from.file, Some(from.offset))));
        affordable
    }

    fn push_file(&mut self, file: u32, from: Option<Location>) -> bool {
        let member = &self.package.files[file as usize];
        if self.frames.iter().any(|frame| frame.own_file() == Some(file)) {
            self.incomplete = true;
            self.findings.add(
                Code::IncludeCycle,
                from,
                format_args!(
                    "`{}` includes itself, directly or through other files. Remove this include.",
                    member.path
                ),
            );
            return false;
        }
        if !self.afford(member.size, from) {
            return false;
        }
        match self.decoded(file) {
            Ok(Some(text)) => {
                self.frames.push(Frame::new(Source::decoding(Box::new(text), member.size), file, None))
            }
            Ok(None) => return false,
            Err(error) => self.fail_on(error),
        }
        !self.is_halted()
    }

    fn decoded(&mut self, file: u32) -> io::Result<Option<Decoded>> {
        let content = self.package.files[file as usize].open()?;
        if let Some(encoding) = self.encodings.get(&file) {
            return Ok(Some(Decoded::new(content, encoding)));
        }
        let verdict = decode::detect(&content)?;
        let name = verdict.encoding().name();
        self.encodings.insert(file, verdict.encoding());
        match &verdict {
            Verdict::AsDeclared(_) => {}
            Verdict::Otherwise(_, declared) => {
                let message = format!(
                    "The file declares {}, but its bytes are {name}, and were read so. Check its text, and declare encoding=\"{name}\".",
                    excerpt(declared, 40)
                );
                self.findings.add(Code::EncodingWrong, Location { file, offset: 0 }, message);
            }
            Verdict::Undecodable(_, offset) => {
                let message = format!(
                    "The bytes here are not {name}, and the file is not wholly in another encoding. Save all of it as UTF-8."
                );
                self.findings.add(Code::EncodingInvalid, Location { file, offset: *offset }, message);
                self.incomplete = true;
                return Ok(None);
            }
        }
        Ok(Some(Decoded::new(content, verdict.encoding())))
    }

    /// Reads the `xi:include` that has just started, and puts what it stands for next in the stream.
    pub(super) fn include(&mut self) {
        let (at, before) = (self.at(), std::mem::take(&mut self.text));
        let is_relay = self.frames.last().is_some_and(|frame| frame.depth() == 1);
        self.relays = if is_relay { self.relays + 1 } else { 0 };
        self.follows_includes = false;
        let include = self.element();
        self.follows_includes = true;
        self.text = before;
        let href = include.attribute("href").unwrap_or_default();
        let found =
            if href.is_empty() { Found::Exactly(at.file) } else { self.package.find(href, Some(at.file)) };
        if let Found::Loosely(file) = found {
            let message = format_args!(
                "No file is at `{href}`; `{}` is the only one that fits, and was read. Correct the path.",
                self.package.path(file)
            );
            self.findings.add(Code::IncludeInexact, at, message);
        }
        let pointer = include.attribute("xpointer").map(super::linked::pointer_id);
        match (found.file(), pointer) {
            (Some(file), _) if include.attribute("parse") == Some("text") => {
                return self.include_text(file, at);
            }
            (Some(file), None) => {
                self.push_file(file, Some(at));
                return;
            }
            (Some(_), Some(id)) if let Some(markup) = self.find_linked(href, id, at) => {
                self.push_markup(markup, at);
                return;
            }
            _ => {}
        }
        if let Found::Several(files) = found {
            let paths: Vec<&str> = files.iter().map(|&file| self.package.path(file)).collect();
            self.findings.add(
                Code::IncludeAmbiguous,
                at,
                format_args!("`{href}` could be any of {}. Give its path in full.", paths.join(", ")),
            );
        } else if let Some(fallback) = include.child("fallback") {
            let message = format_args!(
                "`{href}` is not in the upload, so its fallback was read. Send the file, or remove the include."
            );
            self.findings.add(Code::IncludeInexact, at, message);
            self.text.push_str(&fallback.text);
            return fallback
                .children
                .iter()
                .rev()
                .for_each(|child| _ = self.push_markup(serialize(child), at));
        } else {
            let part = pointer.map(|id| format!(" with an element `{id}`")).unwrap_or_default();
            self.findings.add(
                Code::IncludeMissing,
                at,
                format_args!(
                    "There is no file `{href}`{part} in the upload. Send it with the others, in one archive."
                ),
            );
        }
        self.incomplete = true;
    }

    fn include_text(&mut self, file: u32, at: Location) {
        let size = self.package.files[file as usize].size;
        if size + self.text.len() as u64 > self.limits.max_text {
            return self.refuse(
                Code::LimitText,
                at,
                "The included text is too long (--max-text). Write it in place.",
            );
        }
        if self.afford(size, Some(at)) {
            let text = self.decoded(file).and_then(|text| text.map(read_all).transpose());
            match text {
                Ok(text) => self.text.push_str(&text.unwrap_or_default()),
                Err(error) => self.fail_on(error),
            }
        }
    }
}

fn read_all(text: Decoded) -> io::Result<String> {
    let mut bytes = Vec::new();
    io::copy(&mut io::BufReader::new(text), &mut io::Cursor::new(&mut bytes))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub(super) fn serialize(element: &Element) -> String {
    let mut out = Output::default();
    out.element(element);
    String::from_utf8(out.bytes).unwrap_or_default()
}
