//! What every GML object has: an id, the standard properties, and content that is only kept.

use super::Reader;
use crate::format::geo3dml::translate::notes::{LAST_NAME, NOTE_SPACE};
use crate::format::geo3dml::translate::{content, kept_message};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::{Element, local_name};
use crate::model::object::Object;

/// Kept elements are held in memory, at many times their size in the file.
const MAX_KEPT_ELEMENTS: usize = 100_000;

impl Reader<'_> {
    /// The object that has just started. The caller has asked for the attributes that it reads itself.
    pub(super) fn object(&mut self) -> Object {
        let id = self.xml.attribute("id").unwrap_or_default().to_owned();
        let object = Object { id, attributes: self.xml.other_attributes(), ..Object::default() };
        if let Some(name) = object.attribute("srsName") {
            self.builder.add_reference_system(self.xml.at(), name);
        }
        object
    }

    /// Reads a child that the object's own reader has no use for.
    pub(super) fn object_child(&mut self, object: &mut Object) {
        // Nearly always it is a plain name, which needs no tree.
        if self.xml.name() == "name" && object.name.is_none() && self.xml.has_no_attributes() {
            object.name = self.non_empty_text();
            return;
        }
        let at = self.xml.at();
        let element = self.xml.element();
        self.object_part(object, element, at);
    }

    /// As [`Self::object_child`], for a child that has been read as a tree.
    pub(super) fn object_part(&mut self, object: &mut Object, mut element: Element, at: Location) {
        if matches!(element.name.as_str(), "Name" | "Description") {
            element.name.make_ascii_lowercase();
        }
        let Some(name) = content::schema_name("gml:AbstractGML", &element.name) else {
            self.keep_element(element, at);
            return;
        };
        if element.is_blank() {
            return;
        }
        if let Some(key) = element.attribute("codeSpace").and_then(|space| space.strip_prefix(NOTE_SPACE)) {
            if key != LAST_NAME {
                object.notes.push((key.into(), element.text));
            }
            return;
        }
        let is_plain = element.attributes.is_empty() && element.children.is_empty();
        match name {
            "gml:description" if is_plain && object.description.is_none() => {
                object.description = Some(element.text);
            }
            "gml:name" if is_plain && object.name.is_none() => object.name = Some(element.text),
            _ if object.standard.len() >= MAX_KEPT_ELEMENTS => self.keep_element(element, at),
            _ => {
                name.clone_into(&mut element.name);
                self.add_standard_property(object, element, at);
            }
        }
    }

    /// Keeps one of GML's standard properties as markup.
    fn add_standard_property(&mut self, object: &mut Object, mut property: Element, at: Location) {
        if property.name == "gml:name" && object.name.is_none() && !property.text.is_empty() {
            object.name = Some(property.text.clone());
        }
        // An envelope may be in another system than the shapes, so its system is only a fallback.
        if property.name == "gml:boundedBy"
            && let Some(system) = property.children.first().and_then(|envelope| envelope.attribute("srsName"))
        {
            self.builder.add_fallback_reference_system(at, system);
        }
        self.builder.identify_markup(&mut property);
        object.standard.push(property);
    }

    /// Keeps the current element, for the object that it is in.
    pub(super) fn keep(&mut self) {
        let at = self.xml.at();
        let element = self.xml.element();
        self.keep_element(element, at);
    }

    pub(super) fn keep_element(&mut self, mut element: Element, at: Location) {
        if self.extras.len() >= MAX_KEPT_ELEMENTS {
            let message = format_args!(
                "One object has over {MAX_KEPT_ELEMENTS} elements that are not Geo3DML. Send them as an \
                 attachment."
            );
            self.xml.refuse(Code::LimitText, at, message);
            return;
        }
        if let Some(misplaced) = misplaced_object(&element) {
            let message = format!(
                "`<{}>` is out of place, so the {misplaced} in it is kept but not served. Nest it as the \
                 standard does.",
                excerpt(&element.name, 60)
            );
            self.xml.findings.add(Code::ElementMissing, at, message);
        } else {
            self.xml.findings.add(Code::ContentKept, at, kept_message(&element.name));
        }
        self.builder.identify_markup(&mut element);
        self.extras.push(element);
    }

    /// Takes what has been kept since there were `mark` extras. An object notes the mark at its start.
    pub(super) fn extras_since(&mut self, mark: usize) -> Vec<Element> {
        if mark < self.extras.len() { self.extras.split_off(mark) } else { Vec::new() }
    }

    /// Reports the attributes, other than `used`, of an element whose content alone is read.
    pub(super) fn report_attributes(&mut self, element: &Element, used: &[&str], at: Location) {
        for (name, _) in &element.attributes {
            if used.contains(&local_name(name)) {
                continue;
            }
            let message = format_args!(
                "The attribute `{name}` of `<{}>` is only kept in the source. Move it to a field or a \
                 description.",
                element.name
            );
            self.xml.findings.add(Code::ContentDropped, at, message);
        }
    }
}

/// The name of a feature or a class in markup that is only kept, where no query would find it.
fn misplaced_object(element: &Element) -> Option<&'static str> {
    let names = ["GeoFeature", "GeoFeatureClass"];
    names.into_iter().find(|&name| element.local() == name || element.find(name).is_some())
}
