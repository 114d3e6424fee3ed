//! Reads one file: tags with their names resolved, and text. It repairs only what has one sensible reading.

use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{is_space, namespace};
use crate::model::finding::{Code, Findings, Location, excerpt};
use crate::model::project::Dialect;

const BUFFER: usize = 1 << 17;
/// Both are searched in turn for every tag.
const MOST_ATTRIBUTES: usize = 256;
const MOST_PREFIXES: usize = 1024;

/// The start tag that was read last. Its buffers are used again for the next one.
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
    pub fn local(&self) -> &str {
        &self.text[self.local.clone()]
    }

    pub fn attribute(&self, local: &str) -> Option<&str> {
        let found = self
            .attributes
            .iter()
            .find(|each| self.text.as_bytes()[each.local..each.name.end] == *local.as_bytes())?;
        found.used.set(true);
        Some(self.text[found.name.end..found.value_end].trim_matches(is_space))
    }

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

    /// Appends a canonical name, and gives the start of its local part.
    fn push_name(&mut self, qualifier: &str, local: &str) -> usize {
        let start = self.text.len() + if qualifier.starts_with('{') { 0 } else { qualifier.len() };
        self.text.push_str(qualifier);
        self.text.push_str(local);
        start
    }
}

#[derive(PartialEq)]
pub enum Step {
    Start,
    End,
}

/// Why a file cannot be read on.
pub enum Fault {
    Broken(Code, u64, String),
    PastDeadline,
    Io(io::Error),
}

/// Stops a single event from growing without bound, which the parser would let it.
struct Metered {
    text: Box<dyn Read>,
    read: u64,
    deadline: u64,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.read > self.deadline {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.text.read(buffer).inspect(|&count| self.read += count as u64)
    }
}

pub struct Frame {
    reader: Reader<BufReader<Metered>>,
    event: Vec<u8>,
    scope: Scope,
    /// Whether the last start tag was also its own end.
    pending_end: bool,
    /// Whether it has met a fault, and only gives the ends of what is open.
    pub dead: bool,
}

/// The elements that are open, and the prefixes that they declare.
#[derive(Default)]
struct Scope {
    file: u32,
    /// Markup that was copied from elsewhere is reported at the reference to it.
    pinned: Option<u64>,
    /// The names as written, end to end; then that of the element that was closed last.
    names: String,
    /// For each open element, the end of its name and the number of prefixes before it.
    open: Vec<(usize, usize)>,
    prefixes: Vec<(String, String)>,
    undeclared: Vec<(String, String)>,
    dialect: Option<Dialect>,
}

impl Frame {
    pub fn new(text: Box<dyn Read>, size: u64, file: u32, pinned: Option<u64>) -> Self {
        let capacity = size.saturating_mul(3).clamp(16, BUFFER as u64) as usize;
        let mut reader =
            Reader::from_reader(BufReader::with_capacity(capacity, Metered { text, read: 0, deadline: 0 }));
        let config = reader.config_mut();
        (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) =
            (false, true, true);
        Self {
            reader,
            event: Vec::new(),
            scope: Scope { file, pinned, ..Scope::default() },
            pending_end: false,
            dead: false,
        }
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
        self.scope.open.len()
    }

    /// What the root element's namespace stands for. Given once.
    pub fn take_dialect(&mut self) -> Option<Dialect> {
        self.scope.dialect.take()
    }

    pub fn close(&mut self) {
        if let Some((end, prefixes)) = self.scope.open.pop() {
            self.scope.names.truncate(end);
            self.scope.prefixes.truncate(prefixes);
        }
    }

    /// Reads on to the next tag, appending text to `text`. None at the end of the file.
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
        self.reader.get_mut().get_mut().deadline = deadline;
        self.reader.config_mut().trim_text_start = !keep_space;
        loop {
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
                    let opened = scope.start(element, at, tag, findings);
                    return opened.map(|()| Some(Step::Start)).map_err(|cause| malformed(at, &cause));
                }
                Event::End(name) => {
                    let (name, at) = (&**name, start(3));
                    let (open, closed) = scope.open_and_closed();
                    if name == open && !open.is_empty() {
                        self.close();
                        return Ok(Some(Step::End));
                    } else if name != closed {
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
                        let message = "A bare `&` was read as the sign itself. Write `&amp;`.";
                        findings.add(Code::XmlCharacter, scope.location(start(0)), message);
                    }
                    text.push_str(&content.xml10_content());
                }
                Event::CData(content) => text.push_str(&content.xml10_content()),
                Event::GeneralRef(name) => match quick_xml::escape::resolve_xml_entity(name) {
                    Some(sign) => text.push_str(sign),
                    None if name.is_char_ref() => {
                        text.push(name.resolve_char_ref().ok().flatten().unwrap_or('\0'))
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
                Event::Eof if scope.open.is_empty() => return Ok(None),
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

fn split(name: &str) -> (&str, &str) {
    name.bytes().position(|byte| byte == b':').map_or(("", name), |at| (&name[..at], &name[at + 1..]))
}

impl Scope {
    fn location(&self, offset: u64) -> Location {
        Location { file: self.file, offset: self.pinned.unwrap_or(offset) }
    }

    /// The innermost open element, and its child that has just been closed.
    fn open_and_closed(&self) -> (&str, &str) {
        let end = |from_top: usize| self.open.len().checked_sub(from_top).map_or(0, |at| self.open[at].0);
        (&self.names[end(2)..end(1)], &self.names[end(1)..])
    }

    fn start(
        &mut self,
        element: &BytesStart,
        at: u64,
        tag: &mut Tag,
        findings: &mut Findings,
    ) -> Result<(), String> {
        let (written, is_root) = (element.name().0, self.open.is_empty());
        let (prefix, local) = split(written);
        if !local.starts_with(|letter: char| letter.is_alphabetic() || letter == '_') {
            return Err("a `<` starts no tag (in text it is written `&lt;`)".into());
        }
        tag.at = self.location(at);
        let outer_prefixes = self.prefixes.len();
        let mut attributes = element.attributes();
        attributes.with_checks(false);
        if is_root {
            self.dialect = Some(Dialect::Gmml);
        }
        if element.attributes_raw().len() > 6 && element.attributes_raw().contains("xmlns") {
            for attribute in attributes.clone().flatten() {
                let (("xmlns", declared) | (declared @ "", "xmlns")) = split(attribute.key.0) else {
                    continue;
                };
                let address =
                    attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|e| e.to_string())?;
                let mut qualifier = namespace::qualifier(declared, &address);
                if is_root && declared == prefix {
                    self.dialect = namespace::dialect(&address);
                    // The root's name says what a file is, whatever namespace its writer chose.
                    qualifier.truncate(if super::include::ROOTS.contains(&local) {
                        0
                    } else {
                        qualifier.len()
                    });
                }
                self.prefixes.push((declared.into(), qualifier));
            }
        }
        tag.text.clear();
        tag.attributes.clear();
        tag.local = tag.push_name(self.qualifier(prefix, tag.at, findings), local)..tag.text.len();
        for attribute in attributes {
            let attribute = attribute.map_err(|error| {
                format!("an attribute of `<{}>` is broken ({error})", excerpt(written, 60))
            })?;
            let qualifier = match split(attribute.key.0) {
                ("xmlns", _) | ("", "xmlns") => continue,
                ("", _) => "",
                (prefix, _) => self.qualifier(prefix, tag.at, findings),
            };
            let start = tag.text.len();
            let local = tag.push_name(qualifier, split(attribute.key.0).1);
            let name = start..tag.text.len();
            if tag.attributes.iter().any(|known| tag.text[known.name.clone()] == tag.text[name.clone()]) {
                return Err(format!("the attribute `{}` is given twice", excerpt(attribute.key.0, 60)));
            }
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|e| format!("in an attribute, {e}"))?;
            tag.text.push_str(&super::stream::clean(&value, tag.at, findings));
            tag.attributes.push(Attribute { name, local, value_end: tag.text.len(), used: Cell::new(false) });
            if tag.attributes.len() > MOST_ATTRIBUTES {
                return Err(format!("a tag has over {MOST_ATTRIBUTES} attributes"));
            }
        }
        if self.prefixes.len() + self.undeclared.len() > MOST_PREFIXES {
            return Err(format!("over {MOST_PREFIXES} namespace prefixes are in use at once"));
        }
        self.names.truncate(self.open.last().map_or(0, |open| open.0));
        self.names.push_str(written);
        self.open.push((self.names.len(), outer_prefixes));
        Ok(())
    }

    fn qualifier(&mut self, prefix: &str, at: Location, findings: &mut Findings) -> &str {
        if let Some(found) = self.prefixes.iter().rposition(|known| known.0 == prefix) {
            return &self.prefixes[found].1;
        }
        let found = self.undeclared.iter().position(|known| known.0 == prefix).unwrap_or_else(|| {
            if !matches!(prefix, "" | "xml") && self.pinned.is_none() {
                let message = format_args!("The prefix `{prefix}:` is not declared, and was given its usual meaning. Add xmlns:{prefix} to the root element.");
                findings.add(Code::XmlUndeclaredPrefix, at, message);
            }
            let address = if prefix.is_empty() { String::new() } else { format!("urn:geo3dml:undeclared:{prefix}") };
            self.undeclared.push((prefix.into(), namespace::qualifier(prefix, &address)));
            self.undeclared.len() - 1
        });
        &self.undeclared[found].1
    }
}
