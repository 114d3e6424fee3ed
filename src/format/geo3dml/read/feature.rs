//! Features: their fields, and the geometries that they have.

use foldhash::HashMap;

use super::class::OpenClass;
use super::{Arrival, Reader};
use crate::format::geo3dml::translate::names::{GEOMETRY_LOD, GEOMETRY_NAME};
use crate::format::geo3dml::translate::swe;
use crate::format::xml::numbers;
use crate::geometry::Geometry;
use crate::model::feature::{Feature, Field, Ordinal, Representation, Shape};
use crate::model::field::{FieldDefinition, FieldKind, Value};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::project::Dialect;

/// A field's component as it was written. Most are only a kind and a value, and are never built as a tree.
#[derive(Default)]
struct Written {
    kind: Option<FieldKind>,
    text: String,
    rest: Element,
}

impl Reader<'_> {
    pub(super) fn feature(&mut self, open: &mut OpenClass) -> Ordinal {
        let (at, mark) = (self.xml.at(), self.extras.len());
        let mut feature = Feature { object: self.object(), ..Feature::default() };
        self.xml.feature = Some(at);
        self.xml.findings.about(&feature.object.id, &open.class.object.id);
        while self.xml.child() {
            match self.xml.name() {
                "Fields" => {
                    self.members(&[], &["Field"], &mut |reader| reader.field(open, &mut feature.fields))
                }
                "Geometry" => feature.geometries.push(self.representation()),
                "Geometries" => {
                    self.note_element();
                    self.members(&[], &["Geometry"], &mut |reader| {
                        feature.geometries.push(reader.representation())
                    });
                }
                _ => self.object_child(&mut feature.object),
            }
        }
        self.order_fields(open, &mut feature, at);
        feature.object.extras = self.extras_since(mark);
        let class = &mut open.class;
        class.count += 1;
        let ordinal = self.identify_feature(
            &mut feature.object,
            class.model,
            || format!("{}.{}", class.object.id, class.count),
            at,
        );
        self.identify_geometries(&mut feature, at);
        feature.shapes().for_each(|shape| class.include(shape));
        feature
            .coverages()
            .flat_map(|coverage| &coverage.columns)
            .for_each(|column| column.summarize(&mut class.property_fields));
        if feature
            .geometries
            .iter_mut()
            .flat_map(Representation::shapes_mut)
            .any(|shape| shape.geometry.needs_2024())
        {
            (feature.needs_2024, class.needs_2024) = (true, true);
            self.xml.note_dialect(Dialect::V2024);
        }
        if ordinal > i32::MAX as u32 - 1 {
            self.xml.refuse(
                Code::LimitUnpacked,
                at,
                "The upload has over two billion features. Split it into projects.",
            );
        }
        let arrival =
            Arrival { ordinal, class_position: open.position, class, at, bytes_read: self.xml.bytes_read() };
        if !self.xml.is_halted()
            && let Err(error) = (self.sink)(arrival, feature, &mut self.xml.findings)
        {
            self.xml.fail_on(error);
        }
        self.xml.feature = None;
        ordinal
    }

    /// Sorts the fields as the schema has them. Of one that is given twice, the second value is only kept.
    fn order_fields(&mut self, open: &OpenClass, feature: &mut Feature, at: Location) {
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

    fn field(&mut self, open: &mut OpenClass, fields: &mut Vec<Field>) {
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
        let is_plain = rest.children.is_empty() && rest.attributes.is_empty();
        if is_plain && kind == definition.kind {
            match kind {
                FieldKind::Text | FieldKind::Category if !text.is_empty() => {
                    return (Value::Text(text), None);
                }
                _ if let Some(value) = swe::parse(kind, &text) => return (value, None),
                _ => {}
            }
        }
        kind.element().clone_into(&mut rest.name);
        if !kind.is_simple() {
            rest.children.extend((!text.is_empty()).then(|| Element::leaf("swe:values", text)));
            swe::conform(&mut rest);
            return (
                self.remarking(at, |remarks| swe::value(&rest, definition.component.as_ref(), remarks)),
                Some(Box::new(rest)),
            );
        }
        let value = swe::parse(definition.kind, &text).unwrap_or_else(|| {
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
        (value, component)
    }

    fn representation(&mut self) -> Representation {
        let (at, mark) = (self.xml.at(), self.extras.len());
        let mut name = self.xml.attribute("Name").filter(|name| !name.is_empty()).map(String::from);
        let mut lod = self.xml.attribute("LOD").filter(|lod| !lod.is_empty()).map(String::from);
        let (mut shape, mut coverages, mut remark, mut has_shape) = (None::<Shape>, Vec::new(), None, false);
        while self.xml.child() {
            match self.xml.name() {
                "Shape" if !has_shape => (has_shape, shape) = (true, self.shape_property()),
                "ShapeProperty" | "Propertymodels" => {
                    self.members(&[], &["GeoDiscreteCoverage", "Description"], &mut |reader| {
                        if reader.xml.name() == "Description" {
                            remark = Some(reader.xml.text())
                        } else {
                            coverages.push(reader.coverage())
                        }
                    })
                }
                _ => self.keep(),
            }
        }
        if let Some(object) = shape.as_mut().and_then(|shape| shape.parts.first_mut()) {
            name = name.or(object.take_note(GEOMETRY_NAME));
            lod = lod.or(object.take_note(GEOMETRY_LOD));
            object
                .notes
                .extend(remark.filter(|text| !text.is_empty()).map(|text| ("property-models".into(), text)));
        } else {
            self.xml.findings.add(
                Code::GeometryEmpty,
                at,
                "The Geometry has no shape. Give it one, or remove it.",
            );
        }
        let lod = lod.and_then(|text| {
            let level = numbers::integer(&text).and_then(|level| u16::try_from(level).ok());
            if level.is_none() {
                self.xml.findings.add(
                    Code::ValueUnreadable,
                    at,
                    format_args!(
                        "LOD `{text}` is not a level, and is only kept in the source. Write 0, 1, 2."
                    ),
                );
            }
            level.map(u32::from)
        });
        let coverages = coverages
            .into_iter()
            .map(|(at, coverage)| self.fit_coverage(coverage, shape.as_mut(), at))
            .collect();
        Representation { name, lod, shape, coverages, extras: self.extras_since(mark) }
    }

    /// Gives ids to all that a feature's geometries hold, and points the references among them at those ids.
    fn identify_geometries(&mut self, feature: &mut Feature, at: Location) {
        let has_links = feature.geometries.iter().any(|each| {
            !each.coverages.is_empty()
                || each.shape.iter().flat_map(|shape| &shape.parts).any(|part| part.same_as.is_some())
        });
        let mut own: HashMap<String, String> = HashMap::default();
        for shape in feature.geometries.iter_mut().flat_map(Representation::shapes_mut) {
            clear_copies(&shape.geometry, &mut shape.parts.iter_mut(), false);
            shape.parts.iter_mut().for_each(|part| _ = part.take_note(super::grid::LIMITS_ARE));
            for part in shape.parts.iter_mut().filter(|part| !part.id.is_empty()) {
                let written = has_links.then(|| part.id.clone());
                self.identify(part, at);
                written
                    .into_iter()
                    .for_each(|written| _ = own.entry(written).or_insert_with(|| part.document_id().into()));
            }
        }
        for each in feature.geometries.iter_mut().filter(|_| has_links) {
            each.shapes_mut()
                .flat_map(|shape| &mut shape.parts)
                .for_each(|part| part.same_as = part.same_as.take().and_then(|id| own.get(&id).cloned()));
            let sampled = each
                .shape
                .as_mut()
                .and_then(|shape| shape.parts.first_mut())
                .filter(|_| !each.coverages.is_empty());
            if let Some(object) = sampled.filter(|object| object.id.is_empty() && object.same_as.is_none()) {
                object.id = self.ids.fresh(&format!("{}.shape", feature.object.id));
            }
            each.coverages.iter_mut().for_each(|coverage| self.identify_coverage(coverage, &own, at));
        }
    }
}

/// A shape that a reference brought in is a copy, and the ids stay with the original.
fn clear_copies<'a>(geometry: &Geometry, parts: &mut impl Iterator<Item = &'a mut Object>, is_copy: bool) {
    let Some(part) = parts.next() else { return };
    let is_copy = is_copy || part.same_as.is_some();
    if is_copy {
        part.id.clear();
        part.take_note(crate::format::geo3dml::translate::names::ORIGINAL_ID);
    }
    geometry.members().iter().for_each(|member| clear_copies(member, parts, is_copy));
}
