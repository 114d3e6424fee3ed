//! The general path: reads any markup by quick-xml's events, and repairs or refuses what is not well formed.

use quick_xml::events::{BytesRef, Event};

use super::error::ParseError;
use super::open_elements::OpenElements;
use super::{FileParser, ParseOutput, TagEvent, Whitespace};
use crate::format::xml::characters::is_space;
use crate::format::xml::tag::name_excerpt;
use crate::model::finding::{Code, Location, excerpt};

pub(super) const BARE_AMPERSAND: &str = "A bare `&` was read as the sign itself. Write `&amp;`.";

impl FileParser {
    /// [`Self::next_tag`] for any markup.
    #[inline(never)]
    pub(super) fn parse_next_tag(
        &mut self,
        out: &mut ParseOutput,
        whitespace: Whitespace,
        max_offset: u64,
    ) -> Result<Option<TagEvent>, ParseError> {
        self.reader.get_mut().max_offset = max_offset;
        loop {
            // Once there is text, a space after an entity or a comment may separate two words.
            self.reader.config_mut().trim_text_start = whitespace == Whitespace::Skip && out.text.is_empty();
            self.event_bytes.clear();
            let event = self.reader.read_event_into(&mut self.event_bytes);
            let end = self.reader.buffer_position();
            if end > max_offset {
                return Err(ParseError::TooLarge);
            }
            let event =
                event.map_err(|error| ParseError::from_quick_xml(error, self.reader.error_position()))?;
            let at = self.origin.location(end.saturating_sub(written_length(&event)));
            match &event {
                Event::Start(element) | Event::Empty(element) => {
                    self.is_in_empty_element = matches!(event, Event::Empty(_));
                    out.tag.at = at;
                    self.elements.open(element, out)?;
                    return Ok(Some(TagEvent::Start));
                }
                Event::End(name) if !name.is_empty() && **name == *self.elements.innermost() => {
                    self.elements.close();
                    return Ok(Some(TagEvent::End));
                }
                Event::End(name) => skip_repeated_end_tag(name, &self.elements, at, out)?,
                Event::Eof if self.elements.depth() == 0 => return Ok(None),
                Event::Eof => {
                    let open = name_excerpt(self.elements.innermost());
                    return Err(ParseError::cut_off(end, &format!("`<{open}>`")));
                }
                other => read_between_tags(other, at, out)?,
            }
        }
    }

    /// Reads the comment, processing instruction or reference that comes next.
    pub(super) fn parse_between_tags(
        &mut self,
        out: &mut ParseOutput,
        max_offset: u64,
    ) -> Result<(), ParseError> {
        let at = self.origin.location(self.offset());
        self.reader.get_mut().max_offset = max_offset;
        self.event_bytes.clear();
        match self.reader.read_event_into(&mut self.event_bytes) {
            Ok(event) => read_between_tags(&event, at, out),
            Err(error) => Err(ParseError::from_quick_xml(error, self.reader.error_position())),
        }
    }
}

/// The length of an event in the file, with the delimiters that quick-xml strips. It is exact for the events
/// that a finding can point at.
fn written_length(event: &Event) -> u64 {
    let delimiters = match event {
        Event::Start(_) => "<>",
        Event::Empty(_) | Event::End(_) => "</>",
        Event::GeneralRef(_) => "&;",
        Event::DocType(_) => "<!DOCTYPE >",
        _ => "",
    };
    (event.len() + delimiters.len()) as u64
}

/// An end tag that does not close the open element is an error, unless it repeats the one before.
fn skip_repeated_end_tag(
    name: &str,
    elements: &OpenElements,
    at: Location,
    out: &mut ParseOutput,
) -> Result<(), ParseError> {
    if name.is_empty() || name != elements.just_closed() {
        let name = name_excerpt(name);
        let open = name_excerpt(elements.innermost());
        let cause = format!("`</{name}>` stands where `<{open}>` should be closed");
        return Err(ParseError::malformed(at.offset, &cause));
    }
    let message = format_args!("`</{name}>` is written twice. The second was passed over; remove it.");
    out.findings.add(Code::XmlRepeatedEndTag, at, message);
    Ok(())
}

/// Appends the text of an event that is not a tag. Comments and processing instructions have none.
fn read_between_tags(event: &Event, at: Location, out: &mut ParseOutput) -> Result<(), ParseError> {
    match event {
        Event::Text(content) => {
            if content.starts_with('&') {
                out.findings.add(Code::XmlCharacter, at, BARE_AMPERSAND);
            }
            out.text.push_str(&content.xml10_content());
        }
        Event::CData(content) => out.text.push_str(&content.xml10_content()),
        Event::GeneralRef(name) => append_entity(name, at, out)?,
        Event::DocType(content) if content.contains('[') => {
            let message = "The DOCTYPE declares entities or defaults, which are not read. \
                           Write them out and remove it.";
            return Err(ParseError::Invalid {
                code: Code::XmlEntity,
                offset: at.offset,
                message: message.into(),
            });
        }
        _ => {}
    }
    Ok(())
}

/// Appends what `&name;` stands for.
fn append_entity(name: &BytesRef, at: Location, out: &mut ParseOutput) -> Result<(), ParseError> {
    if let Some(predefined) = quick_xml::escape::resolve_xml_entity(name) {
        out.text.push_str(predefined);
    } else if name.is_char_ref() {
        // NUL stands for a number that is no character, and is reported later like any forbidden character.
        out.text.push(name.resolve_char_ref().ok().flatten().unwrap_or('\0'));
    } else if name.is_empty() || name.contains(is_space) {
        // This is no entity, but a bare `&` with a `;` somewhere after it.
        out.findings.add(Code::XmlCharacter, at, BARE_AMPERSAND);
        out.text.extend(["&", &name.xml10_content(), ";"]);
    } else {
        let name = excerpt(name, 40);
        let message = format!("The entity `&{name};` is not read. Write its text in its place.");
        return Err(ParseError::Invalid { code: Code::XmlEntity, offset: at.offset, message });
    }
    Ok(())
}
