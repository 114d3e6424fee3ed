//! What is about the service itself: its landing page, its probes, and its description.

use std::sync::{Arc, LazyLock};

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, Uri, header};
use axum::response::{IntoResponse, Redirect};
use serde::Serialize;

use super::access::Project;
use super::links::{Base, JSON, Link, OPENAPI, link};
use super::params::{Params, Plain, parameters};
use super::problem::{ApiError, Result};
use super::{App, openapi};

parameters!(LandingParams, ["json"], []);

#[derive(Serialize, utoipa::ToSchema)]
pub struct Landing {
    title: &'static str,
    description: &'static str,
    version: &'static str,
    links: Vec<Link>,
}

/// The landing page
///
/// A browser is sent on to the web page.
#[utoipa::path(get, path = "/", tag = "Service", params(LandingParams), responses((status = 200, description = "Links to the rest", body = Landing), (status = 303, description = "To /ui/")))]
pub async fn landing(
    base: Base,
    headers: HeaderMap,
    Params(params, _): Params<LandingParams>,
) -> impl IntoResponse {
    let accepted = headers.get(header::ACCEPT).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let links = vec![
        link("self", JSON, base.url(&[""])),
        link("data", JSON, base.url(&["projects"])),
        link("service-desc", OPENAPI, base.url(&["api"])),
        link("service-doc", "text/html", base.url(&["docs", ""])),
        link("alternate", "text/html", base.url(&["ui", ""])),
    ];
    let response = if accepted.starts_with("text/html") && params.text("f").is_none() {
        Redirect::to(&base.reference("/ui/")).into_response()
    } else {
        Json(Landing {
            title: "geo3dml",
            description: env!("CARGO_PKG_DESCRIPTION"),
            version: env!("CARGO_PKG_VERSION"),
            links,
        })
        .into_response()
    };
    ([(header::VARY, "accept")], response)
}

/// This description
#[utoipa::path(get, path = "/api", tag = "Service", params(LandingParams), responses((status = 200, description = "OpenAPI 3.1", body = Object)))]
pub async fn api(State(app): State<App>, _: Params<LandingParams>) -> impl IntoResponse {
    let mut document = openapi::DOCUMENT.clone();
    app.public_url.iter().for_each(|url| document["servers"] = serde_json::json!([{ "url": url }]));
    Json(document)
}

/// The part of this description that is one project's OGC API
#[utoipa::path(get, path = "/projects/{project}/api", tag = "Features", params(Plain), responses((status = 200, description = "OpenAPI 3.1, with paths from the project", content((Object = "application/vnd.oai.openapi+json;version=3.1"), (Object = "application/json")))))]
pub async fn project_api(project: Project, headers: HeaderMap, _: Params<Plain>) -> impl IntoResponse {
    // GDAL takes version 3.0 or plain JSON, and nothing else.
    let accepted = headers.get(header::ACCEPT).and_then(|list| list.to_str().ok()).unwrap_or_default();
    let media_type =
        if accepted.contains(JSON) && !accepted.contains("version=3.1") { JSON } else { OPENAPI };
    (
        [(header::CONTENT_TYPE, media_type), (header::VARY, "accept")],
        openapi::of_project(&project.base.url(&["projects", &project.head.id])).to_string(),
    )
}

/// Whether the process is up
#[utoipa::path(get, path = "/healthz", tag = "Service", responses((status = 200, description = "It is", content_type = "text/plain", body = String)))]
pub async fn health() -> &'static str {
    "ok\n"
}

/// Whether the database answers
#[utoipa::path(get, path = "/readyz", tag = "Service", responses((status = 200, description = "It does", content_type = "text/plain", body = String)))]
pub async fn readiness(State(app): State<App>) -> Result<&'static str> {
    let answer = tokio::time::timeout(std::time::Duration::from_secs(2), app.pipeline.store.ping()).await;
    answer.map_err(|_| ApiError::unavailable("The database does not answer."))??;
    Ok("ready\n")
}

pub async fn docs_redirect(base: Base) -> Redirect {
    Redirect::to(&base.reference("/docs/"))
}

pub async fn docs(uri: Uri) -> Result {
    static CONFIG: LazyLock<Arc<utoipa_swagger_ui::Config>> = LazyLock::new(|| {
        Arc::new(utoipa_swagger_ui::Config::from("../api").validator_url("none").use_base_layout())
    });
    let name = uri.path().strip_prefix("/docs/").unwrap_or_default();
    let file = utoipa_swagger_ui::serve(name, CONFIG.clone())
        .map_err(ApiError::internal)?
        .ok_or_else(|| ApiError::not_found("file", name))?;
    Ok(([(header::CONTENT_TYPE, file.content_type)], file.bytes).into_response())
}
