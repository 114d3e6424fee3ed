//! `PATH/as/FORMAT`, which is `PATH?f=FORMAT` under a path of its own.
//!
//! A generated client takes each operation to answer in one way. So where a route has JSON and other formats,
//! the OpenAPI document gives each of the others an operation at such a path.

use axum::extract::Request;
use axum::http::Uri;

use crate::format::OutputFormat;

pub const SEPARATOR: &str = "/as/";
pub const FORMATS: [OutputFormat; 6] = [
    OutputFormat::Gocad,
    OutputFormat::Csv,
    OutputFormat::Glb,
    OutputFormat::Svg,
    OutputFormat::Pdf,
    OutputFormat::Binary,
];

/// It must run before the routing.
pub async fn rewrite(mut request: Request) -> Request {
    if let Some(uri) = as_query(request.uri()) {
        *request.uri_mut() = uri;
    }
    request
}

fn as_query(uri: &Uri) -> Option<Uri> {
    let (path, name) = uri.path().rsplit_once(SEPARATOR)?;
    // An attachment may have any path.
    let is_attachment = path.split('/').nth(3) == Some("files");
    if is_attachment || !FORMATS.iter().any(|format| format.name() == name) {
        return None;
    }
    let separator = if uri.query().is_some() { "&" } else { "" };
    format!("{path}?{}{separator}f={name}", uri.query().unwrap_or_default()).parse().ok()
}
