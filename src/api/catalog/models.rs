//! A project's models.

use axum::Json;
use serde::Serialize;
use serde_json::Value;

use super::{children_of, links_with_document};
use crate::api::access::{CurrentProject, ProjectContext};
use crate::api::links::Link;
use crate::api::parameters::{Parameters, RevisionParams};
use crate::api::problem::Result;
use crate::model::position::ModelIndex;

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

impl ModelInfo {
    fn new(project: &ProjectContext, index: ModelIndex) -> Self {
        let content = project.snapshot.project();
        let model = &content.models[index.index()];
        let classes = children_of(index, &content.classes, |class| class.model);
        Self {
            id: model.id.clone(),
            name: model.name.clone(),
            kind: model.kind.clone(),
            description: model.metadata.description.clone(),
            metadata: model.metadata.to_json(),
            collections: classes.iter().map(|class| class.object.id.clone()).collect(),
            links: links_with_document(project, "models", &model.id),
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Models {
    models: Vec<ModelInfo>,
}

/// The models
#[utoipa::path(
    get,
    path = "/projects/{project}/models",
    operation_id = "list_models",
    tag = "Models and maps",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "In document order", body = Models)),
)]
pub async fn models(project: CurrentProject, _: Parameters<RevisionParams>) -> Json<Models> {
    let count = project.snapshot.project().models.len();
    let models =
        (0..count).map(|position| ModelInfo::new(&project, ModelIndex::from_index(position))).collect();
    Json(Models { models })
}

/// A model, with its metadata
#[utoipa::path(
    get,
    path = "/projects/{project}/models/{model}",
    operation_id = "get_model",
    tag = "Models and maps",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "The model", body = ModelInfo)),
)]
pub async fn model(project: CurrentProject, _: Parameters<RevisionParams>) -> Result<Json<ModelInfo>> {
    let ids = project.snapshot.project().models.iter().map(|model| &model.id);
    let position = project.find("model", ids)?;
    Ok(Json(ModelInfo::new(&project, ModelIndex::from_index(position))))
}
