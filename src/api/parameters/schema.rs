//! The JSON Schemas that most parameters have.

use serde_json::{Value, json};

use super::Choice;

pub fn text() -> Value {
    json!({ "type": "string" })
}

pub fn number() -> Value {
    json!({ "type": "number" })
}

pub fn boolean() -> Value {
    json!({ "type": "boolean" })
}

/// An integer from 0.
pub fn whole_number() -> Value {
    json!({ "type": "integer", "minimum": 0 })
}

/// An integer from 1.
pub fn positive_number() -> Value {
    json!({ "type": "integer", "minimum": 1 })
}

pub fn numbers(min_items: u32) -> Value {
    json!({ "type": "array", "items": number(), "minItems": min_items })
}

pub fn texts(min_items: u32) -> Value {
    json!({ "type": "array", "items": text(), "minItems": min_items })
}

pub fn choice<T: Choice>() -> Value {
    let names: Vec<&str> = T::CHOICES.iter().map(|&(name, _)| name).collect();
    one_of(&names)
}

pub(super) fn one_of(names: &[&str]) -> Value {
    json!({ "type": "string", "enum": names })
}
