//! Turns a request into an upload: first every check that needs no body, and then the body.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::Request;
use axum::http::header;
use axum::http::request::Parts;
use tokio::sync::OwnedSemaphorePermit;

use super::options::UploadParams;
use super::{body, receive};
use crate::api::parameters::{FromQuery, Parameters};
use crate::api::problem::{ApiError, Result};
use crate::api::visibility::Visibility;
use crate::api::{App, access};
use crate::ingest::Upload;
use crate::store::publish::UploadCheck;
use crate::store::submission::{Precondition, Submission};

const MAX_PROJECT_ID_CHARS: usize = 200;
/// The slot of an upload that has just been answered or dropped is free a moment later.
const UPLOAD_SLOT_TIMEOUT: Duration = Duration::from_millis(500);

/// Where an upload is to be stored.
pub struct Destination {
    pub project: String,
    pub precondition: Precondition,
}

/// A request that has passed every check but those of its body.
struct Admission {
    /// Still without the body's size, hash and file name.
    submission: Submission,
    permit: OwnedSemaphorePermit,
}

/// `P` is the route's parameters. An upload that is only to be validated has no `destination`.
pub async fn accept_upload<P: FromQuery + Into<UploadParams>>(
    app: &App,
    request: Request,
    destination: Option<Destination>,
) -> Result<Upload> {
    let (parts, body) = request.into_parts();
    let Admission { mut submission, permit } = match admit::<P>(app, &parts, destination).await {
        Ok(admission) => admission,
        Err(error) => {
            // A client that waits for `100 Continue` has sent nothing, and reading would tell it to start.
            if !parts.headers.contains_key(header::EXPECT) {
                body::discard(body.into_data_stream());
            }
            return Err(error);
        }
    };
    let received = receive::receive(app, &parts.headers, body).await?;
    submission.size = received.content.size();
    submission.sha256 = received.sha256;
    submission.file_name = received.name;
    metrics::counter!("geo3dml_upload_bytes_total").increment(submission.size);
    Ok(Upload {
        submission,
        content: received.content,
        progress: Arc::default(),
        permit: Some(Arc::new(permit)),
    })
}

async fn admit<P: FromQuery + Into<UploadParams>>(
    app: &App,
    parts: &Parts,
    destination: Option<Destination>,
) -> Result<Admission> {
    let sender = access::writer(&parts.headers, app).await?;
    let params: UploadParams = Parameters::<P>::parse(parts.uri.query())?.values.into();
    let mut submission = Submission {
        sender,
        options: params.options,
        private: params.visibility.map(Visibility::is_private),
        private_by_default: app.default_visibility.is_private(),
        ..Submission::default()
    };
    if let Some(destination) = destination {
        check_project_id(&destination.project)?;
        submission.project = destination.project;
        submission.condition = destination.precondition;
        check_project(app, &mut submission).await?;
    }
    receive::check_headers(&parts.headers, &app.pipeline.limits)?;
    let permit = upload_slot(app).await?;
    Ok(Admission { submission, permit })
}

fn check_project_id(id: &str) -> Result<()> {
    let is_too_long = id.chars().count() > MAX_PROJECT_ID_CHARS;
    if is_too_long || id.contains(char::is_control) || id == "." || id == ".." {
        return Err(ApiError::BadRequest(format!(
            "A project's id has at most {MAX_PROJECT_ID_CHARS} characters and no control characters, \
             and is not `.` or `..`."
        )));
    }
    Ok(())
}

/// Refuses an upload that the project would deny. The pipeline checks again when it publishes.
async fn check_project(app: &App, submission: &mut Submission) -> Result<()> {
    let store = &app.pipeline.store;
    if let UploadCheck::Denied(denial) = store.check_upload(submission).await? {
        return Err(ApiError::denied(denial, &submission.project));
    }
    // If a private project is deleted meanwhile, the upload that was meant for it must not make a public one.
    if let Some(project) = store.project_access(&submission.project, None).await?
        && project.private
    {
        submission.private_by_default = true;
    }
    if submission.options.crs.is_none() {
        submission.options.default_crs = store.remembered_crs(&submission.project).await?;
    }
    Ok(())
}

pub async fn upload_slot(app: &App) -> Result<OwnedSemaphorePermit> {
    match tokio::time::timeout(UPLOAD_SLOT_TIMEOUT, app.uploads.clone().acquire_owned()).await {
        Ok(Ok(permit)) => Ok(permit),
        _ => Err(ApiError::unavailable("Too many uploads are running (--max-uploads). Try again.")),
    }
}
