//! The forms of styles, their rules and their symbolizers.

use serde::{Deserialize, Serialize};

use super::condition::Expr;
use super::is_default;
use super::material::{Material, Texture};
use super::object::{Element, Object};
use crate::model::style;
use crate::store::forms::Stored;

/// The column `styles.definition`.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Style {
    #[serde(skip_serializing_if = "is_default")]
    object: Object,
    #[serde(skip_serializing_if = "is_default")]
    sheet: StyleSheet,
    #[serde(skip_serializing_if = "is_default")]
    lost: Option<String>,
}

impl Stored for style::Style {
    type Form = Style;

    fn to_form(&self) -> Style {
        let Self { object, sheet, lost } = self;
        Style { object: object.to_form(), sheet: sheet.to_form(), lost: lost.clone() }
    }

    fn from_form(form: Style) -> Self {
        let Style { object, sheet, lost } = form;
        Self { object: Stored::from_form(object), sheet: Stored::from_form(sheet), lost }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct StyleSheet {
    #[serde(skip_serializing_if = "is_default")]
    for_coverage: bool,
    #[serde(skip_serializing_if = "is_default")]
    attributes: Vec<(String, String)>,
    #[serde(skip_serializing_if = "is_default")]
    header: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    rules: Vec<Rule>,
}

impl Stored for style::StyleSheet {
    type Form = StyleSheet;

    fn to_form(&self) -> StyleSheet {
        let Self { for_coverage, attributes, header, rules } = self;
        StyleSheet {
            for_coverage: *for_coverage,
            attributes: attributes.clone(),
            header: header.to_form(),
            rules: rules.to_form(),
        }
    }

    fn from_form(form: StyleSheet) -> Self {
        let StyleSheet { for_coverage, attributes, header, rules } = form;
        Self { for_coverage, attributes, header: Stored::from_form(header), rules: Stored::from_form(rules) }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Rule {
    #[serde(skip_serializing_if = "is_default")]
    header: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    filter: Option<Element>,
    #[serde(skip_serializing_if = "is_default")]
    condition: Option<Expr>,
    #[serde(skip_serializing_if = "is_default")]
    is_else: bool,
    #[serde(skip_serializing_if = "is_default")]
    min_scale: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    max_scale: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    symbolizers: Vec<Symbolizer>,
}

impl Stored for style::Rule {
    type Form = Rule;

    fn to_form(&self) -> Rule {
        let Self { header, filter, condition, is_else, min_scale, max_scale, symbolizers } = self;
        Rule {
            header: header.to_form(),
            filter: filter.to_form(),
            condition: condition.to_form(),
            is_else: *is_else,
            min_scale: *min_scale,
            max_scale: *max_scale,
            symbolizers: symbolizers.to_form(),
        }
    }

    fn from_form(form: Rule) -> Self {
        let Rule { header, filter, condition, is_else, min_scale, max_scale, symbolizers } = form;
        Self {
            header: Stored::from_form(header),
            filter: Stored::from_form(filter),
            condition: Stored::from_form(condition),
            is_else,
            min_scale,
            max_scale,
            symbolizers: Stored::from_form(symbolizers),
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Symbolizer {
    #[serde(skip_serializing_if = "is_default")]
    base: Element,
    #[serde(skip_serializing_if = "is_default")]
    material: Option<Box<Material>>,
    #[serde(skip_serializing_if = "is_default")]
    back: Option<Box<Material>>,
    #[serde(skip_serializing_if = "is_default")]
    symbol: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    vertices: Option<Box<Symbolizer>>,
    #[serde(skip_serializing_if = "is_default")]
    frame: Option<Box<Symbolizer>>,
    #[serde(skip_serializing_if = "is_default")]
    rules: Vec<Rule>,
}

impl Stored for style::Symbolizer {
    type Form = Symbolizer;

    fn to_form(&self) -> Symbolizer {
        let Self { base, material, back, symbol, vertices, frame, rules } = self;
        Symbolizer {
            base: base.to_form(),
            material: material.to_form(),
            back: back.to_form(),
            symbol: symbol.clone(),
            vertices: vertices.to_form(),
            frame: frame.to_form(),
            rules: rules.to_form(),
        }
    }

    fn from_form(form: Symbolizer) -> Self {
        let Symbolizer { base, material, back, symbol, vertices, frame, rules } = form;
        Self {
            base: Stored::from_form(base),
            material: Stored::from_form(material),
            back: Stored::from_form(back),
            symbol,
            vertices: Stored::from_form(vertices),
            frame: Stored::from_form(frame),
            rules: Stored::from_form(rules),
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Library {
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    sheets: Vec<StyleSheet>,
    #[serde(skip_serializing_if = "is_default")]
    symbolizers: Vec<Symbolizer>,
    #[serde(skip_serializing_if = "is_default")]
    materials: Vec<Material>,
    #[serde(skip_serializing_if = "is_default")]
    textures: Vec<Texture>,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
}

impl Stored for style::Library {
    type Form = Library;

    fn to_form(&self) -> Library {
        let Self { name, sheets, symbolizers, materials, textures, extras } = self;
        Library {
            name: name.clone(),
            sheets: sheets.to_form(),
            symbolizers: symbolizers.to_form(),
            materials: materials.to_form(),
            textures: textures.to_form(),
            extras: extras.to_form(),
        }
    }

    fn from_form(form: Library) -> Self {
        let Library { name, sheets, symbolizers, materials, textures, extras } = form;
        Self {
            name,
            sheets: Stored::from_form(sheets),
            symbolizers: Stored::from_form(symbolizers),
            materials: Stored::from_form(materials),
            textures: Stored::from_form(textures),
            extras: Stored::from_form(extras),
        }
    }
}
