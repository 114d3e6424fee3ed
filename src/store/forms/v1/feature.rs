//! A feature as the text columns of its row in `features`. Its shapes and coverage values are stored apart.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::values::{ValueForm, value_from_json};
use super::{is_default, object, representation};
use crate::geometry::Geometry;
use crate::model::feature::{Feature, FeatureClass, Field, Representation};
use crate::model::object::Object;
use crate::model::shape::Shape;
use crate::store::forms::{FormError, Stored, json_parser, parse_json, write_json};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FeatureColumns<'a> {
    pub id: &'a str,
    pub name: Option<&'a str>,
    /// A JSON object of the fields that have a value, in the order of the class's fields.
    pub properties: &'a str,
    /// The id of the first shape.
    pub shape_id: Option<&'a str>,
    /// JSON with all that the other columns cannot hold. None if they hold the whole feature.
    pub detail: Option<&'a str>,
}

/// The column `features.detail`.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Detail {
    object: object::Object,
    /// Each with the name of its field, in the order of the fields.
    #[serde(skip_serializing_if = "is_default")]
    components: Vec<(String, object::Element)>,
    geometries: Vec<representation::Representation>,
    #[serde(skip_serializing_if = "is_default")]
    derivation: Option<representation::Derivation>,
    #[serde(rename = "endless", skip_serializing_if = "is_default")]
    unbounded: bool,
    #[serde(skip_serializing_if = "is_default")]
    needs_2024: bool,
    #[serde(skip_serializing_if = "is_default")]
    has_gaps: bool,
}

/// Turns features into columns. It owns the text that the columns borrow.
#[derive(Default)]
pub struct FeatureEncoder {
    properties: Vec<u8>,
    detail: Option<String>,
}

impl FeatureEncoder {
    pub fn encode<'a>(&'a mut self, feature: &'a Feature, class: &FeatureClass) -> FeatureColumns<'a> {
        let needs_detail = feature.has_gaps || !is_plain(feature);
        self.detail = if needs_detail { Some(write_json(&detail_of(feature, class))) } else { None };
        self.columns(feature, class)
    }

    /// The columns as if the feature had no gaps. Whether it has depends on the code that looked for them,
    /// and must not make the same content differ between revisions.
    pub fn encode_for_digest<'a>(
        &'a mut self,
        feature: &'a Feature,
        class: &FeatureClass,
    ) -> FeatureColumns<'a> {
        self.detail = None;
        if !is_plain(feature) {
            self.detail = Some(write_json(&Detail { has_gaps: false, ..detail_of(feature, class) }));
        }
        self.columns(feature, class)
    }

    fn columns<'a>(&'a mut self, feature: &'a Feature, class: &FeatureClass) -> FeatureColumns<'a> {
        let properties =
            feature.fields.iter().map(|field| (&class.fields[field.position].name, ValueForm(&field.value)));
        self.properties.clear();
        serde_json::Serializer::new(&mut self.properties)
            .collect_map(properties)
            .expect("the names of fields are text");
        let first_shape = feature.geometries.iter().find_map(|each| each.shape.as_ref()?.parts.first());
        FeatureColumns {
            id: &feature.object.id,
            name: feature.object.name.as_deref(),
            properties: str::from_utf8(&self.properties).expect("JSON is UTF-8"),
            shape_id: first_shape.map(|object| object.id.as_str()),
            detail: self.detail.as_deref(),
        }
    }
}

/// Whether the columns other than `detail` hold the whole feature, apart from `has_gaps`.
fn is_plain(feature: &Feature) -> bool {
    let Feature { object, fields, geometries, derivation, needs_2024, has_gaps: _ } = feature;
    object.is_plain()
        && fields.iter().all(|Field { position: _, value: _, component }| component.is_none())
        && geometries.len() <= 1
        && geometries.iter().all(is_plain_representation)
        && derivation.is_none()
        && !needs_2024
}

/// Whether it is one shape with nothing but an id.
fn is_plain_representation(representation: &Representation) -> bool {
    let Representation { name, lod, shape, coverages, extras } = representation;
    let Some(Shape { geometry: _, parts, lazy: _ }) = shape else { return false };
    let [object] = parts.as_slice() else { return false };
    object.is_plain()
        && object.name.is_none()
        && name.is_none()
        && lod.is_none()
        && coverages.is_empty()
        && extras.is_empty()
}

fn detail_of(feature: &Feature, class: &FeatureClass) -> Detail {
    let Feature { object, fields, geometries, derivation, needs_2024, has_gaps } = feature;
    let mut components = Vec::new();
    for Field { position, value: _, component } in fields {
        if let Some(component) = component.as_deref() {
            components.push((class.fields[*position].name.clone(), component.to_form()));
        }
    }
    Detail {
        object: object.to_form(),
        components,
        geometries: geometries.to_form(),
        derivation: derivation.to_form(),
        unbounded: feature.shapes().any(Geometry::is_unbounded),
        needs_2024: *needs_2024,
        has_gaps: *has_gaps,
    }
}

pub struct DecodedFeature {
    /// Its shapes are [`Geometry::Unknown`] and its coverages have no values, until those are loaded.
    pub feature: Feature,
    /// Whether one of its shapes has an infinite line or plane in it.
    pub unbounded: bool,
}

pub fn decode_feature(columns: FeatureColumns, class: &FeatureClass) -> Result<DecodedFeature, FormError> {
    let fields = json_parser(columns.properties).deserialize_map(FieldsVisitor { class })?;
    match columns.detail {
        Some(detail) => Ok(detailed_feature(parse_json(detail)?, fields, class)),
        None => Ok(DecodedFeature { feature: plain_feature(columns, fields), unbounded: false }),
    }
}

fn plain_feature(columns: FeatureColumns, fields: Vec<Field>) -> Feature {
    let geometries = match columns.shape_id {
        Some(id) => {
            let shape = Shape::with_parts(Geometry::Unknown, vec![Object::with_id(id)]);
            vec![Representation::of_shape(shape)]
        }
        None => Vec::new(),
    };
    let object = Object { name: columns.name.map(String::from), ..Object::with_id(columns.id) };
    Feature { object, fields, geometries, derivation: None, needs_2024: false, has_gaps: false }
}

fn detailed_feature(detail: Detail, mut fields: Vec<Field>, class: &FeatureClass) -> DecodedFeature {
    let Detail { object, components, geometries, derivation, unbounded, needs_2024, has_gaps } = detail;
    let mut components = components.into_iter().peekable();
    for field in &mut fields {
        let field_name = &class.fields[field.position].name;
        if let Some((_, component)) = components.next_if(|(name, _)| name == field_name) {
            field.component = Some(Box::new(Stored::from_form(component)));
        }
    }
    let feature = Feature {
        object: Stored::from_form(object),
        fields,
        geometries: Stored::from_form(geometries),
        derivation: Stored::from_form(derivation),
        needs_2024,
        has_gaps,
    };
    DecodedFeature { feature, unbounded }
}

/// Reads `properties` straight into fields. They are stored in the class's order, so one pass finds them all.
struct FieldsVisitor<'a> {
    class: &'a FeatureClass,
}

/// A key that is borrowed from the JSON unless it has escapes.
#[derive(Deserialize)]
struct FieldName<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de> Visitor<'de> for FieldsVisitor<'_> {
    type Value = Vec<Field>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the fields of the class, in their order")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Vec<Field>, A::Error> {
        let mut fields = Vec::new();
        let mut definitions = self.class.fields.iter().enumerate();
        while let Some((FieldName(name), json)) = members.next_entry()? {
            let Some((position, _)) = definitions.find(|(_, definition)| definition.name == name) else {
                return Err(de::Error::custom(name));
            };
            fields.push(Field { position, value: value_from_json(json), component: None });
        }
        Ok(fields)
    }
}
