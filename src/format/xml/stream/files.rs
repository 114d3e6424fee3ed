//! Opens a file, or copied markup, on top of those that are being read.

use std::io;

use super::{MAX_EXPANSION, Stream};
use crate::format::xml::parser::{FileParser, TextBuffer, TextOrigin};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::position::FileIndex;
use crate::package::decode::{self, EncodingIssue, Utf8Reader};

/// What opening a file is charged beyond its size, so that tiny ones cannot be included without end.
const OPENING_COST: u64 = 256;

impl Stream<'_> {
    /// Makes a file the next thing to be read. `from` is the include or reference that asks for it.
    /// Returns false, with the reason recorded, if it cannot be read.
    pub(super) fn push_file(&mut self, file: FileIndex, from: Option<Location>) -> bool {
        let member = &self.package.files[file.index()];
        let origin = TextOrigin::File(file);
        if self.parsers.iter().any(|parser| parser.origin == origin) {
            let path = &member.path;
            let message = format_args!(
                "`{path}` includes itself, directly or through other files. Remove this include."
            );
            self.findings.add(Code::IncludeCycle, from, message);
            self.incomplete = true;
            return false;
        }
        if !self.charge_expansion(member.size, from.unwrap_or_default()) {
            return false;
        }
        let Some(text) = self.open_text(file) else {
            return false;
        };
        self.parsers.push(FileParser::new(TextBuffer::of_file(Box::new(text), member.size), origin));
        true
    }

    /// The same, for markup that was copied from elsewhere.
    pub(super) fn push_markup(&mut self, markup: String, from: Location) -> bool {
        if !self.charge_expansion(markup.len() as u64, from) {
            return false;
        }
        self.parsers.push(FileParser::new(TextBuffer::of_text(markup), TextOrigin::Copy(from)));
        true
    }

    /// Accounts for bringing in `size` more bytes, one level deeper. Returns whether reading may go on.
    pub(super) fn charge_expansion(&mut self, size: u64, from: Location) -> bool {
        let max_depth = self.limits.max_include_depth;
        if self.parsers.len().max(self.root_includes) > max_depth.into() {
            let message = format!(
                "Includes or references nest over {max_depth} deep (--max-include-depth), \
                 or go round in a circle. Write the content in place."
            );
            self.refuse(Code::LimitDepth, from, message);
            return false;
        }
        let Some(remaining) = self.expansion_budget.checked_sub(size + OPENING_COST) else {
            let message = format!(
                "Includes and references repeat the upload over {MAX_EXPANSION} times. \
                 Include each file once."
            );
            self.refuse(Code::LimitUnpacked, from, message);
            return false;
        };
        self.expansion_budget = remaining;
        !self.is_halted
    }

    /// A file's text as UTF-8. `None`, with the reason recorded, if it cannot be opened or decoded.
    pub(super) fn open_text(&mut self, file: FileIndex) -> Option<Utf8Reader> {
        match self.try_open_text(file) {
            Ok(text) => text,
            Err(error) => {
                self.fail_on(error);
                None
            }
        }
    }

    /// The encoding is detected, and reported on, only the first time that a file is opened.
    fn try_open_text(&mut self, file: FileIndex) -> io::Result<Option<Utf8Reader>> {
        let content = self.package.files[file.index()].open()?;
        if let Some(encoding) = self.encodings.get(&file) {
            return Ok(Some(Utf8Reader::new(content, encoding)));
        }
        let detection = decode::detect_encoding(&content)?;
        let encoding = detection.encoding;
        self.encodings.insert(file, encoding);
        let name = encoding.name();
        match detection.issue {
            None => {}
            Some(EncodingIssue::Misdeclared { declared }) => {
                let declared = excerpt(&declared, 40);
                let message = format!(
                    "The file declares {declared}, but its bytes are {name}, and were read so. \
                     Check its text, and declare encoding=\"{name}\"."
                );
                self.findings.add(Code::EncodingWrong, Location { file, offset: 0 }, message);
            }
            Some(EncodingIssue::Undecodable { offset }) => {
                let message = format!(
                    "The bytes here are not {name}, and the file is not wholly in another encoding. \
                     Save all of it as UTF-8."
                );
                self.findings.add(Code::EncodingInvalid, Location { file, offset }, message);
                self.incomplete = true;
                return Ok(None);
            }
        }
        Ok(Some(Utf8Reader::new(content, encoding)))
    }
}
