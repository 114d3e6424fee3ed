//! The start and end of any GML object, and SWE schemas.

use crate::format::geo3dml::translate::content;
use crate::format::geo3dml::translate::names::{NOTE_SPACE, ORIGINAL_ID, ORIGINAL_NAME_ROLE};
use crate::format::output::Output;
use crate::model::field::FieldDefinition;
use crate::model::markup::Element;
use crate::model::object::Object;

/// A value that has no other place in the document, by its key.
pub type Note = (&'static str, String);

impl Output<'_> {
    /// Writes the start tag and GML's standard properties.
    pub(super) fn start_object(&mut self, name: &str, object: &Object, notes: &[Note]) -> &mut Self {
        self.raw("<").raw(name).object_content(object, notes)
    }

    /// Writes the same, into a start tag that is already open.
    pub(super) fn object_content(&mut self, object: &Object, notes: &[Note]) -> &mut Self {
        let id = object.document_id();
        if !id.is_empty() {
            self.attribute("gml:id", &id);
        }
        self.attributes(&object.attributes, Vec::new()).raw(">");
        if notes.is_empty() && id == object.id && object.is_plain() {
            return match &object.name {
                Some(name) => self.leaf("gml:name", name),
                None => self,
            };
        }
        self.elements(&standard_properties(object, id != object.id, notes))
    }

    pub(super) fn end_object(&mut self, name: &str, object: &Object) -> &mut Self {
        self.elements(&object.extras).close(name)
    }

    /// The content of a `swe:DataRecord`.
    pub(super) fn schema<'a>(
        &mut self,
        header: &[Element],
        fields: impl IntoIterator<Item = &'a FieldDefinition>,
    ) -> &mut Self {
        self.elements(header);
        for field in fields {
            self.raw("\n<swe:field").attribute("name", field.document_name());
            if field.xml_name.is_some() {
                self.attribute("xlink:role", ORIGINAL_NAME_ROLE).attribute("xlink:title", &field.name);
            }
            self.raw(">").elements(&field.component).raw("</swe:field>");
        }
        self
    }
}

pub fn standard_properties(object: &Object, is_rewritten: bool, notes: &[Note]) -> Vec<Element> {
    let note = |element, key: &str, value: &str| {
        Element::leaf(element, value).with("codeSpace", format!("{NOTE_SPACE}{key}"))
    };
    let own = |name: &str| object.standard.iter().find(|part| part.name == name);
    // A name that came with a code space is among the standard properties already.
    let name = object.name.as_ref().filter(|&name| {
        own("gml:name").is_none_or(|first| first.text != *name || first.attributes.is_empty())
    });
    let plain = [
        object.description.as_ref().map(|text| Element::leaf("gml:description", text)),
        name.map(|name| Element::leaf("gml:name", name)),
    ];
    let mut children: Vec<Element> =
        plain.into_iter().flatten().chain(object.standard.iter().cloned()).collect();
    let holder = if own("gml:identifier").is_some() { "gml:name" } else { "gml:identifier" };
    children.extend(is_rewritten.then(|| note(holder, ORIGINAL_ID, &object.id)));
    let all = object
        .notes
        .iter()
        .map(|(key, value)| (key.as_str(), value))
        .chain(notes.iter().map(|(key, value)| (*key, value)));
    children.extend(all.map(|(key, value)| note("gml:name", key, value)));
    content::arrange("gml:AbstractGML", &mut children);
    children
}
