//! Responses that are written on a thread that may block, as fast as the client takes them.

use std::io::{self, Write};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::{HeaderValue, header};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, mpsc};

use super::App;
use super::links::encode_segment;
use super::problem::{ApiError, Result};
use crate::format::output::CHUNK;

/// How long a request waits for another export to end before it is turned away.
const PATIENCE: Duration = Duration::from_secs(2);

enum Part {
    More(Bytes),
    Last(Bytes),
    Failure(io::Error),
}

struct Pipe {
    /// None once the client has stalled or gone, so that nothing waits for it again.
    sender: Option<mpsc::Sender<Part>>,
    buffer: Vec<u8>,
    runtime: Handle,
    timeout: Duration,
}

impl Pipe {
    fn send(&mut self, part: Part) -> io::Result<()> {
        let sender = self
            .sender
            .take()
            .filter(|sender| self.runtime.block_on(sender.send_timeout(part, self.timeout)).is_ok());
        self.sender = Some(sender.ok_or(io::ErrorKind::BrokenPipe)?);
        Ok(())
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() >= CHUNK {
            let full = std::mem::take(&mut self.buffer);
            self.send(Part::More(full.into()))?;
        }
        let bytes = &bytes[..bytes.len().min(4 * CHUNK)];
        self.buffer.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub async fn export_slot(app: &App) -> Result<OwnedSemaphorePermit> {
    let permit = tokio::time::timeout(PATIENCE, app.exports.clone().acquire_owned()).await;
    permit.ok().and_then(std::result::Result::ok).ok_or_else(|| {
        ApiError::unavailable("Too many large answers are being sent (--max-exports). Try again.")
    })
}

/// An error before the first chunk gets its own status. One after it cuts the connection, so that a client can
/// never take a part for the whole.
pub async fn stream(
    app: &App,
    media_type: &'static str,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static,
) -> Result {
    let permit = export_slot(app).await?;
    let ((sender, mut parts), span) = (mpsc::channel(2), tracing::Span::current());
    let mut pipe = Pipe {
        sender: Some(sender),
        buffer: Vec::new(),
        runtime: Handle::current(),
        timeout: app.client_timeout,
    };
    tokio::task::spawn_blocking(move || {
        let _entered = span.enter();
        let last = write(&mut pipe)
            .inspect_err(|error| tracing::warn!(%error, "a response could not be finished"))
            .map_or_else(Part::Failure, |()| Part::Last(std::mem::take(&mut pipe.buffer).into()));
        _ = pipe.send(last);
        drop(permit);
    });
    let body = match parts.recv().await {
        Some(Part::Last(whole)) => Body::from(whole),
        Some(Part::Failure(error)) => return Err(error.into()),
        None => return Err(ApiError::internal("a writer panicked")),
        Some(first) => {
            // The compressor polls again after the end, and after an error, which must then not turn into an end.
            let chunks = futures_util::stream::unfold(Some((Some(first), parts)), |state| async {
                let (first, mut parts) = state?;
                Some(match if first.is_some() { first } else { parts.recv().await } {
                    Some(Part::More(bytes)) => (Ok(bytes), Some((None, parts))),
                    Some(Part::Last(bytes)) => (Ok(bytes), None),
                    Some(Part::Failure(error)) => (Err(error), Some((None, parts))),
                    None => (Err(io::ErrorKind::TimedOut.into()), Some((None, parts))),
                })
            });
            Body::from_stream(chunks.fuse())
        }
    };
    Ok(([(header::CONTENT_TYPE, media_type)], body).into_response())
}

pub fn with_header(mut response: Response, name: &'static str, value: &str) -> Response {
    response
        .headers_mut()
        .extend(HeaderValue::try_from(value).map(|value| (header::HeaderName::from_static(name), value)));
    response
}

/// Has a browser save the response, and never run it.
pub fn download(response: Response, name: &str) -> Response {
    let plain = name.replace(|letter: char| !letter.is_ascii_alphanumeric() && !".-".contains(letter), "_");
    let disposition = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{}", encode_segment(name));
    inert(with_header(response, "content-disposition", &disposition))
}

/// Lets a browser show the response, but run and fetch nothing for it.
pub fn inert(response: Response) -> Response {
    with_header(response, "content-security-policy", "default-src 'none'; style-src 'unsafe-inline'; sandbox")
}
