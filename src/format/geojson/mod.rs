//! Features as GeoJSON (RFC 7946) and as OGC Features and Geometries JSON (JSON-FG).

mod geometry;

use serde_json::json;

use super::OutputCrs;
use super::output::Output;
use crate::filter::{NAME, time};
use crate::geometry::Bounds;
use crate::geometry::measure::Measures;
use crate::model::feature::{Feature, FeatureClass, Record};
use crate::model::field::{FieldKind, Value};
use crate::model::portrayal::Appearance;

pub use geometry::{Axes, ENVELOPE_RING, native_geometry};

pub const JSON_FG_CLASSES: [&str; 3] = [
    "http://www.opengis.net/spec/json-fg-1/1.0/conf/core",
    "http://www.opengis.net/spec/json-fg-1/1.0/conf/polyhedra",
    "http://www.opengis.net/spec/json-fg-1/1.0/conf/types-schemas",
];

/// How much of each feature's shape a client asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum GeometryDetail {
    Full,
    /// Its outline in plan, which the record must have.
    Footprint,
    /// The envelope in plan, in place of the shape.
    Bbox,
    None,
}

/// The properties that a client asked for.
#[derive(Clone)]
pub struct PropertySelection {
    /// Positions in the class's fields.
    pub fields: Vec<usize>,
    /// Whether `gml_name` follows them.
    pub has_name: bool,
}

impl PropertySelection {
    pub fn all(class: &FeatureClass) -> Self {
        Self { fields: (0..class.fields.len()).collect(), has_name: class.field(NAME).is_none() }
    }
}

#[derive(Clone, Copy)]
pub enum GeoJsonProfile<'a> {
    /// The shape is in `geometry`, in the writer's system.
    Plain,
    /// The shape is in `place`, in the writer's system, and in `geometry`, in WGS 84.
    JsonFg {
        /// None if the project is not placed on the Earth, which leaves `geometry` null.
        wgs84: Option<OutputCrs<'a>>,
        /// Whether the writer's system is WGS 84 too. `place` then has only what `geometry` cannot hold.
        place_is_wgs84: bool,
        /// As many as `coordRefSys` has.
        place_axes: Axes,
    },
}

pub struct GeoJsonWriter<'a> {
    pub class: &'a FeatureClass,
    pub selection: &'a PropertySelection,
    pub detail: GeometryDetail,
    pub crs: OutputCrs<'a>,
    pub profile: GeoJsonProfile<'a>,
    /// If not, `measures` is written empty.
    pub has_measures: bool,
}

/// Which member of a feature a shape is written for, which decides the types that it may take.
#[derive(Clone, Copy, PartialEq)]
enum ShapeMember {
    /// Only the types of GeoJSON.
    Geometry,
    /// Those, and a polyhedron for a solid.
    Place(Axes),
    /// Only a polyhedron. Anything else would repeat `geometry`.
    PlaceInWgs84,
}

impl GeoJsonWriter<'_> {
    /// Writes a feature's members, without the braces.
    pub fn members(&self, record: &Record, style: Option<&Appearance>, out: &mut Output) {
        let feature = &record.feature;
        out.raw(r#""type":"Feature","id":"#).json(&feature.object.id);
        self.write_bbox(record, out);
        self.write_shape_members(record, out);

        let measures = if self.has_measures { record.summary.measures } else { Measures::default() };
        out.raw(r#","geometryKind":"#).json(&record.summary.kind);
        match self.profile {
            GeoJsonProfile::Plain => out.raw(r#","measures":"#),
            // There `measures` says whether positions have an M coordinate.
            GeoJsonProfile::JsonFg { .. } => out.raw(r#","geometryMeasures":"#),
        };
        out.json(&measures);
        if feature.derivation.is_some() {
            out.raw(r#","derived":true"#);
        }
        if feature.derivation.is_some() || feature.has_gaps {
            out.raw(r#","approximate":"#).json(&feature.is_approximate());
        }
        if let Some(description) = &feature.object.description {
            out.raw(r#","description":"#).json(description);
        }
        write_representations(feature, out);
        write_labels(feature, out);
        if let Some(style) = style {
            out.raw(r#","style":"#).json(style);
        }
        out.raw(r#","properties":"#);
        properties(self.class, self.selection, feature, out);
    }

    /// In the system of `geometry`, if that is written.
    fn write_bbox(&self, record: &Record, out: &mut Output) {
        let crs = match &self.profile {
            GeoJsonProfile::JsonFg { wgs84: Some(wgs84), .. } => wgs84,
            _ => &self.crs,
        };
        if let Some(numbers) = crs.bbox(&record.summary.bounds) {
            out.raw(r#","bbox":["#).numbers(",", &numbers).raw("]");
        }
    }

    fn write_shape_members(&self, record: &Record, out: &mut Output) {
        let GeoJsonProfile::JsonFg { wgs84, place_is_wgs84, place_axes } = self.profile else {
            out.raw(r#","geometry":"#);
            self.write_shape(record, &self.crs, ShapeMember::Geometry, out);
            return;
        };
        out.raw(r#","time":"#).json(&self.time(&record.feature));
        out.raw(r#","place":"#);
        let place = if place_is_wgs84 { ShapeMember::PlaceInWgs84 } else { ShapeMember::Place(place_axes) };
        self.write_shape(record, &self.crs, place, out);
        out.raw(r#","geometry":"#);
        match wgs84 {
            Some(wgs84) => self.write_shape(record, &wgs84, ShapeMember::Geometry, out),
            None => write_null(out),
        }
    }

    fn write_shape(&self, record: &Record, crs: &OutputCrs, member: ShapeMember, out: &mut Output) {
        match self.detail {
            GeometryDetail::Full => write_full_shape(record, crs, member, out),
            GeometryDetail::Footprint => write_footprint(record, crs, member, out),
            GeometryDetail::Bbox => {
                let bounds = crs.bounds(&record.summary.bounds);
                if bounds.is_finite() && member != ShapeMember::PlaceInWgs84 {
                    geometry::write_envelope(&bounds, out);
                } else {
                    write_null(out);
                }
            }
            GeometryDetail::None => write_null(out),
        }
    }

    /// JSON-FG's `time`, from the class's first time field.
    fn time(&self, feature: &Feature) -> Option<serde_json::Value> {
        let position = self.class.fields.iter().position(|field| field.kind == FieldKind::Time)?;
        let Value::Text(text) = feature.value(position)? else { return None };
        let instant = time::instant(text)?;
        if text.len() == time::ISO_DATE_LENGTH {
            return Some(json!({ "date": text }));
        }
        Some(json!({ "timestamp": time::format(instant) }))
    }
}

fn write_null(out: &mut Output) {
    out.raw("null");
}

fn write_full_shape(record: &Record, crs: &OutputCrs, member: ShapeMember, out: &mut Output) {
    let Some(shape) = record.feature.shapes().next() else { return write_null(out) };
    let is_solid = record.summary.measures.volume.is_some();
    if member != ShapeMember::Geometry
        && is_solid
        && let Some(bodies) = crs.bodies(shape)
    {
        return geometry::write_polyhedra(&bodies, out);
    }
    match (member, crs.wound_pieces(shape)) {
        (ShapeMember::PlaceInWgs84, _) | (_, None) => write_null(out),
        (ShapeMember::Place(axes), Some(pieces)) => geometry::write_shape_on_axes(shape, &pieces, axes, out),
        (ShapeMember::Geometry, Some(pieces)) => geometry::write_shape(shape, &pieces, out),
    }
}

fn write_footprint(record: &Record, crs: &OutputCrs, member: ShapeMember, out: &mut Output) {
    if member != ShapeMember::PlaceInWgs84
        && let Some(shape) = crs.footprint(record)
    {
        geometry::write_shape(&shape, &shape.pieces(&Bounds::EMPTY), out);
    } else {
        write_null(out);
    }
}

/// The name and level of detail of each geometry, unless there is only one and it has neither.
fn write_representations(feature: &Feature, out: &mut Output) {
    let representations = &feature.geometries;
    let is_described = representations.iter().any(|each| each.name.is_some() || each.lod.is_some());
    if representations.len() <= 1 && !is_described {
        return;
    }
    let list: Vec<_> =
        representations.iter().map(|each| json!({ "name": each.name, "lod": each.lod })).collect();
    out.raw(r#","geometries":"#).json(&list);
}

/// The texts of the feature's first annotation.
fn write_labels(feature: &Feature, out: &mut Output) {
    let shapes = feature.geometries.iter().filter_map(|representation| representation.shape.as_ref());
    let mut parts = shapes.flat_map(|shape| &shape.parts);
    let Some(annotation) = parts.find(|part| !part.labels.is_empty()) else { return };
    let labels: Vec<_> =
        annotation.labels.iter().map(|(point, text)| json!({ "point": point, "text": text })).collect();
    out.raw(r#","labels":"#).json(&labels);
}

/// Writes the `properties` object. A field with no value is null.
pub fn properties(class: &FeatureClass, selection: &PropertySelection, feature: &Feature, out: &mut Output) {
    out.raw("{");
    out.joined(",", &selection.fields, |out, &position| {
        out.json(&class.fields[position].name).raw(":").json(&feature.value(position));
    });
    if selection.has_name {
        if !selection.fields.is_empty() {
            out.raw(",");
        }
        out.raw("\"").raw(NAME).raw("\":").json(&feature.object.name);
    }
    out.raw("}");
}
