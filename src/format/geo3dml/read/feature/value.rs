//! Turns the SWE component of a feature's field into a value.

use crate::format::geo3dml::read::Reader;
use crate::format::geo3dml::translate::swe;
use crate::format::xml::numbers;
use crate::model::feature::Field;
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;
use crate::model::nil;

/// A component as it was written. Most are only a kind and a value, and are never built as a tree.
#[derive(Default)]
pub struct RawComponent {
    /// None if the field has its value with no component around it.
    pub kind: Option<FieldKind>,
    pub text: String,
    /// The component's attributes, and its children other than the value.
    pub markup: Element,
}

impl RawComponent {
    /// Puts the submitted component in place of its stand-in, whose plain value holds if it has been edited.
    pub fn restore(&mut self, mut component: Element) {
        let Some(kind) = FieldKind::from_name(component.local()) else { return };
        let submitted_text = component.take_child("value").map(|value| value.text).unwrap_or_default();
        if self.text.is_empty() || !kind.is_simple() {
            self.text = submitted_text;
        }
        self.kind = Some(kind);
        self.markup = component;
    }
}

impl Reader<'_> {
    /// The field keeps its component only where the definition and the value do not tell it all.
    pub(super) fn interpret_component(
        &mut self,
        raw: RawComponent,
        definition: &FieldDefinition,
        position: usize,
        at: Location,
    ) -> Field {
        let RawComponent { kind, text, mut markup } = raw;
        let kind = kind.unwrap_or(definition.kind);
        markup.children.retain(|child| !is_redundant_unit(child, definition));
        // A nil is served as null, and its component keeps what was written.
        let is_nil = is_nil_value(&text, &markup, definition);
        let is_plain = markup.children.is_empty() && markup.attributes.is_empty() && !is_nil;
        // Text stands in for any plain kind in a document for the reference SDK.
        if is_plain && (kind == definition.kind || kind == FieldKind::Text) {
            if stays_text(&text, definition) {
                return Field::new(position, Value::Text(text));
            }
            if let Some(value) = swe::parse(definition.kind, &text) {
                return Field::new(position, value);
            }
        }
        let is_array = matches!(kind, FieldKind::DataArray | FieldKind::Matrix);
        if !kind.is_simple() && (is_array || text.is_empty()) {
            let component = composite_component(kind, markup, text);
            let declared = definition.component.as_ref();
            let value = self.translate_at(at, |findings| swe::value(&component, declared, findings));
            return Field { position, value, component: Some(Box::new(component)) };
        }
        let value = match swe::parse(definition.kind, &text) {
            Some(value) => value,
            None if is_nil => Value::Text(text),
            None => self.keep_mistyped_value(text, definition, at),
        };
        self.check_unit(&markup, definition, at);
        if is_plain {
            return Field::new(position, value);
        }
        let component = Some(Box::new(simple_component(markup, &value, definition)));
        Field { position, value: if is_nil { Value::Null } else { value }, component }
    }

    fn keep_mistyped_value(&mut self, text: String, definition: &FieldDefinition, at: Location) -> Value {
        let message = format_args!(
            "`{}` is a {}, and `{}` is not one. It is kept as it came; correct it.",
            definition.name,
            definition.kind.name(),
            excerpt(&text, 60)
        );
        self.xml.findings.add(Code::FieldType, at, message);
        match numbers::finite(&text) {
            Some(number) if definition.kind == FieldKind::Count => Value::Number(number),
            _ => Value::Text(text),
        }
    }

    /// A unit that is still in the markup differs from the definition's.
    fn check_unit(&mut self, markup: &Element, definition: &FieldDefinition, at: Location) {
        if markup.child("uom").is_some() && definition.unit().is_some() {
            let message = format_args!(
                "`{}` has another unit here than in the schema. The value is not converted; use one unit.",
                definition.name
            );
            self.xml.findings.add(Code::FieldType, at, message);
        }
    }
}

fn declared_unit(definition: &FieldDefinition) -> Option<&Element> {
    definition.component.as_ref()?.child("uom")
}

/// Whether a child is a `uom` that is blank or repeats the definition's.
fn is_redundant_unit(child: &Element, definition: &FieldDefinition) -> bool {
    if child.local() != "uom" {
        return false;
    }
    let unit = child.attribute("code").unwrap_or(&child.text);
    // Comparing whole elements is slow, so it comes last.
    definition.unit() == Some(unit) || child.is_blank() || declared_unit(definition) == Some(child)
}

/// Whether the definition or the component itself lists the text, or its value, among its nil values.
fn is_nil_value(text: &str, markup: &Element, definition: &FieldDefinition) -> bool {
    let has_same_value =
        |nil: &str| match (swe::parse(definition.kind, nil), swe::parse(definition.kind, text)) {
            (Some(Value::Number(nil)), Some(Value::Number(value))) => nil::matches(nil, value),
            (Some(nil), Some(value)) => nil == value,
            _ => false,
        };
    let mut nils = definition.component.iter().chain([markup]).flat_map(swe::nil_values);
    nils.any(|nil| nil == text || has_same_value(nil))
}

/// Whether the text is the value, with no parsing.
fn stays_text(text: &str, definition: &FieldDefinition) -> bool {
    match definition.kind {
        FieldKind::Text | FieldKind::Category => !text.is_empty(),
        // In a field that counts years or days, eight digits are no date.
        FieldKind::Time => definition.counts_time() && numbers::finite(text).is_some(),
        _ => false,
    }
}

/// The component of a record, a vector, a choice or an array, whose value is in its markup.
fn composite_component(kind: FieldKind, mut markup: Element, text: String) -> Element {
    markup.name = kind.element().into();
    if !text.is_empty() {
        markup.children.push(Element::leaf("swe:values", text));
    }
    swe::conform(&mut markup);
    markup
}

/// The component around a single value, valid by the schema.
fn simple_component(mut markup: Element, value: &Value, definition: &FieldDefinition) -> Element {
    // The value decides which element is valid around it.
    let kind = swe::kind_for(definition.kind, value);
    markup.name = kind.element().into();
    if !kind.has_unit() {
        markup.children.retain(|child| child.local() != "uom");
    } else if markup.child("uom").is_none()
        && let Some(unit) = declared_unit(definition)
    {
        markup.children.push(unit.clone());
    }
    markup.children.push(Element::leaf("swe:value", swe::spell(value)));
    swe::conform(&mut markup);
    markup
}
