//! The variable parts of a request's path.

use axum::extract::{FromRequestParts, RawPathParams};
use axum::http::request::Parts;

use crate::api::problem::{ApiError, Result};

/// Decoded, by their names in the route.
#[derive(Clone)]
pub struct PathParams {
    names_and_values: Vec<(String, String)>,
}

impl PathParams {
    /// Each name and its value, in the order of the path.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.names_and_values.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// Empty if the route has no such part.
    pub fn get(&self, wanted: &str) -> &str {
        for (name, value) in &self.names_and_values {
            if name == wanted {
                return value;
            }
        }
        ""
    }
}

impl<S: Send + Sync> FromRequestParts<S> for PathParams {
    type Rejection = ApiError;

    /// Nothing that is stored has an id that is not UTF-8 or that holds U+0000.
    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let Ok(raw) = RawPathParams::from_request_parts(parts, state).await else {
            return Err(ApiError::not_found("route", parts.uri.path()));
        };
        let mut names_and_values = Vec::new();
        for (name, value) in &raw {
            if value.contains('\0') {
                return Err(ApiError::not_found("route", parts.uri.path()));
            }
            names_and_values.push((name.to_owned(), value.to_owned()));
        }
        Ok(Self { names_and_values })
    }
}
