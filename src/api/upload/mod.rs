//! The routes that take an upload: to store it, to queue it, or only to validate it.

mod accept;
mod body;
mod file_name;
pub mod jobs;
mod multipart;
mod options;
mod receive;
mod result;

use std::time::Instant;

use axum::Json;
use axum::extract::{Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;

use super::App;
use super::access::{self, PathParams};
use super::links::BaseUrl;
use super::parameters::Parameters;
use super::parameters::requested_language;
use super::problem::{ApiError, Result};
use crate::ingest::{Upload, record_outcome};
use crate::model::finding::{Code, Report};
use crate::model::language::Language;
use crate::store::RevisionNumber;
use crate::store::StoreError;
use crate::store::submission::{Precondition, UploadOutcome};
use crate::store::tokens::random_hex;
pub use accept::upload_slot;
use accept::{Destination, accept_upload};
use jobs::JobStatus;
use options::{UploadParams, ValidateParams};
pub use result::{UploadResult, Uploaded, revision_or_error};

/// The preference of RFC 7240 that has an upload queued.
const RESPOND_ASYNC: &str = "respond-async";
const GENERATED_ID_BYTES: usize = 6;

/// Upload a new project
#[utoipa::path(
    post,
    path = "/projects",
    operation_id = "create_project",
    description = "The service chooses its id. \
                   With `Prefer: respond-async` the answer is 202 as soon as the bytes are stored.",
    tag = "Projects",
    params(Parameters<UploadParams>),
    responses(
        (status = 201, description = "Stored; `Location` has its address", body = Uploaded),
        (status = 202, description = "Accepted; `Location` has the job's address", body = JobStatus),
    ),
)]
pub async fn create(State(app): State<App>, base: BaseUrl, request: Request) -> Result {
    let destination =
        Destination { project: random_hex::<GENERATED_ID_BYTES>(), precondition: Precondition::Absent };
    store_or_enqueue(&app, &base, request, destination).await
}

/// Upload a project, or a new revision of it
#[utoipa::path(
    put,
    path = "/projects/{project}",
    operation_id = "upload_project",
    description = "The current revision's bytes and options change nothing. \
                   `If-Match` takes the ETag of any read of the project.",
    tag = "Projects",
    params(Parameters<UploadParams>),
    responses(
        (status = 200, description = "A new revision, or the current one", body = Uploaded),
        (status = 201, description = "A new project", body = Uploaded),
        (status = 202, description = "Accepted; `Location` has the job's address", body = JobStatus),
    ),
)]
pub async fn replace(State(app): State<App>, base: BaseUrl, path: PathParams, request: Request) -> Result {
    let precondition = access::condition(request.headers());
    let destination = Destination { project: path.get("project").into(), precondition };
    store_or_enqueue(&app, &base, request, destination).await
}

/// Check an upload, and store nothing
#[utoipa::path(
    post,
    path = "/validate",
    operation_id = "validate_upload",
    tag = "Projects",
    params(Parameters<ValidateParams>),
    responses((status = 200, description = "The report, valid or not", body = Report)),
)]
pub async fn validate(State(app): State<App>, request: Request) -> Result<Json<Report>> {
    let language = requested_language(request.uri());
    let accepted = accept_upload::<ValidateParams>(&app, request, None).await;
    let upload = accepted.map_err(|error| error.in_language(language))?;
    let report = app.pipeline.validate(upload).await?.in_language(language);
    // Reading stops at a limit, so such a report does not say whether the upload is valid.
    if report.summary.iter().any(|tally| Code::is_limit(&tally.code)) {
        return Err(ApiError::refused(report));
    }
    Ok(Json(report))
}

async fn store_or_enqueue(app: &App, base: &BaseUrl, request: Request, destination: Destination) -> Result {
    let started = Instant::now();
    let is_async = prefers_async(request.headers());
    let language = requested_language(request.uri());
    let accepted = accept_upload::<UploadParams>(app, request, Some(destination)).await;
    let upload = accepted.map_err(|error| error.in_language(language))?;
    if is_async {
        enqueue(app, base, upload, language).await
    } else {
        store(app, base, upload, started, language).await
    }
}

fn prefers_async(headers: &HeaderMap) -> bool {
    let lists = headers.get_all("prefer").into_iter().filter_map(|value| value.to_str().ok());
    let mut preferences = lists.flat_map(|list| list.split([',', ';']));
    preferences.any(|preference| preference.trim().eq_ignore_ascii_case(RESPOND_ASYNC))
}

async fn enqueue(app: &App, base: &BaseUrl, upload: Upload, language: Language) -> Result {
    let id = app.pipeline.enqueue(upload).await?;
    let job = app.pipeline.store.find_job(&id).await?.ok_or(StoreError::Deleted)?;
    app.signals.job_queued.notify_one();
    let headers = [("location", base.url(&["jobs", &id])), ("preference-applied", RESPOND_ASYNC.into())];
    let status = JobStatus::load(app, base, id, job, language).await?;
    Ok((StatusCode::ACCEPTED, headers, Json(status)).into_response())
}

async fn store(app: &App, base: &BaseUrl, upload: Upload, started: Instant, language: Language) -> Result {
    let submission = upload.submission.clone();
    let outcome = app.pipeline.store(upload).await?;
    record_outcome(&outcome, started);
    let is_new_project = matches!(outcome, UploadOutcome::Stored(RevisionNumber::FIRST));
    let status = if is_new_project { StatusCode::CREATED } else { StatusCode::OK };

    let holder =
        revision_or_error(outcome, &submission.project).map_err(|error| error.in_language(language))?;
    let result = UploadResult::load(app, base, &submission, holder).await?;
    let location = base.url(&["projects", &submission.project]);
    let headers = [(header::LOCATION, location), (header::ETAG, result.etag)];
    Ok((status, headers, Json(result.body.in_language(language))).into_response())
}
