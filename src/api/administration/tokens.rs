//! Agencies' tokens, for the admin.

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use serde::{Deserialize, Serialize};

use super::{NoParams, bad_member, read_json};
use crate::api::App;
use crate::api::access::{self, PathParams};
use crate::api::parameters::Parameters;
use crate::api::problem::{ApiError, Result};
use crate::store::principal::parse_agency;
use crate::store::tokens::Token;

#[derive(Serialize, utoipa::ToSchema)]
pub struct TokenList {
    tokens: Vec<Token>,
}

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TokenRequest {
    agency: String,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct IssuedToken {
    id: i32,
    agency: String,
    /// It cannot be had again.
    token: String,
}

/// The tokens that have been made
#[utoipa::path(
    get,
    path = "/tokens",
    operation_id = "list_tokens",
    tag = "Administration",
    responses((status = 200, description = "All of them, revoked ones too", body = TokenList)),
)]
pub async fn list(State(app): State<App>, headers: HeaderMap, _: Parameters<NoParams>) -> Result {
    access::admin(&headers, &app).await?;
    let tokens = app.pipeline.store.tokens().await?;
    Ok(([(header::CACHE_CONTROL, "no-store")], Json(TokenList { tokens })).into_response())
}

/// Make a token for an agency
#[utoipa::path(
    post,
    path = "/tokens",
    operation_id = "create_token",
    tag = "Administration",
    request_body = TokenRequest,
    responses((status = 201, description = "The token", body = IssuedToken)),
)]
pub async fn create(
    State(app): State<App>,
    headers: HeaderMap,
    _: Parameters<NoParams>,
    body: Body,
) -> Result {
    access::admin(&headers, &app).await?;
    let request: TokenRequest = read_json(&app, body).await?;
    let agency = parse_agency(&request.agency).map_err(|cause| bad_member("agency", cause))?;
    let made = app.pipeline.store.issue_token(&agency).await?;
    let issued = IssuedToken { id: made.id, agency, token: made.secret };
    Ok((StatusCode::CREATED, [(header::CACHE_CONTROL, "no-store")], Json(issued)).into_response())
}

/// Revoke a token
#[utoipa::path(
    delete,
    path = "/tokens/{id}",
    operation_id = "revoke_token",
    tag = "Administration",
    responses((status = 204, description = "It no longer works, on any instance")),
)]
pub async fn revoke(
    State(app): State<App>,
    path: PathParams,
    headers: HeaderMap,
    _: Parameters<NoParams>,
) -> Result<StatusCode> {
    access::admin(&headers, &app).await?;
    let id = path.get("id");
    // Anything but a number would be taken for an agency.
    if id.parse::<i32>().is_err() || app.pipeline.store.revoke_tokens(id).await? == 0 {
        return Err(ApiError::not_found("active token", id));
    }
    Ok(StatusCode::NO_CONTENT)
}
