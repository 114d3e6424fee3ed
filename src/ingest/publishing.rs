//! The last step of an upload, under its project's lock.

use sqlx::PgConnection;

use super::DERIVED_VERSION;
use super::inspect::Inspected;
use crate::geometry::crs::Crs;
use crate::model::finding::Code;
use crate::store::publish::{NewRevision, UploadCheck};
use crate::store::submission::{Purpose, Submission, UploadOutcome};
use crate::store::{Result, RevisionId, RevisionNumber};

/// A revision whose rows are written in the open transaction, but which is not published.
pub struct PendingRevision {
    pub id: RevisionId,
    pub inspected: Inspected,
}

impl PendingRevision {
    pub fn as_revision(&self, number: RevisionNumber) -> NewRevision<'_> {
        let Inspected { project, summary, report } = &self.inspected;
        NewRevision { id: self.id, number, derived_version: DERIVED_VERSION, project, summary, report }
    }
}

/// What must be done with the transaction after one attempt to publish.
pub enum PublishAttempt {
    /// Commit: the upload is the project's current revision.
    Accepted(UploadOutcome),
    /// Roll back: the upload is invalid, or not allowed.
    Rejected(UploadOutcome),
    /// Roll back and try again: another upload finished meanwhile, and changed what this one amounts to.
    Conflict,
}

pub async fn lock_and_publish(
    connection: &mut PgConnection,
    submission: &Submission,
    pending: Option<PendingRevision>,
) -> Result<PublishAttempt> {
    let outcome = match (submission.lock(connection).await?, pending) {
        (UploadCheck::Denied(denial), _) => {
            return Ok(PublishAttempt::Rejected(UploadOutcome::Denied(denial)));
        }
        (UploadCheck::Next(number), Some(mut written)) => {
            check_system(connection, submission, &mut written.inspected).await?;
            if !written.inspected.report.valid {
                return Ok(PublishAttempt::Rejected(UploadOutcome::Refused(written.inspected.report)));
            }
            submission.publish_revision(connection, written.as_revision(number)).await?;
            UploadOutcome::Stored(number)
        }
        (UploadCheck::Unchanged(number), None) => {
            submission.set_visibility(connection).await?;
            UploadOutcome::Unchanged(number)
        }
        // Rows are needed and were not written, or were written and are not needed.
        (UploadCheck::Next(_), None) | (UploadCheck::Unchanged(_), Some(_)) => {
            return Ok(PublishAttempt::Conflict);
        }
    };
    submission.remember_crs(connection).await?;
    Ok(PublishAttempt::Accepted(outcome))
}

/// A revision in local coordinates gets a warning if the one before had a system, and is refused if its whole
/// purpose was to have one. Neither holds if `native` was asked for.
async fn check_system(
    connection: &mut PgConnection,
    submission: &Submission,
    inspected: &mut Inspected,
) -> Result<()> {
    let options = &submission.options;
    if inspected.summary.placement.is_some()
        || options.crs.as_ref().is_some_and(|name| name.parse() == Ok(Crs::Native))
    {
        return Ok(());
    }
    if submission.purpose == Purpose::SetCrs {
        inspected.report.valid = false;
    } else if let Some(system) = submission.current_system(connection).await? {
        let message = format!(
            "The revision before was in {system}. This one has no usable system, so the project leaves \
             the map. Give it one with `crs`."
        );
        inspected.report.add_warning(Code::CrsLost, &message, options.strict);
    }
    Ok(())
}
