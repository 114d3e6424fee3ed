//! The definitions and the values of fields, as SWE components.

use crate::format::geo3dml::translate::notes::ORIGINAL_NAME_ROLE;
use crate::format::geo3dml::translate::swe;
use crate::format::output::Output;
use crate::model::feature::Field;
use crate::model::field::{FieldDefinition, Value};
use crate::model::markup::Element;

/// Writes the content of a `swe:DataRecord`.
pub fn write_schema<'a>(
    header: &[Element],
    definitions: impl IntoIterator<Item = &'a FieldDefinition>,
    out: &mut Output,
) {
    out.elements(header);
    for definition in definitions {
        begin_definition(definition, out);
        out.raw(">").elements(&definition.component).raw("</swe:field>");
    }
}

/// Writes the start tag of a `swe:field`, without its `>`.
pub fn begin_definition(definition: &FieldDefinition, out: &mut Output) {
    out.raw("\n<swe:field").attribute("name", definition.document_name());
    if definition.xml_name.is_some() {
        out.attribute("xlink:role", ORIGINAL_NAME_ROLE).attribute("xlink:title", &definition.name);
    }
}

/// Writes one field of a feature.
pub fn write_field(definition: &FieldDefinition, field: &Field, out: &mut Output) {
    out.raw("<Field").attribute("Name", definition.document_name()).raw(">");
    if let Some(component) = &field.component {
        out.element(component);
    } else {
        write_component(definition, &field.value, out);
    }
    out.raw("</Field>");
}

/// The least component that is valid around a value.
fn write_component(definition: &FieldDefinition, value: &Value, out: &mut Output) {
    let kind = swe::kind_for(definition.kind, value);
    out.open(kind.element());
    if kind.has_unit() {
        match definition.component.as_ref().and_then(|component| component.child("uom")) {
            Some(unit) => out.element(unit),
            None => out.raw("<swe:uom/>"),
        };
    }
    out.raw("<swe:value>");
    // The common kinds are written without an allocation.
    match value {
        Value::Text(text) => out.text(text),
        Value::Integer(number) => out.integer(*number),
        Value::Number(number) => out.number(*number),
        other => out.text(&swe::spell(other)),
    };
    out.raw("</swe:value>").close(kind.element());
}
