//! XInclude: gives the next tag with each `xi:include` replaced by what it stands for.

use std::io;

use super::Stream;
use super::references::pointer_id;
use crate::format::xml::parser::{TagEvent, Whitespace};
use crate::format::xml::write::to_markup;
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;
use crate::model::position::FileIndex;
use crate::package::FileMatch;
use crate::package::decode::Utf8Reader;

/// What an `xi:include` says.
struct Include<'e> {
    at: Location,
    href: &'e str,
    /// The id of the one element that is wanted from the file.
    pointer: Option<&'e str>,
    is_text: bool,
    fallback: Option<&'e Element>,
}

impl<'e> Include<'e> {
    fn new(element: &'e Element, at: Location) -> Self {
        Self {
            at,
            href: element.attribute("href").unwrap_or_default(),
            pointer: element.attribute("xpointer").map(pointer_id),
            is_text: element.attribute("parse") == Some("text"),
            fallback: element.child("fallback"),
        }
    }
}

/// An include with `parse="text"`, whose file has been found.
#[derive(Clone, Copy)]
pub(super) struct TextInclude {
    pub file: FileIndex,
    pub at: Location,
}

impl Stream<'_> {
    /// [`Self::next_written_tag`], with includes in place.
    #[inline]
    pub(super) fn next_tag(&mut self, whitespace: Whitespace) -> TagEvent {
        loop {
            let event = self.next_written_tag(whitespace);
            if event == TagEvent::End || !self.is_at_include() {
                return event;
            }
            if let Some(include) = self.expand_include() {
                self.include_text(include);
            }
        }
    }

    #[inline]
    pub(super) fn is_at_include(&self) -> bool {
        self.tag.name() == "xi:include"
    }

    /// Reads the `xi:include` that has just started, and puts what it stands for next in the stream.
    /// A file of plain text is left to the caller.
    #[cold]
    pub(super) fn expand_include(&mut self) -> Option<TextInclude> {
        let at = self.at();
        let is_root = self.parsers.last().is_some_and(|parser| parser.depth() == 1);
        self.root_includes = if is_root { self.root_includes + 1 } else { 0 };

        let text_before = std::mem::take(&mut self.text);
        let element = self.gather_tree(Self::next_written_tag);
        self.text = text_before;

        let include = Include::new(&element, at);
        let file = self.find_included_file(&include)?;
        if include.is_text {
            return Some(TextInclude { file, at });
        }
        self.include_from(file, &include);
        None
    }

    /// If there is none, that is reported, and a fallback is put next in the stream.
    fn find_included_file(&mut self, include: &Include) -> Option<FileIndex> {
        if include.href.is_empty() {
            return Some(include.at.file);
        }
        match self.package.find(include.href, Some(include.at.file)) {
            FileMatch::Exactly(file) => return Some(file),
            FileMatch::Loosely(file) => {
                self.report_inexact_path(file, include);
                return Some(file);
            }
            FileMatch::Several(files) => self.report_ambiguous_path(&files, include),
            FileMatch::Nothing => self.include_fallback(include),
        }
        None
    }

    fn include_from(&mut self, file: FileIndex, include: &Include) {
        let Some(id) = include.pointer else {
            self.push_file(file, Some(include.at));
            return;
        };
        if let Some(markup) = self.find_target(include.href, id, include.at) {
            self.push_markup(markup, include.at);
        } else {
            self.include_fallback(include);
        }
    }

    fn include_text(&mut self, include: TextInclude) {
        let TextInclude { file, at } = include;
        let size = self.package.files[file.index()].size;
        if size + self.text.len() as u64 > self.limits.max_text {
            let message = "The included text is too long (--max-text). Write it in place.";
            return self.refuse(Code::LimitText, at, message);
        }
        if !self.charge_expansion(size, at) {
            return;
        }
        let Some(text) = self.open_text(file) else {
            return;
        };
        match read_all(text) {
            Ok(text) => self.text.push_str(&text),
            Err(error) => self.fail_on(error),
        }
    }

    /// For an include whose file or element is not in the upload.
    fn include_fallback(&mut self, include: &Include) {
        let Some(fallback) = include.fallback else {
            return self.report_missing(include);
        };
        let href = include.href;
        let message = format_args!(
            "`{href}` is not in the upload, so its fallback was read. Send the file, or remove the include."
        );
        self.findings.add(Code::IncludeInexact, include.at, message);
        self.text.push_str(&fallback.text);
        // What is pushed last is read first.
        for child in fallback.children.iter().rev() {
            self.push_markup(to_markup(child), include.at);
        }
    }

    fn report_inexact_path(&mut self, file: FileIndex, include: &Include) {
        let href = include.href;
        let path = self.package.path(file);
        let message = format_args!(
            "No file is at `{href}`; `{path}` is the only one that fits, and was read. Correct the path."
        );
        self.findings.add(Code::IncludeInexact, include.at, message);
    }

    fn report_ambiguous_path(&mut self, files: &[FileIndex], include: &Include) {
        let paths: Vec<&str> = files.iter().map(|&file| self.package.path(file)).collect();
        let message =
            format!("`{}` could be any of {}. Give its path in full.", include.href, paths.join(", "));
        self.findings.add(Code::IncludeAmbiguous, include.at, message);
        self.incomplete = true;
    }

    fn report_missing(&mut self, include: &Include) {
        let href = include.href;
        let part = match include.pointer {
            Some(id) => format!(" with an element `{id}`"),
            None => String::new(),
        };
        let message = format!(
            "There is no file `{href}`{part} in the upload. Send it with the others, in one archive."
        );
        self.findings.add(Code::IncludeMissing, include.at, message);
        self.incomplete = true;
    }
}

fn read_all(text: Utf8Reader) -> io::Result<String> {
    let mut bytes = Vec::new();
    // The decoder needs room for a whole character in each read, which `BufReader` always gives it.
    io::copy(&mut io::BufReader::new(text), &mut io::Cursor::new(&mut bytes))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
