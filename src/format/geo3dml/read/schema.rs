//! The `swe:DataRecord` that defines the fields of a class or a coverage.

use super::Reader;
use crate::format::geo3dml::translate::notes::ORIGINAL_NAME_ROLE;
use crate::format::geo3dml::translate::{content, stand_in, swe};
use crate::format::input::FieldLookup;
use crate::model::field::{FieldDefinition, FieldKind};
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;

const RECORD: &str = "swe:DataRecord";

/// The parts of a class or a coverage that its schema goes into.
pub struct SchemaParts<'a> {
    pub lookup: &'a mut FieldLookup,
    pub fields: &'a mut Vec<FieldDefinition>,
    /// The record's own label and description.
    pub header: &'a mut Vec<Element>,
}

/// Whether neither the schema nor a value has told the field's kind yet.
pub fn is_untyped(field: &FieldDefinition) -> bool {
    field.component.is_none() && field.kind == FieldKind::default()
}

impl Reader<'_> {
    /// Reads a `swe:DataRecord`, or an element that holds one or its content.
    pub(super) fn read_schema(&mut self, record: Element, schema: &mut SchemaParts, at: Location) {
        self.report_attributes(&record, &[], at);
        for child in record.children {
            match child.local() {
                "DataRecord" => self.read_schema(child, schema, at),
                "field" | "Field" => self.read_field_definition(child, schema, at),
                _ if content::is_allowed(RECORD, &child.name) => schema.header.push(child),
                _ => self.keep_element(child, at),
            }
        }
        content::arrange(RECORD, schema.header);
    }

    fn read_field_definition(&mut self, mut element: Element, schema: &mut SchemaParts, at: Location) {
        if let Some(text) = element.take_attribute(stand_in::SUBMITTED)
            && let Some(component) = stand_in::unpack(&text)
        {
            element.children = vec![component];
        }
        let source_name = element.attribute("name").or(element.attribute("Name"));
        let source_name = source_name.unwrap_or_default().trim().to_owned();
        let name = original_name(&element).unwrap_or(&source_name).to_owned();
        self.report_attributes(&element, &["name", "Name", "role", "title"], at);
        let mut field = FieldDefinition { name, ..FieldDefinition::default() };
        for mut child in element.children {
            match FieldKind::from_name(child.local()) {
                Some(kind) if field.component.is_none() => {
                    swe::conform(&mut child);
                    field.kind = kind;
                    field.component = Some(child);
                }
                _ => self.keep_element(child, at),
            }
        }
        if source_name.is_empty() {
            self.report_missing(at, "field", "name");
        }
        match schema.lookup.position(&source_name) {
            Some(position) => self.redefine_field(&mut schema.fields[position], field, at),
            None => self.define_field(schema, &source_name, field, at),
        }
    }

    fn define_field(
        &mut self,
        schema: &mut SchemaParts,
        source_name: &str,
        field: FieldDefinition,
        at: Location,
    ) {
        if field.component.is_none() {
            let message = format_args!(
                "The field `{}` has no type. It takes that of its first value, or Text.",
                field.name
            );
            self.xml.findings.add(Code::FieldUntyped, at, message);
        }
        self.check_room_for_field(schema.fields, at);
        schema.lookup.push(schema.fields, source_name, field);
    }

    fn redefine_field(&mut self, known: &mut FieldDefinition, field: FieldDefinition, at: Location) {
        // The schema may come after a feature that has this field.
        let fits = field.component.as_ref().is_some_and(|component| component.name == known.kind.element());
        if known.component.is_none() && fits {
            known.component = field.component;
            return;
        }
        let message = format_args!(
            "The schema defines `{}` twice. The first definition holds; remove the other.",
            field.name
        );
        self.xml.findings.add(Code::FieldRepeated, at, message);
    }

    /// Adds a field that has values but no definition, and returns its position.
    pub(super) fn add_undeclared_field(
        &mut self,
        lookup: &mut FieldLookup,
        fields: &mut Vec<FieldDefinition>,
        name: &str,
        at: Location,
    ) -> usize {
        self.check_room_for_field(fields, at);
        lookup.push(fields, name, FieldDefinition { name: name.into(), ..FieldDefinition::default() })
    }

    /// Stops the reading if there is no room. The field is still added, so that the caller can finish.
    fn check_room_for_field(&mut self, fields: &[FieldDefinition], at: Location) {
        if let Err(error) = FieldLookup::check_room(fields, at) {
            self.stop(error);
        }
    }
}

/// The name that a field was first submitted with, which a generated document carries if XML forbids it.
fn original_name(field: &Element) -> Option<&str> {
    if field.attribute("role") == Some(ORIGINAL_NAME_ROLE) { field.attribute("title") } else { None }
}
