//! The styles of a project's layers.

use axum::Json;
use serde::Serialize;
use serde_json::Value;

use super::load_layer;
use crate::api::access::{CurrentProject, ProjectContext};
use crate::api::links::{Link, json_link};
use crate::api::parameters::{Parameters, RevisionParams};
use crate::api::problem::{ApiError, Result};
use crate::format::style_json;
use crate::model::project::Layer;
use crate::model::style::Style;

#[derive(Serialize, utoipa::ToSchema)]
pub struct StyleInfo {
    id: String,
    name: Option<String>,
    description: Option<String>,
    layer: String,
    /// `feature` or `coverage`. Left out of lists.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    kind: Option<&'static str>,
    #[doc = "What the `se:FeatureTypeStyle` or `se:CoverageStyle` says of itself, by element name. \
             Left out of lists."]
    #[serde(skip_serializing_if = "Value::is_null")]
    #[schema(value_type = Option<Object>)]
    properties: Value,
    /// Each with its filter as CQL2 text, and its symbolizers. Left out of lists.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Object>>)]
    rules: Option<Vec<Value>>,
    links: Vec<Link>,
}

impl StyleInfo {
    /// As an entry in a list.
    fn brief(project: &ProjectContext, layer: &Layer, style: &Style) -> Self {
        let object = &style.object;
        Self {
            id: object.id.clone(),
            name: object.name.clone(),
            description: object.description.clone(),
            layer: layer.object.id.clone(),
            kind: None,
            properties: Value::Null,
            rules: None,
            links: vec![json_link("self", project.url(&["styles", &object.id]))],
        }
    }

    /// With every member.
    fn detailed(project: &ProjectContext, layer: &Layer, style: &Style) -> Self {
        let sheet = &style.sheet;
        Self {
            kind: Some(if sheet.for_coverage { "coverage" } else { "feature" }),
            properties: style_json::markup(&sheet.header),
            rules: Some(sheet.rules.iter().map(style_json::rule).collect()),
            ..Self::brief(project, layer, style)
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Styles {
    styles: Vec<StyleInfo>,
    /// The style libraries that came with the project, in full.
    #[schema(value_type = Vec<Object>)]
    libraries: Vec<Value>,
}

/// The styles of all layers
#[utoipa::path(
    get,
    path = "/projects/{project}/styles",
    operation_id = "list_styles",
    tag = "Models and maps",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "In document order", body = Styles)),
)]
pub async fn styles(project: CurrentProject, _: Parameters<RevisionParams>) -> Json<Styles> {
    let content = project.snapshot.project();
    let mut styles = Vec::new();
    for layer in &content.layers {
        for style in &layer.styles {
            if style.lost.is_none() {
                styles.push(StyleInfo::brief(&project, layer, style));
            }
        }
    }
    let libraries = content.header.libraries.iter().map(style_json::library).collect();
    Json(Styles { styles, libraries })
}

/// A style, with its rules
#[utoipa::path(
    get,
    path = "/projects/{project}/styles/{style}",
    operation_id = "get_style",
    tag = "Models and maps",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "The style", body = StyleInfo)),
)]
pub async fn style(project: CurrentProject, _: Parameters<RevisionParams>) -> Result<Json<StyleInfo>> {
    let id = project.path.get("style");
    for (layer_position, layer) in project.snapshot.project().layers.iter().enumerate() {
        if let Some(style_position) = layer.styles.iter().position(|style| style.object.id == id) {
            let layer = load_layer(&project, layer_position).await?;
            return Ok(Json(StyleInfo::detailed(&project, &layer, &layer.styles[style_position])));
        }
    }
    Err(ApiError::not_found("style", id))
}
