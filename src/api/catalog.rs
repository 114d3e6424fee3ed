//! A project's models, maps, layers and styles.

use axum::Json;
use serde::Serialize;
use serde_json::Value;

use super::access::{Opened, Project};
use super::links::{GEOJSON, JSON, Link, XML, link};
use super::params::{Params, Plain};
use super::problem::{ApiError, Result};
use crate::format::style_json;
use crate::model::portrayal::{self, LegendEntry};
use crate::model::project::Layer;
use crate::model::style::Style;

#[derive(Serialize, utoipa::ToSchema)]
pub struct ModelInfo {
    id: String,
    name: String,
    /// `Drill`, `Section`, `3DModel`, `Isogram` or `Other`, unless the upload had something else.
    #[serde(rename = "type")]
    kind: String,
    description: String,
    /// The ISO 19139 block and Geo3DML's own entries, by element name.
    #[schema(value_type = Option<Object>)]
    metadata: Value,
    collections: Vec<String>,
    links: Vec<Link>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct MapInfo {
    id: String,
    name: String,
    description: String,
    layers: Vec<String>,
    links: Vec<Link>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct LayerInfo {
    id: String,
    name: Option<String>,
    description: Option<String>,
    map: String,
    /// Null if the layer refers to no class.
    collection: Option<String>,
    styles: Vec<String>,
    /// Left out of lists.
    #[serde(skip_serializing_if = "Option::is_none")]
    legend: Option<Vec<LegendEntry>>,
    links: Vec<Link>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct StyleInfo {
    id: String,
    name: Option<String>,
    description: Option<String>,
    layer: String,
    /// `feature` or `coverage`. Left out of lists.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    kind: Option<&'static str>,
    /// What the `se:FeatureTypeStyle` or `se:CoverageStyle` says of itself, by element name. Left out of lists.
    #[serde(skip_serializing_if = "Value::is_null")]
    #[schema(value_type = Option<Object>)]
    properties: Value,
    /// Each with its filter as CQL2 text, and its symbolizers. Left out of lists.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Object>>)]
    rules: Option<Vec<Value>>,
    links: Vec<Link>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Models {
    models: Vec<ModelInfo>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Maps {
    maps: Vec<MapInfo>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Layers {
    layers: Vec<LayerInfo>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Styles {
    styles: Vec<StyleInfo>,
    /// The style libraries that came with the project, in full.
    #[schema(value_type = Vec<Object>)]
    libraries: Vec<Value>,
}

/// The items of a list that is sorted by parent, which have this one.
fn children<T>(all: &[T], position: usize, parent: impl Fn(&T) -> u32) -> &[T] {
    &all[all.partition_point(|item| (parent(item) as usize) < position)
        ..all.partition_point(|item| parent(item) as usize <= position)]
}

impl Opened {
    fn with_document(&self, list: &str, id: &str) -> Vec<Link> {
        vec![
            link("self", JSON, self.url(&[list, id])),
            link("document", XML, self.url(&[list, id, "document"])),
        ]
    }

    fn model(&self, position: usize) -> ModelInfo {
        let (project, model) = (self.view.project(), &self.view.project().models[position]);
        ModelInfo {
            id: model.id.clone(),
            name: model.name.clone(),
            kind: model.kind.clone(),
            description: model.metadata.description.clone(),
            metadata: model.metadata.to_json(),
            collections: children(&project.classes, position, |class| class.model)
                .iter()
                .map(|class| class.object.id.clone())
                .collect(),
            links: self.with_document("models", &model.id),
        }
    }

    fn map(&self, position: usize) -> MapInfo {
        let (project, map) = (self.view.project(), &self.view.project().maps[position]);
        let layers = children(&project.layers, position, |layer| layer.map)
            .iter()
            .map(|layer| layer.object.id.clone())
            .collect();
        MapInfo {
            id: map.id.clone(),
            name: map.name.clone(),
            description: map.description.clone(),
            layers,
            links: self.with_document("maps", &map.id),
        }
    }

    fn layer(&self, layer: &Layer) -> LayerInfo {
        let (project, object) = (self.view.project(), &layer.object);
        LayerInfo {
            id: object.id.clone(),
            name: object.name.clone(),
            description: object.description.clone(),
            map: project.maps[layer.map as usize].id.clone(),
            collection: layer.class.map(|class| project.classes[class as usize].object.id.clone()),
            styles: layer
                .styles
                .iter()
                .filter(|style| style.lost.is_none())
                .map(|style| style.object.id.clone())
                .collect(),
            legend: None,
            links: vec![
                link("self", JSON, self.url(&["layers", &object.id])),
                link("items", GEOJSON, self.url(&["layers", &object.id, "items"])),
            ],
        }
    }

    fn style(&self, layer: &Layer, Style { object, .. }: &Style) -> StyleInfo {
        let (id, links) = (object.id.clone(), vec![link("self", JSON, self.url(&["styles", &object.id]))]);
        StyleInfo {
            id,
            name: object.name.clone(),
            description: object.description.clone(),
            layer: layer.object.id.clone(),
            kind: None,
            properties: Value::Null,
            rules: None,
            links,
        }
    }

    pub fn layer_position(&self) -> Result<usize> {
        self.find("layer", self.view.project().layers.iter().map(|layer| &layer.object.id))
    }
}

/// The models
#[utoipa::path(get, path = "/projects/{project}/models", tag = "Models and maps", params(Plain), responses((status = 200, description = "In document order", body = Models)))]
pub async fn models(project: Project, _: Params<Plain>) -> Json<Models> {
    Json(Models {
        models: (0..project.view.project().models.len()).map(|position| project.model(position)).collect(),
    })
}

/// A model, with its metadata
#[utoipa::path(get, path = "/projects/{project}/models/{model}", tag = "Models and maps", params(Plain), responses((status = 200, description = "The model", body = ModelInfo)))]
pub async fn model(project: Project, _: Params<Plain>) -> Result<Json<ModelInfo>> {
    Ok(Json(
        project.model(project.find("model", project.view.project().models.iter().map(|model| &model.id))?),
    ))
}

/// The maps
#[utoipa::path(get, path = "/projects/{project}/maps", tag = "Models and maps", params(Plain), responses((status = 200, description = "In document order", body = Maps)))]
pub async fn maps(project: Project, _: Params<Plain>) -> Json<Maps> {
    Json(Maps {
        maps: (0..project.view.project().maps.len()).map(|position| project.map(position)).collect(),
    })
}

/// A map
#[utoipa::path(get, path = "/projects/{project}/maps/{map}", tag = "Models and maps", params(Plain), responses((status = 200, description = "The map", body = MapInfo)))]
pub async fn map(project: Project, _: Params<Plain>) -> Result<Json<MapInfo>> {
    Ok(Json(project.map(project.find("map", project.view.project().maps.iter().map(|map| &map.id))?)))
}

/// The layers of all maps
#[utoipa::path(get, path = "/projects/{project}/layers", tag = "Models and maps", params(Plain), responses((status = 200, description = "In document order", body = Layers)))]
pub async fn layers(project: Project, _: Params<Plain>) -> Json<Layers> {
    Json(Layers { layers: project.view.project().layers.iter().map(|layer| project.layer(layer)).collect() })
}

/// A layer, with its legend
#[utoipa::path(get, path = "/projects/{project}/layers/{layer}", tag = "Models and maps", params(Plain), responses((status = 200, description = "The layer", body = LayerInfo)))]
pub async fn layer(project: Project, _: Params<Plain>) -> Result<Json<LayerInfo>> {
    let position = project.layer_position()?;
    let layer = project.view.layers(position..position + 1).await?.remove(0);
    Ok(Json(LayerInfo { legend: Some(portrayal::legend(&layer.styles)), ..project.layer(&layer) }))
}

/// The styles of all layers
#[utoipa::path(get, path = "/projects/{project}/styles", tag = "Models and maps", params(Plain), responses((status = 200, description = "In document order", body = Styles)))]
pub async fn styles(project: Project, _: Params<Plain>) -> Json<Styles> {
    let all = project
        .view
        .project()
        .layers
        .iter()
        .flat_map(|layer| layer.styles.iter().map(move |style| (layer, style)));
    let styles = all
        .filter(|(_, style)| style.lost.is_none())
        .map(|(layer, style)| project.style(layer, style))
        .collect();
    Json(Styles {
        styles,
        libraries: project.view.project().header.libraries.iter().map(style_json::library).collect(),
    })
}

/// A style, with its rules
#[utoipa::path(get, path = "/projects/{project}/styles/{style}", tag = "Models and maps", params(Plain), responses((status = 200, description = "The style", body = StyleInfo)))]
pub async fn style(project: Project, _: Params<Plain>) -> Result<Json<StyleInfo>> {
    let id = project.path.get("style");
    let mut layers = project.view.project().layers.iter().enumerate();
    let found = layers.find_map(|(position, layer)| {
        Some((position, layer.styles.iter().position(|style| style.object.id == id)?))
    });
    let (position, place) = found.ok_or_else(|| ApiError::not_found("style", id))?;
    let layer = project.view.layers(position..position + 1).await?.remove(0);
    let sheet = &layer.styles[place].sheet;
    let (kind, rules) = (
        if sheet.for_coverage { "coverage" } else { "feature" },
        sheet.rules.iter().map(style_json::rule).collect(),
    );
    Ok(Json(StyleInfo {
        kind: Some(kind),
        properties: style_json::markup(&sheet.header),
        rules: Some(rules),
        ..project.style(&layer, &layer.styles[place])
    }))
}
