//! The two JSON Schemas of a collection: that of its features, and that of what a filter may name.

use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde_json::{Map, Value, json};

use crate::api::access::{CurrentProject, ProjectContext};
use crate::api::links::JSON_SCHEMA;
use crate::api::parameters::{Parameters, RevisionParams};
use crate::api::problem::Result;
use crate::filter::{self, Type};
use crate::model::feature::FeatureClass;
use crate::model::field::{FieldDefinition, FieldKind};

/// What a filter may name
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/queryables",
    operation_id = "get_queryables",
    tag = "Features",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "A JSON Schema", content_type = JSON_SCHEMA, body = Object)),
)]
pub async fn queryables(project: CurrentProject, _: Parameters<RevisionParams>) -> Result {
    let (_, class) = project.class()?;
    let comparable = class.fields.iter().filter(|field| field.kind.value_type() != Type::Other);
    let mut properties = property_schemas(comparable);
    properties.entry(filter::ID).or_insert(json!({ "type": "string", "title": "gml:id" }));
    properties.entry(filter::GEOMETRY).or_insert(json!({ "format": "geometry-any" }));

    let mut document = schema_header(&project, class);
    document["properties"] = properties.into();
    document["additionalProperties"] = false.into();
    Ok(schema_response(&document))
}

/// The schema of the collection's GeoJSON features
///
/// GDAL and QGIS take the types of fields from it.
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/schema",
    operation_id = "get_collection_schema",
    tag = "Features",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "A JSON Schema", content_type = JSON_SCHEMA, body = Object)),
)]
pub async fn schema(project: CurrentProject, _: Parameters<RevisionParams>) -> Result {
    let (class_index, class) = project.class()?;
    let mut properties = property_schemas(class.fields.iter());
    for (position, field) in class.fields.iter().enumerate() {
        // GDAL would cut an `integer` to 32 bits, whereas a `number` keeps 53.
        let gdal_integers = i32::MIN.into()..=i32::MAX.into();
        if field.kind == FieldKind::Count
            && project.snapshot.has_value_outside(class_index, position, gdal_integers).await?
            && let Some(schema) = properties.get_mut(&field.name)
        {
            schema["type"] = "number".into();
        }
    }

    let mut document = schema_header(&project, class);
    document["properties"] = json!({
        "id": { "type": "string" },
        "properties": { "type": "object", "properties": properties },
    });
    document["additionalProperties"] = true.into();
    Ok(schema_response(&document))
}

fn schema_header(project: &ProjectContext, class: &FeatureClass) -> Value {
    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$id": project.base.without_query(),
        "type": "object",
        "title": class.object.name.as_ref().unwrap_or(&class.object.id),
    })
}

fn schema_response(document: &Value) -> Response {
    ([(header::CONTENT_TYPE, JSON_SCHEMA)], document.to_string()).into_response()
}

/// The schema of each field by its name, and that of `gml:name` unless a field has taken its place.
fn property_schemas<'a>(fields: impl Iterator<Item = &'a FieldDefinition>) -> Map<String, Value> {
    let mut properties: Map<_, _> = fields.map(|field| (field.name.clone(), field_schema(field))).collect();
    properties.entry(filter::NAME).or_insert(json!({ "type": "string", "title": "gml:name" }));
    properties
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
    schema["title"] = field.label().unwrap_or(&field.name).into();
    if let Some(description) = field.description() {
        schema["description"] = description.into();
    }
    if let Some(unit) = field.unit() {
        schema["x-ogc-unit"] = unit.into();
    }
    schema
}
