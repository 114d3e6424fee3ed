//! Writes XML. Whatever a text or a name holds, the result is well formed.

use super::characters::{REPLACEMENT, is_forbidden, may_be_forbidden};
use super::namespace;
use crate::format::output::Output;
use crate::model::markup::Element;
use crate::model::object::xml_name;

/// Where a text is written, which decides what in it must be escaped.
#[derive(Clone, Copy, PartialEq)]
enum Escaping {
    Content,
    Attribute,
}

/// A namespace that the document's root does not declare, so that the tag that uses it must.
struct ForeignNamespace<'n> {
    prefix: &'n str,
    address: &'n str,
}

/// An element as XML text.
pub fn to_markup(element: &Element) -> String {
    let mut out = Output::default();
    out.element(element);
    String::from_utf8(out.bytes).unwrap_or_default()
}

impl Output<'_> {
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.escaped(text, Escaping::Content)
    }

    /// `name` is not escaped, so it must not come from an upload. The same holds for the next three.
    pub fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        self.raw(" ").raw(name).attribute_value(value)
    }

    pub fn open(&mut self, name: &str) -> &mut Self {
        self.raw("<").raw(name).raw(">")
    }

    pub fn close(&mut self, name: &str) -> &mut Self {
        self.raw("</").raw(name).raw(">")
    }

    pub fn leaf(&mut self, name: &str, text: &str) -> &mut Self {
        self.open(name).text(text).close(name)
    }

    /// Writes attributes that came from an upload, and declares the namespaces that they need.
    pub fn uploaded_attributes(&mut self, attributes: &[(String, String)]) -> &mut Self {
        self.attributes_and_declarations(attributes, Vec::new())
    }

    pub fn element(&mut self, element: &Element) -> &mut Self {
        let foreign = self.raw("<").uploaded_name(&element.name);
        self.attributes_and_declarations(&element.attributes, Vec::from_iter(foreign));
        // The reference SDK waits for the end tag of any element that it looks into. A unit is not one.
        if element.name == "swe:uom" && element.text.is_empty() && element.children.is_empty() {
            return self.raw("/>");
        }
        self.raw(">").text(&element.text);
        for child in &element.children {
            self.element(child).text(&child.tail).drain_if_full();
        }
        self.raw("</").uploaded_name(&element.name);
        self.raw(">")
    }

    pub fn elements<'e>(&mut self, elements: impl IntoIterator<Item = &'e Element>) -> &mut Self {
        for element in elements {
            self.element(element);
        }
        self
    }

    /// Writes the attributes, then declares their namespaces and those already in `namespaces`.
    fn attributes_and_declarations<'n>(
        &mut self,
        attributes: &'n [(String, String)],
        mut namespaces: Vec<ForeignNamespace<'n>>,
    ) -> &mut Self {
        for (name, value) in attributes {
            if let Some(foreign) = self.raw(" ").uploaded_name(name)
                && namespaces.iter().all(|listed| listed.prefix != foreign.prefix)
            {
                namespaces.push(foreign);
            }
            self.attribute_value(value);
        }
        for foreign in namespaces {
            self.attribute(&format!("xmlns:{}", xml_name(foreign.prefix)), foreign.address);
        }
        self
    }

    /// Writes a canonical name that came from an upload. Returns its namespace, if that needs declaring.
    fn uploaded_name<'n>(&mut self, name: &'n str) -> Option<ForeignNamespace<'n>> {
        let addressed = name.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let (address, name) = addressed.unwrap_or(("", name));
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let is_known = prefix == "xml" || namespace::KNOWN.iter().any(|(known, _)| *known == prefix);
        let is_foreign = !address.is_empty() && !prefix.is_empty() && !is_known && prefix != "xmlns";
        if is_known || is_foreign {
            self.raw(&xml_name(prefix)).raw(":");
        }
        self.raw(&xml_name(local));
        if is_foreign { Some(ForeignNamespace { prefix, address }) } else { None }
    }

    fn attribute_value(&mut self, value: &str) -> &mut Self {
        self.raw("=\"").escaped(value, Escaping::Attribute).raw("\"")
    }

    fn escaped(&mut self, text: &str, escaping: Escaping) -> &mut Self {
        let may_need_escape = |byte| matches!(byte, b'<' | b'>' | b'&' | b'"') || may_be_forbidden(byte);
        if !text.bytes().any(may_need_escape) {
            return self.raw(text);
        }
        let in_attribute = escaping == Escaping::Attribute;
        for letter in text.chars() {
            match letter {
                '<' => self.raw("&lt;"),
                '>' => self.raw("&gt;"),
                '&' => self.raw("&amp;"),
                '\r' => self.raw("&#13;"),
                '"' if in_attribute => self.raw("&quot;"),
                '\n' if in_attribute => self.raw("&#10;"),
                '\t' if in_attribute => self.raw("&#9;"),
                _ if is_forbidden(letter) => self.raw(REPLACEMENT),
                _ => self.raw(letter.encode_utf8(&mut [0; 4])),
            };
        }
        self
    }
}
