//! A feature, with its fields and geometries.

use std::borrow::Cow;

use super::Document;
use super::field::write_field;
use super::object::{Note, end_object, start_object};
use crate::format::geo3dml::translate::notes::{GEOMETRY_LOD, GEOMETRY_NAME};
use crate::format::output::Output;
use crate::model::feature::{Feature, FeatureClass, Representation};

impl Document<'_> {
    pub(super) fn write_feature(&self, class: &FeatureClass, feature: &Feature, out: &mut Output) {
        // Every field is named, so that a new one cannot be left out of documents by accident.
        let Feature { object, fields, geometries: _, derivation: _, needs_2024: _, has_gaps: _ } = feature;
        out.raw("<Feature>");
        start_object("GeoFeature", object, &[], out);
        if !fields.is_empty() {
            out.raw("\n<Fields>");
            for field in fields {
                write_field(&class.fields[field.position], field, out);
            }
            out.raw("</Fields>");
        }
        match submitted_geometries(feature) {
            [] => {}
            [only] if only.shape.is_some() => self.write_geometry_with_notes(only, out),
            [only] => self.write_geometry_with_attributes(only, out),
            several => {
                out.raw("\n<Geometries>");
                for geometry in several {
                    self.write_geometry_with_attributes(geometry, out);
                }
                out.raw("</Geometries>");
            }
        }
        end_object("GeoFeature", object, out);
        out.raw("</Feature>\n");
    }

    /// No schema has the attributes `Name` and `LOD`, so they become notes on the shape.
    fn write_geometry_with_notes(&self, geometry: &Representation, out: &mut Output) {
        let mut notes = Vec::new();
        if let Some(name) = &geometry.name {
            notes.push(Note { key: GEOMETRY_NAME, value: name.clone() });
        }
        if let Some(lod) = geometry.lod {
            notes.push(Note { key: GEOMETRY_LOD, value: lod.to_string() });
        }
        out.raw("\n<Geometry>");
        self.write_geometry_content(geometry, notes, out);
        out.raw("</Geometry>");
    }

    /// Keeps `Name` and `LOD` as they came. This is for a geometry with no shape to hold notes, and for one
    /// of several, which are outside the schemas anyway.
    fn write_geometry_with_attributes(&self, geometry: &Representation, out: &mut Output) {
        out.raw("\n<Geometry");
        if let Some(name) = &geometry.name {
            out.attribute("Name", name);
        }
        if let Some(lod) = geometry.lod {
            out.attribute("LOD", &lod.to_string());
        }
        out.raw(">");
        self.write_geometry_content(geometry, Vec::new(), out);
        out.raw("</Geometry>");
    }

    fn write_geometry_content(&self, geometry: &Representation, notes: Vec<Note>, out: &mut Output) {
        self.write_shape_property("Shape", geometry.shape.as_ref(), notes, out);
        for coverage in &geometry.coverages {
            self.write_coverage(coverage, shape_id(geometry).as_deref(), out);
        }
        out.elements(&geometry.extras);
    }
}

/// A derived shape comes last, and never reaches a document.
fn submitted_geometries(feature: &Feature) -> &[Representation] {
    match feature.geometries.split_last() {
        Some((_derived, submitted)) if feature.derivation.is_some() => submitted,
        _ => &feature.geometries,
    }
}

/// The id that the geometry's shape has in the document.
fn shape_id(geometry: &Representation) -> Option<Cow<'_, str>> {
    let object = geometry.shape.as_ref()?.parts.first()?;
    match &object.same_as {
        Some(id) => Some(id.into()),
        None => Some(object.document_id()),
    }
}
