//! The routes that give a collection or a layer as 3D Tiles.

mod build;

use std::sync::Arc;

use axum::Json;
use axum::http::header;
use axum::response::IntoResponse;
use serde_json::Value;

use super::access::{CurrentProject, ProjectContext};
use super::links::{Link, encode_segment, json_link};
use super::parameters::{CRS, FromQuery, Parameter, Parameters, QueryReader, REVISION, parse, schema};
use super::problem::{ApiError, Result};
use crate::format::OutputFormat;
use crate::geometry::crs::Crs;
use build::{Source, TilesetRequest};

const TILESET_REL: &str = "http://www.opengis.net/def/rel/ogc/0.0/tileset-3dtiles";

const FIELD: Parameter<String> = Parameter {
    name: "field",
    description: "A property field to colour by",
    schema: schema::text,
    parse: parse::text,
};

const TILE_CRS: Parameter<Crs> = Parameter {
    description: "`native` gives a local tileset in the axes of the project's GLBs, and not one on the globe",
    parse: |text| match parse::crs(text)? {
        Crs::Native => Ok(Crs::Native),
        _ => Err("tiles are on the globe, or else `native`".into()),
    },
    ..CRS
};

pub struct TileParams {
    field: Option<String>,
    is_local: bool,
}

impl FromQuery for TileParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self { field: query.optional(&FIELD), is_local: query.optional(&TILE_CRS).is_some() }
    }
}

/// The link to the tileset of the collection or the layer at this path.
pub fn link(project: &ProjectContext, [kind, id]: [&str; 2]) -> Link {
    json_link(TILESET_REL, project.url(&[kind, id, "3dtiles", "tileset.json"]))
}

/// A collection as 3D Tiles
///
/// The first request makes the tiles, and takes about as long as the upload of these features did.
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/3dtiles/tileset.json",
    operation_id = "get_collection_tileset",
    tag = "Tiles",
    params(Parameters<TileParams>),
    responses((status = 200, description = "An explicit tileset of 3D Tiles 1.1", body = Object)),
)]
pub async fn collection_tileset(
    project: CurrentProject,
    params: Parameters<TileParams>,
) -> Result<Json<Value>> {
    tileset(&project, Source::Collection(project.class()?.0), &params).await
}

/// A tile of a collection
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/3dtiles/{tile}",
    operation_id = "get_collection_tile",
    tag = "Tiles",
    params(Parameters<TileParams>),
    responses((status = 200, description = "Its content", content_type = "model/gltf-binary")),
)]
pub async fn collection_tile(project: CurrentProject, params: Parameters<TileParams>) -> Result {
    tile(&project, Source::Collection(project.class()?.0), &params).await
}

/// A layer as 3D Tiles, with its colours and textures
#[utoipa::path(
    get,
    path = "/projects/{project}/layers/{layer}/3dtiles/tileset.json",
    operation_id = "get_layer_tileset",
    tag = "Tiles",
    params(Parameters<TileParams>),
    responses((status = 200, description = "An explicit tileset of 3D Tiles 1.1", body = Object)),
)]
pub async fn layer_tileset(project: CurrentProject, params: Parameters<TileParams>) -> Result<Json<Value>> {
    tileset(&project, Source::Layer(project.layer_position()?), &params).await
}

/// A tile of a layer
#[utoipa::path(
    get,
    path = "/projects/{project}/layers/{layer}/3dtiles/{tile}",
    operation_id = "get_layer_tile",
    tag = "Tiles",
    params(Parameters<TileParams>),
    responses((status = 200, description = "Its content", content_type = "model/gltf-binary")),
)]
pub async fn layer_tile(project: CurrentProject, params: Parameters<TileParams>) -> Result {
    tile(&project, Source::Layer(project.layer_position()?), &params).await
}

fn request(project: &Arc<ProjectContext>, source: Source, params: &TileParams) -> Result<TilesetRequest> {
    let is_local = params.is_local || project.placement().is_none();
    let request = TilesetRequest { project: project.clone(), source, field: params.field.clone(), is_local };
    if let Some(name) = &params.field
        && request.field_position().is_none()
    {
        return Err(FIELD.error(format!("no coverage of the collection has a field `{name}`")));
    }
    Ok(request)
}

async fn tileset(project: &Arc<ProjectContext>, source: Source, params: &TileParams) -> Result<Json<Value>> {
    let tileset = request(project, source, params)?.tileset().await?;
    // A tile names its revision, so that an upload in the meantime does not mix two.
    let mut query = format!("{}={}", REVISION.name, project.snapshot.revision.number);
    if let Some(name) = &params.field {
        query += &format!("&{}={}", FIELD.name, encode_segment(name));
    }
    if params.is_local {
        query += &format!("&{}=native", CRS.name);
    }
    Ok(Json(tileset.to_json(|number| format!("{number}.glb?{query}"))))
}

async fn tile(project: &Arc<ProjectContext>, source: Source, params: &TileParams) -> Result {
    let name = project.path.get("tile");
    let not_found = || ApiError::not_found("tile", name);
    let number = name.strip_suffix(".glb").and_then(|digits| digits.parse().ok()).ok_or_else(not_found)?;
    let request = request(project, source, params)?;
    let key = request.key();
    let mut content = project.snapshot.tile(&key, number).await?;
    if content.is_none() {
        // A client may have the tileset from before a rebuild.
        request.tileset().await?;
        content = project.snapshot.tile(&key, number).await?;
    }
    Ok(([(header::CONTENT_TYPE, OutputFormat::Glb.media_type())], content.ok_or_else(not_found)?)
        .into_response())
}
