//! The guard before every read of a project: who is asking, what they may see, and how it may be cached.

mod authentication;
mod caching;
mod context;
mod existence;
mod path;

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::Uri;
use axum::middleware::Next;

pub use authentication::{admin, principal, writer};
use caching::CachePolicy;
pub use caching::{condition, etag, weaken_if_compressed};
pub use context::{CurrentProject, ProjectContext};
pub use path::PathParams;

use super::App;
use super::links::BaseUrl;
use super::parameters::REVISION;
use super::problem::{ApiError, Result};
use crate::store::RevisionNumber;

/// Runs the handler only once the caller is known to be allowed to read the project, and gives it a
/// [`ProjectContext`]. A private project is not found by anyone but its owner and the admin.
pub async fn guard(State(app): State<App>, path: PathParams, request: Request, next: Next) -> Result {
    let (mut parts, body) = request.into_parts();
    let caller = principal(&parts.headers, &app).await?;
    let number = requested_revision(&parts.uri)?;
    let store = &app.pipeline.store;
    let id = path.get("project");
    let access = match store.project_access(id, number).await? {
        Some(access) if access.is_visible_to(&caller) => access,
        _ => return Err(ApiError::not_found("project", id)),
    };
    let Some(revision) = access.revision else {
        return Err(ApiError::not_found("revision", &number.map_or(0, RevisionNumber::get).to_string()));
    };

    let is_pinned = number.is_some();
    let policy = CachePolicy { etag: etag(revision, &access), is_private: access.private };
    let snapshot = store.snapshot(revision).await?;
    let base = BaseUrl::of(&parts, &app);
    let context = Arc::new(ProjectContext { app, access, snapshot, base, path, is_pinned });
    parts.extensions.insert(context.clone());
    let fails_if_match = policy.fails_if_match(&parts.headers);
    if !fails_if_match && !policy.is_cached_by_client(&parts.headers) {
        return Ok(policy.apply(next.run(Request::from_parts(parts, body)).await));
    }

    // Conditions hold only for a request that would succeed without them (RFC 9110, 13.2.1).
    let headers = parts.headers.clone();
    if !existence::is_known_to_exist(&context, parts.uri.path()).await? {
        let response = next.run(Request::from_parts(parts, body)).await;
        if !response.status().is_success() {
            return Ok(response);
        }
    }
    if fails_if_match { Err(ApiError::PreconditionFailed) } else { Ok(policy.not_modified(&headers)) }
}

/// The rest of the query is checked by the route.
fn requested_revision(uri: &Uri) -> Result<Option<RevisionNumber>> {
    for (name, value) in form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes()) {
        if name == REVISION.name {
            return REVISION.value_of(&value).map(Some);
        }
    }
    Ok(None)
}
