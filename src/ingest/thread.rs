//! Threads for the blocking work of an upload, with a stack that is deep enough for the reader.

use tokio::sync::oneshot;

use super::error::IngestError;

/// The reader recurses as deep as elements nest, with large frames in a debug build.
pub(super) const STACK_SIZE: usize = 32 << 20;

/// A running thread. Dropping this does not stop it.
pub struct IngestThread<T> {
    result: oneshot::Receiver<Result<T, IngestError>>,
}

impl<T: Send + 'static> IngestThread<T> {
    /// Runs `work` in the caller's tracing span. If no thread can be started, joining reports it.
    pub fn spawn(work: impl FnOnce() -> Result<T, IngestError> + Send + 'static) -> Self {
        let (sender, result) = oneshot::channel();
        let span = tracing::Span::current();
        let builder = std::thread::Builder::new().name("ingest".into()).stack_size(STACK_SIZE);
        if let Err(error) = builder.spawn(move || span.in_scope(|| sender.send(work()))) {
            tracing::error!(%error, "no thread could be started");
        }
        Self { result }
    }

    pub async fn join(self) -> Result<T, IngestError> {
        self.result.await.map_err(|_| IngestError::ThreadFailed)?
    }

    /// For callers outside the async runtime.
    pub fn join_blocking(self) -> Result<T, IngestError> {
        self.result.blocking_recv().map_err(|_| IngestError::ThreadFailed)?
    }
}
