//! The carried form of an XML element.

use serde::{Deserialize, Serialize};

use super::{CarriedValue, is_default};
use crate::model::markup::Element;

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedElement {
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    attributes: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_default")]
    text: String,
    #[serde(skip_serializing_if = "is_default")]
    children: Vec<CarriedElement>,
    #[serde(skip_serializing_if = "is_default")]
    tail: String,
}

impl CarriedValue for Element {
    type Form = CarriedElement;

    fn to_form(&self) -> CarriedElement {
        let Self { name, attributes, text, children, tail } = self;
        CarriedElement {
            name: name.clone(),
            attributes: attributes.clone(),
            text: text.clone(),
            children: children.to_form(),
            tail: tail.clone(),
        }
    }

    fn from_form(form: CarriedElement) -> Self {
        let CarriedElement { name, attributes, text, children, tail } = form;
        Self { name, attributes, text, children: Vec::from_form(children), tail }
    }
}
