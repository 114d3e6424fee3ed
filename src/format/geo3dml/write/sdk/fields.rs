//! Fields for the SDK, whose values are texts, quantities, booleans and counts of 32 bits.

use crate::format::geo3dml::translate::stand_in::{self, SUBMITTED};
use crate::format::geo3dml::translate::swe;
use crate::format::geo3dml::write::field::begin_definition;
use crate::format::output::Output;
use crate::model::feature::Field;
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::markup::Element;

fn is_known(kind: FieldKind) -> bool {
    matches!(kind, FieldKind::Text | FieldKind::Quantity | FieldKind::Count | FieldKind::Boolean)
}

/// The content of a class's `Schema`.
pub fn write_schema(header: &[Element], definitions: &[FieldDefinition], out: &mut Output) {
    out.elements(header);
    for definition in definitions {
        begin_definition(definition, out);
        match &definition.component {
            Some(component) if !is_known(definition.kind) || has_inner_component(component) => {
                let kind = if is_known(definition.kind) { definition.kind } else { FieldKind::Text };
                out.attribute(SUBMITTED, &stand_in::pack(component)).raw(">");
                out.element(&bare_component(kind, definition))
            }
            component => out.raw(">").elements(component),
        };
        out.raw("</swe:field>");
    }
}

/// The SDK takes the end of one, such as a quality, for the end of the field's own.
fn has_inner_component(component: &Element) -> bool {
    let is_component = |child: &Element| FieldKind::from_name(child.local()).is_some();
    component.children.iter().any(|child| is_component(child) || has_inner_component(child))
}

/// A component with only what the SDK reads of a definition.
pub fn bare_component(kind: FieldKind, definition: &FieldDefinition) -> Element {
    let mut parts = Vec::new();
    if let Some(label) = definition.label() {
        parts.push(Element::leaf("swe:label", label));
    }
    if let Some(description) = definition.description() {
        parts.push(Element::leaf("swe:description", description));
    }
    if let Some(unit) = definition.unit() {
        parts.push(Element::new("swe:uom").with("code", unit));
    }
    Element::parent(kind.element(), parts)
}

pub fn write_field(definition: &FieldDefinition, field: &Field, out: &mut Output) {
    out.raw("<Field").attribute("Name", definition.document_name());
    if let Some(component) = &field.component {
        out.attribute(SUBMITTED, &stand_in::pack(component));
    }
    out.raw(">");
    let kind = match field.value {
        Value::Boolean(_) => FieldKind::Boolean,
        Value::Number(_) => FieldKind::Quantity,
        Value::Integer(count) if i32::try_from(count).is_ok() => FieldKind::Count,
        _ => FieldKind::Text,
    };
    if field.value != Value::Null {
        let text = match &field.value {
            Value::List(_) | Value::Record(_) if definition.kind.range_of().is_none() => {
                serde_json::to_string(&field.value).unwrap_or_default()
            }
            plain => swe::spell(plain),
        };
        out.open(kind.element()).leaf("swe:value", &text).close(kind.element());
    }
    out.raw("</Field>");
}
