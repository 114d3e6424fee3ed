//! The parameters that select features, and name reference systems.

use serde_json::json;

use super::parameter::Parameter;
use super::reader::QueryReader;
use super::{Choice, FromQuery, parse, schema};
use crate::api::problem::ApiError;
use crate::filter::{Expr, cql2_json, cql2_text, time};
use crate::geometry::crs::Crs;

const MICROSECONDS_PER_DAY: i64 = 86_400_000_000;

pub const CRS: Parameter<Crs> = Parameter {
    name: "crs",
    description: "The system of the answer: an OGC URI, `EPSG:4527` or `native`. \
                  EPSG systems have EPSG's axis order",
    schema: schema::text,
    parse: parse::crs,
};

/// Stays as text, since an id may have a comma in it.
pub const COLLECTION: Parameter<String> = Parameter {
    name: "collection",
    description: "Only these collections",
    schema: || schema::texts(1),
    parse: parse::text,
};

pub const BBOX: Parameter<Vec<f64>> = Parameter {
    name: "bbox",
    description: "Only what meets this box: 4 numbers, or 6 with heights",
    schema: || json!({ "type": "array", "items": schema::number(), "minItems": 4, "maxItems": 6 }),
    parse: parse::numbers,
};

pub const BBOX_CRS: Parameter<Crs> = Parameter {
    name: "bbox-crs",
    description: "The system of `bbox`. \
                  The default is CRS84, or `native` in a project with no reference system",
    schema: schema::text,
    parse: parse::crs,
};

pub const CLIP: Parameter<bool> = Parameter {
    name: "clip",
    description: "Gives only the part of each feature that lies in `bbox`",
    schema: || json!({ "type": "boolean" }),
    parse: parse::boolean,
};

#[derive(Default)]
pub struct BboxParams {
    pub numbers: Option<Vec<f64>>,
    pub crs: Option<Crs>,
}

impl FromQuery for BboxParams {
    fn read(query: &mut QueryReader) -> Self {
        Self { numbers: query.optional(&BBOX), crs: query.optional(&BBOX_CRS) }
    }
}

pub const FILTER: Parameter<String> =
    Parameter { name: "filter", description: "A CQL2 filter", schema: schema::text, parse: parse::text };

const FILTER_LANG: Parameter<FilterLanguage> = Parameter {
    name: "filter-lang",
    description: "The language of `filter`",
    schema: schema::choice::<FilterLanguage>,
    parse: parse::choice,
};

pub const FILTER_CRS: Parameter<Crs> = Parameter {
    name: "filter-crs",
    description: "The system of the boxes and points in `filter`, with the same default as `bbox-crs`",
    schema: schema::text,
    parse: parse::crs,
};

#[derive(Clone, Copy)]
enum FilterLanguage {
    Text,
    Json,
}

impl Choice for FilterLanguage {
    const CHOICES: &[(&str, Self)] = &[("cql2-text", Self::Text), ("cql2-json", Self::Json)];
}

pub struct FilterParams {
    text: Option<String>,
    language: Option<FilterLanguage>,
    pub crs: Option<Crs>,
}

impl FromQuery for FilterParams {
    fn read(query: &mut QueryReader) -> Self {
        Self {
            text: query.optional(&FILTER),
            language: query.optional(&FILTER_LANG),
            crs: query.optional(&FILTER_CRS),
        }
    }
}

impl FilterParams {
    pub fn has_filter(&self) -> bool {
        self.text.is_some()
    }

    /// The filter, not yet bound to a class. With no `filter-lang`, its first character tells the language.
    pub fn expression(&self) -> Result<Option<Expr>, ApiError> {
        let Some(text) = &self.text else { return Ok(None) };
        let parsed = match self.language {
            Some(FilterLanguage::Json) => cql2_json::parse(text),
            None if text.trim_start().starts_with('{') => cql2_json::parse(text),
            Some(FilterLanguage::Text) | None => cql2_text::parse(text),
        };
        parsed.map(Some).map_err(|cause| FILTER.error(cause))
    }
}

pub const DATETIME: Parameter<TimeInterval> = Parameter {
    name: "datetime",
    description: "A time, a date or an interval `from/to`, for the class's first Time field",
    schema: schema::text,
    parse: parse_interval,
};

/// In microseconds since 1970, with both ends included. None is an open end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeInterval {
    pub start: Option<i64>,
    pub end: Option<i64>,
}

fn parse_interval(text: &str) -> Result<TimeInterval, String> {
    // An unescaped plus sign arrives as a space.
    let text = if text.contains('T') { text.replace(' ', "+") } else { text.to_owned() };
    let Some((from, to)) = text.split_once('/') else {
        return Ok(TimeInterval { start: Some(first_instant(&text)?), end: Some(last_instant(&text)?) });
    };
    let is_open = |end: &str| matches!(end, "" | "..");
    let start = if is_open(from) { None } else { Some(first_instant(from)?) };
    let end = if is_open(to) { None } else { Some(last_instant(to)?) };
    if let Some(start) = start
        && let Some(end) = end
        && start > end
    {
        return Err("the interval ends before it starts".into());
    }
    Ok(TimeInterval { start, end })
}

fn first_instant(text: &str) -> Result<i64, String> {
    time::instant(text).ok_or_else(|| format!("`{text}` is not a date or time such as 2024-01-31T12:00:00Z"))
}

/// A date with no time lasts until the end of its day.
fn last_instant(text: &str) -> Result<i64, String> {
    let instant = first_instant(text)?;
    let has_time = text.contains(['T', 't', ' ']);
    Ok(if has_time { instant } else { instant + MICROSECONDS_PER_DAY - 1 })
}
