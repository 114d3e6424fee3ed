//! What the sender of an upload is told once it has ended, whether it was direct or a job.

use serde::Serialize;

use crate::api::links::BaseUrl;
use crate::api::problem::{ApiError, Result};
use crate::api::projects::ProjectInfo;
use crate::api::{App, access};
use crate::ingest::IngestError;
use crate::model::finding::{Finding, Tally, translate};
use crate::model::language::Language;
use crate::store::RevisionNumber;
use crate::store::submission::{Submission, UploadOutcome};

/// A project, and what was found in its upload.
#[derive(Serialize, utoipa::ToSchema)]
pub struct Uploaded {
    #[serde(flatten)]
    project: ProjectInfo,
    /// Whether the current revision already had these bytes and options, so that none was made.
    unchanged: bool,
    findings: Vec<Finding>,
    summary: Vec<Tally>,
}

impl Uploaded {
    pub fn in_language(mut self, language: Language) -> Self {
        translate(&mut self.findings, &self.summary, language);
        self
    }
}

/// The revision that holds an upload.
#[derive(Clone, Copy)]
pub struct Holder {
    pub number: RevisionNumber,
    pub is_new: bool,
}

/// The error says why no revision holds it.
pub fn revision_or_error(outcome: UploadOutcome, project: &str) -> Result<Holder> {
    match outcome {
        UploadOutcome::Stored(number) => Ok(Holder { number, is_new: true }),
        UploadOutcome::Unchanged(number) => Ok(Holder { number, is_new: false }),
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
        Holder { number, is_new }: Holder,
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
            unchanged: !is_new,
            findings: report.findings,
            summary: report.summary,
        };
        Ok(Self { body, etag: access::etag(revision, &project) })
    }
}
