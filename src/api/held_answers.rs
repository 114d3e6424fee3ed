//! Counts an answer that was built in memory against the budget, until its client has taken it or gone.

use axum::body::{Body, Bytes, HttpBody, to_bytes};
use axum::extract::State;
use axum::response::Response;

use super::App;
use super::problem::{ApiError, Result};
use crate::memory::{Reservation, UNCOUNTED_BYTES};

struct HeldAnswer {
    bytes: Bytes,
    _memory: Reservation,
}

impl AsRef<[u8]> for HeldAnswer {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

pub async fn count_answer(State(app): State<App>, response: Response) -> Result {
    let size = response.body().size_hint().exact().unwrap_or(0);
    if size <= UNCOUNTED_BYTES {
        return Ok(response);
    }
    let memory = app.pipeline.store.memory.account().count_allocated(size)?;
    let (parts, body) = response.into_parts();
    let bytes = to_bytes(body, usize::MAX).await.map_err(ApiError::internal)?;
    // The connection drops the body as soon as it has taken the bytes out, so they own the reservation.
    let held = Bytes::from_owner(HeldAnswer { bytes, _memory: memory });
    Ok(Response::from_parts(parts, Body::from(held)))
}
