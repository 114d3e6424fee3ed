//! Receives a request's body, which is either one file or a form of files.

use axum::body::Body;
use axum::http::{HeaderMap, HeaderName, header};

use super::body::{self, BodyFile, ReceivedFile};
use super::{file_name, multipart};
use crate::api::App;
use crate::api::problem::{ApiError, Result};
use crate::model::finding::excerpt;
use crate::package::Limits;

const MAX_QUOTED_ENCODING: usize = 40;

/// Refuses a body whose headers show that it is too large, or in an encoding that is not read.
pub fn check_headers(headers: &HeaderMap, limits: &Limits) -> Result<()> {
    if let Some(length) = header_text(headers, header::CONTENT_LENGTH)
        && length.parse::<u64>().is_ok_and(|length| length > limits.max_upload)
    {
        return Err(body::too_large(limits));
    }
    let Some(encoding) = header_text(headers, header::CONTENT_ENCODING) else { return Ok(()) };
    match encoding.to_ascii_lowercase().as_str() {
        "identity" => Ok(()),
        "gzip" | "x-gzip" if is_multipart(headers) => {
            let message = "A form with a Content-Encoding is not read. Send the files as one archive.";
            Err(ApiError::UnsupportedMediaType(message.into()))
        }
        // The pipeline recognises gzip by its content, like any archive.
        "gzip" | "x-gzip" => Ok(()),
        other => {
            let quoted = excerpt(other, MAX_QUOTED_ENCODING);
            Err(ApiError::UnsupportedMediaType(format!("Content-Encoding `{quoted}` is not read. Use gzip.")))
        }
    }
}

pub async fn receive(app: &App, headers: &HeaderMap, body: Body) -> Result<ReceivedFile> {
    if is_multipart(headers) {
        return multipart::receive_form(app, headers, body).await;
    }
    let mut file = BodyFile::create(app)?;
    let mut chunks = body.into_data_stream();
    let appended = match file.append(&mut chunks).await {
        Ok(appended) => appended,
        Err(error) => {
            body::discard(chunks);
            return Err(error);
        }
    };
    let name = file_name::to_path(file_name::from_headers(headers).as_deref());
    Ok(ReceivedFile { content: file.finish()?, sha256: appended.sha256, name })
}

fn is_multipart(headers: &HeaderMap) -> bool {
    let media_type = header_text(headers, header::CONTENT_TYPE).unwrap_or_default();
    media_type.to_ascii_lowercase().starts_with("multipart/form-data")
}

fn header_text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    std::str::from_utf8(headers.get(name)?.as_bytes()).ok()
}
