//! Who is asking, whether they may see the project, which revision they get, and how it may be cached.

use std::pin::pin;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{FromRequestParts, RawPathParams, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::IntoResponse;
use futures_util::future::{Either, select};
use subtle::ConstantTimeEq;

use super::App;
use super::links::Base;
use super::problem::{ApiError, Result};
use crate::model::feature::FeatureClass;
use crate::store::projects::Head;
use crate::store::publish::Condition;
use crate::store::tokens::{self, Principal};
use crate::store::{RevisionId, View};

pub async fn principal(headers: &HeaderMap, app: &App) -> Result<Principal> {
    let credentials =
        headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    // Any other scheme is meant for a proxy in front of the service.
    let Some((_, token)) = credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) else {
        return Ok(Principal::Anonymous);
    };
    if tokens::hash(token.trim()).ct_eq(&app.admin_token_hash).into() {
        return Ok(Principal::Admin);
    }
    let agency = app.pipeline.store.agency_with(token.trim()).await?;
    agency.map(Principal::Agency).ok_or_else(|| {
        ApiError::new(StatusCode::UNAUTHORIZED, "The token is not known, or has been revoked.")
    })
}

pub async fn writer(headers: &HeaderMap, app: &App) -> Result<Principal> {
    let who = Some(principal(headers, app).await?).filter(|who| *who != Principal::Anonymous);
    who.ok_or_else(|| {
        ApiError::new(StatusCode::UNAUTHORIZED, "This needs the header `Authorization: Bearer TOKEN`.")
    })
}

/// The variable parts of the path, decoded.
#[derive(Clone)]
pub struct Segments(Vec<(String, String)>);

impl Segments {
    pub fn get(&self, name: &str) -> &str {
        self.0.iter().find(|segment| segment.0 == name).map_or("", |segment| &segment.1)
    }
}

impl<S: Send + Sync> FromRequestParts<S> for Segments {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let segments = RawPathParams::from_request_parts(parts, state)
            .await
            .ok()
            .filter(|all| all.iter().all(|(_, value)| !value.contains('\0')));
        let segments = segments.ok_or_else(|| ApiError::not_found("route", parts.uri.path()))?;
        Ok(Self(segments.iter().map(|(name, value)| (name.into(), value.into())).collect()))
    }
}

/// A project that the client may read, at the revision that it asked for.
pub struct Opened {
    pub app: App,
    pub head: Head,
    pub view: View,
    pub base: Base,
    pub path: Segments,
    /// Whether the request names its revision, so that links must too.
    pub is_pinned: bool,
}

pub type Project = axum::Extension<Arc<Opened>>;

impl Opened {
    pub fn url(&self, segments: &[&str]) -> String {
        let url = self.base.url(&[&["projects", &self.head.id], segments].concat());
        if self.is_pinned { format!("{url}?revision={}", self.view.revision.number) } else { url }
    }

    /// The collection that the path names.
    pub fn class(&self) -> Result<(u32, &FeatureClass)> {
        let id = self.path.get("collection");
        self.view.revision.class(id).ok_or_else(|| ApiError::not_found("collection", id))
    }

    /// The position of what the path's `name` names.
    pub fn find<'a>(&self, name: &str, mut ids: impl Iterator<Item = &'a String>) -> Result<usize> {
        ids.position(|id| id == self.path.get(name))
            .ok_or_else(|| ApiError::not_found(name, self.path.get(name)))
    }
}

/// A revision's key never comes again, even if its project is deleted and made anew.
pub fn etag(revision: RevisionId, is_private: bool) -> String {
    format!("\"{}-{}{}\"", revision.0, env!("CARGO_PKG_VERSION"), if is_private { "p" } else { "" })
}

fn tags(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let lists = headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok());
    // Proxies that compress weaken a tag, and it still names the same revision.
    lists.flat_map(|list| list.split(',')).map(|tag| tag.trim().trim_start_matches("W/"))
}

pub fn condition(headers: &HeaderMap) -> Condition {
    let revision = |tag: &str| tag.trim_matches('"').split_once('-')?.0.parse().ok();
    match () {
        () if tags(headers, header::IF_MATCH).any(|tag| tag == "*") => Condition::Present,
        () if headers.contains_key(header::IF_MATCH) => {
            Condition::OneOf(tags(headers, header::IF_MATCH).filter_map(revision).collect())
        }
        () if tags(headers, header::IF_NONE_MATCH).any(|tag| tag == "*") => Condition::Absent,
        () => Condition::None,
    }
}

/// Stands before every read of a project. A private one is not found by anyone but its owner and the admin.
pub async fn open(State(app): State<App>, path: Segments, request: Request, next: Next) -> Result {
    let (parts, body) = request.into_parts();
    let who = principal(&parts.headers, &app).await?;
    let named = form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes())
        .find(|pair| pair.0 == "revision");
    let parse = |text: &str| {
        text.parse::<std::num::NonZeroU128>()
            .map_err(|_| ApiError::parameter("revision", format!("`{text}` is not a whole number above 0")))
    };
    let number = named
        .map(|pair| parse(&pair.1))
        .transpose()?
        .map(|number| i32::try_from(number.get()).unwrap_or(i32::MAX));
    let (store, id) = (&app.pipeline.store, path.get("project"));
    let visible = |head: Option<Head>| head.filter(|head| head.is_visible_to(&who));
    let mut lookup = pin!(store.head(id, number));
    // The answer is begun from the head that was seen last, so that the two round trips overlap.
    let head = match visible(store.likely_head(id, number)) {
        None => lookup.await?,
        Some(likely) => {
            let request = Request::from_parts(parts.clone(), Body::empty());
            let mut early = pin!(answer(&app, &likely, number, &path, request, next.clone()));
            match select(&mut lookup, &mut early).await {
                Either::Left((head, _)) => match head? {
                    Some(head) if head == likely => return early.await,
                    other => other,
                },
                Either::Right((response, _)) => match lookup.await? {
                    Some(head) if head == likely => return response,
                    other => other,
                },
            }
        }
    };
    let head = visible(head).ok_or_else(|| ApiError::not_found("project", id))?;
    Box::pin(answer(&app, &head, number, &path, Request::from_parts(parts, body), next)).await
}

async fn answer(
    app: &App,
    head: &Head,
    number: Option<i32>,
    path: &Segments,
    request: Request,
    next: Next,
) -> Result {
    let (mut parts, body) = request.into_parts();
    let revision =
        head.revision.ok_or_else(|| ApiError::not_found("revision", &number.unwrap_or(0).to_string()))?;
    let tag = etag(revision, head.private);
    let caching = match (head.private, number) {
        (false, Some(_)) => "public, max-age=2592000, immutable",
        (false, None) => "no-cache",
        (true, Some(_)) => "private, max-age=2592000, immutable",
        (true, None) => "private, no-cache",
    };
    let mut response = if tags(&parts.headers, header::IF_NONE_MATCH).any(|known| known == tag) {
        StatusCode::NOT_MODIFIED.into_response()
    } else {
        let (view, base) = (app.pipeline.store.view(revision).await?, Base::of(&parts, app));
        parts.extensions.insert(Arc::new(Opened {
            app: app.clone(),
            head: head.clone(),
            view,
            base,
            path: path.clone(),
            is_pinned: number.is_some(),
        }));
        next.run(Request::from_parts(parts, body)).await
    };
    if response.status().as_u16() < 400 {
        let headers = response.headers_mut();
        headers.extend(HeaderValue::try_from(tag).map(|tag| (header::ETAG, tag)));
        headers.insert(header::CACHE_CONTROL, HeaderValue::from_static(caching));
        headers.extend(
            caching.starts_with("private").then(|| (header::VARY, HeaderValue::from_static("authorization"))),
        );
    }
    Ok(response)
}
