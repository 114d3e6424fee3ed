//! The elements that are open in one file. Opening one resolves its names into a [`StartTag`].

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;
use quick_xml::events::attributes::{AttrError, Attribute};

use super::error::ParseError;
use super::prefixes::{MAX_PREFIXES, Prefixes};
use super::scanner::ScannedAttribute;
use super::{ParseOutput, TextOrigin};
use crate::format::xml::characters::replace_forbidden;
use crate::format::xml::namespace::{self, ROOT_ELEMENTS};
use crate::format::xml::tag::{AttributeError, MAX_ATTRIBUTES, name_excerpt};
use crate::model::project::Dialect;

pub struct OpenElements {
    /// The names of the open elements as written, end to end; then that of the element that closed last.
    names: String,
    stack: Vec<OpenElement>,
    prefixes: Prefixes,
    /// What the root element's namespace stands for, if it is one of Geo3DML's.
    pub root_dialect: Option<Dialect>,
}

struct OpenElement {
    /// Where its name ends in [`OpenElements::names`].
    name_end: usize,
    /// How many prefixes were declared outside it.
    outer_prefixes: usize,
}

struct DecodedAttribute<'a> {
    name: &'a str,
    value: Cow<'a, str>,
}

impl OpenElements {
    pub fn new(origin: TextOrigin) -> Self {
        Self {
            names: String::new(),
            stack: Vec::new(),
            prefixes: Prefixes::new(origin),
            // A root that declares no namespace is gmml.
            root_dialect: Some(Dialect::Gmml),
        }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// The name of the innermost open element as written. Empty outside the root.
    #[inline]
    pub fn innermost(&self) -> &str {
        match &self.stack[..] {
            [] => &self.names[..0],
            [root] => &self.names[..root.name_end],
            [.., parent, innermost] => &self.names[parent.name_end..innermost.name_end],
        }
    }

    /// The name of the innermost element's child that has just closed. Empty if none has.
    pub fn just_closed(&self) -> &str {
        &self.names[self.open_names_end()..]
    }

    #[inline]
    fn open_names_end(&self) -> usize {
        self.stack.last().map_or(0, |innermost| innermost.name_end)
    }

    #[inline]
    pub fn close(&mut self) {
        if let Some(closed) = self.stack.pop() {
            self.names.truncate(closed.name_end);
            self.prefixes.truncate(closed.outer_prefixes);
        }
    }

    /// The local name of an element here. None if its prefix is foreign, or would have to be reported.
    pub fn known_local_name<'a>(&self, name: &'a str) -> Option<&'a str> {
        let (prefix, local) = split_prefix(name);
        if self.prefixes.known_qualifier(prefix)?.starts_with('{') { None } else { Some(local) }
    }

    /// The same for an attribute, to which the default namespace does not apply.
    pub fn known_attribute_name<'a>(&self, name: &'a str) -> Option<&'a str> {
        if name.contains(':') { self.known_local_name(name) } else { Some(name) }
    }

    /// Opens an element that declares no namespace. The caller has set the tag's location.
    #[inline]
    pub fn open_scanned(
        &mut self,
        name: &str,
        attributes: &[ScannedAttribute],
        out: &mut ParseOutput,
    ) -> Result<(), ParseError> {
        self.push(name, self.prefixes.declared_count(), out)?;
        for attribute in attributes {
            self.add_attribute(attribute.name, attribute.value, out)?;
        }
        Ok(())
    }

    /// Opens any element. The caller has set the tag's location.
    pub fn open(&mut self, element: &BytesStart, out: &mut ParseOutput) -> Result<(), ParseError> {
        let name = element.name().0;
        let outer_prefixes = self.prefixes.declared_count();
        // A declaration applies to the whole of its tag, so no name is resolved until all have been seen.
        let mut ordinary = Vec::new();
        // So many are sure to break one of the two limits.
        let enough = MAX_ATTRIBUTES + MAX_PREFIXES + 1;
        for attribute in element.attributes().with_checks(false).take(enough) {
            let attribute = decode_attribute(attribute, name, out.tag.at.offset)?;
            match split_prefix(attribute.name) {
                ("xmlns:", prefix) => self.declare(prefix, &attribute.value, name),
                ("", "xmlns") => self.declare("", &attribute.value, name),
                _ => ordinary.push(attribute),
            }
        }
        self.push(name, outer_prefixes, out)?;
        for attribute in ordinary {
            let value = replace_forbidden(&attribute.value, out.tag.at, out.findings);
            self.add_attribute(attribute.name, &value, out)?;
        }
        Ok(())
    }

    /// Declares a prefix on the element that is about to be opened.
    fn declare(&mut self, prefix: &str, address: &str, element_name: &str) {
        let (element_prefix, local) = split_prefix(element_name);
        let mut qualifier = namespace::qualifier(prefix, address);
        if self.stack.is_empty() && prefix == element_prefix.trim_end_matches(':') {
            self.root_dialect = namespace::dialect(address);
            // The root's name says what a file is, whatever namespace its writer chose.
            if ROOT_ELEMENTS.contains(&local) {
                qualifier.clear();
            }
        }
        self.prefixes.declare(prefix, qualifier);
    }

    #[inline]
    fn push(&mut self, name: &str, outer_prefixes: usize, out: &mut ParseOutput) -> Result<(), ParseError> {
        let at = out.tag.at;
        let (prefix, local) = split_prefix(name);
        if !local.starts_with(|letter: char| letter.is_alphabetic() || letter == '_') {
            return Err(ParseError::malformed(
                at.offset,
                "a `<` starts no tag (in text it is written `&lt;`)",
            ));
        }
        if self.prefixes.are_too_many() {
            let cause = format!("over {MAX_PREFIXES} namespace prefixes are in use at once");
            return Err(ParseError::malformed(at.offset, &cause));
        }
        out.tag.reset(self.prefixes.qualifier(prefix, at, out.findings), local);
        self.names.truncate(self.open_names_end());
        self.names.push_str(name);
        self.stack.push(OpenElement { name_end: self.names.len(), outer_prefixes });
        Ok(())
    }

    /// On an error the element is closed again, since the caller is never told that it started.
    #[inline]
    fn add_attribute(&mut self, name: &str, value: &str, out: &mut ParseOutput) -> Result<(), ParseError> {
        let at = out.tag.at;
        let (prefix, local) = split_prefix(name);
        // The default namespace does not apply to attributes.
        let qualifier =
            if prefix.is_empty() { "" } else { self.prefixes.qualifier(prefix, at, out.findings) };
        let cause = match out.tag.add_attribute(qualifier, local, value) {
            Ok(()) => return Ok(()),
            Err(AttributeError::TooMany) => format!("a tag has over {MAX_ATTRIBUTES} attributes"),
            Err(AttributeError::Repeated) => format!("the attribute `{}` is given twice", name_excerpt(name)),
        };
        self.close();
        Err(ParseError::malformed(at.offset, &cause))
    }
}

/// Replaces the entities in an attribute of the tag at `offset`.
fn decode_attribute<'a>(
    attribute: Result<Attribute<'a>, AttrError>,
    element_name: &str,
    offset: u64,
) -> Result<DecodedAttribute<'a>, ParseError> {
    let attribute = attribute.map_err(|error| {
        let name = name_excerpt(element_name);
        ParseError::malformed(offset, &format!("an attribute of `<{name}>` is broken ({error})"))
    })?;
    let value = attribute
        .normalized_value(XmlVersion::Implicit1_0)
        .map_err(|error| ParseError::malformed(offset, &format!("in an attribute, {error}")))?;
    Ok(DecodedAttribute { name: attribute.key.0, value })
}

/// The prefix with its colon, and the local name.
#[inline]
fn split_prefix(name: &str) -> (&str, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => name.split_at(colon + 1),
        None => name.split_at(0),
    }
}
