//! The status of an upload that is finished in the background.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use chrono::{DateTime, Utc};
use serde::Serialize;

use super::result::{UploadResult, Uploaded, revision_or_error};
use crate::api::App;
use crate::api::access::{self, PathParams};
use crate::api::links::{BaseUrl, Link, json_link};
use crate::api::parameters::{LanguageParams, Parameters};
use crate::api::problem::{ApiError, Problem, Result};
use crate::model::language::Language;
use crate::store::jobs::JobRecord;

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct JobStatus {
    id: String,
    /// `queued`, `running`, `succeeded` or `failed`.
    state: &'static str,
    /// From 0 to 1.
    progress: f64,
    project: String,
    /// Once it has succeeded.
    revision: Option<i32>,
    #[schema(value_type = String, format = DateTime)]
    created_at: DateTime<Utc>,
    #[schema(value_type = Option<String>, format = DateTime)]
    finished_at: Option<DateTime<Utc>>,
    /// What a direct upload would have answered, while the project is there.
    result: Option<Uploaded>,
    /// Why it has failed.
    error: Option<Box<Problem>>,
    links: Vec<Link>,
}

impl JobStatus {
    pub async fn load(
        app: &App,
        base: &BaseUrl,
        id: String,
        job: JobRecord,
        language: Language,
    ) -> Result<Self> {
        let project = &job.submission.project;
        let mut status = Self {
            links: vec![json_link("self", base.url(&["jobs", &id]))],
            id,
            state: job.state.name(),
            progress: job.progress,
            project: project.clone(),
            revision: None,
            created_at: job.created_at,
            finished_at: job.finished_at,
            result: None,
            error: None,
        };
        let Some(outcome) = job.outcome else { return Ok(status) };
        match revision_or_error(outcome, project) {
            Ok(holder) => {
                status.revision = Some(holder.number.get());
                status.links.push(json_link("related", base.url(&["projects", project])));
                status.result = match UploadResult::load(app, base, &job.submission, holder).await {
                    Ok(result) => Some(result.body.in_language(language)),
                    Err(ApiError::ProjectDeleted) => None,
                    Err(error) => return Err(error),
                };
            }
            Err(error) => status.error = Some(Box::new(error.in_language(language).into_problem())),
        }
        Ok(status)
    }
}

/// A background upload
///
/// Only its sender's agency and the admin can see it. It is kept for 30 days after it ends.
#[utoipa::path(
    get,
    path = "/jobs/{job}",
    operation_id = "get_job",
    tag = "Projects",
    params(Parameters<LanguageParams>),
    responses((status = 200, description = "Its state", body = JobStatus)),
)]
pub async fn job(
    State(app): State<App>,
    base: BaseUrl,
    path: PathParams,
    headers: HeaderMap,
    params: Parameters<LanguageParams>,
) -> Result {
    let principal = access::principal(&headers, &app).await?;
    let id = path.get("job");
    let job = match app.pipeline.store.find_job(id).await? {
        Some(job) if principal.may_change(job.submission.sender.agency()) => job,
        _ => return Err(ApiError::not_found("job", id)),
    };
    let status = JobStatus::load(&app, &base, id.into(), job, params.language).await?;
    Ok(([(header::CACHE_CONTROL, "no-store")], Json(status)).into_response())
}
