//! The values of a feature's fields.

use super::{OpenClass, Reader};
use crate::format::geo3dml::translate::swe;
use crate::format::xml::numbers;
use crate::model::feature::{Feature, Field};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;

/// A field's component as it was written. Most are only a kind and a value, and are never built as a tree.
#[derive(Default)]
struct Written {
    kind: Option<FieldKind>,
    text: String,
    rest: Element,
}

impl Reader<'_> {
    /// Sorts the fields as the schema has them. Of one that is given twice, the second value is only kept.
    pub(super) fn order_fields(&mut self, open: &OpenClass, feature: &mut Feature, at: Location) {
        feature.fields.sort_by_key(|field| field.position);
        feature.fields.dedup_by(|second, first| {
            let (is_repeat, name) = (second.position == first.position, &open.class.fields[first.position].name);
            if is_repeat {
                let message = format_args!("The feature has `{name}` twice. The first value is served and the second kept as a note; remove one.");
                self.xml.findings.add(Code::FieldRepeated, at, message);
                feature.object.notes.push(("repeated-field".into(), format!("{name}={}", swe::spell(&second.value))));
            }
            is_repeat
        });
    }

    pub(super) fn field(&mut self, open: &mut OpenClass, fields: &mut Vec<Field>) {
        let (at, OpenClass { class, schema, .. }) = (self.xml.at(), open);
        let name = self.xml.attribute("Name").or_else(|| self.xml.attribute("name")).unwrap_or_default();
        // Fields nearly always come in the order of the schema.
        let next = fields.last().map_or(0, |field| field.position + 1);
        let known = if class
            .fields
            .get(next)
            .is_some_and(|field| field.document_name() == name && field.name == name)
        {
            Some(next)
        } else {
            schema.position(name)
        };
        let position = known.unwrap_or_else(|| {
            let name = self
                .xml
                .attribute("Name")
                .or_else(|| self.xml.attribute("name"))
                .unwrap_or_default()
                .to_owned();
            self.xml.findings.add(
                Code::FieldUndeclared,
                at,
                format_args!("The schema has no field `{name}`. It was added there; declare it."),
            );
            self.add_field(schema, &mut class.fields, &name, name.clone(), None, at)
        });
        let written = self.component();
        let definition = &mut class.fields[position];
        if let Some(kind) =
            written.kind.filter(|_| !schema.untyped.is_empty() && schema.untyped.remove(&position))
        {
            let unit = written.rest.child("uom").cloned();
            let mut component = Element::parent(kind.element(), unit);
            swe::conform(&mut component);
            (definition.kind, definition.component) = (kind, kind.is_simple().then_some(component));
        }
        let (value, component) = self.field_value(definition, written, at);
        if value != Value::Null || component.is_some() {
            fields.push(Field { position, value, component });
        }
    }

    fn component(&mut self) -> Written {
        let mut written = Written::default();
        while self.xml.child_after_text() {
            match FieldKind::from_name(self.xml.name()) {
                Some(kind) if written.kind.is_none() => {
                    (written.kind, written.rest.attributes) = (Some(kind), self.xml.other_attributes());
                    while self.xml.child_after_text() {
                        match self.xml.name() {
                            "value" if written.text.is_empty() => written.text = self.xml.text(),
                            _ => written.rest.children.push(self.xml.element()),
                        }
                    }
                    self.take_bare_value(&mut written);
                }
                _ => self.keep(),
            }
        }
        self.take_bare_value(&mut written);
        written
    }

    /// Some writers leave out `swe:value`, or the component too.
    fn take_bare_value(&mut self, written: &mut Written) {
        if written.text.is_empty() && !self.xml.loose_text().is_empty() {
            written.text = self.xml.clean_loose_text();
        }
    }

    fn field_value(
        &mut self,
        definition: &FieldDefinition,
        written: Written,
        at: Location,
    ) -> (Value, Option<Box<Element>>) {
        let Written { kind, text, mut rest } = written;
        let (kind, name) = (kind.unwrap_or(definition.kind), &definition.name);
        rest.children.retain(|part| {
            let unit = part.attribute("code").unwrap_or(&part.text);
            let declared = definition.component.as_ref().and_then(|component| component.child("uom"));
            part.local() != "uom"
                || !(part.is_blank() || declared == Some(part) || Some(unit) == definition.unit())
        });
        let is_nil = definition.component.iter().chain([&rest]).flat_map(swe::nil_values).any(|nil| {
            nil == text
                || swe::parse(definition.kind, nil)
                    .is_some_and(|nil| swe::parse(definition.kind, &text) == Some(nil))
        });
        // A nil is served as null, and its component keeps what was written.
        let is_plain = rest.children.is_empty() && rest.attributes.is_empty() && !is_nil;
        if is_plain && kind == definition.kind {
            match kind {
                FieldKind::Text | FieldKind::Category if !text.is_empty() => {
                    return (Value::Text(text), None);
                }
                // In a field that counts years or days, eight digits are no date.
                FieldKind::Time if definition.counts_time() && numbers::finite(&text).is_some() => {
                    return (Value::Text(text), None);
                }
                _ if let Some(value) = swe::parse(kind, &text) => return (value, None),
                _ => {}
            }
        }
        kind.element().clone_into(&mut rest.name);
        let is_array = matches!(kind, FieldKind::DataArray | FieldKind::Matrix);
        if !kind.is_simple() && (is_array || text.is_empty()) {
            rest.children.extend((!text.is_empty()).then(|| Element::leaf("swe:values", text)));
            swe::conform(&mut rest);
            return (
                self.remarking(at, |remarks| swe::value(&rest, definition.component.as_ref(), remarks)),
                Some(Box::new(rest)),
            );
        }
        let value = swe::parse(definition.kind, &text)
            .or_else(|| is_nil.then(|| Value::Text(text.clone())))
            .unwrap_or_else(|| {
                let message = format_args!(
                    "`{name}` is a {}, and `{}` is not one. It is kept as it came; correct it.",
                    definition.kind.name(),
                    excerpt(&text, 60)
                );
                self.xml.findings.add(Code::FieldType, at, message);
                let number = numbers::finite(&text).filter(|_| definition.kind == FieldKind::Count);
                number.map_or(Value::Text(text), Value::Number)
            });
        if rest.child("uom").is_some() && definition.unit().is_some() {
            self.xml.findings.add(Code::FieldType, at, format_args!("`{name}` has another unit here than in the schema. The value is not converted; use one unit."));
        }
        let component = (!is_plain).then(|| {
            // The value decides which element is valid around it.
            let kind = swe::kind_for(definition.kind, &value);
            kind.element().clone_into(&mut rest.name);
            rest.children.retain(|part| part.local() != "uom" || kind.has_unit());
            rest.children.extend(
                definition
                    .component
                    .iter()
                    .filter_map(|c| c.child("uom"))
                    .filter(|_| kind.has_unit() && rest.child("uom").is_none())
                    .cloned()
                    .collect::<Vec<_>>(),
            );
            rest.children.push(Element::leaf("swe:value", swe::spell(&value)));
            swe::conform(&mut rest);
            Box::new(rest)
        });
        (if is_nil { Value::Null } else { value }, component)
    }
}
