//! Absolute links, which are right behind a proxy too.

use std::convert::Infallible;

use axum::extract::FromRequestParts;
use axum::http::header;
use axum::http::request::Parts;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;

use super::App;
use crate::format::OutputFormat;

// The media types of what describes the service. Those of its data are in `OutputFormat`.
pub const HTML: &str = "text/html";
pub const OPENAPI: &str = "application/vnd.oai.openapi+json;version=3.1";
pub const JSON_SCHEMA: &str = "application/schema+json";

/// All but the unreserved characters of RFC 3986.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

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

pub fn json_link(rel: &'static str, href: String) -> Link {
    link(rel, OutputFormat::Json.media_type(), href)
}

pub fn encode_segment(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).collect()
}

/// The address of the service as the client knows it, with the path and query of this request.
#[derive(Clone)]
pub struct BaseUrl {
    /// With no slash at its end.
    root: String,
    path: String,
    query: Option<String>,
}

impl BaseUrl {
    pub fn of(parts: &Parts, app: &App) -> Self {
        let root = match &app.public_url {
            Some(url) => url.clone(),
            None => format!("http://{}", host(parts).unwrap_or("localhost")),
        };
        Self { root, path: parts.uri.path().into(), query: parts.uri.query().map(String::from) }
    }

    /// The address of a path of the service. Each segment is percent-encoded.
    pub fn url(&self, segments: &[&str]) -> String {
        let mut url = self.root.clone();
        for segment in segments {
            url.push('/');
            url.extend(utf8_percent_encode(segment, ESCAPED));
        }
        url
    }

    /// A path of the service with no scheme or host, so that it works whatever name the client used.
    pub fn redirect_target(&self, path: &str) -> String {
        // The third slash of `https://host/prefix` starts its path.
        match self.root.splitn(4, '/').nth(3) {
            Some(prefix) => format!("/{prefix}{path}"),
            None => path.to_owned(),
        }
    }

    /// The address of this request.
    pub fn request_url(&self) -> String {
        match &self.query {
            Some(query) => self.with_query(query),
            None => self.without_query(),
        }
    }

    /// The address of this request, with another query.
    pub fn with_query(&self, query: &str) -> String {
        format!("{}{}?{query}", self.root, self.path)
    }

    pub fn without_query(&self) -> String {
        format!("{}{}", self.root, self.path)
    }
}

/// The `Host` header, unless it has a character that no host and port can have.
fn host(parts: &Parts) -> Option<&str> {
    let host = parts.headers.get(header::HOST)?.to_str().ok()?;
    let is_valid = host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte));
    if is_valid { Some(host) } else { None }
}

impl FromRequestParts<App> for BaseUrl {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Infallible> {
        Ok(Self::of(parts, app))
    }
}
