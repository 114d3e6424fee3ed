//! Rebuilds the revisions that older code derived, in the background.
//!
//! The stored source goes through the pipeline again, into rows under a new id. They take the old ones'
//! place only if all that was submitted comes out the same.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sqlx::{Connection, PgConnection};
use tracing::Instrument;

use super::DERIVED_VERSION;
use super::error::IngestError;
use super::pipeline::{Delivery, Pipeline, Upload};
use super::progress::Progress;
use crate::model::feature::FeatureClass;
use crate::model::finding::Report;
use crate::model::position::ClassIndex;
use crate::package::{DEFAULT_FILE_NAME, Limits};
use crate::store::publish::NewRevision;
use crate::store::rebuilds::{self, ClaimedRebuild, OutdatedRevision};
use crate::store::submission::{Submission, UploadOptions};
use crate::store::{Snapshot, StoreError, transaction};

/// A rebuild that takes its instance down with it must not do so for ever.
const MAX_ATTEMPTS: i32 = 8;
/// While revisions are waiting, but are postponed or held by another instance.
const BUSY_POLL_INTERVAL: Duration = Duration::from_secs(3);
const IDLE_POLL_INTERVAL: Duration = Duration::from_secs(60);
const PROGRESS_INTERVAL: Duration = Duration::from_secs(1);

enum RebuildOutcome {
    Rebuilt,
    /// The revision stays as it is, for this reason.
    Kept(String),
    /// Its project was deleted meanwhile.
    Deleted,
}

/// Rebuilds outdated revisions, one at a time, until the task is aborted.
pub async fn run_rebuilds(uploads: Arc<Pipeline>) {
    let pipeline = Pipeline {
        store: uploads.store.clone(),
        limits: Limits { block_size: uploads.limits.block_size, ..Limits::WIDEST },
        scratch: uploads.scratch.clone(),
    };
    loop {
        let delay = rebuild_next(&pipeline).await.unwrap_or_else(|error| {
            tracing::warn!(%error, "outdated revisions cannot be rebuilt now");
            IDLE_POLL_INTERVAL
        });
        tokio::time::sleep(delay).await;
    }
}

/// Deals with one revision if any is due, and gives the time to wait before the next.
async fn rebuild_next(pipeline: &Pipeline) -> Result<Duration, StoreError> {
    let backlog = pipeline.store.rebuild_backlog(DERIVED_VERSION).await?;
    metrics::gauge!("geo3dml_outdated_revisions", "state" => "waiting").set(backlog.waiting as f64);
    metrics::gauge!("geo3dml_outdated_revisions", "state" => "kept").set(backlog.kept as f64);
    if backlog.waiting == 0 {
        return Ok(IDLE_POLL_INTERVAL);
    }
    let Some(claim) = pipeline.store.claim_rebuild(DERIVED_VERSION).await? else {
        return Ok(BUSY_POLL_INTERVAL);
    };
    let revision = &claim.revision;
    let span = tracing::info_span!("rebuild", project = revision.project, revision = revision.number.get());
    span.in_scope(|| tracing::info!(waiting = backlog.waiting, "rebuilding a revision"));
    run_claimed(pipeline, claim).instrument(span).await?;
    Ok(Duration::ZERO)
}

/// Makes one attempt, and records how it ended before the revision's lock is freed.
async fn run_claimed(pipeline: &Pipeline, claim: ClaimedRebuild) -> Result<(), StoreError> {
    let ClaimedRebuild { mut connection, revision } = claim;
    let started = Instant::now();
    let progress = Arc::new(Progress::default());
    let result = tokio::select! {
        result = rebuild(pipeline, &mut connection, &revision, progress.clone()) => result,
        never = report_progress(&progress) => match never {},
    };
    metrics::gauge!("geo3dml_rebuild_progress").set(0.0);

    let outcome = match result {
        Ok(RebuildOutcome::Rebuilt) => "rebuilt",
        Ok(RebuildOutcome::Deleted) => "deleted",
        Ok(RebuildOutcome::Kept(reason)) => keep(pipeline, &revision, &reason).await?,
        // Rows that are missing from a project that exists will not come back.
        Err(IngestError::Store(StoreError::Deleted)) => {
            keep(pipeline, &revision, "a part of what was stored is missing").await?
        }
        Err(IngestError::Store(error @ StoreError::Damaged(_))) => {
            keep(pipeline, &revision, &error.to_string()).await?
        }
        Err(error) => {
            tracing::warn!(%error, attempts = revision.attempts, "a rebuild failed");
            pipeline.store.postpone_rebuild(revision.id).await?;
            "failed"
        }
    };
    // This undoes all that was not committed.
    _ = connection.close().await;
    tracing::info!(outcome, seconds = started.elapsed().as_secs_f64(), "rebuild");
    metrics::counter!("geo3dml_rebuilds_total", "outcome" => outcome).increment(1);
    Ok(())
}

/// Gives up on a revision, and gives the name of the outcome.
async fn keep(
    pipeline: &Pipeline,
    revision: &OutdatedRevision,
    reason: &str,
) -> Result<&'static str, StoreError> {
    if !pipeline.store.give_up_rebuild(revision.id, reason).await? {
        return Ok("deleted");
    }
    tracing::warn!(reason, "a revision cannot be rebuilt, and is served as it was stored");
    Ok("kept")
}

/// Unless the revision is rebuilt, the transaction may be left open, and the caller must close the
/// connection.
async fn rebuild(
    pipeline: &Pipeline,
    connection: &mut PgConnection,
    revision: &OutdatedRevision,
    progress: Arc<Progress>,
) -> Result<RebuildOutcome, IngestError> {
    if revision.attempts > MAX_ATTEMPTS {
        return Ok(RebuildOutcome::Kept(format!("{MAX_ATTEMPTS} attempts have failed")));
    }
    let stored = pipeline.store.snapshot(revision.id).await?;
    let upload = Upload {
        submission: submission_of(revision, &stored).await?,
        content: pipeline.fetch_source(revision.id).await?,
        progress,
        permit: None,
    };
    let _cancel = upload.progress.cancel_on_drop();

    transaction::begin(connection).await?;
    let written = pipeline.write_rows(connection, &upload, Delivery::Direct).await?;
    let report = &written.inspected.report;
    if !report.valid {
        let error = report.findings.first().map_or("", |finding| &finding.message);
        return Ok(RebuildOutcome::Kept(format!("its source cannot be read again: {error}")));
    }
    let rebuilt = written.as_revision(revision.number);
    if let Some(difference) = stored.submitted_difference(connection, &rebuilt).await? {
        return Ok(RebuildOutcome::Kept(format!("reading its source again would change {difference}")));
    }
    keep_listed_kinds(connection, &stored, &rebuilt).await?;
    if !revision.replace_with(connection, rebuilt).await? {
        return Ok(RebuildOutcome::Deleted);
    }
    transaction::commit(connection).await?;
    Ok(RebuildOutcome::Rebuilt)
}

/// A collection that was listed with `MultiSurface` keeps its list of kinds, as its clients know it, even if
/// some of those surfaces close into bodies. Boreholes and sections skip collections by this list, but never
/// one with `MultiSurface`. Any other list must follow the features.
async fn keep_listed_kinds(
    connection: &mut PgConnection,
    stored: &Snapshot,
    rebuilt: &NewRevision<'_>,
) -> Result<(), StoreError> {
    for (position, class) in ClassIndex::enumerate(&rebuilt.project.classes) {
        let listed = &stored.class(position).geometry_kinds;
        if *listed != class.geometry_kinds && listed.iter().any(|kind| kind == "MultiSurface") {
            let class = FeatureClass { geometry_kinds: listed.clone(), ..class.clone() };
            rebuilds::rewrite_class(connection, rebuilt.id, position, &class).await?;
        }
    }
    Ok(())
}

/// The parts of the upload that decide how its bytes are read.
async fn submission_of(revision: &OutdatedRevision, stored: &Snapshot) -> Result<Submission, StoreError> {
    // A warning that is new must not refuse what was accepted.
    let options = UploadOptions { strict: false, ..revision.options()? };
    let file_name = match &revision.file_name {
        Some(name) => name.clone(),
        None => likely_file_name(&options, stored.report().await?),
    };
    Ok(Submission { options, file_name, ..Submission::default() })
}

/// The name matters only for an upload of one file, and then `root` and the findings can name no other.
fn likely_file_name(options: &UploadOptions, report: Report) -> String {
    let in_findings = report.findings.into_iter().find_map(|finding| finding.file);
    in_findings.or_else(|| options.root.clone()).unwrap_or_else(|| DEFAULT_FILE_NAME.into())
}

/// Keeps the metric up to date, until this future is dropped.
async fn report_progress(progress: &Progress) -> std::convert::Infallible {
    loop {
        tokio::time::sleep(PROGRESS_INTERVAL).await;
        metrics::gauge!("geo3dml_rebuild_progress").set(progress.fraction());
    }
}
