//! The name of an uploaded file, as a `Content-Disposition` header gives it.

use axum::http::{HeaderMap, header};
use percent_encoding::percent_decode_str;

use crate::model::finding::excerpt;
use crate::package::{DEFAULT_FILE_NAME, decode, normalize_path};

const MAX_NAME_CHARS: usize = 1024;

/// The name as the client wrote it. Programs on Chinese Windows write it in GBK.
pub fn from_headers(headers: &HeaderMap) -> Option<String> {
    let disposition = decode::file_name(headers.get(header::CONTENT_DISPOSITION)?.as_bytes());
    // RFC 8187 puts a charset and a language before the name, as in `UTF-8''a%20b.xml`.
    if let Some(extended) = parameter_value(&disposition, "filename*=") {
        let encoded = extended.rsplit('\'').next()?;
        let bytes: Vec<u8> = percent_decode_str(encoded).collect();
        return Some(decode::file_name(&bytes));
    }
    parameter_value(&disposition, "filename=").map(String::from)
}

/// What follows `prefix` in a header: up to the closing quote if it is quoted, or else to a semicolon.
fn parameter_value<'a>(header: &'a str, prefix: &str) -> Option<&'a str> {
    let start = header.to_ascii_lowercase().find(prefix)? + prefix.len();
    let rest = &header[start..];
    let value = match rest.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next()?,
        None => rest.split(';').next()?,
    };
    Some(value.trim())
}

/// Makes a given name, or the lack of one, into a path inside the upload.
pub fn to_path(given: Option<&str>) -> String {
    let path = normalize_path(&excerpt(given.unwrap_or_default(), MAX_NAME_CHARS)).path;
    if path.is_empty() { DEFAULT_FILE_NAME.into() } else { path }
}
