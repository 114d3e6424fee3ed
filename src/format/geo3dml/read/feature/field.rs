//! A feature's `Field`: which definition it belongs to, and the component in it.

use super::value::RawComponent;
use crate::format::geo3dml::read::Reader;
use crate::format::geo3dml::read::schema::is_untyped;
use crate::format::geo3dml::translate::{notes, stand_in, swe};
use crate::format::input::OpenClass;
use crate::model::feature::{Feature, FeatureClass, Field};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;

impl Reader<'_> {
    /// Adds the field to `fields`, unless it is empty.
    pub(super) fn read_field(&mut self, open: &mut OpenClass, fields: &mut Vec<Field>) {
        let at = self.xml.at();
        let expected = fields.last().map_or(0, |field| field.position + 1);
        let position = self.field_position(open, expected, at);
        let submitted = self.xml.attribute(stand_in::SUBMITTED).and_then(stand_in::unpack);
        let mut raw = self.read_component();
        if let Some(component) = submitted {
            raw.restore(component);
        }
        let definition = &mut open.class.fields[position];
        if let Some(kind) = raw.kind
            && is_untyped(definition)
        {
            adopt_kind(definition, kind, raw.markup.child("uom"));
        }
        let field = self.interpret_component(raw, definition, position, at);
        if field.value != Value::Null || field.component.is_some() {
            fields.push(field);
        }
    }

    /// The position of the current field's definition, which is added if the schema lacks it.
    fn field_position(&mut self, open: &mut OpenClass, expected: usize, at: Location) -> usize {
        let name = self.xml.attribute("Name").or_else(|| self.xml.attribute("name")).unwrap_or_default();
        // Fields nearly always come in the order of the schema, which saves hashing the name.
        if let Some(field) = open.class.fields.get(expected)
            && field.document_name() == name
            && field.name == name
        {
            return expected;
        }
        if let Some(position) = open.lookup.position(name) {
            return position;
        }
        let name = name.to_owned();
        let message = format_args!("The schema has no field `{name}`. It was added there; declare it.");
        self.xml.findings.add(Code::FieldUndeclared, at, message);
        self.add_undeclared_field(&mut open.lookup, &mut open.class.fields, &name, at)
    }

    /// Reads the rest of a `Field`.
    fn read_component(&mut self) -> RawComponent {
        let mut raw = RawComponent::default();
        while self.xml.child_after_text() {
            match FieldKind::from_name(self.xml.name()) {
                Some(kind) if raw.kind.is_none() => {
                    raw.kind = Some(kind);
                    self.read_component_content(&mut raw);
                }
                _ => self.keep(),
            }
        }
        self.take_bare_value(&mut raw);
        raw
    }

    fn read_component_content(&mut self, raw: &mut RawComponent) {
        raw.markup.attributes = self.xml.other_attributes();
        while self.xml.child_after_text() {
            if self.xml.name() == "value" && raw.text.is_empty() {
                raw.text = self.xml.text();
            } else {
                raw.markup.children.push(self.xml.element());
            }
        }
        self.take_bare_value(raw);
    }

    /// Some writers leave out `swe:value`, or the component too.
    fn take_bare_value(&mut self, raw: &mut RawComponent) {
        if raw.text.is_empty() && !self.xml.loose_text().is_empty() {
            raw.text = self.xml.clean_loose_text();
        }
    }

    /// Of a field that is given twice, the first value is served and the second is kept as a note.
    pub(super) fn remove_repeated_fields(
        &mut self,
        class: &FeatureClass,
        feature: &mut Feature,
        at: Location,
    ) {
        feature.fields.sort_by_key(|field| field.position);
        feature.fields.dedup_by(|second, first| {
            if second.position != first.position {
                return false;
            }
            let name = &class.fields[first.position].name;
            let message = format_args!(
                "The feature has `{name}` twice. The first value is served and the second kept as a note; \
                 remove one."
            );
            self.xml.findings.add(Code::FieldRepeated, at, message);
            let note = format!("{name}={}", swe::spell(&second.value));
            feature.object.notes.push((notes::REPEATED_FIELD.into(), note));
            true
        });
    }
}

/// Gives a field that has no type the kind and the unit of its first value.
fn adopt_kind(definition: &mut FieldDefinition, kind: FieldKind, unit: Option<&Element>) {
    definition.kind = kind;
    if kind.is_simple() {
        let mut component = Element::parent(kind.element(), unit.cloned());
        swe::conform(&mut component);
        definition.component = Some(component);
    }
}
