//! Uploads that are finished in the background.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use chrono::{DateTime, Utc};
use serde::Serialize;

use super::App;
use super::access::{self, Segments};
use super::links::{Base, JSON, Link, link};
use super::params::{Params, parameters};
use super::problem::{ApiError, Problem, Result};
use super::upload::{self, Uploaded};
use crate::store::jobs::{Job, Outcome};

parameters!(JobParams, ["json"], []);

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct JobStatus {
    id: String,
    /// `queued`, `running`, `succeeded` or `failed`.
    state: String,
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

pub async fn status(app: &App, base: &Base, id: String, job: Job) -> Result<JobStatus> {
    let Job { submission, state, progress, outcome, created_at, finished_at } = job;
    let (project, mut links) =
        (submission.project.clone(), vec![link("self", JSON, base.url(&["jobs", &id]))]);
    let (mut revision, mut result, mut error) = (None, None, None);
    if let Some(Outcome::Stored(number) | Outcome::Unchanged(number)) = outcome {
        revision = Some(number);
        links.push(link("related", JSON, base.url(&["projects", &project])));
    }
    if let Some(outcome) = outcome {
        match upload::answer(app, base, &submission, outcome).await {
            Ok((uploaded, _)) => result = Some(uploaded),
            Err(problem) if revision.is_none() => error = Some(Box::new(problem.into_problem())),
            Err(deleted) if deleted.status() == StatusCode::NOT_FOUND => {}
            Err(problem) => return Err(problem),
        }
    }
    Ok(JobStatus { id, state, progress, project, revision, created_at, finished_at, result, error, links })
}

/// A background upload
///
/// Only its sender's agency and the admin can see it. It is kept for 30 days after it ends.
#[utoipa::path(get, path = "/jobs/{job}", tag = "Projects", params(JobParams), responses((status = 200, description = "Its state", body = JobStatus)))]
pub async fn job(
    State(app): State<App>,
    base: Base,
    path: Segments,
    headers: HeaderMap,
    _: Params<JobParams>,
) -> Result {
    let (who, id) = (access::principal(&headers, &app).await?, path.get("job"));
    let job = app.pipeline.store.job(id).await?.filter(|job| who.may_change(job.submission.sender.agency()));
    let status = status(&app, &base, id.into(), job.ok_or_else(|| ApiError::not_found("job", id))?).await?;
    Ok(([(header::CACHE_CONTROL, "no-store")], Json(status)).into_response())
}
