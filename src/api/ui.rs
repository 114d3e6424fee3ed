//! The web page, which build.rs makes from web/ and which is served from inside the binary.

use axum::Router;
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Redirect};
use axum::routing::get;

use super::App;
use super::links::Base;
use super::problem::{ApiError, Result};

/// Drawings are fetched with the token and shown from blobs. Trusted types leave no way from text to markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const MISSING: &str = "This build of geo3dml has no web page, because npm was missing or failed when it was built.\n\
    Install Node.js 20.19 or later with npm, and build again with GEO3DML_REQUIRE_PAGE=1.\n\
    The API works without the page: see ../docs/.\n";

#[derive(rust_embed::Embed)]
#[folder = "$OUT_DIR/page"]
struct Page;

pub fn routes() -> Router<App> {
    Router::new().route("/ui", get(redirect)).route("/ui/", get(file)).route("/ui/{*file}", get(file))
}

async fn redirect(base: Base) -> Redirect {
    Redirect::to(&base.reference("/ui/"))
}

async fn file(uri: Uri) -> Result {
    let name = uri.path().strip_prefix("/ui/").filter(|name| !name.is_empty()).unwrap_or("index.html");
    let file = match Page::get(name) {
        Some(file) => file,
        None if name == "index.html" => return Ok((StatusCode::NOT_IMPLEMENTED, MISSING).into_response()),
        None => return Err(ApiError::not_found("file", name)),
    };
    // The name of an asset holds a hash of its content.
    let caching =
        if name.starts_with("assets/") { "public, max-age=31536000, immutable" } else { "no-cache" };
    let headers = [
        (header::CONTENT_TYPE, file.metadata.mimetype()),
        (header::CACHE_CONTROL, caching),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
    ];
    Ok((headers, file.data.clone()).into_response())
}
