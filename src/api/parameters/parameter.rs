//! The declaration of one query parameter.

use std::fmt::Display;

use serde_json::Value;

use super::schema;
use crate::api::problem::ApiError;

/// Turns a parameter's text into its value. The error says what is wrong with the text.
type ParseFn<T> = fn(&str) -> Result<T, String>;

pub struct Parameter<T> {
    pub name: &'static str,
    /// For OpenAPI.
    pub description: &'static str,
    /// Gives the JSON Schema for OpenAPI.
    pub schema: fn() -> Value,
    pub parse: ParseFn<T>,
}

impl<T> Parameter<T> {
    /// The 400 for a value that cannot be used.
    pub fn error(&self, cause: impl Display) -> ApiError {
        ApiError::parameter(self.name, cause)
    }

    /// Parses one value of this parameter.
    pub fn value_of(&self, text: &str) -> Result<T, ApiError> {
        (self.parse)(text).map_err(|cause| self.error(cause))
    }

    /// The same parameter, for a route that reads it as another type.
    pub const fn with_parser<U>(&self, parse: ParseFn<U>) -> Parameter<U> {
        Parameter { name: self.name, description: self.description, schema: self.schema, parse }
    }

    /// The same name, for a route that allows it with any value and does nothing with it.
    pub const fn ignored(&self) -> Parameter<()> {
        Parameter {
            name: self.name,
            description: "Ignored. GIS clients send it",
            schema: schema::text,
            parse: |_| Ok(()),
        }
    }
}
