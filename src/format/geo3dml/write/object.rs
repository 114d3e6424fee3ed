//! The start and the end of any GML object, and links to one.

use crate::format::geo3dml::translate::content;
use crate::format::geo3dml::translate::notes::{LAST_NAME, NOTE_SPACE, ORIGINAL_ID};
use crate::format::output::Output;
use crate::model::markup::Element;
use crate::model::object::Object;

/// A value that has no other place in the document. `translate::notes` has the keys.
pub struct Note {
    pub key: &'static str,
    pub value: String,
}

impl Note {
    /// A note that lists integers, with spaces between them.
    pub fn of_integers(key: &'static str, integers: impl Iterator<Item = u32>) -> Self {
        let texts: Vec<String> = integers.map(|integer| integer.to_string()).collect();
        Self { key, value: texts.join(" ") }
    }
}

/// Writes the start tag and GML's standard properties. `notes` are written after the object's own.
pub fn start_object(name: &str, object: &Object, notes: &[Note], out: &mut Output) {
    out.raw("<").raw(name);
    finish_object_start(object, notes, out);
}

/// Like [`start_object`], for a start tag whose name and first attributes are already written.
pub fn finish_object_start(object: &Object, notes: &[Note], out: &mut Output) {
    let id = object.document_id();
    if !id.is_empty() {
        out.attribute("gml:id", &id);
    }
    out.uploaded_attributes(&object.attributes).raw(">");
    // Most objects have a name at most, and are written without building a tree.
    let has_only_name = notes.is_empty() && id == object.id && object.is_plain();
    if !has_only_name {
        out.elements(&standard_properties(object, notes));
    } else if let Some(name) = &object.name {
        out.leaf("gml:name", name);
    }
}

/// Writes the elements that were kept uninterpreted, and the end tag.
pub fn end_object(name: &str, object: &Object, out: &mut Output) {
    out.elements(&object.extras).close(name);
}

/// Like [`end_object`], with the object's name once more, for a reader that keeps the last that it meets.
pub fn end_object_with_name(name: &str, object: &Object, out: &mut Output) {
    let last_name = note_element("gml:name", LAST_NAME, object.name.as_deref().unwrap_or_default());
    out.elements(&object.extras).element(&last_name).close(name);
}

/// Writes a property that refers to its value.
pub fn write_link(property: &str, href: &str, out: &mut Output) {
    out.raw("<").raw(property).attribute("xlink:href", href).raw("/>");
}

/// The object's description, identifier, notes and names, in the order of the schema. The names come after
/// the notes because the reference SDK keeps the last.
pub fn standard_properties(object: &Object, notes: &[Note]) -> Vec<Element> {
    let mut children = Vec::new();
    if let Some(description) = &object.description {
        children.push(Element::leaf("gml:description", description));
    }
    if object.document_id() != object.id {
        // An object can have only one identifier.
        let has_identifier = kept_property(object, "gml:identifier").is_some();
        let holder = if has_identifier { "gml:name" } else { "gml:identifier" };
        children.push(note_element(holder, ORIGINAL_ID, &object.id));
    }
    for (key, value) in &object.notes {
        children.push(note_element("gml:name", key, value));
    }
    for note in notes {
        children.push(note_element("gml:name", note.key, &note.value));
    }
    if let Some(name) = &object.name
        && !is_kept_with_code_space(object, name)
    {
        children.push(Element::leaf("gml:name", name));
    }
    children.extend_from_slice(&object.standard);
    content::arrange("gml:AbstractGML", &mut children);
    children
}

/// A name that came with a code space is among the standard properties already.
fn is_kept_with_code_space(object: &Object, name: &str) -> bool {
    kept_property(object, "gml:name").is_some_and(|first| first.text == name && !first.attributes.is_empty())
}

fn kept_property<'a>(object: &'a Object, name: &str) -> Option<&'a Element> {
    object.standard.iter().find(|property| property.name == name)
}

fn note_element(name: &str, key: &str, value: &str) -> Element {
    Element::leaf(name, value).with("codeSpace", format!("{NOTE_SPACE}{key}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::geo3dml::translate::notes::GEOMETRY_LOD;

    #[test]
    fn a_rewritten_id_and_a_note_are_written_as_the_manual_shows() {
        let mut out = Output::default();
        let note = Note { key: GEOMETRY_LOD, value: "2".into() };
        start_object("GeoFeature", &Object::with_id("ore body"), &[note], &mut out);
        let expected = concat!(
            r#"<GeoFeature gml:id="ore_body">"#,
            r#"<gml:identifier codeSpace="urn:geo3dml:id">ore body</gml:identifier>"#,
            r#"<gml:name codeSpace="urn:geo3dml:lod">2</gml:name>"#,
        );
        assert_eq!(String::from_utf8(out.bytes).unwrap(), expected);
    }
}
