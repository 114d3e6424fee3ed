//! A feature's property fields: their definitions and ranges, and their values.

use axum::Json;
use serde::Serialize;

use super::access::Project;
use super::collections::FieldInfo;
use super::links::{JSON, Link, link};
use super::params::{Params, Plain, parameters};
use super::problem::{ApiError, Result};
use super::stream::stream;
use crate::format::output::Output;
use crate::model::coverage::{Column, Target, ValueKind};
use crate::model::feature::Feature;
use crate::store::features::Load;

parameters!(ValuesParams, ["json", "bin"], ["revision", "field#values"]);

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ColumnInfo {
    #[serde(flatten)]
    field: FieldInfo,
    /// `Quantity`, `Count`, `Boolean` or `Category`.
    #[schema(value_type = String)]
    value_type: ValueKind,
    /// How many places have a value.
    count: u64,
    /// The sizes of one place's value: none for a scalar, one for a vector, two for a matrix.
    dimensions: Vec<u32>,
    /// The least and greatest number.
    #[schema(value_type = Option<Vec<f64>>)]
    range: Option<[f64; 2]>,
    /// One for each place. Not in the list of coverages.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Value>>)]
    values: Option<()>,
    /// What the numbers of `f=bin` stand for. Not in the list of coverages.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    categories: Vec<String>,
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct CoverageInfo {
    /// Its number among the feature's coverages, from 0.
    index: usize,
    id: Option<String>,
    name: Option<String>,
    description: Option<String>,
    target: Option<Target>,
    /// The name and level of detail of the geometry that it comes with.
    geometry: Option<String>,
    lod: Option<u32>,
    /// The kind of shape that lists its places, if one does.
    domain_kind: Option<&'static str>,
    /// That shape, as GeoJSON in the stored coordinates. Not in the list of coverages.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    domain: Option<Box<serde_json::value::RawValue>>,
    links: Vec<Link>,
    fields: Vec<ColumnInfo>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Coverages {
    coverages: Vec<CoverageInfo>,
}

fn column_info(column: &Column) -> ColumnInfo {
    let mut field = FieldInfo::from(&column.definition);
    field.unit = column.unit().map(String::from);
    let (dimensions, categories) = (column.dimensions.clone(), column.values.categories.clone());
    ColumnInfo {
        field,
        value_type: column.value_kind,
        count: column.count,
        dimensions,
        range: column.range,
        values: None,
        categories,
    }
}

fn describe(project: &Project, feature: &Feature) -> Vec<CoverageInfo> {
    let all = feature
        .geometries
        .iter()
        .flat_map(|each| each.coverages.iter().map(move |coverage| (each, coverage)));
    let url = |index: usize| {
        project.url(&[
            "collections",
            project.path.get("collection"),
            "items",
            &feature.object.id,
            "coverages",
            &index.to_string(),
        ])
    };
    all.enumerate()
        .map(|(index, (each, coverage))| CoverageInfo {
            index,
            id: Some(coverage.object.id.clone()).filter(|id| !id.is_empty()),
            name: coverage.object.name.clone(),
            description: coverage.object.description.clone(),
            target: coverage.target,
            geometry: each.name.clone(),
            lod: each.lod,
            domain_kind: coverage.domain.as_ref().map(|domain| domain.geometry.kind()),
            domain: None,
            links: vec![link("self", JSON, url(index))],
            fields: coverage.columns.iter().map(column_info).collect(),
        })
        .collect()
}

/// A feature's coverages, with their fields and ranges
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/items/{feature}/coverages", tag = "Features", params(Plain), responses((status = 200, description = "In document order", body = Coverages)))]
pub async fn coverages(project: Project, _: Params<Plain>) -> Result<Json<Coverages>> {
    let record = project.feature().await?;
    let load = if record.feature.coverages().any(|coverage| coverage.domain.is_some()) {
        Load::Shapes
    } else {
        Load::Nothing
    };
    Ok(Json(Coverages {
        coverages: describe(&project, &project.view.load(vec![record], load).await?.remove(0).feature),
    }))
}

/// A coverage's values
///
/// The coverage is named by its number from 0, or by its id. `f=bin` gives one field as little-endian doubles, place
/// after place: NaN for null, 0 or 1 for a boolean, and a category's position in `categories`.
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/items/{feature}/coverages/{coverage}", tag = "Features", params(ValuesParams), responses((status = 200, description = "The values", content(
    (CoverageInfo = "application/json"), ("application/octet-stream")))))]
pub async fn coverage(project: Project, Params(params, _): Params<ValuesParams>) -> Result {
    let (record, wanted) = (project.feature().await?, project.path.get("coverage"));
    let by_number = wanted.parse().ok().filter(|&index| index < record.feature.coverages().count());
    let index = by_number
        .or_else(|| record.feature.coverages().position(|coverage| coverage.object.id == wanted))
        .ok_or_else(|| ApiError::not_found("coverage", wanted))?;
    let feature = project.view.load(vec![record], Load::Everything).await?.remove(0).feature;
    let mut info = describe(&project, &feature).swap_remove(index);
    let mut coverage =
        feature.geometries.into_iter().flat_map(|each| each.coverages).nth(index).unwrap_or_default();
    if let Some(name) = params.text("field") {
        coverage.columns.retain(|column| column.definition.name == name);
        coverage
            .columns
            .first()
            .ok_or_else(|| ApiError::parameter("field", format!("the coverage has no field `{name}`")))?;
    }
    if params.format == "bin" {
        return stream(&project.app, "application/octet-stream", move |sink| {
            let mut out = Output::to(sink);
            for column in coverage.columns.iter().take(1) {
                out.joined("", &column.values.words, |out, word| {
                    out.bytes.extend(column.number(*word).unwrap_or(f64::NAN).to_le_bytes())
                });
            }
            out.finish()
        })
        .await;
    }
    info.fields.clear();
    stream(&project.app, JSON, move |sink| {
        info.domain = coverage
            .domain
            .as_ref()
            .and_then(|domain| crate::format::geojson::native_geometry(&domain.geometry));
        // Values are written into the end of each object, and never built as JSON.
        let mut out = Output::to(sink);
        out.json(&info).reopen("]}");
        out.joined(",", &coverage.columns, |out, column| {
            out.json(&column_info(column)).reopen("}");
            out.raw(",\"values\":[")
                .joined(",", 0..column.count as usize, |out, place| _ = out.json(&column.value_at(place)))
                .raw("]}");
        });
        out.raw("]}\n").finish()
    })
    .await
}
