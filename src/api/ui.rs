//! The web page, which build.rs makes from web/ and which is served from inside the binary.

use std::str::FromStr;

use axum::extract::State;
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Redirect};
use axum::routing::get;
use axum::{Json, Router};
use serde_json::json;

use super::App;
use super::links::BaseUrl;
use super::problem::{ApiError, Result};

const INDEX_FILE: &str = "index.html";

/// The decoder of tiles is WebAssembly. Images may be blobs, because drawings are fetched with the token and
/// then shown. Requiring trusted types, and allowing none, keeps any script from turning text into markup.
/// The sources of images come last, so that the map's can be added.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; \
    style-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'; img-src 'self' blob: data:";

const NO_PAGE_MESSAGE: &str = "\
    This build of geo3dml has no web page, because npm was missing or failed when it was built.\n\
    Install Node.js 20.19 or later with npm, and build again with GEO3DML_REQUIRE_PAGE=1.\n\
    The API works without the page: see ../docs/.\n";

#[derive(rust_embed::Embed)]
#[folder = "$OUT_DIR/page"]
struct PageFiles;

/// The address of an agency's own map tiles, with `{z}`, `{x}` and `{y}` or `{-y}` in it.
#[derive(Clone)]
pub struct MapTiles {
    template: String,
    /// Its scheme, host and port.
    origin: String,
}

impl FromStr for MapTiles {
    type Err = &'static str;

    fn from_str(template: &str) -> std::result::Result<Self, Self::Err> {
        let has_row = template.contains("{y}") || template.contains("{-y}");
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || ".-:[]".contains(letter);
        if let Some((scheme @ ("http" | "https"), rest)) = template.split_once("://")
            && let Some((host, _)) = rest.split_once('/')
            && !host.is_empty()
            && host.chars().all(is_plain)
            && template.contains("{z}")
            && template.contains("{x}")
            && has_row
        {
            return Ok(Self { template: template.into(), origin: format!("{scheme}://{host}") });
        }
        Err("it must be on one host, such as https://tiles.example.org/{z}/{x}/{y}.png")
    }
}

/// What the page must know of the service's flags.
async fn settings(State(app): State<App>) -> impl IntoResponse {
    let template = app.map_tiles.as_ref().map(|tiles| &tiles.template);
    ([(header::CACHE_CONTROL, "no-cache")], Json(json!({ "mapTiles": template })))
}

pub fn routes() -> Router<App> {
    Router::new()
        .route("/ui/settings.json", get(settings))
        .route("/ui", get(redirect))
        .route("/ui/", get(file))
        .route("/ui/{*file}", get(file))
}

async fn redirect(base: BaseUrl) -> Redirect {
    Redirect::to(&base.redirect_target("/ui/"))
}

async fn file(State(app): State<App>, uri: Uri) -> Result {
    let name = match uri.path().strip_prefix("/ui/") {
        None | Some("") => INDEX_FILE,
        Some(name) => name,
    };
    let Some(file) = PageFiles::get(name) else {
        if name == INDEX_FILE {
            return Ok((StatusCode::NOT_IMPLEMENTED, NO_PAGE_MESSAGE).into_response());
        }
        return Err(ApiError::not_found("file", name));
    };
    // The name of an asset holds a hash of its content, so the asset never changes.
    let caching =
        if name.starts_with("assets/") { "public, max-age=31536000, immutable" } else { "no-cache" };
    let policy = match &app.map_tiles {
        Some(tiles) => format!("{CONTENT_SECURITY_POLICY} {}", tiles.origin),
        None => CONTENT_SECURITY_POLICY.into(),
    };
    let headers = [
        (header::CONTENT_TYPE, file.metadata.mimetype()),
        (header::CACHE_CONTROL, caching),
        (header::CONTENT_SECURITY_POLICY, &policy),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
    ];
    Ok((headers, file.data.clone()).into_response())
}
