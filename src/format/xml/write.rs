//! Writes XML. Whatever a text or a name holds, the result is well formed.

use super::{is_forbidden, namespace};
use crate::format::output::Output;
use crate::model::markup::Element;
use crate::model::object::xml_name;

impl Output<'_> {
    fn escaped(&mut self, text: &str, in_attribute: bool) -> &mut Self {
        if !text.bytes().any(|byte| matches!(byte, b'<' | b'>' | b'&' | b'"' | 0xEF | ..0x20)) {
            return self.raw(text);
        }
        for letter in text.chars() {
            match letter {
                '<' => self.raw("&lt;"),
                '>' => self.raw("&gt;"),
                '&' => self.raw("&amp;"),
                '\r' => self.raw("&#13;"),
                '"' if in_attribute => self.raw("&quot;"),
                '\n' if in_attribute => self.raw("&#10;"),
                '\t' if in_attribute => self.raw("&#9;"),
                _ if is_forbidden(letter) => self.raw("\u{FFFD}"),
                _ => self.raw(letter.encode_utf8(&mut [0; 4])),
            };
        }
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.escaped(text, false)
    }

    /// `name` is the program's own.
    pub fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        self.raw(" ").raw(name).raw("=\"").escaped(value, true).raw("\"")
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

    /// Writes a name that came from an upload. Gives its prefix and address if they need declaring.
    fn name<'n>(&mut self, name: &'n str) -> Option<(&'n str, &'n str)> {
        let (address, name) =
            name.strip_prefix('{').and_then(|name| name.split_once('}')).unwrap_or(("", name));
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let is_known = prefix == "xml" || namespace::KNOWN.iter().any(|known| known.0 == prefix);
        let is_foreign = !address.is_empty() && !prefix.is_empty() && !is_known && prefix != "xmlns";
        if is_known || is_foreign {
            self.raw(&xml_name(prefix)).raw(":");
        }
        self.raw(&xml_name(local));
        is_foreign.then_some((prefix, address))
    }

    /// Writes attributes that came from an upload, and declares their namespaces and those in `declare`.
    pub fn attributes<'n>(
        &mut self,
        attributes: &'n [(String, String)],
        mut declare: Vec<(&'n str, &'n str)>,
    ) -> &mut Self {
        for (name, value) in attributes {
            let foreign = self.raw(" ").name(name);
            declare.extend(foreign.filter(|new| declare.iter().all(|known| known.0 != new.0)));
            self.raw("=\"").escaped(value, true).raw("\"");
        }
        for (prefix, address) in declare {
            self.attribute(&format!("xmlns:{}", xml_name(prefix)), address);
        }
        self
    }

    pub fn element(&mut self, element: &Element) -> &mut Self {
        let foreign = self.raw("<").name(&element.name);
        self.attributes(&element.attributes, foreign.into_iter().collect());
        if element.text.is_empty() && element.children.is_empty() {
            return self.raw("/>");
        }
        self.raw(">").text(&element.text);
        for child in &element.children {
            self.element(child).text(&child.tail).drain_if_full();
        }
        self.raw("</").name(&element.name);
        self.raw(">")
    }

    pub fn elements<'e>(&mut self, elements: impl IntoIterator<Item = &'e Element>) -> &mut Self {
        elements.into_iter().fold(self, Self::element)
    }
}
