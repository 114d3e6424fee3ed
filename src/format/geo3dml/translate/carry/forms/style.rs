//! The carried forms of a style library, and of the style sheets, rules and symbolizers in it.

use serde::{Deserialize, Serialize};

use super::expression::CarriedExpr;
use super::markup::CarriedElement;
use super::material::{CarriedMaterial, CarriedTexture};
use super::{CarriedValue, is_default};
use crate::model::markup::Element;
use crate::model::style::{Library, Rule, StyleSheet, Symbolizer};

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedLibrary {
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    sheets: Vec<CarriedStyleSheet>,
    #[serde(skip_serializing_if = "is_default")]
    symbolizers: Vec<CarriedSymbolizer>,
    #[serde(skip_serializing_if = "is_default")]
    materials: Vec<CarriedMaterial>,
    #[serde(skip_serializing_if = "is_default")]
    textures: Vec<CarriedTexture>,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<CarriedElement>,
}

impl CarriedValue for Library {
    type Form = CarriedLibrary;

    fn to_form(&self) -> CarriedLibrary {
        let Self { name, sheets, symbolizers, materials, textures, extras } = self;
        CarriedLibrary {
            name: name.clone(),
            sheets: sheets.to_form(),
            symbolizers: symbolizers.to_form(),
            materials: materials.to_form(),
            textures: textures.to_form(),
            extras: extras.to_form(),
        }
    }

    fn from_form(form: CarriedLibrary) -> Self {
        let CarriedLibrary { name, sheets, symbolizers, materials, textures, extras } = form;
        Self {
            name,
            sheets: Vec::from_form(sheets),
            symbolizers: Vec::from_form(symbolizers),
            materials: Vec::from_form(materials),
            textures: Vec::from_form(textures),
            extras: Vec::from_form(extras),
        }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedStyleSheet {
    #[serde(skip_serializing_if = "is_default")]
    for_coverage: bool,
    #[serde(skip_serializing_if = "is_default")]
    attributes: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_default")]
    header: Vec<CarriedElement>,
    #[serde(skip_serializing_if = "is_default")]
    rules: Vec<CarriedRule>,
}

impl CarriedValue for StyleSheet {
    type Form = CarriedStyleSheet;

    fn to_form(&self) -> CarriedStyleSheet {
        let Self { for_coverage, attributes, header, rules } = self;
        CarriedStyleSheet {
            for_coverage: *for_coverage,
            attributes: attributes.clone(),
            header: header.to_form(),
            rules: rules.to_form(),
        }
    }

    fn from_form(form: CarriedStyleSheet) -> Self {
        let CarriedStyleSheet { for_coverage, attributes, header, rules } = form;
        Self { for_coverage, attributes, header: Vec::from_form(header), rules: Vec::from_form(rules) }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedRule {
    #[serde(skip_serializing_if = "is_default")]
    header: Vec<CarriedElement>,
    #[serde(skip_serializing_if = "is_default")]
    filter: Option<CarriedElement>,
    #[serde(skip_serializing_if = "is_default")]
    condition: Option<CarriedExpr>,
    #[serde(skip_serializing_if = "is_default")]
    is_else: bool,
    #[serde(skip_serializing_if = "is_default")]
    min_scale: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    max_scale: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    symbolizers: Vec<CarriedSymbolizer>,
}

impl CarriedValue for Rule {
    type Form = CarriedRule;

    fn to_form(&self) -> CarriedRule {
        let Self { header, filter, condition, is_else, min_scale, max_scale, symbolizers } = self;
        CarriedRule {
            header: header.to_form(),
            filter: filter.to_form(),
            condition: condition.to_form(),
            is_else: *is_else,
            min_scale: *min_scale,
            max_scale: *max_scale,
            symbolizers: symbolizers.to_form(),
        }
    }

    fn from_form(form: CarriedRule) -> Self {
        let CarriedRule { header, filter, condition, is_else, min_scale, max_scale, symbolizers } = form;
        Self {
            header: Vec::from_form(header),
            filter: Option::from_form(filter),
            condition: Option::from_form(condition),
            is_else,
            min_scale,
            max_scale,
            symbolizers: Vec::from_form(symbolizers),
        }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedSymbolizer {
    #[serde(skip_serializing_if = "is_default")]
    base: CarriedElement,
    #[serde(skip_serializing_if = "is_default")]
    material: Option<Box<CarriedMaterial>>,
    #[serde(skip_serializing_if = "is_default")]
    back: Option<Box<CarriedMaterial>>,
    #[serde(skip_serializing_if = "is_default")]
    symbol: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    vertices: Option<Box<CarriedSymbolizer>>,
    #[serde(skip_serializing_if = "is_default")]
    frame: Option<Box<CarriedSymbolizer>>,
    #[serde(skip_serializing_if = "is_default")]
    rules: Vec<CarriedRule>,
}

impl CarriedValue for Symbolizer {
    type Form = CarriedSymbolizer;

    fn to_form(&self) -> CarriedSymbolizer {
        let Self { base, material, back, symbol, vertices, frame, rules } = self;
        CarriedSymbolizer {
            base: base.to_form(),
            material: material.to_form(),
            back: back.to_form(),
            symbol: symbol.clone(),
            vertices: vertices.to_form(),
            frame: frame.to_form(),
            rules: rules.to_form(),
        }
    }

    fn from_form(form: CarriedSymbolizer) -> Self {
        let CarriedSymbolizer { base, material, back, symbol, vertices, frame, rules } = form;
        Self {
            base: Element::from_form(base),
            material: Option::from_form(material),
            back: Option::from_form(back),
            symbol,
            vertices: Option::from_form(vertices),
            frame: Option::from_form(frame),
            rules: Vec::from_form(rules),
        }
    }
}
