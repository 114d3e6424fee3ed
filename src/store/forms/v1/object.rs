//! The forms of GML objects and of markup, which nearly every other form contains.

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::model::{markup, object};
use crate::store::forms::Stored;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Element {
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    attributes: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_default")]
    text: String,
    #[serde(skip_serializing_if = "is_default")]
    children: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    tail: String,
}

impl Stored for markup::Element {
    type Form = Element;

    fn to_form(&self) -> Element {
        let Self { name, attributes, text, children, tail } = self;
        Element {
            name: name.clone(),
            attributes: attributes.clone(),
            text: text.clone(),
            children: children.to_form(),
            tail: tail.clone(),
        }
    }

    fn from_form(form: Element) -> Self {
        let Element { name, attributes, text, children, tail } = form;
        Self { name, attributes, text, children: Stored::from_form(children), tail }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Object {
    #[serde(skip_serializing_if = "is_default")]
    id: String,
    #[serde(skip_serializing_if = "is_default")]
    xml_id: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    name: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    description: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    notes: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_default")]
    standard: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    attributes: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    same_as: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    labels: Vec<(u32, String)>,
}

impl Stored for object::Object {
    type Form = Object;

    fn to_form(&self) -> Object {
        let Self { id, xml_id, name, description, notes, standard, attributes, extras, same_as, labels } =
            self;
        Object {
            id: id.clone(),
            xml_id: xml_id.clone(),
            name: name.clone(),
            description: description.clone(),
            notes: notes.clone(),
            standard: standard.to_form(),
            attributes: attributes.clone(),
            extras: extras.to_form(),
            same_as: same_as.clone(),
            labels: labels.clone(),
        }
    }

    fn from_form(form: Object) -> Self {
        let Object { id, xml_id, name, description, notes, standard, attributes, extras, same_as, labels } =
            form;
        Self {
            id,
            xml_id,
            name,
            description,
            notes,
            standard: Stored::from_form(standard),
            attributes,
            extras: Stored::from_form(extras),
            same_as,
            labels,
        }
    }
}
