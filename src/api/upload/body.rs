//! Writes the bytes of a request's body to a temporary file, within the limits on size and time.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Write};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{BodyDataStream, Bytes};
use futures_util::{Stream, StreamExt};
use sha2::{Digest, Sha256};
use tokio::sync::mpsc;

use crate::api::App;
use crate::api::problem::{ApiError, Result};
use crate::model::finding::{Code, Counts, Findings};
use crate::package::limits::format_size;
use crate::package::{FileSlice, Limits};
use crate::store::tokens::hex;

/// How many chunks may wait for the disk before the client is made to wait.
const MAX_QUEUED_CHUNKS: usize = 8;
const DISCARD_TIMEOUT: Duration = Duration::from_secs(2);

/// A whole body, in a temporary file.
pub struct ReceivedFile {
    pub content: FileSlice,
    pub sha256: String,
    /// What findings call the file.
    pub name: String,
}

/// The bytes that one call of [`BodyFile::append`] wrote.
pub struct Appended {
    pub size: u64,
    pub sha256: String,
}

/// A nameless temporary file that takes a body, or the parts of a form end to end.
pub struct BodyFile<'a> {
    app: &'a App,
    file: Arc<File>,
    size: u64,
}

impl<'a> BodyFile<'a> {
    pub fn create(app: &'a App) -> io::Result<Self> {
        let file = tempfile::tempfile_in(&app.pipeline.scratch)?;
        Ok(Self { app, file: Arc::new(file), size: 0 })
    }

    /// Hashes and writes on a thread of its own, while the next chunks come in.
    pub async fn append<E: Display>(
        &mut self,
        chunks: impl Stream<Item = std::result::Result<Bytes, E>>,
    ) -> Result<Appended> {
        let limits = &self.app.pipeline.limits;
        let start = self.size;
        let file = self.file.clone();
        let (sender, receiver) = mpsc::channel(MAX_QUEUED_CHUNKS);
        let writer = tokio::task::spawn_blocking(move || write_and_hash(receiver, &file));

        let mut chunks = pin!(chunks);
        while let Some(chunk) = within_client_timeout(self.app, chunks.next()).await? {
            let chunk = chunk.map_err(unreadable)?;
            self.size += chunk.len() as u64;
            if self.size > limits.max_upload {
                return Err(too_large(limits));
            }
            if sender.send(chunk).await.is_err() {
                // The writer has failed, and its error is returned below.
                break;
            }
        }
        drop(sender);
        let sha256 = writer.await.map_err(ApiError::internal)??;
        Ok(Appended { size: self.size - start, sha256 })
    }

    pub fn finish(self) -> io::Result<FileSlice> {
        FileSlice::whole(self.file)
    }
}

fn write_and_hash(mut chunks: mpsc::Receiver<Bytes>, mut file: &File) -> io::Result<String> {
    let mut hasher = Sha256::new();
    while let Some(chunk) = chunks.blocking_recv() {
        hasher.update(&chunk);
        file.write_all(&chunk)?;
    }
    Ok(hex(&hasher.finalize()))
}

pub async fn within_client_timeout<T>(app: &App, read: impl Future<Output = T>) -> Result<T> {
    let message = "The upload stalled (--client-timeout). Nothing was stored.";
    tokio::time::timeout(app.client_timeout, read).await.map_err(|_| ApiError::RequestTimeout(message.into()))
}

/// Reads the rest of a refused request's body for a moment, and throws it away. A client that is still
/// sending when the connection closes would get a reset in place of the answer.
pub fn discard(mut chunks: BodyDataStream) {
    let read_to_end = async move { while let Some(Ok(_)) = chunks.next().await {} };
    tokio::spawn(tokio::time::timeout(DISCARD_TIMEOUT, read_to_end));
}

pub fn unreadable(cause: impl Display) -> ApiError {
    ApiError::BadRequest(format!("The request's body cannot be read: {cause}. Nothing was stored."))
}

pub fn too_large(limits: &Limits) -> ApiError {
    let limit = format_size(limits.max_upload);
    let message =
        format!("The upload is over {limit} (--max-upload). Compress it, or split it into projects.");
    refusal(Code::LimitUpload, &message)
}

/// Refuses an upload with a report of one finding, as the pipeline would.
pub fn refusal(code: Code, message: &str) -> ApiError {
    let mut findings = Findings::default();
    findings.add(code, None, message);
    ApiError::refused(findings.into_report(Counts::default(), false, |_, _| {}))
}
