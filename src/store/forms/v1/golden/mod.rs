//! Holds every form to literal bytes, in both directions.
//!
//! Each type has a test in which all its fields differ from their defaults, and each enum one with all its
//! variants. Databases hold these bytes: add to a literal, but never change what is there.

mod features;
mod projects;
mod shapes;
mod styles;

use std::fmt::Debug;

use crate::model::markup::Element;
use crate::store::forms::{Stored, from_json, to_json};

/// The literals are laid out for reading. No text in them has white space.
fn compact(json: &str) -> String {
    json.split_whitespace().collect()
}

#[track_caller]
fn assert_stored<T: Stored + Debug + PartialEq>(value: &T, json: &str) {
    let json = compact(json);
    assert_eq!(to_json(value), json);
    assert_eq!(from_json::<T>(&json).unwrap(), *value);
    if json.starts_with("{\"") {
        let with_unknown_key = json.replacen('{', r#"{"unknown":1,"#, 1);
        assert!(from_json::<T>(&with_unknown_key).is_err(), "an unknown key is ignored");
    }
}

/// Stored as `[{"name":"…"}]`.
fn elements(name: &str) -> Vec<Element> {
    vec![Element::new(name)]
}

fn some(text: &str) -> Option<String> {
    Some(text.into())
}
