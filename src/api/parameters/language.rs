//! The language of captions and of the messages of findings.

use axum::http::Uri;
use serde_json::json;

use super::parameter::Parameter;
use super::query_string::QueryString;
use super::{FromQuery, QueryReader};
use crate::format::OutputFormat;
use crate::model::language::Language;

pub const LANGUAGE: Parameter<Language> = Parameter {
    name: "lang",
    description: "The language of a drawing's captions, and of the messages of findings",
    schema: || json!({ "type": "string", "enum": ["en", "zh"] }),
    parse: str::parse,
};

/// For the routes of uploads, whose parameters are checked after the sender's token is.
pub fn requested_language(uri: &Uri) -> Language {
    let query = QueryString::decode(uri.query().unwrap_or_default()).unwrap_or_default();
    query.get(LANGUAGE.name).and_then(|tag| tag.parse().ok()).unwrap_or_default()
}

/// All the parameters of a route that gives findings as JSON.
pub struct LanguageParams {
    pub language: Language,
}

impl FromQuery for LanguageParams {
    fn read(query: &mut QueryReader) -> Self {
        query.format(&[OutputFormat::Json]);
        Self { language: query.optional(&LANGUAGE).unwrap_or_default() }
    }
}
