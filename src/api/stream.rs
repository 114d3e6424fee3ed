//! Responses that are written on a thread that may block, as fast as the client takes them.

use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::{HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt};
use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, mpsc};

use super::App;
use super::links::encode_segment;
use super::problem::{ApiError, Result};
use crate::format::output::CHUNK;

/// How long a request waits for another export to end before it is turned away.
const EXPORT_SLOT_TIMEOUT: Duration = Duration::from_secs(2);
/// How many chunks the writer may be ahead of the client.
const QUEUED_CHUNKS: usize = 2;
/// A larger write is split, so that a chunk stays small.
const MAX_WRITE: usize = 4 * CHUNK;

/// What the writing thread sends to the response.
enum BodyMessage {
    Chunk(Bytes),
    LastChunk(Bytes),
    Failure(ApiError),
}

/// The writing end of a response.
struct BodyWriter {
    /// None once the client has stalled or gone, so that nothing waits for it again.
    sender: Option<mpsc::Sender<BodyMessage>>,
    buffer: Vec<u8>,
    runtime: Handle,
    timeout: Duration,
}

impl BodyWriter {
    fn send(&mut self, message: BodyMessage) -> io::Result<()> {
        if let Some(sender) = &self.sender
            && self.runtime.block_on(sender.send_timeout(message, self.timeout)).is_ok()
        {
            return Ok(());
        }
        self.sender = None;
        Err(io::ErrorKind::BrokenPipe.into())
    }

    fn finish(mut self, outcome: Result<()>) {
        let last = match outcome {
            Ok(()) => BodyMessage::LastChunk(std::mem::take(&mut self.buffer).into()),
            Err(error) => {
                tracing::warn!(error = %error.cause(), "a response could not be finished");
                BodyMessage::Failure(error)
            }
        };
        // If the client has gone, there is nobody left to tell.
        let _ = self.send(last);
    }
}

impl Write for BodyWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() >= CHUNK {
            let full = std::mem::take(&mut self.buffer);
            self.send(BodyMessage::Chunk(full.into()))?;
        }
        let count = bytes.len().min(MAX_WRITE);
        self.buffer.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The chunks after the first. Only the last chunk ends it: the compressor polls again after the end, and
/// after an error, which must then not turn into an end.
struct LaterChunks {
    messages: mpsc::Receiver<BodyMessage>,
    is_complete: bool,
}

impl Stream for LaterChunks {
    type Item = Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Self::Item>> {
        if self.is_complete {
            return Poll::Ready(None);
        }
        let chunk = match ready!(self.messages.poll_recv(context)) {
            Some(BodyMessage::Chunk(bytes)) => Ok(bytes),
            Some(BodyMessage::LastChunk(bytes)) => {
                self.is_complete = true;
                Ok(bytes)
            }
            Some(BodyMessage::Failure(error)) => Err(error),
            None => Err(ApiError::internal("the writer stopped before the end")),
        };
        Poll::Ready(Some(chunk))
    }
}

pub async fn export_slot(app: &App) -> Result<OwnedSemaphorePermit> {
    match tokio::time::timeout(EXPORT_SLOT_TIMEOUT, app.exports.clone().acquire_owned()).await {
        Ok(Ok(permit)) => Ok(permit),
        _ => Err(ApiError::Unavailable("Too many large answers are being sent (--max-exports). Try again.")),
    }
}

/// An error before the first chunk gets its own status. One after it cuts the connection, so that a client
/// can never take a part for the whole.
pub async fn stream<E: Into<ApiError>>(
    app: &App,
    media_type: &'static str,
    write: impl FnOnce(&mut dyn Write) -> std::result::Result<(), E> + Send + 'static,
) -> Result {
    let permit = export_slot(app).await?;
    let (sender, mut messages) = mpsc::channel(QUEUED_CHUNKS);
    let mut writer = BodyWriter {
        sender: Some(sender),
        buffer: Vec::new(),
        runtime: Handle::current(),
        timeout: app.client_timeout,
    };
    let span = tracing::Span::current();
    tokio::task::spawn_blocking(move || {
        let _entered = span.enter();
        let outcome = write(&mut writer).map_err(Into::into);
        writer.finish(outcome);
        drop(permit);
    });
    let body = match messages.recv().await {
        Some(BodyMessage::Chunk(first)) => {
            let later = LaterChunks { messages, is_complete: false };
            Body::from_stream(futures_util::stream::iter([Ok(first)]).chain(later))
        }
        Some(BodyMessage::LastChunk(whole)) => Body::from(whole),
        Some(BodyMessage::Failure(error)) => return Err(error),
        None => return Err(ApiError::internal("a writer panicked")),
    };
    Ok(([(header::CONTENT_TYPE, media_type)], body).into_response())
}

/// A value that a header cannot hold is left out.
pub fn with_header(mut response: Response, name: &'static str, value: &str) -> Response {
    if let Ok(value) = HeaderValue::try_from(value) {
        response.headers_mut().insert(HeaderName::from_static(name), value);
    }
    response
}

/// Has a browser save the response, and never run it.
pub fn download(response: Response, name: &str) -> Response {
    let is_unsafe = |letter: char| !letter.is_ascii_alphanumeric() && letter != '.' && letter != '-';
    let ascii_name = name.replace(is_unsafe, "_");
    let encoded_name = encode_segment(name);
    let disposition = format!("attachment; filename=\"{ascii_name}\"; filename*=UTF-8''{encoded_name}");
    sandboxed(with_header(response, "content-disposition", &disposition))
}

/// Lets a browser show the response, but run and fetch nothing for it.
pub fn sandboxed(response: Response) -> Response {
    // A drawing holds the picture of its values.
    let policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox";
    with_header(response, "content-security-policy", policy)
}
