//! The pipeline: package, reader, checks, rows, binary COPY, and the transaction around them.
//!
//! Reading and checking run on a thread of their own while the database takes the rows so far. Validation is
//! the same pipeline with nowhere for the rows to go.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use sqlx::{Connection, PgConnection};
use tokio::sync::{OwnedSemaphorePermit, mpsc};

use super::error::IngestError;
use super::estimate::memory_for;
use super::inspect::{self, Inspected, Task};
use super::progress::Progress;
use super::publishing::{PendingRevision, PublishAttempt, lock_and_publish};
use super::thread::IngestThread;
use crate::memory::UploadReservation;
use crate::model::finding::Report;
use crate::package::{FileSlice, Limits, Package};
use crate::store::copy::{CopyBatch, CopyWriter};
use crate::store::publish::{self, UploadCheck};
use crate::store::submission::{Submission, UploadOutcome};
use crate::store::{RevisionId, Store, StoreError, files, jobs, transaction};

/// How many batches of rows may wait for the database before the threads that make them block. A large shape
/// gives several at once, and the reader should go on to the next while the database takes them.
const MAX_QUEUED_BATCHES: usize = 8;

/// An upload whose bytes are in a temporary file.
pub struct Upload {
    pub submission: Submission,
    pub content: FileSlice,
    pub progress: Arc<Progress>,
    /// Held until the last thread that works on the upload has ended.
    pub permit: Option<Arc<OwnedSemaphorePermit>>,
}

pub struct Pipeline {
    pub store: Arc<Store>,
    pub limits: Limits,
    /// The directory for temporary files.
    pub scratch: PathBuf,
}

/// How an upload reached the pipeline.
#[derive(Clone, Copy)]
pub(super) enum Delivery {
    /// From a client that waits for the outcome, or from a rebuild. Nothing is stored under its id yet.
    Direct,
    /// From the job queue. Its bytes are stored already, under the revision that it will become.
    Job(RevisionId),
}

impl Pipeline {
    /// Checks an upload, and stores nothing.
    pub async fn validate(&self, upload: Upload) -> Result<Report, IngestError> {
        let _cancel = upload.progress.cancel_on_drop();
        let memory = self.store.memory.reserve_for_upload(memory_for(&upload.content)).await;
        let inspected = self.spawn_reader(&upload, None, Arc::default(), memory).join().await?;
        Ok(inspected.report)
    }

    /// Checks an upload and, if it is valid and allowed, makes it the project's current revision.
    pub async fn store(&self, upload: Upload) -> Result<UploadOutcome, IngestError> {
        let mut connection = self.store.connect().await?;
        let outcome = self.store_on(&mut connection, &upload, Delivery::Direct).await?;
        _ = connection.close().await;
        // Closing a large temporary file blocks while its pages are freed, and the client need not wait.
        let content = upload.content;
        tokio::task::spawn_blocking(move || drop(content));
        Ok(outcome)
    }

    /// Stores the bytes for a worker to read, and returns the job's id.
    pub async fn enqueue(&self, upload: Upload) -> Result<String, IngestError> {
        let mut connection = self.store.connect().await?;
        let revision = self.store.in_time(publish::reserve_revision_id(&mut connection)).await?;
        self.store.in_time(transaction::begin(&mut connection)).await?;

        let (sender, batches) = mpsc::channel(MAX_QUEUED_BATCHES);
        let compressor = spawn_compressor(&upload, revision, sender, Arc::default());
        self.copy_batches(batches, &mut connection).await?;
        compressor.join().await?;

        let id = self.store.in_time(jobs::enqueue(&mut connection, revision, &upload.submission)).await?;
        self.store.in_time(transaction::commit(&mut connection)).await?;
        _ = connection.close().await;
        Ok(id)
    }

    /// Stores an upload with a single commit. A job is marked finished in that commit, so it takes effect
    /// exactly once. After an error the transaction is still open, and the caller must drop the connection.
    pub(super) async fn store_on(
        &self,
        connection: &mut PgConnection,
        upload: &Upload,
        delivery: Delivery,
    ) -> Result<UploadOutcome, IngestError> {
        let _cancel = upload.progress.cancel_on_drop();
        let outcome = loop {
            self.store.in_time(transaction::begin(connection)).await?;
            match self.try_publish(connection, upload, delivery).await? {
                PublishAttempt::Accepted(outcome) => break outcome,
                PublishAttempt::Rejected(outcome) => {
                    // Discard the rows. The job's outcome goes into a transaction without them.
                    self.store.in_time(transaction::rollback(connection)).await?;
                    self.store.in_time(transaction::begin(connection)).await?;
                    break outcome;
                }
                PublishAttempt::Conflict => self.store.in_time(transaction::rollback(connection)).await?,
            }
        };
        if let Delivery::Job(revision) = delivery {
            self.store.in_time(jobs::finish(connection, revision, &outcome)).await?;
        }
        self.store.in_time(transaction::commit(connection)).await?;
        Ok(outcome)
    }

    /// Writes the rows, then locks the project and publishes them.
    ///
    /// Writing takes long, so it is done without the lock. The upload is therefore checked twice:
    /// first to learn whether rows are needed at all, and again under the lock, where it is final.
    async fn try_publish(
        &self,
        connection: &mut PgConnection,
        upload: &Upload,
        delivery: Delivery,
    ) -> Result<PublishAttempt, IngestError> {
        let submission = &upload.submission;
        let mut pending = None;
        if let UploadCheck::Next(_) = self.store.in_time(submission.check(&mut *connection)).await? {
            let written = self.write_rows(connection, upload, delivery).await?;
            if !written.inspected.report.valid {
                return Ok(PublishAttempt::Rejected(UploadOutcome::Refused(written.inspected.report)));
            }
            pending = Some(written);
        }

        Ok(self.store.in_time(lock_and_publish(connection, submission, pending)).await?)
    }

    /// Copies batches into the database until every sender has been dropped.
    async fn copy_batches(
        &self,
        mut batches: mpsc::Receiver<CopyBatch>,
        connection: &mut PgConnection,
    ) -> Result<(), StoreError> {
        while let Some(batch) = batches.recv().await {
            self.store.in_time(batch.copy(connection)).await?;
        }
        Ok(())
    }

    /// Makes the source of a stored revision the project's next one.
    pub async fn store_again(
        &self,
        revision: RevisionId,
        mut submission: Submission,
        permit: OwnedSemaphorePermit,
    ) -> Result<UploadOutcome, IngestError> {
        let content = self.fetch_source(revision).await?;
        submission.size = content.size();
        // It was accepted once, under whatever limits held then.
        let limits = Limits { block_size: self.limits.block_size, ..Limits::WIDEST };
        let pipeline = Self { store: self.store.clone(), limits, scratch: self.scratch.clone() };
        pipeline
            .store(Upload { submission, content, progress: Arc::default(), permit: Some(Arc::new(permit)) })
            .await
    }

    /// Reads the upload into the open transaction, with its original bytes unless those are stored already.
    pub(super) async fn write_rows(
        &self,
        connection: &mut PgConnection,
        upload: &Upload,
        delivery: Delivery,
    ) -> Result<PendingRevision, IngestError> {
        let memory = self.store.memory.reserve_for_upload(memory_for(&upload.content)).await;
        let (sender, batches) = mpsc::channel(MAX_QUEUED_BATCHES);
        let is_refused = Arc::new(AtomicBool::new(false));
        let mut compressor = None;
        let revision = match delivery {
            Delivery::Job(revision) => revision,
            Delivery::Direct => {
                let revision = self.store.in_time(publish::reserve_revision_id(connection)).await?;
                compressor = Some(spawn_compressor(upload, revision, sender.clone(), is_refused.clone()));
                revision
            }
        };
        let rows = CopyWriter::with_sink(revision, move |batch| send_batch(&sender, batch));
        let reader = self.spawn_reader(upload, Some(rows), is_refused, memory);

        self.copy_batches(batches, connection).await?;
        let inspected = reader.join().await?;
        // The compressor of a refused upload was cancelled, which is not a failure.
        if inspected.report.valid
            && let Some(compressor) = compressor
        {
            compressor.join().await?;
        }
        Ok(PendingRevision { id: revision, inspected })
    }

    /// Copies the bytes that were uploaded from the database to a temporary file.
    pub(super) async fn fetch_source(&self, revision: RevisionId) -> Result<FileSlice, IngestError> {
        let store = self.store.clone();
        let mut file = tempfile::tempfile_in(&self.scratch)?;
        let copy = tokio::task::spawn_blocking(move || {
            store.copy_source(revision, &mut file)?;
            file.flush()?;
            Ok(FileSlice::whole(Arc::new(file))?)
        });
        copy.await.map_err(|_| IngestError::ThreadFailed)?
    }

    /// Starts the thread that reads and checks the upload. It sets `is_refused` unless the upload is valid.
    fn spawn_reader(
        &self,
        upload: &Upload,
        rows: Option<CopyWriter>,
        is_refused: Arc<AtomicBool>,
        memory: UploadReservation,
    ) -> IngestThread<Inspected> {
        let Submission { options, file_name, .. } = upload.submission.clone();
        let content = upload.content.clone();
        let progress = upload.progress.clone();
        let permit = upload.permit.clone();
        let limits = self.limits;
        let scratch = self.scratch.clone();
        IngestThread::spawn(move || {
            let package = Package::from_file(content, &file_name, &limits, &scratch);
            let task = Task { options: &options, limits: &limits, scratch: &scratch, progress: &progress };
            let result = inspect::inspect(package, &task, rows);
            let is_valid = result.as_ref().is_ok_and(|inspected| inspected.report.valid);
            is_refused.store(!is_valid, Ordering::Relaxed);
            drop(memory);
            drop(permit);
            result
        })
    }
}

/// Starts the thread that compresses the original bytes into rows. It stops once `is_refused` is set.
fn spawn_compressor(
    upload: &Upload,
    revision: RevisionId,
    sender: mpsc::Sender<CopyBatch>,
    is_refused: Arc<AtomicBool>,
) -> IngestThread<()> {
    let content = upload.content.clone();
    let send_unless_refused = move |batch| {
        if is_refused.load(Ordering::Relaxed) {
            return Err(StoreError::Cancelled);
        }
        send_batch(&sender, batch)
    };
    let mut rows = CopyWriter::with_sink(revision, send_unless_refused);
    IngestThread::spawn(move || {
        let size = content.size();
        rows.write_file(files::SOURCE, content, size)?;
        rows.close()?;
        Ok(())
    })
}

/// Blocks while the database is behind. Fails if the task that copies the batches has gone.
fn send_batch(sender: &mpsc::Sender<CopyBatch>, batch: CopyBatch) -> Result<(), StoreError> {
    sender.blocking_send(batch).map_err(|_| StoreError::Cancelled)
}

/// Writes the end of an upload to the log and the metrics.
pub fn record_outcome(outcome: &UploadOutcome, started: Instant) {
    let name = match outcome {
        UploadOutcome::Stored(_) => "stored",
        UploadOutcome::Unchanged(_) => "unchanged",
        UploadOutcome::Refused(_) => "refused",
        UploadOutcome::Denied(_) => "denied",
        UploadOutcome::Abandoned => "abandoned",
    };
    let elapsed = started.elapsed();
    tracing::info!(outcome = name, seconds = elapsed.as_secs_f64(), "upload");
    metrics::counter!("geo3dml_uploads_total", "outcome" => name).increment(1);
    metrics::histogram!("geo3dml_upload_duration_seconds").record(elapsed);
}
