//! The background work of an instance: running queued uploads, and removing rows that nothing uses.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sqlx::Connection;
use tokio::sync::Notify;
use tracing::Instrument;

use super::error::IngestError;
use super::pipeline::{Delivery, Pipeline, Upload, record_outcome};
use super::progress::Progress;
use crate::store::jobs::{self, ClaimedJob, FailureCause};
use crate::store::submission::UploadOutcome;
use crate::store::{RevisionId, Store, transaction};

/// A job that takes its instance down with it must not do so for ever.
const MAX_ATTEMPTS: i32 = 8;
const QUEUE_POLL_INTERVAL: Duration = Duration::from_secs(1);
const DELAY_AFTER_JOB_FAILURE: Duration = Duration::from_millis(500);
const DELAY_AFTER_QUEUE_FAILURE: Duration = Duration::from_secs(2);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(300);
const REAPER_INTERVAL: Duration = Duration::from_secs(60);

/// Wakes the workers of this instance. Those of other instances find the work when they next poll.
#[derive(Default)]
pub struct WorkerSignals {
    pub job_queued: Notify,
    pub project_deleted: Notify,
}

/// Runs queued uploads, one at a time, until the task is aborted.
pub async fn run_jobs(pipeline: Arc<Pipeline>, signals: Arc<WorkerSignals>) {
    loop {
        let delay = match pipeline.store.claim_job().await {
            Ok(Some(claim)) => {
                let span = tracing::info_span!("job", project = claim.submission.project);
                match run_or_requeue(&pipeline, claim).instrument(span).await {
                    Ok(()) => continue,
                    Err(_) => DELAY_AFTER_JOB_FAILURE,
                }
            }
            Ok(None) => QUEUE_POLL_INTERVAL,
            Err(error) => {
                tracing::warn!(%error, "the queue of uploads cannot be read");
                DELAY_AFTER_QUEUE_FAILURE
            }
        };
        _ = tokio::time::timeout(delay, signals.job_queued.notified()).await;
    }
}

/// Removes the rows of deleted projects and of replaced revisions, until the task is aborted.
pub async fn run_reaper(pipeline: Arc<Pipeline>, signals: Arc<WorkerSignals>) {
    loop {
        if let Err(error) = pipeline.store.reap().await {
            tracing::warn!(%error, "deleted projects cannot be removed now");
        }
        _ = tokio::time::timeout(REAPER_INTERVAL, signals.project_deleted.notified()).await;
    }
}

/// Runs a job. If the service fails, this logs the failure and puts the job back in the queue.
async fn run_or_requeue(pipeline: &Pipeline, mut claim: ClaimedJob) -> Result<(), IngestError> {
    let started = Instant::now();
    match run_job(pipeline, &mut claim).await {
        Ok(outcome) => {
            record_outcome(&outcome, started);
            _ = claim.connection.close().await;
            Ok(())
        }
        Err(error) => {
            let attempts = claim.attempts;
            tracing::warn!(%error, attempts, "a background upload failed, and will be tried again");
            let cause = if error.is_transient() { FailureCause::Environment } else { FailureCause::Job };
            _ = pipeline.store.requeue_job(claim.revision, cause).await;
            Err(error)
        }
    }
}

async fn run_job(pipeline: &Pipeline, claim: &mut ClaimedJob) -> Result<UploadOutcome, IngestError> {
    let revision = claim.revision;
    let connection = &mut claim.connection;
    if claim.attempts > MAX_ATTEMPTS {
        transaction::begin(connection).await?;
        jobs::finish(connection, revision, &UploadOutcome::Abandoned).await?;
        transaction::commit(connection).await?;
        return Ok(UploadOutcome::Abandoned);
    }
    let upload = Upload {
        submission: claim.submission.clone(),
        content: pipeline.fetch_source(revision).await?,
        progress: Arc::default(),
        permit: None,
    };
    tokio::select! {
        outcome = pipeline.store_on(connection, &upload, Delivery::Job(revision)) => outcome,
        never = report_progress(&pipeline.store, revision, &upload.progress) => match never {},
    }
}

/// Keeps the job's row up to date for clients that poll it, until this future is dropped.
async fn report_progress(store: &Store, job: RevisionId, progress: &Progress) -> std::convert::Infallible {
    loop {
        tokio::time::sleep(PROGRESS_INTERVAL).await;
        _ = store.set_progress(job, progress.fraction()).await;
    }
}
