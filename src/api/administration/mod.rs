//! What owners and the admin do without an upload: settings, restoring, deleting, tokens, and the record.

pub mod audit;
pub mod projects;
pub mod tokens;

use axum::body::Body;
use serde::de::DeserializeOwned;

use super::App;
use super::parameters::{FromQuery, QueryReader};
use super::problem::{ApiError, Result};
use crate::model::finding::excerpt;

const MAX_BODY_BYTES: usize = 64 * 1024;

/// Refuses every parameter, so that `?revision=1` is not taken to mean only that revision.
pub struct NoParams;

impl FromQuery for NoParams {
    fn read(_: &mut QueryReader) -> Self {
        Self
    }
}

/// Whatever its `Content-Type`, since `curl -d` calls it a form.
async fn read_json<T: DeserializeOwned>(app: &App, body: Body) -> Result<T> {
    let reading = tokio::time::timeout(app.client_timeout, axum::body::to_bytes(body, MAX_BODY_BYTES));
    let bytes =
        reading.await.map_err(|_| ApiError::RequestTimeout("The body did not arrive in time.".into()))?;
    let bytes = bytes.map_err(|_| ApiError::BadRequest("The body is cut off, or over 64 KiB.".into()))?;
    let unusable =
        |cause: String| ApiError::BadRequest(format!("The body cannot be used: {}.", excerpt(&cause, 300)));
    // Serde would also take a list for an object.
    if !bytes.trim_ascii_start().starts_with(b"{") {
        return Err(unusable("it must be a JSON object".into()));
    }
    serde_json::from_slice(&bytes).map_err(|error| unusable(error.to_string()))
}

fn bad_member(name: &str, cause: impl std::fmt::Display) -> ApiError {
    ApiError::BadRequest(format!("`{name}` cannot be used: {}.", excerpt(&cause.to_string(), 300)))
}
