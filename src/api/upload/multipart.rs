//! Receives a `multipart/form-data` body.
//!
//! One part is taken as it is. Several become a zip, so that the same files give the same bytes whatever the
//! form's boundary.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::body::Body;
use axum::extract::multipart::Field;
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::HeaderMap;
use futures_util::StreamExt;
use sha2::{Digest, Sha256};

use super::body::{Appended, BodyFile, ReceivedFile, refusal, unreadable, within_client_timeout};
use super::{file_name, options};
use crate::api::App;
use crate::api::problem::{ApiError, Result};
use crate::model::finding::Code;
use crate::package::DEFAULT_FILE_NAME;
use crate::package::pack::{self, ConcatenatedFile};
use crate::package::{FileSlice, Limits};
use crate::store::tokens::hex;

const MALFORMED_FORM: &str = "the form is cut off, or lacks the boundary that its Content-Type names";
/// How much the parser may hold while it looks for a boundary, or for the end of a part's headers.
const MAX_BUFFERED_BYTES: usize = 8 << 20;
/// What the boundaries and the headers of the parts may add to `--max-upload`.
const MAX_FRAMING_BYTES: u64 = 1 << 20;
const HASH_BUFFER_BYTES: usize = 128 << 10;

struct FormPart {
    path: String,
    bytes: Appended,
}

pub async fn receive_form(app: &App, headers: &HeaderMap, body: Body) -> Result<ReceivedFile> {
    let limits = &app.pipeline.limits;
    let mut file = BodyFile::create(app)?;
    let buffer_limit = BufferLimit::default();
    let mut form = open_form(headers, buffer_limit.apply(body), limits).await?;

    let mut parts = Vec::new();
    while let Some(field) = next_field(app, &mut form).await? {
        let path = part_path(&field)?;
        if parts.len() as u64 >= limits.max_files {
            return Err(too_many_files(limits));
        }
        buffer_limit.reset();
        let bytes = file.append(field.inspect(|_| buffer_limit.reset())).await?;
        parts.push(FormPart { path, bytes });
    }

    let content = file.finish()?;
    if let [only] = parts.as_slice() {
        return Ok(ReceivedFile { content, sha256: only.bytes.sha256.clone(), name: only.path.clone() });
    }
    check_paths_differ(&parts)?;
    let archive = tempfile::tempfile_in(&app.pipeline.scratch)?;
    let zipping = tokio::task::spawn_blocking(move || zip(content, parts, archive));
    Ok(zipping.await.map_err(ApiError::internal)??)
}

/// Bounds the parser's memory, which it does not do itself, by counting the bytes that it has taken since it
/// last gave any back.
#[derive(Default)]
struct BufferLimit {
    buffered: Arc<AtomicUsize>,
}

impl BufferLimit {
    /// The same body, which fails once the parser holds too much of it.
    fn apply(&self, body: Body) -> Body {
        let buffered = self.buffered.clone();
        Body::from_stream(body.into_data_stream().map(move |chunk| {
            let chunk = chunk?;
            if buffered.fetch_add(chunk.len(), Ordering::Relaxed) > MAX_BUFFERED_BYTES {
                return Err(axum::Error::new("too much is held"));
            }
            Ok(chunk)
        }))
    }

    fn reset(&self) {
        self.buffered.store(0, Ordering::Relaxed);
    }
}

async fn open_form(headers: &HeaderMap, body: Body, limits: &Limits) -> Result<Multipart> {
    let mut request = Request::new(body);
    request.headers_mut().clone_from(headers);
    let max_size = limits.max_upload.saturating_add(MAX_FRAMING_BYTES);
    DefaultBodyLimit::max(usize::try_from(max_size).unwrap_or(usize::MAX)).apply(&mut request);
    Multipart::from_request(request, &()).await.map_err(unreadable)
}

async fn next_field<'a>(app: &App, form: &'a mut Multipart) -> Result<Option<Field<'a>>> {
    within_client_timeout(app, form.next_field()).await?.map_err(|_| unreadable(MALFORMED_FORM))
}

/// A part's path in the upload: its file name, or else the name of its field.
fn part_path(field: &Field) -> Result<String> {
    if let Some(name) = file_name::from_headers(field.headers()) {
        return Ok(file_name::to_path(Some(&name)));
    }
    if let Some(name) = field.name()
        && options::PARAMETER_NAMES.contains(&name)
    {
        return Err(ApiError::parameter(name, "it belongs in the query, not in the form"));
    }
    Ok(file_name::to_path(field.name()))
}

fn too_many_files(limits: &Limits) -> ApiError {
    let message =
        format!("The upload has over {} files (--max-files). Split it into projects.", limits.max_files);
    refusal(Code::LimitFiles, &message)
}

fn check_paths_differ(parts: &[FormPart]) -> Result<()> {
    let mut seen = foldhash::HashSet::default();
    for FormPart { path, .. } in parts {
        if !seen.insert(path) {
            let message = format!("The upload has `{path}` twice. Give each part its path as its file name.");
            return Err(refusal(Code::RepeatedFile, &message));
        }
    }
    Ok(())
}

/// Packs the parts, which lie end to end in `content`, into `archive`.
fn zip(content: FileSlice, parts: Vec<FormPart>, archive: File) -> io::Result<ReceivedFile> {
    let files = parts.into_iter().map(|part| ConcatenatedFile { path: part.path, size: part.bytes.size });
    let archive = pack::zip_concatenated(content, files.collect(), archive)?;
    let content = FileSlice::whole(Arc::new(archive))?;
    let sha256 = sha256_of(content.clone())?;
    Ok(ReceivedFile { content, sha256, name: DEFAULT_FILE_NAME.into() })
}

fn sha256_of(content: impl Read) -> io::Result<String> {
    let mut reader = BufReader::with_capacity(HASH_BUFFER_BYTES, content);
    let mut hasher = Sha256::new();
    loop {
        let bytes = reader.fill_buf()?;
        if bytes.is_empty() {
            return Ok(hex(&hasher.finalize()));
        }
        hasher.update(bytes);
        let count = bytes.len();
        reader.consume(count);
    }
}
