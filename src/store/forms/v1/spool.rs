//! A feature as bytes for a temporary file, without its shapes and coverage values.
//!
//! These bytes do not outlive an upload, so unlike the other forms they may change freely.

use serde::de::Error;
use serde::{Deserialize, Serialize};

use super::object::{Element, Object};
use super::representation::{Derivation, Representation};
use super::values::{ValueForm, value_from_json};
use crate::model::feature::{Feature, Field};
use crate::store::forms::{FormError, Stored, parse_json, write_json};

/// `V` is the form of a field's value: borrowed for writing, and owned for reading.
#[derive(Serialize, Deserialize)]
struct SpooledFeature<V> {
    object: Object,
    fields: Vec<SpooledField<V>>,
    geometries: Vec<Representation>,
    derivation: Option<Derivation>,
    needs_2024: bool,
    has_gaps: bool,
}

#[derive(Serialize, Deserialize)]
struct SpooledField<V> {
    position: usize,
    value: V,
    component: Option<Box<Element>>,
}

pub fn spool_feature(feature: &Feature) -> Vec<u8> {
    let Feature { object, fields, geometries, derivation, needs_2024, has_gaps } = feature;
    let spooled = SpooledFeature {
        object: object.to_form(),
        fields: fields.iter().map(spool_field).collect(),
        geometries: geometries.to_form(),
        derivation: derivation.to_form(),
        needs_2024: *needs_2024,
        has_gaps: *has_gaps,
    };
    write_json(&spooled).into_bytes()
}

fn spool_field(field: &Field) -> SpooledField<ValueForm<'_>> {
    let Field { position, value, component } = field;
    SpooledField { position: *position, value: ValueForm(value), component: component.to_form() }
}

pub fn unspool_feature(bytes: &[u8]) -> Result<Feature, FormError> {
    let text = str::from_utf8(bytes).map_err(serde_json::Error::custom)?;
    let SpooledFeature { object, fields, geometries, derivation, needs_2024, has_gaps } = parse_json(text)?;
    Ok(Feature {
        object: Stored::from_form(object),
        fields: fields.into_iter().map(unspool_field).collect(),
        geometries: Stored::from_form(geometries),
        derivation: Stored::from_form(derivation),
        needs_2024,
        has_gaps,
    })
}

fn unspool_field(field: SpooledField<serde_json::Value>) -> Field {
    let SpooledField { position, value, component } = field;
    Field { position, value: value_from_json(value), component: Stored::from_form(component) }
}
