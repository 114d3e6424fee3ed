//! Takes a request's body to a temporary file, hashing it on the way.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::{HeaderMap, StatusCode, header};
use futures_util::{Stream, StreamExt};
use sha2::{Digest, Sha256};
use tokio::sync::mpsc;

use super::App;
use super::problem::{ApiError, Result};
use crate::model::finding::{Code, Findings, excerpt};
use crate::package::limits::format_size;
use crate::package::{Stretch, decode, pack};
use crate::store::tokens::hex;

const UNNAMED: &str = "upload";
const NO_BOUNDARY: &str = "the form is cut off, or lacks the boundary that its Content-Type names";
/// How much of a form its parser may hold while it looks for a boundary, or for the end of a part's headers.
const MOST_HELD: usize = 8 << 20;

pub struct Received {
    pub content: Stretch,
    pub sha256: String,
    /// What findings call the file.
    pub name: String,
}

fn text(headers: &HeaderMap, name: header::HeaderName) -> Option<&str> {
    headers.get(name).and_then(|value| std::str::from_utf8(value.as_bytes()).ok())
}

fn is_multipart(headers: &HeaderMap) -> bool {
    text(headers, header::CONTENT_TYPE)
        .is_some_and(|kind| kind.to_ascii_lowercase().starts_with("multipart/form-data"))
}

fn past_limit(code: Code, message: &str) -> ApiError {
    let mut findings = Findings::default();
    findings.add(code, None, message);
    ApiError::refused(findings.into_report(Default::default(), false, |_, _| {}))
}

fn too_large(app: &App) -> ApiError {
    past_limit(
        Code::LimitUpload,
        &format!(
            "The upload is over {} (--max-upload). Compress it, or split it into projects.",
            format_size(app.pipeline.limits.max_upload)
        ),
    )
}

/// What can be refused from the headers alone.
pub fn check_headers(headers: &HeaderMap, app: &App) -> Result<()> {
    if text(headers, header::CONTENT_LENGTH).and_then(|length| length.parse::<u64>().ok())
        > Some(app.pipeline.limits.max_upload)
    {
        return Err(too_large(app));
    }
    match text(headers, header::CONTENT_ENCODING).map(str::to_ascii_lowercase).as_deref() {
        None | Some("identity") => Ok(()),
        // Gzip is known by its content, like any archive.
        Some("gzip" | "x-gzip") if !is_multipart(headers) => Ok(()),
        Some("gzip" | "x-gzip") => Err(ApiError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "A form with a Content-Encoding is not read. Send the files as one archive.",
        )),
        Some(other) => Err(ApiError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            format!("Content-Encoding `{}` is not read. Use gzip.", excerpt(other, 40)),
        )),
    }
}

/// Throws away the body of a refused request for a moment. A client that is still sending when the connection
/// closes would get a reset in place of the answer.
pub fn discard(headers: &HeaderMap, body: Body) {
    if !headers.contains_key(header::EXPECT) {
        let mut chunks = body.into_data_stream();
        tokio::spawn(tokio::time::timeout(Duration::from_secs(2), async move {
            while let Some(Ok(_)) = chunks.next().await {}
        }));
    }
}

/// Hashes and writes on a thread of its own, while the next chunks come in.
async fn spool<E: std::fmt::Display>(
    app: &App,
    chunks: impl Stream<Item = std::result::Result<Bytes, E>>,
    mut file: File,
    room: &mut u64,
) -> Result<(File, Sha256)> {
    let (sender, mut receiver) = mpsc::channel::<Bytes>(8);
    let writer = tokio::task::spawn_blocking(move || {
        let mut hasher = Sha256::new();
        while let Some(chunk) = receiver.blocking_recv() {
            hasher.update(&chunk);
            file.write_all(&chunk)?;
        }
        io::Result::Ok((file, hasher))
    });
    let mut chunks = std::pin::pin!(chunks);
    while let Some(chunk) = patiently(app, chunks.next()).await? {
        let chunk = chunk.map_err(broken)?;
        *room = room.checked_sub(chunk.len() as u64).ok_or_else(|| too_large(app))?;
        if sender.send(chunk).await.is_err() {
            break;
        }
    }
    drop(sender);
    Ok(writer.await.map_err(ApiError::internal)??)
}

async fn patiently<T>(app: &App, next: impl Future<Output = T>) -> Result<T> {
    tokio::time::timeout(app.client_timeout, next).await.map_err(|_| {
        ApiError::new(
            StatusCode::REQUEST_TIMEOUT,
            "The upload stalled (--client-timeout). Nothing was stored.",
        )
    })
}

fn broken(cause: impl std::fmt::Display) -> ApiError {
    ApiError::new(
        StatusCode::BAD_REQUEST,
        format!("The request's body cannot be read: {cause}. Nothing was stored."),
    )
}

pub async fn receive(app: &App, headers: &HeaderMap, body: Body) -> Result<Received> {
    let (file, mut room) = (tempfile::tempfile_in(&app.pipeline.scratch)?, app.pipeline.limits.max_upload);
    if is_multipart(headers) {
        return receive_parts(app, headers, body, file).await;
    }
    let mut chunks = body.into_data_stream();
    let spooled = spool(app, &mut chunks, file, &mut room).await;
    let (file, hasher) = spooled.inspect_err(|_| discard(&HeaderMap::new(), Body::from_stream(chunks)))?;
    Ok(Received {
        content: Stretch::whole(Arc::new(file))?,
        sha256: hex(&hasher.finalize()),
        name: file_name(given_name(headers).as_deref()),
    })
}

/// The file name in a `Content-Disposition`. Programs on Chinese Windows write it in GBK.
fn given_name(headers: &HeaderMap) -> Option<String> {
    let value = decode::file_name(headers.get(header::CONTENT_DISPOSITION)?.as_bytes());
    let parameter = |name: &str| {
        let rest = &value[value.to_ascii_lowercase().find(name)? + name.len()..];
        rest.strip_prefix('"')
            .map_or_else(|| rest.split(';').next(), |quoted| quoted.split('"').next())
            .map(str::trim)
    };
    let encoded = parameter("filename*=").and_then(|name| name.rsplit('\'').next());
    let decoded = encoded
        .map(|name| decode::file_name(&percent_encoding::percent_decode_str(name).collect::<Vec<_>>()));
    decoded.or_else(|| parameter("filename=").map(String::from))
}

fn file_name(given: Option<&str>) -> String {
    Some(crate::package::normalize(&excerpt(given.unwrap_or_default(), 1024)).0)
        .filter(|name| !name.is_empty())
        .unwrap_or(UNNAMED.into())
}

/// One part is taken as it is. Several become a zip, so that the same files are the same bytes whatever the boundary.
async fn receive_parts(app: &App, headers: &HeaderMap, body: Body, mut file: File) -> Result<Received> {
    let held = Arc::new(AtomicUsize::new(0));
    let counter = held.clone();
    let counted = body.into_data_stream().map(move |chunk| match chunk {
        Ok(chunk) if counter.fetch_add(chunk.len(), Ordering::Relaxed) > MOST_HELD => {
            Err(axum::Error::new("too much is held"))
        }
        chunk => chunk,
    });
    let (limits, mut request) = (app.pipeline.limits, Request::new(Body::from_stream(counted)));
    request.headers_mut().clone_from(headers);
    DefaultBodyLimit::max(limits.max_upload.saturating_add(1 << 20).try_into().unwrap_or(usize::MAX))
        .apply(&mut request);
    let mut parts = Multipart::from_request(request, &()).await.map_err(broken)?;
    let (mut room, mut files, mut sha256) = (limits.max_upload, Vec::new(), String::new());
    while let Some(part) = patiently(app, parts.next_field()).await?.map_err(|_| broken(NO_BOUNDARY))? {
        let given = given_name(part.headers());
        if let Some(option @ ("strict" | "crs" | "root" | "visibility")) =
            part.name().filter(|_| given.is_none())
        {
            return Err(ApiError::parameter(option, "it belongs in the query, not in the form"));
        } else if files.len() as u64 >= limits.max_files {
            return Err(past_limit(
                Code::LimitFiles,
                &format!(
                    "The upload has over {} files (--max-files). Split it into projects.",
                    limits.max_files
                ),
            ));
        }
        let (name, before) = (file_name(given.as_deref().or(part.name())), room);
        let hasher;
        held.store(0, Ordering::Relaxed);
        let chunks = part.inspect(|_| held.store(0, Ordering::Relaxed));
        (file, hasher) = spool(app, chunks, file, &mut room).await?;
        sha256 = hex(&hasher.finalize());
        files.push((name, before - room));
    }
    let content = Stretch::whole(Arc::new(file))?;
    if let [(name, _)] = &files[..] {
        return Ok(Received { content, sha256, name: name.clone() });
    }
    let mut names = foldhash::HashSet::default();
    if let Some((name, _)) = files.iter().find(|(name, _)| !names.insert(name)) {
        return Err(past_limit(
            Code::RepeatedFile,
            &format!("The upload has `{name}` twice. Give each part its path as its file name."),
        ));
    }
    let packed = tempfile::tempfile_in(&app.pipeline.scratch)?;
    let pack = move || {
        let content = Stretch::whole(Arc::new(pack::zip_parts(content, files, packed)?))?;
        let (mut hasher, mut rest) = (Sha256::new(), io::BufReader::with_capacity(1 << 17, content.clone()));
        while let bytes @ [_, ..] = io::BufRead::fill_buf(&mut rest)? {
            let count = bytes.len();
            hasher.update(bytes);
            io::BufRead::consume(&mut rest, count);
        }
        Ok(Received { content, sha256: hex(&hasher.finalize()), name: UNNAMED.into() })
    };
    tokio::task::spawn_blocking(pack).await.map_err(ApiError::internal)?
}
