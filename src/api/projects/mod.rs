//! Projects: reading one. The submodules list them, and serve what each keeps of its uploads.

pub mod files;
pub mod history;
mod info;
pub mod listing;
mod range;

use axum::Json;

pub use info::ProjectInfo;

use super::access::CurrentProject;
use super::parameters::{Parameters, RevisionParams};

/// A project, which is an OGC API Features landing page
#[utoipa::path(
    get,
    path = "/projects/{project}",
    operation_id = "get_project",
    tag = "Projects",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "The project", body = ProjectInfo)),
)]
pub async fn project(project: CurrentProject, _: Parameters<RevisionParams>) -> Json<ProjectInfo> {
    Json(ProjectInfo::detailed(&project.access, &project.snapshot, |segments| project.url(segments)))
}
