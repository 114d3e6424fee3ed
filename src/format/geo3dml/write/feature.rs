//! A feature, with its fields and geometries.

use std::borrow::Cow;

use super::field::write_field;
use super::object::{Note, end_object_with_name, start_object};
use super::{Document, Profile, sdk};
use crate::format::geo3dml::translate::notes::{GEOMETRY_LOD, GEOMETRY_NAME};
use crate::format::geo3dml::translate::stand_in::{SUBMITTED_GEOMETRY, SUBMITTED_PROPERTY, SUBMITTED_SHAPE};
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
                let definition = &class.fields[field.position];
                match self.profile {
                    Profile::Standard => write_field(definition, field, out),
                    Profile::Sdk => sdk::write_field(definition, field, out),
                }
            }
            out.raw("</Fields>");
        }
        match submitted_geometries(feature) {
            [] => {}
            [only] if only.shape.is_some() => self.write_geometry_with_notes(only, out),
            [only] => self.write_geometry_with_attributes("Geometry", only, out),
            // The SDK keeps only one, and the service shows the first.
            [first, further @ ..] if self.profile == Profile::Sdk => {
                self.write_geometry_with_attributes("Geometry", first, out);
                for geometry in further {
                    self.write_geometry_with_attributes(SUBMITTED_GEOMETRY, geometry, out);
                }
                end_object_with_name("GeoFeature", object, out);
                out.raw("</Feature>\n");
                return;
            }
            several => {
                out.raw("\n<Geometries>");
                for geometry in several {
                    self.write_geometry_with_attributes("Geometry", geometry, out);
                }
                out.raw("</Geometries>");
            }
        }
        self.end_named_object("GeoFeature", object, out);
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
    fn write_geometry_with_attributes(&self, element: &str, geometry: &Representation, out: &mut Output) {
        out.raw("\n<").raw(element);
        if let Some(name) = &geometry.name {
            out.attribute("Name", name);
        }
        if let Some(lod) = geometry.lod {
            out.attribute("LOD", &lod.to_string());
        }
        out.raw(">");
        self.write_geometry_content(geometry, Vec::new(), out);
        out.close(element);
    }

    fn write_geometry_content(&self, geometry: &Representation, notes: Vec<Note>, out: &mut Output) {
        let stand_ins = match self.profile {
            Profile::Standard => Ok(sdk::StandIns::default()),
            Profile::Sdk => sdk::StandIns::of(geometry),
        };
        let stand_ins = match stand_ins {
            Ok(stand_ins) => stand_ins,
            Err(error) => return out.note_failure(Err(error)),
        };
        let property = if stand_ins.replace_shape() { SUBMITTED_SHAPE } else { "Shape" };
        self.write_shape_property(property, geometry.shape.as_ref(), notes, out);
        for coverage in &geometry.coverages {
            let property = if stand_ins.replace(coverage) { SUBMITTED_PROPERTY } else { "ShapeProperty" };
            self.write_coverage(property, coverage, shape_id(geometry).as_deref(), out);
        }
        self.write_stand_ins(&stand_ins, geometry, out);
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
