//! Hands a route the values that it asks for, and records what it asked for.

use serde_json::{Value, json};
use utoipa::openapi::path;

use super::parameter::Parameter;
use super::query_string::{QueryPair, QueryString};
use super::{parse, schema};
use crate::api::problem::{ApiError, Result};
use crate::format::OutputFormat;

const FORMAT: &str = "f";

#[derive(Clone, Copy, PartialEq)]
enum Usage {
    Optional,
    Required,
    /// Optional, and left among the `FIELD=value` pairs.
    UnlessField,
    /// Stands for every name that is not a parameter's.
    AnyOtherName,
}

/// A parameter that the route takes.
struct DeclaredParameter {
    name: &'static str,
    description: &'static str,
    schema: fn() -> Value,
    usage: Usage,
}

const FIELD_VALUES: DeclaredParameter = DeclaredParameter {
    name: "FIELD",
    description: "Only features whose field of this name has this value; an empty value finds nulls",
    schema: || json!({ "type": "object", "additionalProperties": true }),
    usage: Usage::AnyOtherName,
};

/// Reading does not stop at a bad value, so that every parameter of the route gets declared. The first error
/// is kept, and the request is refused with it at the end.
pub struct QueryReader {
    query: QueryString,
    declared: Vec<DeclaredParameter>,
    /// The values of `f`. Empty if the route has no such parameter.
    format_names: Vec<&'static str>,
    first_error: Option<ApiError>,
}

impl QueryReader {
    pub(super) fn new(query: QueryString) -> Self {
        Self { query, declared: Vec::new(), format_names: Vec::new(), first_error: None }
    }

    pub fn optional<T>(&mut self, parameter: &Parameter<T>) -> Option<T> {
        self.declare(parameter, Usage::Optional);
        self.value(parameter)
    }

    /// The default is only a placeholder, in a request that will be refused.
    pub fn required<T: Default>(&mut self, parameter: &Parameter<T>) -> T {
        self.declare(parameter, Usage::Required);
        if self.query.get(parameter.name).is_none() {
            self.fail(parameter.error("it is required"));
        }
        self.value(parameter).unwrap_or_default()
    }

    /// Allows and documents a parameter that is ignored, or that is read before the handler runs.
    pub fn accept<T>(&mut self, parameter: &Parameter<T>) {
        self.declare(parameter, Usage::Optional);
    }

    /// Documents a parameter that gives way to a field of its name. Only the handler knows the fields, so it
    /// finds the parameter among [`Self::field_values`].
    pub fn accept_unless_field<T>(&mut self, parameter: &Parameter<T>) {
        self.declare(parameter, Usage::UnlessField);
    }

    /// The format that `f` names, or else the first that is offered.
    pub fn format<F: Copy + Into<OutputFormat>>(&mut self, offered: &[F]) -> F {
        self.named_format(offered).unwrap_or(offered[0])
    }

    /// None if the request has no `f`.
    pub fn named_format<F: Copy + Into<OutputFormat>>(&mut self, offered: &[F]) -> Option<F> {
        self.format_names = offered.iter().map(|&format| format.into().name()).collect();
        let name = self.query.get(FORMAT)?;
        let found = offered.iter().copied().find(|&format| format.into().has_name(name));
        if found.is_none() {
            self.fail(ApiError::parameter(FORMAT, parse::not_one_of(name, &self.format_names)));
        }
        found
    }

    /// Takes every pair that is not a parameter as `FIELD=value`. Call it after reading all the others.
    pub fn field_values(&mut self) -> Vec<QueryPair> {
        self.declared.push(FIELD_VALUES);
        self.query.pairs.iter().filter(|pair| !self.is_parameter(&pair.name)).cloned().collect()
    }

    fn declare<T>(&mut self, parameter: &Parameter<T>, usage: Usage) {
        let &Parameter { name, description, schema, .. } = parameter;
        if self.query.is_repeated(name) && schema()["type"] == "array" {
            self.query.join_repeats(name);
        }
        self.declared.push(DeclaredParameter { name, description, schema, usage });
    }

    fn value<T>(&mut self, parameter: &Parameter<T>) -> Option<T> {
        let text = self.query.get(parameter.name)?;
        match parameter.value_of(text) {
            Ok(value) => Some(value),
            Err(error) => {
                self.fail(error);
                None
            }
        }
    }

    fn fail(&mut self, error: ApiError) {
        self.first_error.get_or_insert(error);
    }

    fn is_parameter(&self, name: &str) -> bool {
        if name == FORMAT {
            return !self.format_names.is_empty();
        }
        let is_read_here = |usage| matches!(usage, Usage::Optional | Usage::Required);
        self.declared.iter().any(|declared| declared.name == name && is_read_here(declared.usage))
    }

    /// Refuses unknown and repeated names before any bad value. Gives back the query, with the route's
    /// parameters before any `FIELD=value`.
    pub(super) fn finish(mut self) -> Result<QueryString> {
        let takes_fields = self.declared.iter().any(|declared| declared.usage == Usage::AnyOtherName);
        let mut checked = QueryString::default();
        let mut field_values = Vec::new();
        for pair in std::mem::take(&mut self.query.pairs) {
            if self.is_parameter(&pair.name) {
                if checked.get(&pair.name).is_some_and(|first| first != pair.value) {
                    return Err(ApiError::parameter(&pair.name, "it is given twice"));
                }
                checked.pairs.push(pair);
            } else if takes_fields {
                field_values.push(pair);
            } else {
                return Err(self.unknown(&pair.name));
            }
        }
        if let Some(error) = self.first_error {
            return Err(error);
        }
        checked.pairs.append(&mut field_values);
        Ok(checked)
    }

    fn unknown(&self, name: &str) -> ApiError {
        let mut known: Vec<&str> = self.declared.iter().map(|declared| declared.name).collect();
        if !self.format_names.is_empty() {
            known.push(FORMAT);
        }
        ApiError::parameter(name, format!("this route has no such parameter (it has: {})", known.join(", ")))
    }

    pub(super) fn to_openapi(&self) -> Vec<path::Parameter> {
        let mut entries = Vec::new();
        for declared in &self.declared {
            let schema = (declared.schema)();
            entries.push(openapi_entry(declared.name, declared.description, &schema, declared.usage));
        }
        if !self.format_names.is_empty() {
            let schema = schema::one_of(&self.format_names);
            entries.push(openapi_entry(FORMAT, "The format of the answer", &schema, Usage::Optional));
        }
        entries
    }
}

fn openapi_entry(name: &str, description: &str, schema: &Value, usage: Usage) -> path::Parameter {
    let entry = json!({
        "name": name,
        "in": "query",
        "description": description,
        "required": usage == Usage::Required,
        "schema": schema,
        "style": "form",
        "explode": usage == Usage::AnyOtherName,
    });
    serde_json::from_value(entry).expect("a parameter is declared with a valid schema")
}

impl QueryString {
    /// The same query, in another format.
    pub fn with_format(mut self, format: OutputFormat) -> Self {
        self.set(FORMAT, format.name());
        self
    }

    pub fn without<T>(mut self, parameter: &Parameter<T>) -> Self {
        self.remove(parameter.name);
        self
    }
}
