//! ETags, conditional requests, and how an answer may be cached.

use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};

use crate::store::RevisionId;
use crate::store::access::ProjectAccess;
use crate::store::submission::Precondition;

/// A revision's key never comes again, even if its project is deleted and made anew. A rebuild gives
/// the revision a new key, and so a new tag. Answers also show the project's owner and visibility.
pub fn etag(revision: RevisionId, project: &ProjectAccess) -> String {
    let mut suffix = if project.private { "p" } else { "" }.to_owned();
    if let Some(owner) = &project.owner {
        suffix += &format!("-{:08x}", xxhash_rust::xxh3::xxh3_64(owner.as_bytes()) as u32);
    }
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
    let has_wildcard = |name| etags_in(headers, name).any(|tag| tag == "*");
    let keys = |name| etags_in(headers, name).filter_map(revision_key).collect::<Vec<_>>();
    let excluded = keys(header::IF_NONE_MATCH);
    if headers.contains_key(header::IF_MATCH) && !has_wildcard(header::IF_MATCH) {
        let mut allowed = keys(header::IF_MATCH);
        allowed.retain(|key| !excluded.contains(key) && !has_wildcard(header::IF_NONE_MATCH));
        Precondition::OneOf(allowed)
    } else if !excluded.is_empty() {
        Precondition::NoneOf(excluded)
    } else if has_wildcard(header::IF_MATCH) {
        Precondition::Present
    } else if has_wildcard(header::IF_NONE_MATCH) {
        Precondition::Absent
    } else {
        Precondition::None
    }
}

/// A compressed answer has other bytes than the plain one, so its tag is only weak.
pub async fn weaken_if_compressed<B>(mut response: Response<B>) -> Response<B> {
    let headers = response.headers_mut();
    if headers.contains_key(header::CONTENT_ENCODING)
        && let Some(tag) = headers.get(header::ETAG)
        && let Ok(weak) = HeaderValue::from_bytes(&[b"W/", tag.as_bytes()].concat())
    {
        headers.insert(header::ETAG, weak);
    }
    response
}

/// How the answers from one revision of a project may be cached.
pub(super) struct CachePolicy {
    pub etag: String,
    pub is_private: bool,
}

impl CachePolicy {
    pub fn is_cached_by_client(&self, request: &HeaderMap) -> bool {
        etags_in(request, header::IF_NONE_MATCH).any(|tag| tag == self.etag || tag == "*")
    }

    pub fn fails_if_match(&self, request: &HeaderMap) -> bool {
        request.contains_key(header::IF_MATCH)
            && !etags_in(request, header::IF_MATCH).any(|tag| tag == self.etag || tag == "*")
    }

    /// A 304, with the tag in the form that the client has.
    pub fn not_modified(mut self, request: &HeaderMap) -> Response {
        let weak = format!("W/{}", self.etag);
        if request
            .get_all(header::IF_NONE_MATCH)
            .iter()
            .any(|list| list.to_str().is_ok_and(|list| list.contains(&weak)))
        {
            self.etag = weak;
        }
        self.apply((StatusCode::NOT_MODIFIED, [(header::VARY, "accept-encoding")]).into_response())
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
            headers.append(header::VARY, HeaderValue::from_static("authorization"));
        }
        response
    }

    /// A cache must ask every time, even if the request names its revision: that may have been rebuilt, or
    /// its project deleted, made private, or made anew with the same numbers.
    fn cache_control(&self) -> &'static str {
        if self.is_private { "private, no-cache" } else { "no-cache" }
    }
}
