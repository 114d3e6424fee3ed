//! Features and their fields.

use super::Document;
use crate::format::geo3dml::translate::names::{GEOMETRY_LOD, GEOMETRY_NAME};
use crate::format::geo3dml::translate::swe;
use crate::format::output::Output;
use crate::model::feature::{Feature, FeatureClass, Field, Representation};
use crate::model::field::{FieldDefinition, Value};

impl Document<'_> {
    pub(super) fn feature(&self, class: &FeatureClass, feature: &Feature, out: &mut Output) {
        out.raw("<Feature>").start_object("GeoFeature", &feature.object, &[]);
        if !feature.fields.is_empty() {
            out.raw("\n<Fields>");
            feature.fields.iter().for_each(|each| field(&class.fields[each.position], each, out));
            out.raw("</Fields>");
        }
        match &feature.geometries[..] {
            _ if feature.derivation.is_some() && feature.geometries.len() == 1 => {}
            [] => {}
            // A derived shape comes last.
            all => match &all[..all.len() - usize::from(feature.derivation.is_some())] {
                [only] => self.representation(only, true, out),
                several => {
                    out.raw("\n<Geometries>");
                    several.iter().for_each(|each| self.representation(each, false, out));
                    out.raw("</Geometries>");
                }
            },
        }
        out.end_object("GeoFeature", &feature.object).raw("</Feature>\n");
    }

    /// No schema has `Name` and `LOD`. Several geometries are outside the schemas anyway, and keep them as they came.
    fn representation(&self, each: &Representation, is_only: bool, out: &mut Output) {
        let named = [
            ("Name", GEOMETRY_NAME, each.name.clone()),
            ("LOD", GEOMETRY_LOD, each.lod.map(|lod| lod.to_string())),
        ];
        let mut notes = Vec::new();
        out.raw("\n<Geometry");
        for (attribute, key, value) in named {
            match value {
                Some(value) if is_only && each.shape.is_some() => notes.push((key, value)),
                Some(value) => _ = out.attribute(attribute, &value),
                None => {}
            }
        }
        out.raw(">");
        self.shape_property("Shape", each.shape.as_ref(), notes, out);
        let sampled = each.shape.as_ref().and_then(|shape| shape.parts.first());
        let frame =
            || sampled.map(|object| object.same_as.clone().unwrap_or_else(|| object.document_id().into()));
        each.coverages.iter().for_each(|coverage| self.coverage(coverage, frame(), out));
        out.elements(&each.extras).raw("</Geometry>");
    }
}

fn field(definition: &FieldDefinition, field: &Field, out: &mut Output) {
    out.raw("<Field").attribute("Name", definition.document_name()).raw(">");
    if let Some(component) = &field.component {
        out.element(component).raw("</Field>");
        return;
    }
    let kind = swe::kind_for(definition.kind, &field.value);
    out.open(kind.element());
    if kind.has_unit() {
        match definition.component.as_ref().and_then(|component| component.child("uom")) {
            Some(unit) => out.element(unit),
            None => out.raw("<swe:uom/>"),
        };
    }
    out.raw("<swe:value>");
    match &field.value {
        Value::Text(text) => out.text(text),
        Value::Integer(value) => out.integer(*value),
        Value::Number(value) => out.number(*value),
        other => out.text(&swe::spell(other)),
    };
    out.raw("</swe:value>").close(kind.element()).raw("</Field>");
}
