//! What the sender of an upload is told once it has ended, whether it was direct or a job.

use serde::Serialize;

use crate::api::links::BaseUrl;
use crate::api::problem::{ApiError, Result};
use crate::api::projects::ProjectInfo;
use crate::api::{App, access};
use crate::ingest::IngestError;
use crate::model::finding::{Finding, Tally};
use crate::store::RevisionNumber;
use crate::store::submission::{Submission, UploadOutcome};

/// A project, and what was found in its upload.
#[derive(Serialize, utoipa::ToSchema)]
pub struct Uploaded {
    #[serde(flatten)]
    project: ProjectInfo,
    findings: Vec<Finding>,
    summary: Vec<Tally>,
}

/// The revision that holds the upload, or the error that says why none does.
pub fn revision_or_error(outcome: UploadOutcome, project: &str) -> Result<RevisionNumber> {
    match outcome {
        UploadOutcome::Stored(number) | UploadOutcome::Unchanged(number) => Ok(number),
        UploadOutcome::Refused(report) => Err(ApiError::refused(report)),
        UploadOutcome::Denied(denial) => Err(ApiError::denied(denial, project)),
        UploadOutcome::Abandoned => Err(ApiError::UploadAbandoned),
    }
}

impl From<IngestError> for ApiError {
    fn from(error: IngestError) -> Self {
        match error {
            IngestError::Store(error) => error.into(),
            IngestError::NoRoom(error) => Self::NoRoom(error),
            IngestError::Io(_)
            | IngestError::Damaged(_)
            | IngestError::Cancelled
            | IngestError::ThreadFailed => Self::internal(error),
        }
    }
}

/// The answer to an upload that succeeded.
pub struct UploadResult {
    pub body: Uploaded,
    pub etag: String,
}

impl UploadResult {
    /// Fails with [`ApiError::ProjectDeleted`] if the project is gone. Its id may have been given to another
    /// project since, which shows in the owner or in the revision's hash.
    pub async fn load(
        app: &App,
        base: &BaseUrl,
        submission: &Submission,
        number: RevisionNumber,
    ) -> Result<Self> {
        let store = &app.pipeline.store;
        let id = submission.project.as_str();
        let project = store.project_access(id, Some(number)).await?.ok_or(ApiError::ProjectDeleted)?;
        if !submission.sender.may_change(project.owner.as_deref()) {
            return Err(ApiError::ProjectDeleted);
        }
        let revision = project.revision.ok_or(ApiError::ProjectDeleted)?;
        let snapshot = store.snapshot(revision).await?;
        if snapshot.sha256().await? != submission.sha256 {
            return Err(ApiError::ProjectDeleted);
        }

        let report = snapshot.report().await?;
        let url = |segments: &[&str]| base.url(&[&["projects", id], segments].concat());
        let body = Uploaded {
            project: ProjectInfo::detailed(&project, &snapshot, url),
            findings: report.findings,
            summary: report.summary,
        };
        Ok(Self { body, etag: access::etag(revision, project.private) })
    }
}
