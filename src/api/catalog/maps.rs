//! A project's maps.

use axum::Json;
use serde::Serialize;

use super::{children_of, links_with_document};
use crate::api::access::{CurrentProject, ProjectContext};
use crate::api::links::Link;
use crate::api::parameters::{Parameters, RevisionParams};
use crate::api::problem::Result;
use crate::model::position::MapIndex;

#[derive(Serialize, utoipa::ToSchema)]
pub struct MapInfo {
    id: String,
    name: String,
    description: String,
    layers: Vec<String>,
    links: Vec<Link>,
}

impl MapInfo {
    fn new(project: &ProjectContext, index: MapIndex) -> Self {
        let content = project.snapshot.project();
        let map = &content.maps[index.index()];
        let layers = children_of(index, &content.layers, |layer| layer.map);
        Self {
            id: map.id.clone(),
            name: map.name.clone(),
            description: map.description.clone(),
            layers: layers.iter().map(|layer| layer.object.id.clone()).collect(),
            links: links_with_document(project, "maps", &map.id),
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Maps {
    maps: Vec<MapInfo>,
}

/// The maps
#[utoipa::path(
    get,
    path = "/projects/{project}/maps",
    operation_id = "list_maps",
    tag = "Models and maps",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "In document order", body = Maps)),
)]
pub async fn maps(project: CurrentProject, _: Parameters<RevisionParams>) -> Json<Maps> {
    let count = project.snapshot.project().maps.len();
    let maps = (0..count).map(|position| MapInfo::new(&project, MapIndex::from_index(position))).collect();
    Json(Maps { maps })
}

/// A map
#[utoipa::path(
    get,
    path = "/projects/{project}/maps/{map}",
    operation_id = "get_map",
    tag = "Models and maps",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "The map", body = MapInfo)),
)]
pub async fn map(project: CurrentProject, _: Parameters<RevisionParams>) -> Result<Json<MapInfo>> {
    let ids = project.snapshot.project().maps.iter().map(|map| &map.id);
    let position = project.find("map", ids)?;
    Ok(Json(MapInfo::new(&project, MapIndex::from_index(position))))
}
