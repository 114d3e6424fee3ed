//! The web page, which build.rs makes from web/ and which is served from inside the binary.

use axum::Router;
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Redirect};
use axum::routing::get;

use super::App;
use super::links::BaseUrl;
use super::problem::{ApiError, Result};

const INDEX_FILE: &str = "index.html";

/// The decoder of tiles is WebAssembly. Images may be blobs, because drawings are fetched with the token and
/// then shown. Requiring trusted types, and allowing none, keeps any script from turning text into markup.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; \
    style-src 'self'; \
    img-src 'self' blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const NO_PAGE_MESSAGE: &str = "\
    This build of geo3dml has no web page, because npm was missing or failed when it was built.\n\
    Install Node.js 20.19 or later with npm, and build again with GEO3DML_REQUIRE_PAGE=1.\n\
    The API works without the page: see ../docs/.\n";

#[derive(rust_embed::Embed)]
#[folder = "$OUT_DIR/page"]
struct PageFiles;

pub fn routes() -> Router<App> {
    Router::new().route("/ui", get(redirect)).route("/ui/", get(file)).route("/ui/{*file}", get(file))
}

async fn redirect(base: BaseUrl) -> Redirect {
    Redirect::to(&base.redirect_target("/ui/"))
}

async fn file(uri: Uri) -> Result {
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
    let headers = [
        (header::CONTENT_TYPE, file.metadata.mimetype()),
        (header::CACHE_CONTROL, caching),
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
    ];
    Ok((headers, file.data.clone()).into_response())
}
