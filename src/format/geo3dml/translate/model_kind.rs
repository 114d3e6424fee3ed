//! A model's `Type`, which the schemas hold to a short list.

use super::carry::{Carried, keys};
use crate::model::project::Model;

fn nearest_valid(kind: &str) -> &'static str {
    Model::KINDS.into_iter().find(|&known| known == kind).unwrap_or("Other")
}

/// The text of the `Type` element. A type that is not in the list is carried.
pub fn write(kind: &str, carried: &mut Carried) -> &'static str {
    let written = nearest_valid(kind);
    if written != kind {
        carried.insert(keys::MODEL_KIND, &kind.to_owned());
    }
    written
}

/// Puts back a type that was carried.
pub fn restore(kind: &mut String, carried: &mut Carried) {
    carried.restore(keys::MODEL_KIND, kind, |kind: &String, _| nearest_valid(kind));
}
