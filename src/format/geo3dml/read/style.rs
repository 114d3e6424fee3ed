//! A layer's styles, with their style sheets and rules.

use super::Reader;
use crate::format::geo3dml::translate::{stand_in, symbolizer};
use crate::format::input::StyleOrigin;
use crate::model::finding::Location;
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::style::{Style, StyleSheet};

/// The styles of the layer that is being read.
#[derive(Default)]
pub struct LayerStyles {
    pub styles: Vec<Style>,
    /// Where each of their rules is, in order.
    pub rule_locations: Vec<Location>,
}

/// Whether an element is a style sheet, or one of the properties that hold one in 2024.
pub fn is_style_sheet(name: &str) -> bool {
    matches!(name, "FeatureTypeStyle" | "CoverageStyle" | "CoverageType3DStyle")
}

impl Reader<'_> {
    /// Reads a `Geo3DStyle`, a bare style sheet, or a `Style` property that holds either.
    pub(super) fn read_style(&mut self, layer: &mut LayerStyles, origin: StyleOrigin) {
        let at = self.xml.at();
        let mark = self.extras.len();
        let mut object = Object::default();
        let mut sheets = Vec::new();
        match self.xml.name() {
            "Style" => return self.read_style_property(layer),
            "Geo3DStyle" => {
                object = self.object();
                while self.xml.child() {
                    if is_style_sheet(self.xml.name()) || self.xml.name() == "FeatureStyle" {
                        self.read_style_sheets(&mut sheets, &mut layer.rule_locations);
                    } else {
                        self.object_child(&mut object);
                    }
                }
            }
            name if is_style_sheet(name) => self.read_style_sheets(&mut sheets, &mut layer.rule_locations),
            _ => return self.keep(),
        }
        object.extras = self.extras_since(mark);
        // A style has one sheet, so any further ones become styles of their own.
        let source_id = object.id.clone();
        let mut sheets = without_empty_sheets(sheets).into_iter();
        self.add_style(layer, object, sheets.next().unwrap_or_default(), origin, at);
        for sheet in sheets {
            self.add_style(layer, Object::with_id(&source_id), sheet, StyleOrigin::Generated, at);
        }
    }

    fn read_style_property(&mut self, layer: &mut LayerStyles) {
        let at = self.xml.at();
        let href = self.owned_attribute("href");
        let count_before = layer.styles.len();
        while self.xml.child() {
            self.read_style(layer, StyleOrigin::Original);
        }
        let Some(href) = href else { return };
        if layer.styles.len() > count_before {
            return;
        }
        if self.follow_reference(&href, at) {
            self.read_style(layer, StyleOrigin::Generated);
        } else {
            layer.styles.push(Style { lost: Some(href), ..Style::default() });
        }
    }

    fn add_style(
        &mut self,
        layer: &mut LayerStyles,
        mut object: Object,
        sheet: StyleSheet,
        origin: StyleOrigin,
        at: Location,
    ) {
        self.builder.identify_style(&mut object, origin, at, &mut self.xml.findings);
        layer.styles.push(Style { object, sheet, lost: None });
    }

    /// Reads a style sheet, or a property that holds some. `rule_locations` gets the place of each rule.
    pub(super) fn read_style_sheets(
        &mut self,
        sheets: &mut Vec<StyleSheet>,
        rule_locations: &mut Vec<Location>,
    ) {
        self.note_element();
        let at = self.xml.at();
        let count_before = sheets.len();
        let href = self.owned_attribute("href");
        self.xml.ignore_attribute("id");
        let mut sheet = StyleSheet {
            for_coverage: self.xml.name().starts_with("Coverage"),
            attributes: self.xml.other_attributes(),
            ..StyleSheet::default()
        };
        let mut is_empty = true;
        while self.xml.child() {
            is_empty = false;
            match self.xml.name() {
                "Rule" if self.xml.attribute(stand_in::STAND_IN).is_some() => self.xml.skip(),
                "Rule" => self.read_rule(&mut sheet, rule_locations),
                stand_in::SUBMITTED_RULE => self.read_submitted_rule(&mut sheet, rule_locations),
                "OnlineResource" => {
                    let at = self.xml.at();
                    let link = self.xml.element();
                    self.read_linked_rules(link, at, &mut sheet, rule_locations);
                }
                name if is_style_sheet(name) => self.read_style_sheets(sheets, rule_locations),
                _ => sheet.header.push(self.xml.element()),
            }
        }
        if is_empty && let Some(href) = href {
            let link = Element::new("se:OnlineResource").with("xlink:href", href);
            self.read_linked_rules(link, at, &mut sheet, rule_locations);
        }
        let is_wrapper = sheets.len() > count_before;
        if !is_wrapper {
            self.translate_at(at, |findings| {
                symbolizer::conform_header("se:FeatureTypeStyle", &mut sheet.header, findings);
            });
            sheets.push(sheet);
        }
    }

    /// Adds the rule, or the rules of the sheet, that a link leads to. A link that leads nowhere is kept.
    fn read_linked_rules(
        &mut self,
        link: Element,
        at: Location,
        sheet: &mut StyleSheet,
        rule_locations: &mut Vec<Location>,
    ) {
        let is_found = link.attribute("href").is_some_and(|href| self.follow_reference(href, at));
        if !is_found {
            sheet.header.push(link);
            return;
        }
        if self.xml.name() == "Rule" {
            self.read_rule(sheet, rule_locations);
            return;
        }
        let mut linked_sheets = Vec::new();
        self.read_style_sheets(&mut linked_sheets, rule_locations);
        for mut linked in linked_sheets {
            linked.header.retain(|part| sheet.header.iter().all(|own| own.name != part.name));
            sheet.header.append(&mut linked.header);
            sheet.rules.append(&mut linked.rules);
        }
    }

    fn read_submitted_rule(&mut self, sheet: &mut StyleSheet, rule_locations: &mut Vec<Location>) {
        let at = self.xml.at();
        let holder = self.xml.element();
        match holder.attribute(stand_in::SUBMITTED).and_then(stand_in::unpack) {
            Some(rule) if self.xml.enter_markup(&rule, at) => self.read_rule(sheet, rule_locations),
            _ => sheet.header.push(holder),
        }
    }

    fn read_rule(&mut self, sheet: &mut StyleSheet, rule_locations: &mut Vec<Location>) {
        let at = self.xml.at();
        let element = self.read_style_tree();
        let mut rule = self.translate_at(at, |findings| symbolizer::read_rule(element, findings));
        self.resolve_rule_images(&mut rule, at);
        rule_locations.push(at);
        sheet.rules.push(rule);
    }
}

/// The gmml dialect writes an empty sheet beside the real one. If all are empty, the first is kept.
fn without_empty_sheets(mut sheets: Vec<StyleSheet>) -> Vec<StyleSheet> {
    let has_content = |sheet: &StyleSheet| !sheet.rules.is_empty() || !sheet.header.is_empty();
    if sheets.iter().any(has_content) {
        sheets.retain(has_content);
    } else {
        sheets.truncate(1);
    }
    sheets
}
