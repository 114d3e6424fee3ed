//! The pipeline: package, reader, checks, rows, binary COPY.
//!
//! Reading and checking run on a thread of their own while the database takes the rows so far. Validation is
//! the same pipeline with nowhere for the rows to go.

mod bodies;
pub mod inspect;
mod spool;
pub mod worker;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use sqlx::PgConnection;
use tokio::sync::{OwnedSemaphorePermit, mpsc, oneshot};

use crate::model::finding::Report;
use crate::package::{Limits, Package, Stretch};
use crate::store::copy::{Batch, Rows};
use crate::store::jobs::{self, Outcome};
use crate::store::publish::{self, Standing, Submission};
use crate::store::{RevisionId, Store, StoreError, files};
use inspect::Inspected;

/// The reader recurses as deep as elements nest, with large frames in a debug build.
const STACK: usize = 32 << 20;

/// How an upload's work is doing, and whether anyone still waits for it.
#[derive(Default)]
pub struct Progress {
    thousandths: AtomicU32,
    abandoned: AtomicBool,
}

impl Progress {
    pub fn fraction(&self) -> f64 {
        f64::from(self.thousandths.load(Ordering::Relaxed)) / 1000.0
    }

    /// Fails once nobody waits.
    fn advance(&self, done: u64, total: u64) -> io::Result<()> {
        self.thousandths.store((done.saturating_mul(1000) / total.max(1)).min(990) as u32, Ordering::Relaxed);
        if self.abandoned.load(Ordering::Relaxed) { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    }
}

/// Stops the work when the future that waits for it is dropped.
struct Waiter(Arc<Progress>);

impl Drop for Waiter {
    fn drop(&mut self) {
        self.0.abandoned.store(true, Ordering::Relaxed);
    }
}

/// An upload whose bytes are in a temporary file.
pub struct Upload {
    pub submission: Submission,
    pub content: Stretch,
    pub progress: Arc<Progress>,
    /// Held until the last thread that works on the upload has ended.
    pub permit: Option<Arc<OwnedSemaphorePermit>>,
}

pub struct Pipeline {
    pub store: Arc<Store>,
    pub limits: Limits,
    pub scratch: PathBuf,
}

pub fn is_out_of_room(error: &io::Error) -> bool {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    matches!(error.kind(), StorageFull | QuotaExceeded | FileTooLarge)
}

/// Runs `work` on a new thread.
pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> oneshot::Receiver<io::Result<T>> {
    let (sender, receiver) = oneshot::channel();
    let span = tracing::Span::current();
    let thread = std::thread::Builder::new().name("ingest".into()).stack_size(STACK);
    _ = thread
        .spawn(move || span.in_scope(|| sender.send(work())))
        .inspect_err(|error| tracing::error!(%error, "no thread could be started"));
    receiver
}

async fn joined<T>(work: oneshot::Receiver<io::Result<T>>) -> io::Result<T> {
    work.await.map_err(|_| io::Error::other("the thread that read the upload has failed"))?
}

fn rows(revision: RevisionId, sender: mpsc::Sender<Batch>) -> Rows {
    Rows::new(
        revision,
        Box::new(move |batch| sender.blocking_send(batch).map_err(|_| io::ErrorKind::Interrupted.into())),
    )
}

async fn copy_all(
    mut batches: mpsc::Receiver<Batch>,
    connection: &mut PgConnection,
) -> Result<(), StoreError> {
    while let Some(batch) = batches.recv().await {
        batch.copy(connection).await?;
    }
    Ok(())
}

impl Upload {
    /// Compresses the bytes as they were sent. It stops early once they are known not to be wanted.
    fn keep_source(
        &self,
        revision: RevisionId,
        sender: mpsc::Sender<Batch>,
        unwanted: Arc<AtomicBool>,
    ) -> oneshot::Receiver<io::Result<()>> {
        let content = self.content.clone();
        let outlet = move |batch| {
            let is_sent = !unwanted.load(Ordering::Relaxed) && sender.blocking_send(batch).is_ok();
            if is_sent { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
        };
        let mut rows = Rows::new(revision, Box::new(outlet));
        spawn(move || files::write(files::SOURCE, content, &mut rows).and_then(|()| rows.finish()))
    }
}

impl Pipeline {
    fn inspect(
        &self,
        upload: &Upload,
        rows: Option<Rows>,
        refused: Arc<AtomicBool>,
    ) -> oneshot::Receiver<io::Result<Inspected>> {
        let (Submission { options, file_name, .. }, content) =
            (upload.submission.clone(), upload.content.clone());
        let (limits, scratch, progress, permit) =
            (self.limits, self.scratch.clone(), upload.progress.clone(), upload.permit.clone());
        spawn(move || {
            let package = Package::from_file(content, &file_name, &limits, &scratch);
            let inspected = inspect::inspect(
                package,
                &inspect::Task { options: &options, limits: &limits, scratch: &scratch, progress: &progress },
                rows,
            );
            refused
                .store(!inspected.as_ref().is_ok_and(|inspected| inspected.report.valid), Ordering::Relaxed);
            drop(permit);
            inspected
        })
    }

    pub async fn validate(&self, upload: Upload) -> io::Result<Report> {
        let _waiter = Waiter(upload.progress.clone());
        Ok(joined(self.inspect(&upload, None, Arc::default())).await?.report)
    }

    pub async fn store(&self, upload: Upload) -> io::Result<Outcome> {
        let mut connection = self.store.connect().await?;
        let outcome = self.store_on(&mut connection, &upload, None).await?;
        _ = sqlx::Connection::close(connection).await;
        Ok(outcome)
    }

    /// Stores the bytes for a worker to read, and gives the job's id.
    pub async fn enqueue(&self, upload: Upload) -> io::Result<String> {
        let (mut connection, (sender, batches)) = (self.store.connect().await?, mpsc::channel(2));
        let revision = publish::reserve(&mut connection).await?;
        publish::begin(&mut connection).await?;
        let source = upload.keep_source(revision, sender, Arc::default());
        copy_all(batches, &mut connection).await?;
        joined(source).await?;
        let id = jobs::enqueue(&mut connection, revision, &upload.submission).await?;
        publish::end(&mut connection, true).await?;
        _ = sqlx::Connection::close(connection).await;
        Ok(id)
    }

    /// One transaction. A job's bytes are stored already, under the revision that it will become.
    async fn store_on(
        &self,
        connection: &mut PgConnection,
        upload: &Upload,
        job: Option<RevisionId>,
    ) -> io::Result<Outcome> {
        let (submission, _waiter, mut prepared) = (&upload.submission, Waiter(upload.progress.clone()), None);
        let outcome = loop {
            publish::begin(connection).await?;
            if let Standing::Next(_) = submission.standing(&mut *connection).await? {
                prepared = Some(self.write(connection, upload, job).await?);
            }
            let outcome = match prepared.take() {
                Some((_, inspected)) if !inspected.report.valid => Outcome::Refused(inspected.report),
                prepared => match (submission.lock(connection).await?, prepared) {
                    (Standing::Next(number), Some((revision, Inspected { project, summary, report }))) => {
                        submission
                            .publish(connection, (revision, number), &project, &summary, &report)
                            .await?;
                        break Outcome::Stored(number);
                    }
                    (Standing::Denied(denial), _) => Outcome::Denied(denial),
                    (Standing::Unchanged(number), None) => {
                        submission.set_visibility(connection).await?;
                        break Outcome::Unchanged(number);
                    }
                    // Another upload has finished in between, and changed what this one amounts to.
                    (Standing::Next(_) | Standing::Unchanged(_), _) => {
                        publish::end(connection, false).await?;
                        continue;
                    }
                },
            };
            publish::end(connection, false).await?;
            publish::begin(connection).await?;
            break outcome;
        };
        if let Some(revision) = job {
            jobs::finish(connection, revision, &outcome).await?;
        }
        publish::end(connection, true).await?;
        Ok(outcome)
    }

    async fn write(
        &self,
        connection: &mut PgConnection,
        upload: &Upload,
        job: Option<RevisionId>,
    ) -> io::Result<(RevisionId, Inspected)> {
        let revision = if let Some(revision) = job { revision } else { publish::reserve(connection).await? };
        let ((sender, batches), refused) = (mpsc::channel(2), Arc::<AtomicBool>::default());
        let source = job.is_none().then(|| upload.keep_source(revision, sender.clone(), refused.clone()));
        let inspection = self.inspect(upload, Some(rows(revision, sender)), refused);
        copy_all(batches, connection).await?;
        let inspected = joined(inspection).await?;
        if let Some(source) = source.filter(|_| inspected.report.valid) {
            joined(source).await?;
        }
        Ok((revision, inspected))
    }
}
