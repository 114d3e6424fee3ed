//! Reads one file: tags with their names resolved, and text. It repairs only what has one sensible reading.

use std::io::{self, BufRead};

use quick_xml::Reader;
use quick_xml::events::Event;

use super::plain::{self, Kind};
use super::scope::{Scope, same};
use super::source::Source;
use super::tag::Tag;
use crate::model::finding::{Code, Findings, Location, excerpt};
use crate::model::project::Dialect;

const BARE_AMPERSAND: &str = "A bare `&` was read as the sign itself. Write `&amp;`.";

#[derive(Debug, PartialEq)]
pub enum Step {
    Start,
    End,
}

/// Why a file cannot be read on.
#[derive(Debug)]
pub enum Fault {
    Broken(Code, u64, String),
    PastDeadline,
    Io(io::Error),
}

pub struct Frame {
    reader: Reader<Source>,
    event: Vec<u8>,
    scope: Scope,
    /// Whether the last start tag was also its own end.
    pending_end: bool,
    /// Whether it has met a fault, and only gives the ends of what is open.
    pub dead: bool,
}

impl Frame {
    pub fn new(source: Source, file: u32, pinned: Option<u64>) -> Self {
        let mut reader = Reader::from_reader(source);
        let config = reader.config_mut();
        (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) =
            (false, true, true);
        Self { reader, event: Vec::new(), scope: Scope::new(file, pinned), pending_end: false, dead: false }
    }

    /// None for copied markup.
    pub fn own_file(&self) -> Option<u32> {
        self.scope.pinned.is_none().then_some(self.scope.file)
    }

    pub fn location(&self, offset: u64) -> Location {
        self.scope.location(offset)
    }

    pub fn position(&self) -> u64 {
        self.reader.buffer_position()
    }

    pub fn depth(&self) -> usize {
        self.scope.depth()
    }

    /// What the root element's namespace stands for.
    pub fn take_dialect(&mut self) -> Option<Dialect> {
        self.scope.dialect.take()
    }

    pub fn close(&mut self) {
        self.scope.close();
    }

    /// Reads on to the next tag, appending text to `text`. None at the end of the file.
    #[inline]
    pub fn step(
        &mut self,
        tag: &mut Tag,
        (text, keep_space): (&mut String, bool),
        deadline: u64,
        findings: &mut Findings,
    ) -> Result<Option<Step>, Fault> {
        if std::mem::take(&mut self.pending_end) {
            self.close();
            return Ok(Some(Step::End));
        }
        let (position, scope) = (self.position(), &mut self.scope);
        // Half of all tags close the open element, and need no scanning.
        if let Some(length) = plain::end_tag(self.reader.get_ref().ahead(), scope.open_and_closed().0)
            .filter(|&length| position + length as u64 <= deadline)
        {
            scope.close();
            self.reader.stream().consume(length);
            return Ok(Some(Step::End));
        }
        let is_fit = |plain: &plain::Plain| {
            scope.depth() > 0
                && position + plain.tag.end as u64 <= deadline
                && (plain.kind != Kind::End || same(plain.name, scope.open_and_closed().0))
        };
        let mut attributes = plain::Attributes::default();
        let plain = match plain::scan(self.reader.get_ref().ahead(), keep_space, &mut attributes) {
            Some(plain) if is_fit(&plain) => plain,
            _ => return self.parse(tag, (text, keep_space), deadline, findings),
        };
        if !plain.text.is_empty() {
            text.push_str(plain.text);
        }
        let (kind, length, at) = (plain.kind, plain.tag.end, position + plain.tag.start as u64);
        if kind == Kind::End {
            scope.close();
        } else {
            tag.at = scope.location(at);
            scope
                .start_plain(plain.name, &attributes[..plain.count], tag, findings)
                .map_err(|cause| malformed(at, &cause))?;
        }
        self.pending_end = kind == Kind::Empty;
        self.reader.stream().consume(length);
        Ok(Some(if kind == Kind::End { Step::End } else { Step::Start }))
    }

    /// The same, by the general parser.
    #[inline(never)]
    fn parse(
        &mut self,
        tag: &mut Tag,
        (text, keep_space): (&mut String, bool),
        deadline: u64,
        findings: &mut Findings,
    ) -> Result<Option<Step>, Fault> {
        self.reader.get_mut().deadline = deadline;
        loop {
            // A space after an entity or a comment may part two words.
            self.reader.config_mut().trim_text_start = !keep_space && text.is_empty();
            self.event.clear();
            let event = self.reader.read_event_into(&mut self.event);
            let (end, scope) = (self.reader.buffer_position(), &mut self.scope);
            if end > deadline {
                return Err(Fault::PastDeadline);
            }
            let event = event.map_err(|error| fault(error, self.reader.error_position()))?;
            let start = |marks: u64| end.saturating_sub(event.len() as u64 + marks);
            match &event {
                Event::Start(element) | Event::Empty(element) => {
                    self.pending_end = matches!(event, Event::Empty(_));
                    let at = start(2 + u64::from(self.pending_end));
                    tag.at = scope.location(at);
                    let opened = scope.start(element, tag, findings);
                    return opened.map(|()| Some(Step::Start)).map_err(|cause| malformed(at, &cause));
                }
                Event::End(name) => {
                    let (name, at) = (&**name, start(3));
                    let (open, closed) = scope.open_and_closed();
                    if name == open && !open.is_empty() {
                        self.close();
                        return Ok(Some(Step::End));
                    } else if name != closed || name.is_empty() {
                        let (name, open) = (excerpt(name, 60), excerpt(open, 60));
                        return Err(malformed(
                            at,
                            &format!("`</{name}>` stands where `<{open}>` should be closed"),
                        ));
                    }
                    let message =
                        format_args!("`</{name}>` is written twice. The second was passed over; remove it.");
                    findings.add(Code::XmlRepeatedEndTag, scope.location(at), message);
                }
                Event::Text(content) => {
                    if content.starts_with('&') {
                        findings.add(Code::XmlCharacter, scope.location(start(0)), BARE_AMPERSAND);
                    }
                    text.push_str(&content.xml10_content());
                }
                Event::CData(content) => text.push_str(&content.xml10_content()),
                Event::GeneralRef(name) => match quick_xml::escape::resolve_xml_entity(name) {
                    Some(sign) => text.push_str(sign),
                    None if name.is_char_ref() => {
                        text.push(name.resolve_char_ref().ok().flatten().unwrap_or('\0'))
                    }
                    None if name.is_empty() || name.contains(super::is_space) => {
                        findings.add(Code::XmlCharacter, scope.location(start(2)), BARE_AMPERSAND);
                        text.extend(["&", &name.xml10_content(), ";"]);
                    }
                    None => {
                        let message = format!(
                            "The entity `&{};` is not read. Write its text in its place.",
                            excerpt(name, 40)
                        );
                        return Err(Fault::Broken(Code::XmlEntity, start(2), message));
                    }
                },
                Event::DocType(content) if content.contains('[') => {
                    let message = "The DOCTYPE declares entities or defaults, which are not read. Write them out and remove it.";
                    return Err(Fault::Broken(Code::XmlEntity, start(11), message.into()));
                }
                Event::Eof if scope.depth() == 0 => return Ok(None),
                Event::Eof => {
                    return Err(cut_off(end, &format!("`<{}>`", excerpt(scope.open_and_closed().0, 60))));
                }
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
            }
        }
    }
}

pub fn malformed(at: u64, cause: &str) -> Fault {
    Fault::Broken(
        Code::XmlMalformed,
        at,
        format!("The XML is not well formed: {cause}. Repair it, or export the file again."),
    )
}

fn cut_off(at: u64, inside: &str) -> Fault {
    Fault::Broken(
        Code::XmlCutOff,
        at,
        format!("The file ends inside {inside}. It was cut off; export or copy it again."),
    )
}

fn fault(error: quick_xml::Error, at: u64) -> Fault {
    use quick_xml::errors::{Error, SyntaxError};
    match error {
        Error::Io(error) if error.kind() == io::ErrorKind::FileTooLarge => Fault::PastDeadline,
        Error::Io(error) => Fault::Io(io::Error::new(error.kind(), error)),
        Error::Syntax(SyntaxError::InvalidBangMarkup) => {
            malformed(at, "`<!` starts neither a comment nor CDATA")
        }
        // All the others are markup that the end of the file leaves open.
        Error::Syntax(_) => cut_off(at, "a tag, a quoted value or a comment that starts here"),
        other => malformed(at, &other.to_string()),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Everything that a reader can see of a text, read with or without the scanner.
    fn trace(xml: &str, spaces: &[bool], scans: bool) -> Vec<String> {
        let (mut frame, mut tag, mut findings) =
            (Frame::new(Source::of_text(xml.into()), 0, None), Tag::default(), Findings::default());
        let mut seen = Vec::new();
        for &keep_space in spaces.iter().cycle() {
            let mut text = String::new();
            let read = if scans || frame.pending_end { Frame::step } else { Frame::parse };
            let step = read(&mut frame, &mut tag, (&mut text, keep_space), 300, &mut findings);
            seen.push(format!("{step:?}"));
            if !matches!(step, Ok(Some(_))) {
                break;
            }
            seen.push(format!(
                "{text:?} {} {:?} {:?} {}",
                tag.name(),
                tag.take_unused(),
                tag.at,
                frame.position()
            ));
        }
        seen.push(format!("{:?}", findings.into_report(Default::default(), false, |_, _| {})));
        seen
    }

    const PIECES: [&str; 30] = [
        "<a>",
        "</a>",
        "<a/>",
        "<a />",
        "<g:b x=\"1\">",
        "</g:b>",
        "</a >",
        "<a x=\"1\" g:y=\"砂 >\"  z=\"\">",
        "<a x=\"1\" x=\"2\">",
        "<a x='1'>",
        "<a x=\"&lt;\t\">",
        "<a x=\"1\"y=\"2\">",
        "<a xmlns=\"u\">",
        "<u:a>",
        "<1>",
        "<a\nx = \"1\">",
        "1 2.5",
        " ",
        "\r\n",
        "\n",
        "&amp;",
        "&",
        "砂",
        "<!-- c -->",
        "<![CDATA[<]]>",
        "<",
        ">",
        "\"",
        "<a a=\"1\" b=\"2\" c=\"3\" d=\"4\" e=\"5\"/>",
        "<a x=\"\u{1}\"/>",
    ];

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_scanner_reads_what_the_parser_reads(
            pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..30),
            spaces in prop::collection::vec(any::<bool>(), 1..5),
        ) {
            let xml = format!("<a xmlns:g=\"http://www.opengis.net/gml\"><a>{}</a></a>", pieces.concat());
            prop_assert_eq!(trace(&xml, &spaces, true), trace(&xml, &spaces, false));
        }
    }
}
