//! Projects: reading and deleting one. The submodules list them, and serve what each keeps of its uploads.

pub mod files;
pub mod history;
mod info;
pub mod listing;
mod range;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};

pub use info::ProjectInfo;

use super::App;
use super::access::{self, CurrentProject, PathParams};
use super::parameters::{FromQuery, Parameters, QueryReader, RevisionParams};
use super::problem::{ApiError, Result};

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

/// Refuses every parameter, so that `?revision=1` is not taken to delete only that revision.
pub struct DeleteParams;

impl FromQuery for DeleteParams {
    fn read(_: &mut QueryReader) -> Self {
        Self
    }
}

/// Delete a project, with all its revisions
#[utoipa::path(
    delete,
    path = "/projects/{project}",
    operation_id = "delete_project",
    tag = "Projects",
    responses((status = 204, description = "It is gone")),
)]
pub async fn delete(
    State(app): State<App>,
    path: PathParams,
    headers: HeaderMap,
    _: Parameters<DeleteParams>,
) -> Result<StatusCode> {
    let principal = access::writer(&headers, &app).await?;
    let precondition = access::condition(&headers);
    let id = path.get("project");
    let store = &app.pipeline.store;
    // The store deletes nothing if the project has changed since these checks. They are then made again.
    loop {
        let project = match store.project_access(id, None).await? {
            Some(project) if project.is_visible_to(&principal) => project,
            _ => return Err(ApiError::not_found("project", id)),
        };
        if !principal.may_change(project.owner.as_deref()) {
            return Err(ApiError::Forbidden);
        }
        let Some(revision) = project.revision else { return Err(ApiError::not_found("project", id)) };
        if !precondition.allows(Some(&store.revision_keys(revision).await?)) {
            return Err(ApiError::PreconditionFailed);
        }
        if store.delete_project(&project, &precondition).await? {
            app.signals.project_deleted.notify_one();
            return Ok(StatusCode::NO_CONTENT);
        }
    }
}
