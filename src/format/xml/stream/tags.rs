//! Gives the next tag as it is written, within the limits on size and depth, and turns errors into findings.

use super::{SizeLimit, SizeLimitKind, Stream};
use crate::format::xml::characters::{BYTE_ORDER_MARK, is_space};
use crate::format::xml::parser::{ParseError, ParseOutput, TagEvent, Whitespace};
use crate::format::xml::tag::StartTag;
use crate::model::finding::{Code, Location, excerpt};
use crate::package::limits::format_size;

/// DOS ends a text file with this.
const CONTROL_Z: char = '\u{1A}';

impl Stream<'_> {
    /// Reads on to the next tag, and appends the text before it to `self.text`. An `xi:include` is a tag
    /// like any other. With no file open, the answer is always [`TagEvent::End`].
    pub(super) fn next_written_tag(&mut self, whitespace: Whitespace) -> TagEvent {
        if self.tag.has_unused() {
            self.report_unused_attributes();
        }
        loop {
            let parser_count = self.parsers.len();
            let Some(parser) = self.parsers.last_mut() else {
                return TagEvent::End;
            };
            let is_outside_root = parser.depth() == 0;
            if parser.has_failed || self.is_halted {
                if is_outside_root {
                    self.pop_parser();
                    continue;
                }
                parser.close_element();
                return self.element_ended();
            }
            let offset = parser.offset();
            let max_offset = match &self.size_limit {
                Some(limit) => limit.max_offset_in(parser_count),
                None => offset.saturating_add(self.limits.max_text),
            };
            let whitespace = if is_outside_root { Whitespace::Skip } else { whitespace };
            let text_start = self.text.len();
            let mut out =
                ParseOutput { tag: &mut self.tag, text: &mut self.text, findings: &mut self.findings };
            match parser.next_tag(&mut out, whitespace, max_offset) {
                Ok(Some(TagEvent::Start)) => {
                    if is_outside_root {
                        self.dialect = self.dialect.max(parser.root_dialect().unwrap_or_default());
                        self.check_text_outside_root(text_start, offset);
                    }
                    return self.element_started();
                }
                Ok(Some(TagEvent::End)) => return self.element_ended(),
                Ok(None) => self.abandon_file(ParseError::no_element(), offset),
                Err(error) => self.abandon_file(error, offset),
            }
        }
    }

    /// Appends a piece of the text before the next tag to `self.text`, inside an element whose size is
    /// limited. Returns false when it is time for [`Self::next_written_tag`].
    pub(super) fn next_text_piece(&mut self) -> bool {
        let parser_count = self.parsers.len();
        let Some(limit) = &self.size_limit else { return false };
        let Some(parser) = self.parsers.last_mut() else { return false };
        if parser.has_failed || self.is_halted || parser.depth() == 0 {
            return false;
        }
        let offset = parser.offset();
        let mut out = ParseOutput { tag: &mut self.tag, text: &mut self.text, findings: &mut self.findings };
        match parser.next_text_piece(&mut out, limit.max_offset_in(parser_count)) {
            Ok(has_piece) => has_piece,
            Err(error) => {
                self.abandon_file(error, offset);
                false
            }
        }
    }

    /// Lets the element that has just started be as large as a geometry may be, and no larger.
    pub fn allow_geometry(&mut self) {
        self.limit_size(SizeLimitKind::Geometry);
    }

    /// Limits the size of the element that has just started, unless one around it is limited already.
    pub(super) fn limit_size(&mut self, kind: SizeLimitKind) {
        if self.size_limit.is_some() {
            return;
        }
        let Some(parser) = self.parsers.last() else {
            return;
        };
        let max_size = match kind {
            SizeLimitKind::Text => self.limits.max_text,
            SizeLimitKind::Geometry => self.limits.max_geometry,
        };
        self.size_limit = Some(SizeLimit {
            kind,
            at: self.tag.at,
            depth: self.depth,
            parser_count: self.parsers.len(),
            start_offset: parser.offset(),
            max_offset: parser.offset().saturating_add(max_size),
        });
    }

    /// Counts bytes that are not in the limited element's own text towards its size.
    pub(super) fn charge_size_limit(&mut self, bytes: u64) {
        if let Some(limit) = &mut self.size_limit {
            limit.max_offset = limit.max_offset.saturating_sub(bytes);
        }
    }

    /// Gives up on the current file. `offset` is where the read that failed started.
    pub(super) fn abandon_file(&mut self, error: ParseError, offset: u64) {
        let Some(parser) = self.parsers.last_mut() else {
            return;
        };
        parser.has_failed = true;
        self.incomplete = true;
        let origin = parser.origin;
        match error {
            ParseError::Invalid { code, offset, message } => {
                self.findings.add(code, origin.location(offset), message);
                // Whatever the readers find missing as they unwind only follows from this error.
                self.findings.muted = true;
            }
            ParseError::TooLarge => match &self.size_limit {
                Some(limit) => self.refuse_size(limit.kind, limit.at),
                None => self.refuse_size(SizeLimitKind::Text, origin.location(offset)),
            },
            ParseError::Io(error) => self.fail_on(error),
        }
    }

    fn refuse_size(&mut self, kind: SizeLimitKind, at: Location) {
        match kind {
            SizeLimitKind::Text => {
                let size = format_size(self.limits.max_text);
                let message =
                    format!("This value or element is over {size} (--max-text). Send it as an attachment.");
                self.refuse(Code::LimitText, at, message);
            }
            SizeLimitKind::Geometry => {
                let size = format_size(self.limits.max_geometry);
                let message = format!(
                    "This shape or property field is over {size} (--max-geometry). \
                     Split it among several features."
                );
                self.refuse(Code::LimitGeometry, at, message);
            }
        }
    }

    #[cold]
    fn report_unused_attributes(&mut self) {
        let element = self.tag.name();
        for (name, _) in self.tag.take_unused() {
            let message = format_args!(
                "The attribute `{name}` has no place on `<{element}>`, and is only kept in the source. \
                 Move it to a field."
            );
            self.findings.add(Code::ContentDropped, self.tag.at, message);
        }
    }

    #[inline]
    fn element_started(&mut self) -> TagEvent {
        self.depth += 1;
        let max_depth = self.limits.max_xml_depth;
        if self.depth > max_depth.into() {
            let message = format!("Elements nest over {max_depth} deep (--max-xml-depth). Flatten them.");
            self.refuse(Code::LimitDepth, self.tag.at, message);
        }
        TagEvent::Start
    }

    #[inline]
    fn element_ended(&mut self) -> TagEvent {
        if self.size_limit.as_ref().is_some_and(|limit| limit.depth == self.depth) {
            self.size_limit = None;
        }
        self.depth -= 1;
        if self.parsers.last().is_some_and(|parser| parser.depth() == 0) {
            self.check_rest_of_file();
            self.pop_parser();
        }
        TagEvent::End
    }

    /// Reads from the end of the root element to the end of its file.
    #[cold]
    fn check_rest_of_file(&mut self) {
        let Some(parser) = self.parsers.last_mut() else {
            return;
        };
        if parser.has_failed || self.is_halted {
            return;
        }
        let offset = parser.offset();
        let text_start = self.text.len();
        let mut tag = StartTag::default();
        let mut out = ParseOutput { tag: &mut tag, text: &mut self.text, findings: &mut self.findings };
        match parser.next_tag(&mut out, Whitespace::Skip, offset.saturating_add(self.limits.max_text)) {
            Ok(None) => self.check_text_outside_root(text_start, offset),
            Ok(Some(_)) => {
                let error = ParseError::malformed(tag.at.offset, "a second element follows the root element");
                self.abandon_file(error, offset);
            }
            Err(error) => self.abandon_file(error, offset),
        }
    }

    /// Removes `self.text` from `text_start` on. It stood outside the root element, so it must be blank.
    fn check_text_outside_root(&mut self, text_start: usize, offset: u64) {
        let text = self.text.split_off(text_start);
        let is_blank = |letter| is_space(letter) || matches!(letter, '\0' | CONTROL_Z | BYTE_ORDER_MARK);
        if !text.chars().all(is_blank) {
            let cause = format!("`{}` stands outside the root element", excerpt(text.trim(), 40));
            self.abandon_file(ParseError::malformed(offset, &cause), offset);
        }
    }

    fn pop_parser(&mut self) {
        if let Some(parser) = self.parsers.pop() {
            self.finished_bytes += parser.offset();
            // What an element includes or refers to counts towards its size.
            self.charge_size_limit(parser.offset());
        }
    }
}

impl SizeLimit {
    /// The greatest offset allowed in the innermost of `parser_count` files.
    #[inline]
    pub(super) fn max_offset_in(&self, parser_count: usize) -> u64 {
        if parser_count == self.parser_count {
            self.max_offset
        } else {
            self.max_offset.saturating_sub(self.start_offset)
        }
    }
}
