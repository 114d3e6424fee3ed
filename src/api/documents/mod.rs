//! The routes that give Geo3DML, generated from the tables.

mod archive;
mod export;
mod params;

use super::access::{CurrentProject, ProjectContext};
use super::parameters::Parameters;
use super::problem::Result;
use super::stream::{download, sandboxed, stream};
use crate::format::OutputFormat;
use crate::format::geo3dml::write::DocumentPart;
use crate::model::position::{MapIndex, ModelIndex};
use export::{Export, Root};
use params::{DocumentFormat, DocumentParams};

/// The project as Geo3DML
#[utoipa::path(
    get,
    path = "/projects/{project}/document",
    operation_id = "get_project_document",
    tag = "Documents",
    description = "With `bbox`, `collection` or `filter` it has only those features, and the relations \
        whose members are all among\n\
        them. With `clip` it is a model of just the area of `bbox`. A shape that the version lacks gives \
        409.",
    params(Parameters<DocumentParams>),
    responses((status = 200, description = "One file, or a zip with includes and attachments", content(
        ("application/xml"),
        ("application/zip"),
    )))
)]
pub async fn document(project: CurrentProject, params: Parameters<DocumentParams>) -> Result {
    respond(&project, Root::Project, &params).await
}

/// One model as Geo3DML
#[utoipa::path(
    get,
    path = "/projects/{project}/models/{model}/document",
    operation_id = "get_model_document",
    tag = "Documents",
    params(Parameters<DocumentParams>),
    responses((status = 200, description = "A Geo3DModel", content(
        ("application/xml"),
        ("application/zip"),
    )))
)]
pub async fn model_document(project: CurrentProject, params: Parameters<DocumentParams>) -> Result {
    let position = project.find("model", project.snapshot.project().models.iter().map(|model| &model.id))?;
    respond(&project, Root::Part(DocumentPart::Model(ModelIndex::from_index(position))), &params).await
}

/// One map as Geo3DML
///
/// It refers to its models by the names that their files have in the project's zip.
#[utoipa::path(
    get,
    path = "/projects/{project}/maps/{map}/document",
    operation_id = "get_map_document",
    tag = "Documents",
    params(Parameters<DocumentParams>),
    responses((status = 200, description = "A Geo3DMap", content(
        ("application/xml"),
        ("application/zip"),
    )))
)]
pub async fn map_document(project: CurrentProject, params: Parameters<DocumentParams>) -> Result {
    let position = project.find("map", project.snapshot.project().maps.iter().map(|map| &map.id))?;
    respond(&project, Root::Part(DocumentPart::Map(MapIndex::from_index(position))), &params).await
}

async fn respond(project: &ProjectContext, root: Root, params: &DocumentParams) -> Result {
    let export = Export::prepare(project, root, params).await?;
    let format = OutputFormat::from(params.format);
    match params.format {
        DocumentFormat::Xml => {
            let response = stream(&project.app, format.media_type(), |sink| export.write_xml(sink)).await?;
            Ok(sandboxed(response))
        }
        DocumentFormat::Zip => {
            let response = stream(&project.app, format.media_type(), |sink| export.write_zip(sink)).await?;
            Ok(download(response, &format!("{}.{}", project.access.id, format.extension())))
        }
    }
}
