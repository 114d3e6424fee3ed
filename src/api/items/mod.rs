//! The routes that give features, of a collection or of a layer.

mod rendering;
mod scene;

use std::sync::Arc;

use super::access::{Opened, Project};
use super::links::{JSON, Link, link};
use super::params::{FIELDS, Params, Values, parameters};
use super::problem::{ApiError, Result};
use super::stream::with_header;
use crate::model::feature::Record;
use crate::model::portrayal::{Appearance, Portrayal};
use crate::store::features::Page;
use rendering::Wrapping;
pub use rendering::{ENCODINGS, GLB, Rendering};

parameters!(
    ItemsParams,
    ["json", "jsonfg", "csv", "glb"],
    [
        "revision",
        "bbox",
        "bbox-crs",
        "filter",
        "filter-lang",
        "filter-crs",
        "datetime",
        "properties",
        "sortby",
        "limit",
        "offset",
        "cursor",
        "crs",
        "geometry",
        "field",
        "range",
        FIELDS
    ]
);
parameters!(
    ItemParams,
    ["json", "jsonfg", "csv", "glb"],
    ["revision", "properties", "crs", "geometry", "field", "range"]
);

/// A GeoJSON feature.
#[derive(utoipa::ToSchema)]
#[schema(rename_all = "camelCase")]
#[expect(dead_code, reason = "it only describes what `FeatureWriter` writes")]
pub struct Feature {
    r#type: String,
    id: String,
    /// Six numbers, around all its geometries.
    bbox: Option<Vec<f64>>,
    /// Its first geometry. A surface is a MultiPolygon, and a volume is its outer faces.
    #[schema(value_type = Option<Object>)]
    geometry: (),
    /// What the geometry is in Geo3DML, such as `GeoTin`.
    geometry_kind: Option<String>,
    measures: crate::geometry::measure::Measures,
    /// There if the geometry was assembled from the feature's boundary or parts.
    derived: Option<bool>,
    /// Whether that boundary has gaps.
    approximate: Option<bool>,
    description: Option<String>,
    /// The name and level of detail of each geometry, if they have any.
    #[schema(value_type = Option<Vec<Object>>)]
    geometries: (),
    /// An annotation's texts.
    #[schema(value_type = Option<Vec<Object>>)]
    labels: (),
    /// In a layer.
    style: Option<Appearance>,
    /// Every field of the schema, and `gml_name`.
    #[schema(value_type = Object)]
    properties: (),
}

#[derive(utoipa::ToSchema)]
#[schema(rename_all = "camelCase")]
#[expect(dead_code, reason = "it only describes what `Rendering` writes")]
pub struct FeatureCollection {
    r#type: String,
    /// There when it is exact and costs nothing more.
    number_matched: Option<u64>,
    number_returned: u64,
    links: Vec<Link>,
    features: Vec<Feature>,
}

/// The same answer in each of the other formats. GLB has no choice of system.
fn alternates<'a>(project: &'a Project, params: &'a Values) -> impl Iterator<Item = Link> + 'a {
    let others = ENCODINGS.into_iter().filter(|(format, _)| *format != params.format);
    others.map(|(format, media_type)| {
        let query = params.query_in(format, if format == "glb" { &["crs"] } else { &[] });
        link("alternate", media_type, project.base.with_query(&query))
    })
}

async fn page(
    project: &Project,
    class: Option<u32>,
    portrayal: Option<Arc<Portrayal>>,
    params: &Values,
) -> Result {
    let (mut rendering, limit) = (Rendering::new(project, class, params)?, params.limit()?);
    rendering.portrayal = portrayal;
    let query = project.item_query(class.unwrap_or(0), rendering.class(), params)?;
    let Page { records, next, matched } = match class {
        Some(_) => project.view.scan(query, params.cursor()?).page(params.offset()?, limit).await?,
        None => Page { records: Vec::new(), next: None, matched: Some(0) },
    };
    let next = next.map(|cursor| {
        project.base.with_query(&params.next_query(&cursor.to_string(), Some(project.view.revision.number)))
    });
    let links = [("self", Some(project.base.own())), ("next", next.clone())]
        .into_iter()
        .filter_map(|(rel, href)| Some(link(rel, rendering.media_type(), href?)));
    let wrapping = Wrapping::Many { matched, links: links.chain(alternates(project, params)).collect() };
    let response = rendering.respond(records, wrapping).await?;
    Ok(next
        .into_iter()
        .fold(response, |response, next| with_header(response, "link", &format!("<{next}>; rel=\"next\""))))
}

/// The features of a collection
///
/// In document order, unless sorted. The `Link` header names the next page in every format.
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/items", tag = "Features", params(ItemsParams), responses((status = 200, description = "A page of features", content(
    (FeatureCollection = "application/geo+json"), (Object = "application/vnd.ogc.fg+json"), (String = "text/csv"), ("model/gltf-binary")))))]
pub async fn items(project: Project, Params(params, _): Params<ItemsParams>) -> Result {
    page(&project, Some(project.class()?.0), None, &params).await
}

/// The features of a layer, each with the style that its rules give it
#[utoipa::path(get, path = "/projects/{project}/layers/{layer}/items", tag = "Features", params(ItemsParams), responses((status = 200, description = "A page of features", content(
    (FeatureCollection = "application/geo+json"), (Object = "application/vnd.ogc.fg+json"), (String = "text/csv"), ("model/gltf-binary")))))]
pub async fn layer_items(project: Project, Params(params, _): Params<ItemsParams>) -> Result {
    let layer = project.layer_position()?;
    page(
        &project,
        project.view.project().layers[layer].class,
        Some(project.view.portrayal(layer).await?),
        &params,
    )
    .await
}

impl Opened {
    /// The feature that the path names.
    pub async fn feature(&self) -> Result<Record> {
        let id = self.path.get("feature");
        self.view.feature(self.class()?.0, id).await?.ok_or_else(|| ApiError::not_found("feature", id))
    }
}

/// A feature
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/items/{feature}", tag = "Features", params(ItemParams), responses((status = 200, description = "The feature", content(
    (Feature = "application/geo+json"), (Object = "application/vnd.ogc.fg+json"), (String = "text/csv"), ("model/gltf-binary")))))]
pub async fn item(project: Project, Params(params, _): Params<ItemParams>) -> Result {
    let ((position, class), record) = (project.class()?, project.feature().await?);
    let rendering = Rendering::new(&project, Some(position), &params)?;
    let part =
        |name| project.url(&["collections", &class.object.id, "items", &record.feature.object.id, name]);
    let mut links = vec![
        link("self", rendering.media_type(), project.base.own()),
        link("collection", JSON, project.url(&["collections", &class.object.id])),
    ];
    links.extend(
        record.outline.kind.is_some().then(|| link("geometry", "application/octet-stream", part("geometry"))),
    );
    links.extend(record.feature.coverages().next().map(|_| link("coverages", JSON, part("coverages"))));
    links.extend(alternates(&project, &params));
    rendering.respond(vec![record], Wrapping::One(links)).await
}
