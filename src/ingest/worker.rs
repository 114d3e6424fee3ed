//! The background work of an instance: uploads that were accepted for later, and rows that were deleted.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Notify;
use tracing::Instrument;

use super::{Pipeline, Progress, Upload};
use crate::package::Stretch;
use crate::store::jobs::{self, Claim, Outcome};
use crate::store::{StoreError, publish};

/// A job that takes its instance down with it must not do so for ever.
const MOST_ATTEMPTS: i32 = 8;

/// Wakes the workers of this instance. Those of others find the work by themselves, a little later.
#[derive(Default)]
pub struct Bells {
    pub job: Notify,
    pub deletion: Notify,
}

pub async fn run_jobs(pipeline: Arc<Pipeline>, bells: Arc<Bells>) {
    loop {
        let pause = match pipeline.store.claim_job().await {
            Ok(Some(claim)) => {
                let span = tracing::info_span!("job", project = claim.submission.project);
                match attempt(&pipeline, claim).instrument(span).await {
                    Ok(()) => continue,
                    Err(_) => Duration::from_millis(500),
                }
            }
            Ok(None) => Duration::from_secs(1),
            Err(error) => {
                tracing::warn!(%error, "the queue of uploads cannot be read");
                Duration::from_secs(2)
            }
        };
        _ = tokio::time::timeout(pause, bells.job.notified()).await;
    }
}

async fn attempt(pipeline: &Arc<Pipeline>, mut claim: Claim) -> io::Result<()> {
    let outcome = run(pipeline, &mut claim).await;
    match &outcome {
        Ok(()) => _ = sqlx::Connection::close(claim.connection).await,
        Err(error) => {
            tracing::warn!(%error, attempts = claim.attempts, "a background upload failed, and will be tried again");
            let stored = error.get_ref().and_then(|cause| cause.downcast_ref::<StoreError>());
            let is_blameless = super::is_out_of_room(error) || stored.is_some_and(StoreError::is_passing);
            _ = pipeline.store.postpone_job(claim.revision, is_blameless).await;
        }
    }
    outcome
}

async fn run(pipeline: &Arc<Pipeline>, claim: &mut Claim) -> io::Result<()> {
    let (connection, revision, submission) =
        (&mut claim.connection, claim.revision, claim.submission.clone());
    let started = std::time::Instant::now();
    let outcome = if claim.attempts > MOST_ATTEMPTS {
        publish::begin(connection).await?;
        jobs::finish(connection, revision, &Outcome::Abandoned).await?;
        publish::end(connection, true).await?;
        Outcome::Abandoned
    } else {
        let (store, mut file) = (pipeline.store.clone(), tempfile::tempfile_in(&pipeline.scratch)?);
        let fetch = move || {
            store
                .read_job_source(revision, &mut file)
                .and_then(|()| file.flush())
                .and_then(|()| Stretch::whole(Arc::new(file)))
        };
        let content = tokio::task::spawn_blocking(fetch).await??;
        let upload = Upload { submission, content, progress: Arc::<Progress>::default(), permit: None };
        let report = async {
            loop {
                tokio::time::sleep(Duration::from_millis(300)).await;
                _ = pipeline.store.set_progress(revision, upload.progress.fraction()).await;
            }
        };
        tokio::select! {
            outcome = pipeline.store_on(connection, &upload, Some(revision)) => outcome?,
            never = report => never,
        }
    };
    count(&outcome, started);
    Ok(())
}

pub fn count(outcome: &Outcome, started: std::time::Instant) {
    let name = match outcome {
        Outcome::Stored(_) => "stored",
        Outcome::Unchanged(_) => "unchanged",
        Outcome::Refused(_) => "refused",
        Outcome::Denied(_) => "denied",
        Outcome::Abandoned => "abandoned",
    };
    tracing::info!(outcome = name, seconds = started.elapsed().as_secs_f64(), "upload");
    metrics::counter!("geo3dml_uploads_total", "outcome" => name).increment(1);
    metrics::histogram!("geo3dml_upload_duration_seconds").record(started.elapsed());
}

pub async fn run_reaper(pipeline: Arc<Pipeline>, bells: Arc<Bells>) {
    loop {
        if let Err(error) = pipeline.store.reap().await {
            tracing::warn!(%error, "deleted projects cannot be removed now");
        }
        _ = tokio::time::timeout(Duration::from_secs(60), bells.deletion.notified()).await;
    }
}
