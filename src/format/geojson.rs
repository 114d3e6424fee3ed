//! Features as GeoJSON (RFC 7946) and as OGC Features and Geometries JSON.

use serde_json::json;

use super::Space;
use super::output::Output;
use crate::filter::{NAME, time};
use crate::geometry::pieces::{Faces, Piece};
use crate::geometry::simple::SimpleType;
use crate::geometry::{Geometry, Xyz};
use crate::model::feature::{Derivation, Feature, FeatureClass, Record};
use crate::model::field::{FieldKind, Value};
use crate::model::portrayal::Appearance;

pub const JSON_FG_CLASSES: [&str; 3] = [
    "http://www.opengis.net/spec/json-fg-1/1.0/conf/core",
    "http://www.opengis.net/spec/json-fg-1/1.0/conf/polyhedra",
    "http://www.opengis.net/spec/json-fg-1/1.0/conf/types-schemas",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Full,
    /// The envelope's footprint in place of the shape.
    Bbox,
    None,
}

/// The properties that a client asked for.
#[derive(Clone)]
pub struct Selection {
    pub fields: Vec<usize>,
    pub has_name: bool,
}

impl Selection {
    pub fn all(class: &FeatureClass) -> Self {
        Self { fields: (0..class.fields.len()).collect(), has_name: class.field(NAME).is_none() }
    }
}

pub struct FeatureWriter<'a> {
    pub class: &'a FeatureClass,
    pub selection: &'a Selection,
    pub detail: Detail,
    pub space: Space<'a>,
    /// For JSON-FG, which has the shape in `place`: where `geometry` is, if the project is on the Earth.
    pub json_fg: Option<Option<Space<'a>>>,
    /// Whether `space` is that of GeoJSON. JSON-FG then has in `place` only what `geometry` cannot hold.
    pub is_wgs84: bool,
    pub has_measures: bool,
}

impl FeatureWriter<'_> {
    /// Writes a feature's members, without the braces.
    pub fn members(&self, record: &Record, style: Option<&Appearance>, out: &mut Output) {
        let Record { feature, outline, .. } = record;
        out.raw("\"type\":\"Feature\",\"id\":").json(&feature.object.id);
        let space = if let Some(Some(wgs84)) = self.json_fg { wgs84 } else { self.space };
        if let Some(numbers) =
            space.bounds(&outline.bounds).numbers().filter(|numbers| numbers.iter().all(|n| n.is_finite()))
        {
            out.raw(",\"bbox\":[").numbers(",", &numbers).raw("]");
        }
        match self.json_fg {
            None => self.geometry(record, &self.space, false, out.raw(",\"geometry\":")),
            Some(wgs84) => {
                out.raw(",\"time\":").json(&self.time(record));
                self.geometry(record, &self.space, true, out.raw(",\"place\":"));
                out.raw(",\"geometry\":");
                if let Some(wgs84) = wgs84 {
                    self.geometry(record, &wgs84, false, out)
                } else {
                    _ = out.raw("null")
                }
            }
        }
        let measures = if self.has_measures { outline.measures } else { Default::default() };
        out.raw(",\"geometryKind\":").json(&outline.kind).raw(",\"measures\":").json(&measures);
        feature.derivation.iter().for_each(|how| {
            _ = out.raw(",\"derived\":true,\"approximate\":").json(&(*how == Derivation::Approximate))
        });
        feature.object.description.iter().for_each(|text| _ = out.raw(",\"description\":").json(text));
        if feature.geometries.len() > 1
            || feature.geometries.iter().any(|each| each.name.is_some() || each.lod.is_some())
        {
            out.raw(",\"geometries\":").json(
                &feature
                    .geometries
                    .iter()
                    .map(|each| json!({ "name": each.name, "lod": each.lod }))
                    .collect::<Vec<_>>(),
            );
        }
        let labelled = feature
            .geometries
            .iter()
            .flat_map(|each| &each.shape)
            .flat_map(|shape| &shape.parts)
            .find(|part| !part.labels.is_empty());
        if let Some(part) = labelled {
            out.raw(",\"labels\":").json(
                &part
                    .labels
                    .iter()
                    .map(|(point, text)| json!({ "point": point, "text": text }))
                    .collect::<Vec<_>>(),
            );
        }
        style.iter().for_each(|style| _ = out.raw(",\"style\":").json(style));
        properties(self.class, self.selection, feature, out.raw(",\"properties\":"));
    }

    /// From the class's first time field.
    fn time(&self, record: &Record) -> Option<serde_json::Value> {
        let position = self.class.fields.iter().position(|field| field.kind == FieldKind::Time)?;
        let Value::Text(text) = record.feature.value(position)? else { return None };
        let instant = time::instant(text)?;
        Some(if text.len() == 10 {
            json!({ "date": text })
        } else {
            json!({ "timestamp": time::format(instant) })
        })
    }

    fn geometry(&self, record: &Record, space: &Space, is_place: bool, out: &mut Output) {
        let shape = record.feature.shapes().next();
        match self.detail {
            Detail::Full
                if let Some((shape, pieces)) =
                    shape.and_then(|shape| Some((shape, space.pieces(shape)?))) =>
            {
                match &pieces[..] {
                    [Piece::Faces(faces)] if is_place && record.outline.measures.volume.is_some() => {
                        polygons(faces, false, out.raw("{\"type\":\"Polyhedron\",\"coordinates\":[["));
                        out.raw("]]}");
                    }
                    _ if is_place && self.is_wgs84 => _ = out.raw("null"),
                    _ => geometry(shape, &pieces, out),
                }
            }
            Detail::Bbox
                if let bounds = space.bounds(&record.outline.bounds)
                    && bounds.is_finite()
                    && !(is_place && self.is_wgs84) =>
            {
                out.raw("{\"type\":\"Polygon\",\"coordinates\":[[");
                out.joined(",", [0, 1, 3, 2, 0], |out, corner| position(&bounds.corner(corner), true, out))
                    .raw("]]}");
            }
            _ => _ = out.raw("null"),
        }
    }
}

pub fn properties(class: &FeatureClass, selection: &Selection, feature: &Feature, out: &mut Output) {
    out.raw("{").joined(",", &selection.fields, |out, &position| {
        out.json(&class.fields[position].name).raw(":").json(&feature.value(position));
    });
    if selection.has_name {
        out.raw(if selection.fields.is_empty() { "\"gml_name\":" } else { ",\"gml_name\":" })
            .json(&feature.object.name);
    }
    out.raw("}");
}

/// A shape alone, in the stored coordinates.
pub fn native_geometry(shape: &Geometry) -> Option<Box<serde_json::value::RawValue>> {
    let mut out = Output::default();
    geometry(shape, &shape.pieces(&Default::default()), &mut out);
    serde_json::from_slice(&out.bytes).ok()
}

fn geometry(shape: &Geometry, pieces: &[Piece], out: &mut Output) {
    simple(SimpleType::of(shape, pieces), pieces, shape.is_flat(), out);
}

fn simple(kind: SimpleType, pieces: &[Piece], flat: bool, out: &mut Output) {
    out.raw("{\"type\":\"").raw(kind.name());
    if kind == SimpleType::GeometryCollection {
        out.raw("\",\"geometries\":[");
        out.joined(",", pieces, |out, piece| {
            simple(SimpleType::of_piece(piece), std::slice::from_ref(piece), flat, out)
        })
        .raw("]}");
        return;
    }
    let is_multi = !matches!(kind, SimpleType::Point | SimpleType::LineString | SimpleType::Polygon);
    out.raw(if is_multi { "\",\"coordinates\":[" } else { "\",\"coordinates\":" });
    out.joined(",", pieces, |out, piece| match piece {
        Piece::Point(at) => position(at, flat, out),
        Piece::Line(points) => {
            _ = out.raw("[").joined(",", points.iter(), |out, at| position(at, flat, out)).raw("]")
        }
        Piece::Faces(faces) => polygons(faces, flat, out),
    });
    out.raw(if is_multi { "]}" } else { "}" });
}

fn position(at: &Xyz, flat: bool, out: &mut Output) {
    // A grid's corners can overflow, and JSON has no infinity.
    let number = |out: &mut Output, value: f64| {
        _ = out.number(if value.is_nan() { 0.0 } else { value.clamp(f64::MIN, f64::MAX) })
    };
    out.raw("[").joined(",", at[..3 - usize::from(flat)].iter().copied(), number).raw("]");
}

fn polygons(faces: &Faces, flat: bool, out: &mut Output) {
    out.joined(",", 0..faces.len(), |out, polygon| {
        out.raw("[").joined(",", faces.polygon(polygon), |out, ring| {
            let corners = ring.iter().chain(ring.first());
            out.raw("[")
                .joined(",", corners, |out, &vertex| position(&faces.vertices[vertex as usize], flat, out))
                .raw("]");
        });
        out.raw("]");
    });
}
