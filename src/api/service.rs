//! The routes about the service itself: its landing page, its probes, and its description.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, Uri, header};
use axum::response::{IntoResponse, Redirect, Response};

use serde::Serialize;
use serde_json::Value;

use super::access::CurrentProject;
use super::links::{BaseUrl, HTML, Link, OPENAPI, json_link, link};
use super::parameters::{FromQuery, Parameters, QueryReader, RevisionParams};
use super::problem::{ApiError, Result};
use super::{App, DESCRIPTION};
use crate::format::OutputFormat;

const READINESS_TIMEOUT: Duration = Duration::from_secs(2);

pub struct ServiceParams {
    /// None if the request has no `f`.
    format: Option<OutputFormat>,
}

impl FromQuery for ServiceParams {
    fn read(query: &mut QueryReader) -> Self {
        Self { format: query.named_format(&[OutputFormat::Json]) }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Landing {
    title: &'static str,
    description: &'static str,
    version: &'static str,
    links: Vec<Link>,
}

impl Landing {
    fn new(base: &BaseUrl) -> Self {
        Self {
            title: "geo3dml",
            description: env!("CARGO_PKG_DESCRIPTION"),
            version: env!("CARGO_PKG_VERSION"),
            links: vec![
                json_link("self", base.url(&[""])),
                json_link("data", base.url(&["projects"])),
                link("service-desc", OPENAPI, base.url(&["api"])),
                link("service-doc", HTML, base.url(&["docs", ""])),
                link("alternate", HTML, base.url(&["ui", ""])),
            ],
        }
    }
}

fn accept_header(headers: &HeaderMap) -> &str {
    headers.get(header::ACCEPT).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

/// The landing page
///
/// A browser is sent on to the web page.
#[utoipa::path(
    get,
    path = "/",
    operation_id = "get_landing_page",
    tag = "Service",
    params(Parameters<ServiceParams>),
    responses(
        (status = 200, description = "Links to the rest", body = Landing),
        (status = 303, description = "To /ui/"),
    ),
)]
pub async fn landing(
    base: BaseUrl,
    headers: HeaderMap,
    params: Parameters<ServiceParams>,
) -> impl IntoResponse {
    let is_browser = accept_header(&headers).starts_with(HTML);
    let response = if is_browser && params.format.is_none() {
        Redirect::to(&base.redirect_target("/ui/")).into_response()
    } else {
        Json(Landing::new(&base)).into_response()
    };
    ([(header::VARY, "accept")], response)
}

/// This description
#[utoipa::path(
    get,
    path = "/api",
    operation_id = "get_api",
    tag = "Service",
    params(Parameters<ServiceParams>),
    responses((
        status = 200,
        description = "OpenAPI 3.1",
        content((Object = "application/vnd.oai.openapi+json;version=3.1"), (Object = "application/json")),
    )),
)]
pub async fn api(State(app): State<App>, headers: HeaderMap, _: Parameters<ServiceParams>) -> Response {
    description(&DESCRIPTION.of_service(app.public_url.as_deref()), &headers)
}

fn description(document: &Value, headers: &HeaderMap) -> Response {
    // GDAL takes version 3.0 or plain JSON, and nothing else.
    let accepted = accept_header(headers);
    let json = OutputFormat::Json.media_type();
    let media_type =
        if accepted.contains(json) && !accepted.contains("version=3.1") { json } else { OPENAPI };
    ([(header::CONTENT_TYPE, media_type), (header::VARY, "accept")], document.to_string()).into_response()
}

/// The part of this description that is one project's OGC API
#[utoipa::path(
    get,
    path = "/projects/{project}/api",
    operation_id = "get_project_api",
    tag = "Features",
    params(Parameters<RevisionParams>),
    responses((
        status = 200,
        description = "OpenAPI 3.1, with paths from the project",
        content((Object = "application/vnd.oai.openapi+json;version=3.1"), (Object = "application/json")),
    )),
)]
pub async fn project_api(
    project: CurrentProject,
    headers: HeaderMap,
    _: Parameters<RevisionParams>,
) -> Response {
    description(&DESCRIPTION.of_project(&project.base.url(&["projects", &project.access.id])), &headers)
}

/// Whether the process is up
#[utoipa::path(
    get,
    path = "/healthz",
    operation_id = "get_health",
    tag = "Service",
    responses((status = 200, description = "It is", content_type = "text/plain", body = String)),
)]
pub async fn health() -> &'static str {
    "ok\n"
}

/// Whether the database answers
#[utoipa::path(
    get,
    path = "/readyz",
    operation_id = "get_readiness",
    tag = "Service",
    responses((status = 200, description = "It does", content_type = "text/plain", body = String)),
)]
pub async fn readiness(State(app): State<App>) -> Result<&'static str> {
    match tokio::time::timeout(READINESS_TIMEOUT, app.pipeline.store.ping()).await {
        Ok(Ok(())) => Ok("ready\n"),
        Ok(Err(error)) => Err(error.into()),
        Err(_) => Err(ApiError::unavailable("The database does not answer.")),
    }
}

pub async fn docs_redirect(base: BaseUrl) -> Redirect {
    Redirect::to(&base.redirect_target("/docs/"))
}

/// Serves the files of Swagger UI.
pub async fn docs(uri: Uri) -> Result {
    static CONFIG: LazyLock<Arc<utoipa_swagger_ui::Config>> = LazyLock::new(|| {
        Arc::new(utoipa_swagger_ui::Config::from("../api").validator_url("none").use_base_layout())
    });
    let name = uri.path().strip_prefix("/docs/").unwrap_or_default();
    let Some(file) = utoipa_swagger_ui::serve(name, CONFIG.clone()).map_err(ApiError::internal)? else {
        return Err(ApiError::not_found("file", name));
    };
    Ok(([(header::CONTENT_TYPE, file.content_type)], file.bytes).into_response())
}
