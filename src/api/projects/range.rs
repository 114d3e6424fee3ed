//! The `Range` header (RFC 9110, 14.2).

use std::ops::Range;

use axum::http::{HeaderMap, header};

use crate::api::problem::{ApiError, Result};

/// None if the whole is to be sent: there is no range that is understood, there are several, or `If-Range`
/// names another `etag`.
pub fn requested(headers: &HeaderMap, size: u64, etag: &str) -> Result<Option<Range<u64>>> {
    if headers.get(header::IF_RANGE).is_some_and(|tag| tag != etag) {
        return Ok(None);
    }
    match headers.get(header::RANGE).and_then(|value| parse(value.to_str().ok()?, size)) {
        Some(range) if range.is_empty() => Err(ApiError::RangeNotSatisfiable { size }),
        range => Ok(range),
    }
}

fn parse(text: &str, size: u64) -> Option<Range<u64>> {
    let (first, last) = text.strip_prefix("bytes=")?.trim().split_once('-')?;
    if first.is_empty() {
        return Some(size.saturating_sub(last.parse().ok()?)..size);
    }
    let first: u64 = first.parse().ok()?;
    let last: u64 = if last.is_empty() { u64::MAX } else { last.parse().ok()? };
    if last < first { None } else { Some(first..size.min(last.saturating_add(1))) }
}
