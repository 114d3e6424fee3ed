//! Query parameters, as typed structs behind one extractor.
//!
//! A [`Parameter`] is declared once, with its name, description, schema and parser. A route's struct reads
//! those that it takes in [`FromQuery::read`], which gives both the route's check and its OpenAPI entry.

mod language;
mod paging;
mod parameter;
pub mod parse;
mod query_string;
mod reader;
mod revision;
pub mod schema;
mod selection;

use std::ops::Deref;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use utoipa::openapi::path::{self, ParameterIn};

pub use language::{LANGUAGE, LanguageParams, requested_language};
pub use paging::{CURSOR, DEFAULT_LIMIT, LIMIT, OFFSET, Paging};
pub use parameter::Parameter;
pub use query_string::{QueryPair, QueryString};
pub use reader::QueryReader;
pub use revision::{REVISION, RevisionParams};
pub use selection::TimeInterval;
pub use selection::{
    BBOX, BBOX_CRS, BboxParams, CLIP, COLLECTION, CRS, DATETIME, FILTER, FILTER_CRS, FilterParams,
};

use super::problem::{ApiError, Result};

/// The parameters of a route, or a group of them that several routes embed.
pub trait FromQuery {
    /// Must ask the reader for the same parameters whatever their values, since the OpenAPI entry comes from
    /// reading an empty query. They are listed in the order of asking, but with `f` last.
    fn read(query: &mut QueryReader) -> Self;
}

/// The type of a parameter that has a closed set of values.
pub trait Choice: Copy + 'static {
    /// Each value, under its name in a query.
    const CHOICES: &[(&str, Self)];
}

/// Extracts a route's parameters, and refuses any that are unknown, repeated or malformed.
pub struct Parameters<P> {
    pub values: P,
    /// The query as it came, for links to other pages and formats.
    pub query: QueryString,
}

impl<P: FromQuery> Parameters<P> {
    pub fn parse(query: Option<&str>) -> Result<Self> {
        let mut reader = QueryReader::new(QueryString::decode(query.unwrap_or_default())?);
        let values = P::read(&mut reader);
        let query = reader.finish()?;
        Ok(Self { values, query })
    }
}

impl<P> Deref for Parameters<P> {
    type Target = P;

    fn deref(&self) -> &P {
        &self.values
    }
}

impl<P: FromQuery, S: Sync> FromRequestParts<S> for Parameters<P> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Self::parse(parts.uri.query())
    }
}

impl<P: FromQuery> utoipa::IntoParams for Parameters<P> {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<path::Parameter> {
        let mut reader = QueryReader::new(QueryString::default());
        P::read(&mut reader);
        reader.to_openapi()
    }
}

#[cfg(test)]
mod tests;
