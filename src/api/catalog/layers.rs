//! The layers of a project's maps.

use axum::Json;
use serde::Serialize;

use super::load_layer;
use crate::api::access::{CurrentProject, ProjectContext};
use crate::api::links::{Link, json_link, link};
use crate::api::parameters::{Parameters, RevisionParams};
use crate::api::problem::Result;
use crate::api::tiles;
use crate::format::OutputFormat;
use crate::model::portrayal::{self, LegendEntry};
use crate::model::project::Layer;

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

impl LayerInfo {
    /// As an entry in a list.
    fn brief(project: &ProjectContext, layer: &Layer) -> Self {
        let content = project.snapshot.project();
        let id = &layer.object.id;
        let styles = layer.styles.iter().filter(|style| style.lost.is_none());
        Self {
            id: id.clone(),
            name: layer.object.name.clone(),
            description: layer.object.description.clone(),
            map: content.maps[layer.map.index()].id.clone(),
            collection: layer.class.map(|class| content.classes[class.index()].object.id.clone()),
            styles: styles.map(|style| style.object.id.clone()).collect(),
            legend: None,
            links: vec![
                json_link("self", project.url(&["layers", id])),
                link("items", OutputFormat::GeoJson.media_type(), project.url(&["layers", id, "items"])),
                tiles::link(project, ["layers", id]),
            ],
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Layers {
    layers: Vec<LayerInfo>,
}

impl ProjectContext {
    /// The position of the layer that the path names.
    pub fn layer_position(&self) -> Result<usize> {
        self.find("layer", self.snapshot.project().layers.iter().map(|layer| &layer.object.id))
    }
}

/// The layers of all maps
#[utoipa::path(
    get,
    path = "/projects/{project}/layers",
    operation_id = "list_layers",
    tag = "Models and maps",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "In document order", body = Layers)),
)]
pub async fn layers(project: CurrentProject, _: Parameters<RevisionParams>) -> Json<Layers> {
    let layers = &project.snapshot.project().layers;
    Json(Layers { layers: layers.iter().map(|layer| LayerInfo::brief(&project, layer)).collect() })
}

/// A layer, with its legend
#[utoipa::path(
    get,
    path = "/projects/{project}/layers/{layer}",
    operation_id = "get_layer",
    tag = "Models and maps",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "The layer", body = LayerInfo)),
)]
pub async fn layer(project: CurrentProject, _: Parameters<RevisionParams>) -> Result<Json<LayerInfo>> {
    let layer = load_layer(&project, project.layer_position()?).await?;
    let legend = portrayal::legend(&layer.styles);
    Ok(Json(LayerInfo { legend: Some(legend), ..LayerInfo::brief(&project, &layer) }))
}
