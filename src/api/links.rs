//! Absolute links, which are right behind a proxy too.

use axum::extract::FromRequestParts;
use axum::http::header;
use axum::http::request::Parts;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;

use super::App;

pub const JSON: &str = "application/json";
pub const GEOJSON: &str = "application/geo+json";
pub const XML: &str = "application/xml";
pub const OPENAPI: &str = "application/vnd.oai.openapi+json;version=3.1";
pub const SCHEMA: &str = "application/schema+json";

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

#[derive(Clone, Serialize, utoipa::ToSchema)]
pub struct Link {
    pub href: String,
    pub rel: &'static str,
    #[serde(rename = "type")]
    pub media_type: &'static str,
}

pub fn link(rel: &'static str, media_type: &'static str, href: String) -> Link {
    Link { href, rel, media_type }
}

pub fn encode_segment(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).collect()
}

/// The address of the service as the client knows it, and of this request.
#[derive(Clone)]
pub struct Base {
    root: String,
    path: String,
    query: Option<String>,
}

impl Base {
    pub fn of(parts: &Parts, app: &App) -> Self {
        let is_host =
            |host: &&str| host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte));
        let host = parts.headers.get(header::HOST).and_then(|host| host.to_str().ok()).filter(is_host);
        let root =
            app.public_url.clone().unwrap_or_else(|| format!("http://{}", host.unwrap_or("localhost")));
        Self { root, path: parts.uri.path().into(), query: parts.uri.query().map(String::from) }
    }

    pub fn url(&self, segments: &[&str]) -> String {
        segments.iter().fold(self.root.clone(), |url, segment| url + "/" + &encode_segment(segment))
    }

    /// A path of the service with no scheme or host, for redirects, which must work whatever name the client used.
    pub fn reference(&self, path: &str) -> String {
        let prefix = self.root.splitn(4, '/').nth(3).map(|prefix| format!("/{prefix}"));
        prefix.unwrap_or_default() + path
    }

    pub fn with_query(&self, query: &str) -> String {
        format!("{}{}?{query}", self.root, self.path)
    }

    pub fn own(&self) -> String {
        self.query
            .as_ref()
            .map_or_else(|| format!("{}{}", self.root, self.path), |query| self.with_query(query))
    }
}

impl FromRequestParts<App> for Base {
    type Rejection = std::convert::Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Self::Rejection> {
        Ok(Self::of(parts, app))
    }
}
