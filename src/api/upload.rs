//! Uploading, and validating without storing.

use std::sync::Arc;
use std::time::Instant;

use axum::Json;
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde::Serialize;
use tokio::sync::OwnedSemaphorePermit;

use super::access::{self, Segments};
use super::jobs::JobStatus;
use super::links::Base;
use super::params::{Accepts, Values, parameters};
use super::problem::{ApiError, Result};
use super::projects::ProjectInfo;
use super::receive::{self, Received};
use super::{App, jobs};
use crate::geometry::crs::Crs;
use crate::ingest::{Upload, worker};
use crate::model::finding::{Finding, Report, Tally};
use crate::store::StoreError;
use crate::store::jobs::Outcome;
use crate::store::publish::{Condition, Options, Standing, Submission};
use crate::store::tokens::random_hex;

parameters!(UploadParams, [], ["strict", "crs#upload", "visibility", "root"]);
parameters!(ValidateParams, [], ["strict", "crs#upload", "root"]);

const LONGEST_ID: usize = 200;

/// A project, and what was found in its upload.
#[derive(Serialize, utoipa::ToSchema)]
pub struct Uploaded {
    #[serde(flatten)]
    project: ProjectInfo,
    findings: Vec<Finding>,
    summary: Vec<Tally>,
}

/// Upload a new project
///
/// The service chooses its id. With `Prefer: respond-async` the answer is 202 as soon as the bytes are stored.
#[utoipa::path(post, path = "/projects", tag = "Projects", params(UploadParams), responses(
    (status = 201, description = "Stored; `Location` has its address", body = Uploaded),
    (status = 202, description = "Accepted; `Location` has the job's address", body = JobStatus)))]
pub async fn create(State(app): State<App>, request: Request) -> Result {
    store(&app, request, random_hex::<6>(), Some(Condition::Absent)).await
}

/// Upload a project, or a new revision of it
///
/// The current revision's bytes and options change nothing. `If-Match` takes the ETag of any read of the project.
#[utoipa::path(put, path = "/projects/{project}", tag = "Projects", params(UploadParams), responses(
    (status = 200, description = "A new revision, or the current one", body = Uploaded),
    (status = 201, description = "A new project", body = Uploaded),
    (status = 202, description = "Accepted; `Location` has the job's address", body = JobStatus)))]
pub async fn replace(State(app): State<App>, path: Segments, request: Request) -> Result {
    store(&app, request, path.get("project").into(), None).await
}

/// Check an upload, and store nothing
#[utoipa::path(post, path = "/validate", tag = "Projects", params(ValidateParams), responses((status = 200, description = "The report, valid or not", body = Report)))]
pub async fn validate(State(app): State<App>, request: Request) -> Result<Json<Report>> {
    let (_, upload) = accept::<ValidateParams>(&app, request, Submission::default()).await?;
    let report = app.pipeline.validate(upload).await?;
    if report.summary.iter().any(|tally| crate::model::finding::Code::is_limit(&tally.code)) {
        Err(ApiError::refused(report))
    } else {
        Ok(Json(report))
    }
}

/// Everything that can refuse a request before its body is read.
async fn admit<A: Accepts>(
    app: &App,
    parts: &Parts,
    submission: &mut Submission,
) -> Result<OwnedSemaphorePermit> {
    submission.sender = access::writer(&parts.headers, app).await?;
    let params = Values::parse::<A>(parts.uri.query())?;
    let crs = params
        .text("crs")
        .map(|text| {
            text.parse::<Crs>().map(|_| text.into()).map_err(|cause| ApiError::parameter("crs", cause))
        })
        .transpose()?;
    let strict = params
        .choice("strict", &["true", "false", "1", "0"])?
        .is_some_and(|text| matches!(text, "true" | "1"));
    submission.options = Options { strict, crs, root: params.text("root").map(String::from) };
    submission.private = params.choice("visibility", &["public", "private"])?.map(|text| text == "private");
    submission.private_by_default = app.private_by_default;
    let id = &submission.project;
    if id.chars().count() > LONGEST_ID || id.contains(char::is_control) || matches!(id.as_str(), "." | "..") {
        return Err(ApiError::new(
            StatusCode::BAD_REQUEST,
            format!(
                "A project's id has at most {LONGEST_ID} characters and no control characters, and is not `.` or `..`."
            ),
        ));
    }
    if !id.is_empty()
        && let Standing::Denied(denial) = app.pipeline.store.standing(submission).await?
    {
        return Err(ApiError::denied(denial, id));
    }
    // If the project is deleted meanwhile, an upload that was meant for a private project must not make a public one.
    if !id.is_empty() && app.pipeline.store.head(id, None).await?.is_some_and(|head| head.private) {
        submission.private_by_default = true;
    }
    receive::check_headers(&parts.headers, app)?;
    // The slot of an upload that has just been answered or dropped is free a moment later.
    let permit =
        tokio::time::timeout(std::time::Duration::from_millis(500), app.uploads.clone().acquire_owned())
            .await;
    permit
        .ok()
        .and_then(std::result::Result::ok)
        .ok_or_else(|| ApiError::unavailable("Too many uploads are running (--max-uploads). Try again."))
}

async fn accept<A: Accepts>(
    app: &App,
    request: Request,
    mut submission: Submission,
) -> Result<(Parts, Upload)> {
    let (parts, body) = request.into_parts();
    let permit = match admit::<A>(app, &parts, &mut submission).await {
        Ok(permit) => Some(Arc::new(permit)),
        Err(error) => {
            receive::discard(&parts.headers, body);
            return Err(error);
        }
    };
    let Received { content, sha256, name } = receive::receive(app, &parts.headers, body).await?;
    (submission.sha256, submission.size, submission.file_name) = (sha256, content.size(), name);
    metrics::counter!("geo3dml_upload_bytes_total").increment(content.size());
    Ok((parts, Upload { submission, content, progress: Arc::default(), permit }))
}

async fn store(app: &App, request: Request, project: String, condition: Option<Condition>) -> Result {
    let (started, condition) =
        (Instant::now(), condition.unwrap_or_else(|| access::condition(request.headers())));
    let (parts, upload) = accept::<UploadParams>(
        app,
        request,
        Submission { project: project.clone(), condition, ..Submission::default() },
    )
    .await?;
    let base = Base::of(&parts, app);
    let preferences = parts.headers.get_all("prefer").into_iter().filter_map(|value| value.to_str().ok());
    if preferences
        .flat_map(|list| list.split([',', ';']))
        .any(|preference| preference.trim().eq_ignore_ascii_case("respond-async"))
    {
        let id = app.pipeline.enqueue(upload).await?;
        let job = app.pipeline.store.job(&id).await?.ok_or(StoreError::Deleted)?;
        app.bells.job.notify_one();
        let headers =
            [("location", base.url(&["jobs", &id])), ("preference-applied", "respond-async".into())];
        return Ok(
            (StatusCode::ACCEPTED, headers, Json(jobs::status(app, &base, id, job).await?)).into_response()
        );
    }
    let submission = upload.submission.clone();
    let outcome = app.pipeline.store(upload).await?;
    worker::count(&outcome, started);
    let status = if matches!(outcome, Outcome::Stored(1)) { StatusCode::CREATED } else { StatusCode::OK };
    let (uploaded, tag) = answer(app, &base, &submission, outcome).await?;
    Ok((status, [(header::LOCATION, base.url(&["projects", &project])), (header::ETAG, tag)], Json(uploaded))
        .into_response())
}

/// What the sender is told, and the revision's ETag.
pub async fn answer(
    app: &App,
    base: &Base,
    submission: &Submission,
    outcome: Outcome,
) -> Result<(Uploaded, String)> {
    let project = submission.project.as_str();
    let number = match outcome {
        Outcome::Stored(number) | Outcome::Unchanged(number) => number,
        Outcome::Refused(report) => return Err(ApiError::refused(report)),
        Outcome::Denied(denial) => return Err(ApiError::denied(denial, project)),
        Outcome::Abandoned => {
            return Err(ApiError::new(
                StatusCode::INTERNAL_SERVER_ERROR,
                "The upload failed each time that it was tried. The service's log has the cause.",
            ));
        }
    };
    // The id may be another project's by now.
    let head = app.pipeline.store.head(project, Some(number)).await?;
    let head =
        head.filter(|head| submission.sender.may_change(head.owner.as_deref())).ok_or(StoreError::Deleted)?;
    let view = app.pipeline.store.view(head.revision.ok_or(StoreError::Deleted)?).await?;
    if view.sha256().await? != submission.sha256 {
        return Err(StoreError::Deleted.into());
    }
    let Report { findings, summary, .. } = view.report().await?;
    let project =
        ProjectInfo::of(&head, &view, |segments| base.url(&[&["projects", project], segments].concat()));
    Ok((Uploaded { project, findings, summary }, access::etag(view.id(), head.private)))
}
