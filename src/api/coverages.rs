//! A feature's property fields: their definitions and ranges, and their values.

use std::io;

use axum::Json;
use serde::Serialize;

use super::access::{CurrentProject, ProjectContext};
use super::collections::FieldInfo;
use super::links::{Link, link};
use super::parameters::{FromQuery, Parameter, Parameters, QueryReader, REVISION, RevisionParams};
use super::parameters::{parse, schema};
use super::problem::{ApiError, Result};
use super::stream::stream;
use crate::format::output::Output;
use crate::format::{OutputFormat, geojson};
use crate::model::coverage::{Column, Coverage, SamplingTarget, ValueKind};
use crate::model::feature::{Feature, Record};
use crate::store::features::{LoadLevel, ShapeWork};

#[derive(Clone, Copy, PartialEq)]
enum ValuesFormat {
    Json,
    Binary,
}

impl From<ValuesFormat> for OutputFormat {
    fn from(format: ValuesFormat) -> Self {
        match format {
            ValuesFormat::Json => Self::Json,
            ValuesFormat::Binary => Self::Binary,
        }
    }
}

const VALUES_FIELD: Parameter<String> = Parameter {
    name: "field",
    description: "One of the coverage's fields. With `f=bin` the default is the first",
    schema: schema::text,
    parse: parse::text,
};

pub struct ValuesParams {
    format: ValuesFormat,
    field: Option<String>,
}

impl FromQuery for ValuesParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self {
            format: query.format(&[ValuesFormat::Json, ValuesFormat::Binary]),
            field: query.optional(&VALUES_FIELD),
        }
    }
}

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
    target: Option<SamplingTarget>,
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

/// A feature's coverages, with their fields and ranges
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/items/{feature}/coverages",
    operation_id = "list_coverages",
    tag = "Features",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "In document order", body = Coverages))
)]
pub async fn coverages(project: CurrentProject, _: Parameters<RevisionParams>) -> Result<Json<Coverages>> {
    let record = project.feature().await?;
    let has_domain = record.feature.coverages().any(|coverage| coverage.domain.is_some());
    let level = if has_domain { LoadLevel::Shapes } else { LoadLevel::Nothing };
    let feature = project.load(record, level).await?.feature;
    Ok(Json(Coverages { coverages: describe_coverages(&project, &feature) }))
}

/// A coverage's values
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/items/{feature}/coverages/{coverage}",
    operation_id = "get_coverage",
    tag = "Features",
    description = "The coverage is named by its number from 0, or by its id. `f=bin` gives one field as \
        little-endian doubles, place\n\
        after place: NaN for null, 0 or 1 for a boolean, and a category's position in `categories`.",
    params(Parameters<ValuesParams>),
    responses((status = 200, description = "The values", content(
        (CoverageInfo = "application/json"),
        ("application/octet-stream"),
    )))
)]
pub async fn coverage(project: CurrentProject, params: Parameters<ValuesParams>) -> Result {
    let record = project.feature().await?;
    let index = find_coverage(&record.feature, project.path.get("coverage"))?;
    let has_domain = record.feature.coverages().nth(index).is_some_and(|coverage| coverage.domain.is_some());
    let needs_domain = has_domain && params.format == ValuesFormat::Json;
    project.snapshot.memory.reserve(project.snapshot.lazy_value_memory(&record)).await?.keep();
    // The text of a domain is built whole, like WKB.
    let record = if needs_domain {
        project.load_for(record, LoadLevel::Shapes, ShapeWork::Wkb).await?
    } else {
        record
    };
    let info = describe_coverages(&project, &record.feature).swap_remove(index);
    let coverage = load_coverage(&project, record, index, &params).await?;
    let format = params.format;
    stream(&project.app, OutputFormat::from(format).media_type(), move |sink| match format {
        ValuesFormat::Json => write_json(info, &coverage, &mut Output::to(sink)),
        ValuesFormat::Binary => write_doubles(&coverage, &mut Output::to(sink)),
    })
    .await
}

/// The coverage at `index`, with only the columns that are asked for. Long ones are left paged.
async fn load_coverage(
    project: &ProjectContext,
    record: Record,
    index: usize,
    params: &ValuesParams,
) -> Result<Coverage> {
    let earlier = record.feature.coverages().take(index);
    let columns_before: usize = earlier.map(|coverage| coverage.columns.len()).sum();
    let mut all = record.feature.geometries.into_iter().flat_map(|representation| representation.coverages);
    let mut coverage = all.nth(index).unwrap_or_default();
    let Some(name) = &params.field else {
        if params.format == ValuesFormat::Binary {
            coverage.columns.truncate(1);
        }
        project.snapshot.load_columns(record.ordinal, columns_before, &mut coverage.columns).await?;
        return Ok(coverage);
    };
    for (position, mut column) in (columns_before..).zip(std::mem::take(&mut coverage.columns)) {
        if column.definition.name == *name {
            project
                .snapshot
                .load_columns(record.ordinal, position, std::slice::from_mut(&mut column))
                .await?;
            coverage.columns.push(column);
        }
    }
    if coverage.columns.is_empty() {
        return Err(VALUES_FIELD.error(format!("the coverage has no field `{name}`")));
    }
    Ok(coverage)
}

/// `name` is tried as a number first, then as an id.
fn find_coverage(feature: &Feature, name: &str) -> Result<usize> {
    if let Ok(index) = name.parse()
        && index < feature.coverages().count()
    {
        return Ok(index);
    }
    let by_id = feature.coverages().position(|coverage| coverage.object.id == name);
    by_id.ok_or_else(|| ApiError::not_found("coverage", name))
}

fn describe_coverages(project: &ProjectContext, feature: &Feature) -> Vec<CoverageInfo> {
    let collection = project.path.get("collection");
    let feature_id = &feature.object.id;
    let mut infos = Vec::new();
    for representation in &feature.geometries {
        for coverage in &representation.coverages {
            let index = infos.len();
            let number = index.to_string();
            let url = project.url(&["collections", collection, "items", feature_id, "coverages", &number]);
            let object = &coverage.object;
            infos.push(CoverageInfo {
                index,
                id: if object.id.is_empty() { None } else { Some(object.id.clone()) },
                name: object.name.clone(),
                description: object.description.clone(),
                target: coverage.target,
                geometry: representation.name.clone(),
                lod: representation.lod,
                domain_kind: coverage.domain.as_ref().map(|domain| domain.geometry.kind()),
                domain: None,
                links: vec![link("self", OutputFormat::Json.media_type(), url)],
                fields: coverage.columns.iter().map(describe_column).collect(),
            });
        }
    }
    infos
}

fn describe_column(column: &Column) -> ColumnInfo {
    let mut field = FieldInfo::from(&column.definition);
    field.unit = column.unit().map(String::from);
    ColumnInfo {
        field,
        value_type: column.value_kind,
        count: column.count,
        dimensions: column.dimensions.clone(),
        range: column.range,
        values: None,
        categories: column.values.categories.clone(),
    }
}

/// The values are written into the end of each field's object, and never built as JSON.
fn write_json(mut info: CoverageInfo, coverage: &Coverage, out: &mut Output) -> io::Result<()> {
    info.fields.clear();
    if let Some(domain) = &coverage.domain {
        info.domain = geojson::native_geometry(&domain.geometry);
    }
    out.json(&info).reopen("]}");
    for (position, column) in coverage.columns.iter().enumerate() {
        if position > 0 {
            out.raw(",");
        }
        write_json_column(column, out)?;
    }
    out.raw("]}\n").finish()
}

fn write_json_column(column: &Column, out: &mut Output) -> io::Result<()> {
    out.json(&describe_column(column)).reopen("}");
    out.raw(",\"values\":[");
    let mut separator = "";
    column.for_each_place(|words| {
        out.raw(separator).json(&column.value_of(words));
        separator = ",";
        out.check()
    })?;
    out.raw("]}").check()
}

/// The first field's values.
fn write_doubles(coverage: &Coverage, out: &mut Output) -> io::Result<()> {
    if let Some(column) = coverage.columns.first() {
        for word in column.values.words.iter() {
            let number = column.number(word?).unwrap_or(f64::NAN);
            out.bytes.extend(number.to_le_bytes());
            out.check()?;
        }
    }
    out.finish()
}
