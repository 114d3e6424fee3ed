//! The elements that are open in one file, and the namespace prefixes that they declare.

use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

use super::namespace;
use super::tag::Tag;
use crate::model::finding::{Code, Findings, Location, excerpt};
use crate::model::project::Dialect;

/// Both are searched in turn for every tag.
const MOST_ATTRIBUTES: usize = 256;
const MOST_PREFIXES: usize = 1024;

#[derive(Default)]
pub struct Scope {
    pub file: u32,
    /// Markup that was copied from elsewhere is reported at the reference to it.
    pub pinned: Option<u64>,
    /// What the root element's namespace stands for.
    pub dialect: Option<Dialect>,
    /// The names as written, end to end; then that of the element that was closed last.
    names: String,
    /// For each open element, the end of its name and the number of prefixes before it.
    open: Vec<(usize, usize)>,
    /// Each prefix with its colon, and what stands for it in a canonical name.
    prefixes: Vec<(String, String)>,
    undeclared: Vec<(String, String)>,
}

/// The prefix with its colon, and the local name.
fn split(name: &str) -> (&str, &str) {
    name.split_at(name.bytes().position(|byte| byte == b':').map_or(0, |at| at + 1))
}

/// For a few bytes this beats `memcmp`, which is very slow on empty strings with some processors.
pub fn same(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.bytes().zip(b.bytes()).all(|(a, b)| a == b)
}

impl Scope {
    pub fn new(file: u32, pinned: Option<u64>) -> Self {
        Self { file, pinned, ..Self::default() }
    }

    pub fn location(&self, offset: u64) -> Location {
        Location { file: self.file, offset: self.pinned.unwrap_or(offset) }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The innermost open element, and its child that has just been closed.
    #[inline]
    pub fn open_and_closed(&self) -> (&str, &str) {
        let end = |from_top: usize| self.open.len().checked_sub(from_top).map_or(0, |at| self.open[at].0);
        (&self.names[end(2)..end(1)], &self.names[end(1)..])
    }

    #[inline]
    pub fn close(&mut self) {
        if let Some((end, prefixes)) = self.open.pop() {
            self.names.truncate(end);
            self.prefixes.truncate(prefixes);
        }
    }

    /// Opens an element that declares nothing, and whose attributes need no decoding. The error is the cause.
    #[inline]
    pub fn start_plain(
        &mut self,
        name: &str,
        attributes: &[(&str, &str)],
        tag: &mut Tag,
        findings: &mut Findings,
    ) -> Result<(), String> {
        self.push(name, self.prefixes.len(), tag, findings)?;
        attributes
            .iter()
            .try_for_each(|(name, value)| self.attribute(name, value, tag, findings))
            .inspect_err(|_| self.close())
    }

    /// Opens any element. The error is the cause.
    pub fn start(
        &mut self,
        element: &BytesStart,
        tag: &mut Tag,
        findings: &mut Findings,
    ) -> Result<(), String> {
        let (written, is_root, outer_prefixes) =
            (element.name().0, self.open.is_empty(), self.prefixes.len());
        let (prefix, local) = split(written);
        let mut attributes = Vec::new();
        self.dialect = is_root.then_some(Dialect::Gmml);
        for attribute in element.attributes().with_checks(false).take(MOST_ATTRIBUTES + MOST_PREFIXES + 1) {
            let attribute = attribute.map_err(|error| {
                format!("an attribute of `<{}>` is broken ({error})", excerpt(written, 60))
            })?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| format!("in an attribute, {error}"))?;
            let (("xmlns:", declared) | (declared @ "", "xmlns")) = split(attribute.key.0) else {
                attributes.push((attribute.key.0, value));
                continue;
            };
            let mut qualifier = namespace::qualifier(declared, &value);
            if is_root && declared == prefix.trim_end_matches(':') {
                self.dialect = namespace::dialect(&value);
                // The root's name says what a file is, whatever namespace its writer chose.
                qualifier.truncate(if super::include::ROOTS.contains(&local) { 0 } else { qualifier.len() });
            }
            self.prefixes
                .push((if declared.is_empty() { String::new() } else { format!("{declared}:") }, qualifier));
        }
        self.push(written, outer_prefixes, tag, findings)?;
        let add = |(name, value): (&str, std::borrow::Cow<str>)| {
            self.attribute(name, &super::stream::clean(&value, tag.at, findings), tag, findings)
        };
        attributes.into_iter().try_for_each(add).inspect_err(|_| self.close())
    }

    #[inline]
    fn push(
        &mut self,
        written: &str,
        outer_prefixes: usize,
        tag: &mut Tag,
        findings: &mut Findings,
    ) -> Result<(), String> {
        let (prefix, local) = split(written);
        if !local.starts_with(|letter: char| letter.is_alphabetic() || letter == '_') {
            return Err("a `<` starts no tag (in text it is written `&lt;`)".into());
        } else if self.prefixes.len() + self.undeclared.len() > MOST_PREFIXES {
            return Err(format!("over {MOST_PREFIXES} namespace prefixes are in use at once"));
        }
        tag.reset(self.qualifier(prefix, tag.at, findings), local);
        self.names.truncate(self.open.last().map_or(0, |open| open.0));
        self.names.push_str(written);
        self.open.push((self.names.len(), outer_prefixes));
        Ok(())
    }

    #[inline]
    fn attribute(
        &mut self,
        name: &str,
        value: &str,
        tag: &mut Tag,
        findings: &mut Findings,
    ) -> Result<(), String> {
        let (prefix, local) = split(name);
        match tag.add(
            if prefix.is_empty() { "" } else { self.qualifier(prefix, tag.at, findings) },
            local,
            value,
        ) {
            Some(..=MOST_ATTRIBUTES) => Ok(()),
            Some(_) => Err(format!("a tag has over {MOST_ATTRIBUTES} attributes")),
            None => Err(format!("the attribute `{}` is given twice", excerpt(name, 60))),
        }
    }

    #[inline]
    fn qualifier(&mut self, prefix: &str, at: Location, findings: &mut Findings) -> &str {
        match self.prefixes.iter().rposition(|known| same(&known.0, prefix)) {
            Some(found) => &self.prefixes[found].1,
            None => self.undeclared_qualifier(prefix, at, findings),
        }
    }

    fn undeclared_qualifier(&mut self, written: &str, at: Location, findings: &mut Findings) -> &str {
        let found = self.undeclared.iter().position(|known| same(&known.0, written)).unwrap_or_else(|| {
            let prefix = written.trim_end_matches(':');
            if !matches!(prefix, "" | "xml") && self.pinned.is_none() {
                let message = format_args!("The prefix `{prefix}:` is not declared, and was given its usual meaning. Add xmlns:{prefix} to the root element.");
                findings.add(Code::XmlUndeclaredPrefix, at, message);
            }
            let address = if prefix.is_empty() { String::new() } else { format!("urn:geo3dml:undeclared:{prefix}") };
            self.undeclared.push((written.into(), namespace::qualifier(prefix, &address)));
            self.undeclared.len() - 1
        });
        &self.undeclared[found].1
    }
}
