//! ETags, conditional requests, and how an answer may be cached.

use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use axum::response::Response;

use crate::store::RevisionId;
use crate::store::submission::Precondition;

/// A revision's key never comes again, even if its project is deleted and made anew. A rebuild gives
/// the revision a new key, and so a new tag.
pub fn etag(revision: RevisionId, is_private: bool) -> String {
    let suffix = if is_private { "p" } else { "" };
    format!("\"{}-{}{suffix}\"", revision.0, env!("CARGO_PKG_VERSION"))
}

/// The key of the revision that [`etag`] made this tag for.
fn revision_key(tag: &str) -> Option<i64> {
    let (key, _version) = tag.trim_matches('"').split_once('-')?;
    key.parse().ok()
}

fn etags_in(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let lists = headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok());
    // Proxies that compress weaken a tag, and it still names the same revision.
    lists.flat_map(|list| list.split(',')).map(|tag| tag.trim().trim_start_matches("W/"))
}

/// What `If-Match` and `If-None-Match` ask of a write.
pub fn condition(headers: &HeaderMap) -> Precondition {
    if etags_in(headers, header::IF_MATCH).any(|tag| tag == "*") {
        Precondition::Present
    } else if headers.contains_key(header::IF_MATCH) {
        Precondition::OneOf(etags_in(headers, header::IF_MATCH).filter_map(revision_key).collect())
    } else if etags_in(headers, header::IF_NONE_MATCH).any(|tag| tag == "*") {
        Precondition::Absent
    } else {
        Precondition::None
    }
}

/// How the answers from one revision of a project may be cached.
pub(super) struct CachePolicy {
    pub etag: String,
    pub is_private: bool,
}

impl CachePolicy {
    pub fn is_cached_by_client(&self, request: &HeaderMap) -> bool {
        etags_in(request, header::IF_NONE_MATCH).any(|tag| tag == self.etag)
    }

    /// Leaves an error as it is.
    pub fn apply(self, mut response: Response) -> Response {
        if response.status().is_client_error() || response.status().is_server_error() {
            return response;
        }
        let cache_control = self.cache_control();
        let headers = response.headers_mut();
        if let Ok(tag) = HeaderValue::try_from(self.etag) {
            headers.insert(header::ETAG, tag);
        }
        headers.insert(header::CACHE_CONTROL, HeaderValue::from_static(cache_control));
        if self.is_private {
            headers.insert(header::VARY, HeaderValue::from_static("authorization"));
        }
        response
    }

    /// A cache must ask every time, even if the request names its revision: that may have been rebuilt, or
    /// its project deleted, made private, or made anew with the same numbers.
    fn cache_control(&self) -> &'static str {
        if self.is_private { "private, no-cache" } else { "no-cache" }
    }
}
