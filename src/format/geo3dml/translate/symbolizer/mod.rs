//! Style rules and their symbolizers. They share a file because a coverage symbolizer holds rules in turn.

mod color_map;
mod header;
mod materials;

use super::carry::{Carried, SymbolizerMaterials, keys};
use super::findings::PendingFindings;
use super::leaf::{numbers_leaf, take_number};
use super::{content, filter};
use crate::model::finding::Code;
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{Rule, Symbolizer};
pub use header::conform_header;

const COVERAGE_SYMBOLIZER: &str = "GeoDiscreteCoverageSymbolizer";
/// A symbolizer that is valid when empty, and then draws nothing. The schema wants one in every rule.
pub const PLACEHOLDER: &str = "se:TextSymbolizer";

pub fn read_rule(mut element: Element, findings: &mut PendingFindings) -> Rule {
    let mut rule = Rule {
        min_scale: take_number(&mut element, "MinScaleDenominator", findings),
        max_scale: take_number(&mut element, "MaxScaleDenominator", findings),
        ..Rule::default()
    };
    let has_symbolizer = element.children.iter().any(is_symbolizer);
    for child in element.children {
        read_rule_child(child, &mut rule, findings);
    }
    if !has_symbolizer {
        findings.add(Code::ElementMissing, "The rule has no symbolizer, so it draws nothing. Give it one.");
    }
    if rule.is_else && rule.filter.is_some() {
        let message = "The rule has both a Filter and an ElseFilter. The Filter holds; remove one.";
        findings.add(Code::ContentDropped, message);
        rule.is_else = false;
    }
    conform_header("se:Rule", &mut rule.header, findings);
    rule
}

fn read_rule_child(mut child: Element, rule: &mut Rule, findings: &mut PendingFindings) {
    if is_symbolizer(&child) {
        let is_placeholder = child.name == PLACEHOLDER && child.is_blank();
        if !is_placeholder {
            rule.symbolizers.push(read(child, findings));
        }
        return;
    }
    match child.local() {
        "Filter" if child.children.is_empty() => {}
        "Filter" if rule.filter.is_none() => {
            filter::conform(&mut child);
            rule.condition = filter::read(&child).ok();
            rule.filter = Some(child);
        }
        "ElseFilter" => rule.is_else = true,
        _ => rule.header.push(child),
    }
}

fn is_symbolizer(element: &Element) -> bool {
    let is_foreign = element.name.starts_with('{');
    element.name.ends_with("Symbolizer") && !is_foreign
}

/// Reads a symbolizer. What remains of the element once its parts are taken out is the symbolizer's `base`.
pub fn read(mut base: Element, findings: &mut PendingFindings) -> Symbolizer {
    base.name = qualified_name(base.local());
    base.attributes.retain(|(name, _)| name != "gml:id");
    let mut materials = materials::take(&mut base, findings);
    let vertices = take_inner(&mut base, "VertexSymbolizer", findings);
    let frame = take_inner(&mut base, "FrameSymbolizer", findings);
    let rules = base.children.extract_if(.., |child| child.local() == "Rule").collect();
    color_map::convert_entries(&mut base);
    restore_carried(&mut base, &mut materials);
    conform_header(&base.name, &mut base.children, findings);
    let rules = read_coverage_rules(rules, findings);
    let SymbolizerMaterials { front, back, symbol } = materials;
    Symbolizer { base, material: front, back, symbol, vertices, frame, rules }
}

/// Geo3DML's own symbolizers have no prefix, and all others belong to Symbology Encoding.
fn qualified_name(local: &str) -> String {
    if local.starts_with("Geo") { local.into() } else { format!("se:{local}") }
}

/// Takes the symbolizer for a surface's vertices or edges.
fn take_inner(base: &mut Element, property: &str, findings: &mut PendingFindings) -> Option<Box<Symbolizer>> {
    let inner = base.take_child(property)?.children.into_iter().next()?;
    Some(Box::new(read(inner, findings)))
}

fn restore_carried(base: &mut Element, materials: &mut SymbolizerMaterials) {
    let mut carried = Carried::detach_from(base);
    if let Some(description) = base.child_mut("Description") {
        description.children.retain(|part| !part.is_blank());
    }
    carried.restore(keys::SYMBOLIZER_MATERIALS, materials, |materials, version| {
        materials::read_back(materials::write(materials, &base.name, version))
    });
    if carried.take(keys::SYMBOLIZER_ELEMENT).as_deref() == Some(COVERAGE_SYMBOLIZER) {
        base.name = COVERAGE_SYMBOLIZER.into();
    }
}

/// Reads the rules that a coverage symbolizer applies to values.
fn read_coverage_rules(elements: Vec<Element>, findings: &mut PendingFindings) -> Vec<Rule> {
    let rules: Vec<Rule> = elements.into_iter().map(|element| read_rule(element, findings)).collect();
    for rule in &rules {
        if let Some(element) = &rule.filter
            && let Err(cause) = filter::read(element)
        {
            let message = format!("The rule applies to no value: {cause}. Correct the filter.");
            findings.add(Code::StyleUnknownField, message);
        }
    }
    rules
}

pub fn write(symbolizer: &Symbolizer, version: Version) -> Element {
    let mut element = symbolizer.base.clone();
    let mut carried = Carried::default();

    let materials = SymbolizerMaterials {
        front: symbolizer.material.clone(),
        back: symbolizer.back.clone(),
        symbol: symbolizer.symbol.clone(),
    };
    let mut parts = materials::write(&materials, &element.name, version);
    carried.unless_read(keys::SYMBOLIZER_MATERIALS, &materials, &materials::read_back(parts.clone()));

    // A coverage symbolizer must have a rule, whereas a raster symbolizer may be empty.
    if element.name == COVERAGE_SYMBOLIZER && symbolizer.rules.is_empty() {
        carried.insert(keys::SYMBOLIZER_ELEMENT, &element.name);
        element.name = "se:RasterSymbolizer".into();
    }
    header::edit_abstract(&mut element, |text| carried.attach(text, version));

    if let Some(vertices) = &symbolizer.vertices {
        parts.push(Element::parent("VertexSymbolizer", [write(vertices, version)]));
    }
    if let Some(frame) = &symbolizer.frame {
        parts.push(Element::parent("FrameSymbolizer", [write(frame, version)]));
    }
    for rule in &symbolizer.rules {
        parts.push(write_rule(rule, version));
    }
    // Geo3DML's parts go after those of Symbology Encoding, and before foreign elements.
    let at = element.children.partition_point(|child| content::is_allowed(&element.name, &child.name));
    element.children.splice(at..at, parts);
    element
}

pub fn write_rule(rule: &Rule, version: Version) -> Element {
    let (mut children, foreign): (Vec<Element>, Vec<Element>) =
        rule.header.iter().cloned().partition(|part| content::is_allowed("se:Rule", &part.name));
    if let Some(element) = &rule.filter {
        children.push(filter::for_document(element));
    }
    if rule.is_else {
        children.push(Element::new("se:ElseFilter"));
    }
    if let Some(scale) = rule.min_scale {
        children.push(numbers_leaf("se:MinScaleDenominator", &[scale]));
    }
    if let Some(scale) = rule.max_scale {
        children.push(numbers_leaf("se:MaxScaleDenominator", &[scale]));
    }
    if rule.symbolizers.is_empty() {
        children.push(Element::new(PLACEHOLDER));
    }
    for symbolizer in &rule.symbolizers {
        children.push(write(symbolizer, version));
    }
    children.extend(foreign);
    Element::parent("se:Rule", children)
}
