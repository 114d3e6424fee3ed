//! Who is asking, by the request's bearer token.

use axum::http::{HeaderMap, header};
use subtle::ConstantTimeEq;

use crate::api::App;
use crate::api::problem::{ApiError, Result};
use crate::store::principal::Principal;
use crate::store::tokens;

/// A request with no token is anonymous. One with a token that is not known is refused.
pub async fn principal(headers: &HeaderMap, app: &App) -> Result<Principal> {
    let Some(token) = bearer_token(headers) else {
        return Ok(Principal::Anonymous);
    };
    if tokens::hash(token).ct_eq(&app.admin_token_hash).into() {
        return Ok(Principal::Admin);
    }
    match app.pipeline.store.agency_with(token).await? {
        Some(agency) => Ok(Principal::Agency(agency)),
        None => Err(ApiError::UnknownToken),
    }
}

/// The sender of a request that needs a token.
pub async fn writer(headers: &HeaderMap, app: &App) -> Result<Principal> {
    match principal(headers, app).await? {
        Principal::Anonymous => Err(ApiError::TokenRequired),
        known => Ok(known),
    }
}

/// Refuses anyone but the admin.
pub async fn admin(headers: &HeaderMap, app: &App) -> Result<()> {
    if writer(headers, app).await? == Principal::Admin { Ok(()) } else { Err(ApiError::AdminOnly) }
}

fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let credentials = headers.get(header::AUTHORIZATION)?.to_str().ok()?;
    let (scheme, token) = credentials.split_once(' ')?;
    // Any other scheme is meant for a proxy in front of the service.
    if !scheme.eq_ignore_ascii_case("bearer") {
        return None;
    }
    Some(token.trim())
}
