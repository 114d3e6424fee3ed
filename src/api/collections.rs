//! Feature classes as the collections of OGC API Features.

use axum::Json;
use axum::http::header;
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::access::{Opened, Project};
use super::items::ENCODINGS;
use super::links::{GEOJSON, JSON, Link, SCHEMA, link};
use super::params::{Params, Plain, parameters};
use super::problem::Result;
use crate::filter::{self, Type};
use crate::geometry::crs::{CRS84_URI, CRS84H_URI, Crs, NATIVE_URI};
use crate::model::feature::FeatureClass;
use crate::model::field::{FieldDefinition, FieldKind};

parameters!(
    CollectionParams,
    ["json"],
    ["revision", "crs#ignored", "bbox-crs#ignored", "bbox#ignored", "datetime#ignored", "limit#ignored"]
);

const FEATURES: [&str; 7] = [
    "1/1.0/conf/core",
    "1/1.0/conf/geojson",
    "2/1.0/conf/crs",
    "3/1.0/conf/queryables",
    "3/1.0/conf/queryables-query-parameters",
    "3/1.0/conf/filter",
    "3/1.0/conf/features-filter",
];
const CQL2: [&str; 6] = [
    "cql2-text",
    "cql2-json",
    "basic-cql2",
    "advanced-comparison-operators",
    "case-insensitive-comparison",
    "basic-spatial-functions",
];

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Conformance {
    conforms_to: Vec<String>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct FieldInfo {
    name: String,
    /// The SWE component, such as `Quantity`.
    #[serde(rename = "type")]
    kind: &'static str,
    label: Option<String>,
    description: Option<String>,
    pub unit: Option<String>,
    /// The whole component, by element name.
    #[schema(value_type = Option<Object>)]
    definition: Value,
}

impl From<&FieldDefinition> for FieldInfo {
    fn from(field: &FieldDefinition) -> Self {
        let [label, description, unit] =
            [field.label(), field.description(), field.unit()].map(|text| text.map(String::from));
        let definition = field.component.as_ref().map(crate::model::markup::Element::to_json).into();
        Self { name: field.name.clone(), kind: field.kind.name(), label, description, unit, definition }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Collection {
    id: String,
    title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    item_type: &'static str,
    model: String,
    /// How many features it has.
    count: u32,
    geometry_kinds: Vec<String>,
    fields: Vec<FieldInfo>,
    /// The property fields that its features' coverages have, each with its range over all of them.
    property_fields: Vec<crate::model::coverage::PropertyField>,
    /// In CRS84, or in the stored coordinates if the project has no reference system.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    extent: Option<Value>,
    /// Six numbers, in the stored coordinates.
    #[schema(value_type = Option<Vec<f64>>)]
    native_extent: Option<[f64; 6]>,
    /// Any other EPSG system works too, where the project has one.
    crs: Vec<String>,
    storage_crs: String,
    links: Vec<Link>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Collections {
    collections: Vec<Collection>,
    links: Vec<Link>,
}

impl Opened {
    fn collection(&self, class: &FeatureClass) -> Collection {
        let (id, placement) = (&class.object.id, self.view.revision.summary.placement.as_ref());
        let storage = placement.and_then(|placement| placement.epsg()).map_or(Crs::Native, Crs::Epsg).uri();
        let mut crs: Vec<String> = Vec::new();
        let placed = [
            CRS84_URI.into(),
            CRS84H_URI.into(),
            storage.clone(),
            Crs::Epsg(4326).uri(),
            Crs::Epsg(4490).uri(),
            Crs::Epsg(3857).uri(),
        ];
        for uri in placed.into_iter().filter(|_| placement.is_some()).chain([NATIVE_URI.into()]) {
            crs.extend((!crs.contains(&uri)).then_some(uri));
        }
        let extent = match placement.and_then(|placement| placement.transform(Crs::Crs84)) {
            Some(transform) => transform
                .forward_bounds(&class.bounds())
                .numbers()
                .map(|[w, s, _, e, n, _]| json!({ "bbox": [[w, s, e, n]], "crs": CRS84_URI })),
            // The standard's schema allows only CRS84 to be named here.
            None => class.extent.map(|numbers| json!({ "bbox": [numbers] })),
        };
        let url = |rest: &[&str]| self.url(&[&["collections", id], rest].concat());
        let other_encodings = ENCODINGS.into_iter().skip(1).map(|(format, media_type)| {
            let items = url(&["items"]);
            link(
                "items",
                media_type,
                format!("{items}{}f={format}", if items.contains('?') { '&' } else { '?' }),
            )
        });
        Collection {
            id: id.clone(),
            title: class.object.name.clone().unwrap_or_else(|| id.clone()),
            description: class.object.description.clone(),
            item_type: "feature",
            model: self.view.project().models[class.model as usize].id.clone(),
            count: class.count,
            geometry_kinds: class.geometry_kinds.clone(),
            fields: class.fields.iter().map(FieldInfo::from).collect(),
            property_fields: class.property_fields.clone(),
            extent: extent.map(|spatial| json!({ "spatial": spatial })),
            native_extent: class.extent,
            crs,
            storage_crs: storage,
            links: [
                link("self", JSON, url(&[])),
                link("items", GEOJSON, url(&["items"])),
                link("http://www.opengis.net/def/rel/ogc/1.0/queryables", SCHEMA, url(&["queryables"])),
                link("describedby", SCHEMA, url(&["schema"])),
                // GDAL 3.6 knows only this spelling.
                link("describedBy", SCHEMA, url(&["schema"])),
            ]
            .into_iter()
            .chain(other_encodings)
            .collect(),
        }
    }
}

/// The conformance classes of OGC API Features and CQL2
#[utoipa::path(get, path = "/projects/{project}/conformance", tag = "Features", params(Plain), responses((status = 200, description = "Their URIs", body = Conformance)))]
pub async fn conformance(_: Params<Plain>) -> Json<Conformance> {
    let features =
        FEATURES.iter().map(|class| format!("http://www.opengis.net/spec/ogcapi-features-{class}"));
    Json(Conformance {
        conforms_to: features
            .chain(CQL2.iter().map(|class| format!("http://www.opengis.net/spec/cql2/1.0/conf/{class}")))
            .collect(),
    })
}

/// The feature classes of all models
#[utoipa::path(get, path = "/projects/{project}/collections", tag = "Features", params(CollectionParams), responses((status = 200, description = "In document order", body = Collections)))]
pub async fn collections(project: Project, _: Params<CollectionParams>) -> Json<Collections> {
    let collections = project.view.project().classes.iter().map(|class| project.collection(class)).collect();
    Json(Collections { collections, links: vec![link("self", JSON, project.base.own())] })
}

/// A feature class
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}", tag = "Features", params(CollectionParams), responses((status = 200, description = "The collection", body = Collection)))]
pub async fn collection(project: Project, _: Params<CollectionParams>) -> Result<Json<Collection>> {
    Ok(Json(project.collection(project.class()?.1)))
}

fn field_schema(field: &FieldDefinition) -> Value {
    let mut schema = match field.kind {
        FieldKind::Text | FieldKind::Category => json!({ "type": "string" }),
        FieldKind::Count => json!({ "type": "integer" }),
        FieldKind::Quantity => json!({ "type": "number" }),
        FieldKind::Boolean => json!({ "type": "boolean" }),
        FieldKind::Time => json!({ "type": "string", "format": "date-time" }),
        FieldKind::Vector | FieldKind::DataRecord | FieldKind::DataChoice => json!({ "type": "object" }),
        _ => json!({ "type": "array" }),
    };
    let texts = [
        ("title", field.label().or(Some(&field.name))),
        ("description", field.description()),
        ("x-ogc-unit", field.unit()),
    ];
    texts
        .into_iter()
        .filter_map(|(name, text)| Some((name, text?)))
        .for_each(|(name, text)| schema[name] = text.into());
    schema
}

fn properties<'a>(fields: impl Iterator<Item = &'a FieldDefinition>) -> Map<String, Value> {
    let mut properties: Map<_, _> = fields.map(|field| (field.name.clone(), field_schema(field))).collect();
    properties.entry(filter::NAME).or_insert(json!({ "type": "string", "title": "gml:name" }));
    properties
}

fn schema_document(
    project: &Opened,
    class: &FeatureClass,
    properties: &Value,
    is_closed: bool,
) -> axum::response::Response {
    let id = project.base.own().split('?').next().map(String::from);
    let schema = json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema", "$id": id, "type": "object",
        "title": class.object.name.as_ref().unwrap_or(&class.object.id), "properties": properties, "additionalProperties": !is_closed,
    });
    ([(header::CONTENT_TYPE, SCHEMA)], schema.to_string()).into_response()
}

/// What a filter may name
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/queryables", tag = "Features", params(Plain), responses((status = 200, description = "A JSON Schema", content_type = "application/schema+json", body = Object)))]
pub async fn queryables(project: Project, _: Params<Plain>) -> Result {
    let (_, class) = project.class()?;
    let mut properties =
        properties(class.fields.iter().filter(|field| field.kind.value_type() != Type::Other));
    properties.entry(filter::ID).or_insert(json!({ "type": "string", "title": "gml:id" }));
    properties.entry(filter::GEOMETRY).or_insert(json!({ "format": "geometry-any" }));
    Ok(schema_document(&project, class, &properties.into(), true))
}

/// The schema of the collection's GeoJSON features
///
/// GDAL and QGIS take the types of fields from it.
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/schema", tag = "Features", params(Plain), responses((status = 200, description = "A JSON Schema", content_type = "application/schema+json", body = Object)))]
pub async fn schema(project: Project, _: Params<Plain>) -> Result {
    let (position, class) = project.class()?;
    let mut fields = properties(class.fields.iter());
    for (field, definition) in
        class.fields.iter().enumerate().filter(|field| field.1.kind == FieldKind::Count)
    {
        // GDAL would cut an integer to 32 bits, where a number keeps 53.
        if project.view.has_beyond(position, field, [i32::MIN.into(), i32::MAX.into()]).await? {
            fields.entry(&definition.name).and_modify(|schema| schema["type"] = "number".into());
        }
    }
    let members =
        json!({ "id": { "type": "string" }, "properties": { "type": "object", "properties": fields } });
    Ok(schema_document(&project, class, &members, false))
}
