//! SHIM: use `api::parameters`. This whole file goes with its last user.

use std::marker::PhantomData;
use std::str::FromStr;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use serde_json::{Value, json};
use utoipa::openapi::path::Parameter;

use super::problem::{ApiError, Result};

const DEFAULT_LIMIT: usize = 100;
const MOST_LIMIT: usize = 10_000;

pub trait Accepts {
    /// A name may have a `#` and a word after it, to pick one of several descriptions.
    const NAMES: &[&str];
    /// The values of `f`. The first is the default.
    const FORMATS: &[&str];
}

/// In `NAMES`: any other parameter is a field's name.
pub const FIELDS: &str = "FIELD";

macro_rules! parameters {
    ($name:ident, [$($format:literal),*], $names:expr) => {
        pub struct $name;

        impl $crate::api::params::Accepts for $name {
            const NAMES: &[&str] = &$names;
            const FORMATS: &[&str] = &[$($format),*];
        }

        impl utoipa::IntoParams for $name {
            fn into_params(_: impl Fn() -> Option<utoipa::openapi::path::ParameterIn>) -> Vec<utoipa::openapi::path::Parameter> {
                $crate::api::params::describe::<Self>()
            }
        }
    };
}
pub(super) use parameters;

parameters!(Plain, ["json"], ["revision"]);

fn entry(name: &str) -> (Value, &'static str) {
    let (text, number) = (json!({ "type": "string" }), json!({ "type": "number" }));
    let whole = |least: u32| json!({ "type": "integer", "minimum": least });
    let one_of = |values: &[&str]| json!({ "type": "string", "enum": values });
    let list = |items: &Value, least: u32| json!({ "type": "array", "items": items, "minItems": least });
    match name {
        "revision" => (whole(1), "An earlier revision of the project"),
        "limit" => (
            json!({ "type": "integer", "minimum": 1, "maximum": MOST_LIMIT, "default": DEFAULT_LIMIT }),
            "How many to give; more than 10,000 counts as 10,000",
        ),
        "offset" => (whole(0), "How many matches to pass over"),
        "cursor" => (text, "Where to go on from, as the `next` link gives it"),
        "bbox" => (
            json!({ "type": "array", "items": number, "minItems": 4, "maxItems": 6 }),
            "Only what meets this box: 4 numbers, or 6 with heights",
        ),
        "bbox#projects" => (list(&number, 4), "Only projects in this box of longitudes and latitudes"),
        "bbox-crs" => (
            text,
            "The system of `bbox`. The default is CRS84, or `native` in a project with no reference system",
        ),
        "crs" => (
            text,
            "The system of the answer: an OGC URI, `EPSG:4527` or `native`. EPSG systems have EPSG's axis order",
        ),
        "crs#input" => (text, "The system of the coordinates that are given, and of those in the answer"),
        "crs#upload" => {
            (text, "The system of the deliverable's coordinates, whatever its files say; `native` for none")
        }
        "crs#ignored" | "limit#ignored" | "bbox#ignored" | "datetime#ignored" | "bbox-crs#ignored" => {
            (text, "Ignored. GIS clients send it")
        }
        "filter" => (text, "A CQL2 filter"),
        "filter-lang" => (one_of(&["cql2-text", "cql2-json"]), "The language of `filter`"),
        "filter-crs" => {
            (text, "The system of the boxes and points in `filter`, with the same default as `bbox-crs`")
        }
        "datetime" => (text, "A time, a date or an interval `from/to`, for the class's first Time field"),
        "properties" => (list(&text, 0), "The fields to give"),
        "sortby" => (list(&text, 1), "Fields to sort by; `-` before one for descending order"),
        "geometry" => {
            (one_of(&["full", "bbox", "none"]), "The whole shape, the footprint of its envelope, or nothing")
        }
        "geometry#document" => {
            (one_of(&["text", "wkb"]), "Whether shapes that have a WKB form are embedded in it")
        }
        "field" => (text, "For GLB: a property field to colour by"),
        "field#values" => (text, "One of the coverage's fields. With `f=bin` the default is the first"),
        "range" => (list(&number, 2), "For GLB: the values at the two ends of the colour ramp of `field`"),
        "flavor" => (one_of(&["geo3dml", "iso"]), "The standard's own type codes, or plain ISO WKB Z"),
        "name" => (text, "Which of the feature's geometries, by name"),
        "lod" => (whole(0), "Which of the feature's geometries, by level of detail"),
        "version" => {
            (one_of(&["1.0", "2024"]), "The version of the standard. The default is the project's own")
        }
        "collection" => (list(&text, 1), "Only these collections"),
        "map" => (text, "Only what this map shows, in its colours"),
        "type" => (text, "Only relations of this type, such as BoundaryRelation"),
        "source" => (text, "Only relations from the feature with this id"),
        "target" => (text, "Only relations to the feature with this id"),
        "feature" => (text, "Only relations from or to the feature with this id"),
        "from" => (whole(0), "The revision to compare with. The default is the one before"),
        "q" => (text, "Words that the id, the name, the description or a model's name must have"),
        "strict" => (json!({ "type": "boolean" }), "Whether warnings refuse the upload too"),
        "visibility" => {
            (one_of(&["public", "private"]), "Who may read the project. The default leaves it as it is")
        }
        "root" => (text, "Which project file to read, if there are several"),
        "x" | "y" => (number, "A coordinate of the point"),
        "z" => (number, "The height of a level cut"),
        "line" => (list(&number, 4), "The points of the line: x1,y1,x2,y2 and so on"),
        "exaggeration" => (
            json!({ "type": "number", "minimum": 0.01, "maximum": 1000 }),
            "For SVG: how much heights are stretched",
        ),
        _ => (
            json!({ "type": "object", "additionalProperties": true }),
            "Only features whose field of this name has this value; an empty value finds nulls",
        ),
    }
}

pub fn describe<A: Accepts>() -> Vec<Parameter> {
    let format = (!A::FORMATS.is_empty())
        .then(|| ("f", (json!({ "type": "string", "enum": A::FORMATS }), "The format of the answer")));
    let parameter = |(name, (schema, description)): (&str, (Value, &str))| {
        let (name, required) = (bare(name), matches!(name, "x" | "y"));
        let parameter = json!({ "name": name, "in": "query", "description": description, "required": required, "schema": schema, "style": "form", "explode": name == FIELDS });
        serde_json::from_value(parameter).expect("the table above holds valid parameters")
    };
    A::NAMES.iter().map(|&name| (name, entry(name))).chain(format).map(parameter).collect()
}

fn bare(name: &str) -> &str {
    name.split('#').next().unwrap_or(name)
}

/// A request's parameters.
#[derive(Clone, Default)]
pub struct Values {
    known: Vec<(String, String)>,
    /// Those that can only be fields.
    pub fields: Vec<(String, String)>,
    pub format: &'static str,
}

pub struct Params<A>(pub Values, pub PhantomData<A>);

impl<A: Accepts, S: Sync> FromRequestParts<S> for Params<A> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Values::parse::<A>(parts.uri.query()).map(|values| Self(values, PhantomData))
    }
}

impl Values {
    pub fn parse<A: Accepts>(query: Option<&str>) -> Result<Self> {
        let mut values = Self { format: A::FORMATS.first().copied().unwrap_or_default(), ..Self::default() };
        let is_text = |pair: &&str| percent_encoding::percent_decode_str(pair).decode_utf8().is_ok();
        if let Some(pair) = query.unwrap_or_default().split('&').find(|pair| !is_text(pair)) {
            let name = percent_encoding::percent_decode_str(pair.split('=').next().unwrap_or(pair))
                .decode_utf8_lossy();
            return Err(ApiError::parameter(
                &name,
                "it is not percent-encoded UTF-8; write a percent sign as %25, or use curl's --data-urlencode",
            ));
        }
        for (name, value) in form_urlencoded::parse(query.unwrap_or_default().as_bytes()) {
            let is_known = name != FIELDS && A::NAMES.iter().any(|known| bare(known) == name)
                || name == "f" && !A::FORMATS.is_empty();
            if value.contains('\0') {
                return Err(ApiError::parameter(&name, "it holds the character U+0000"));
            } else if is_known && values.text(&name).is_some_and(|first| first != value) {
                return Err(ApiError::parameter(&name, "it is given twice"));
            } else if is_known {
                values.known.push((name.into(), value.into()));
            } else if A::NAMES.contains(&FIELDS) {
                values.fields.push((name.into(), value.into()));
            } else {
                let known: Vec<&str> =
                    A::NAMES.iter().map(|name| bare(name)).chain(A::FORMATS.first().map(|_| "f")).collect();
                return Err(ApiError::parameter(
                    &name,
                    format!("this route has no such parameter (it has: {})", known.join(", ")),
                ));
            }
        }
        if values.text("f").is_some_and(|format| format != "geojson" || values.format != "json") {
            values.format = values.choice("f", A::FORMATS)?.unwrap_or(values.format);
        }
        Ok(values)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.known.iter().find(|pair| pair.0 == name).map(|pair| pair.1.as_str())
    }

    /// `what` says what the value must be.
    pub fn get<T: FromStr>(&self, name: &str, what: &str) -> Result<Option<T>> {
        self.text(name)
            .map(|text| {
                text.trim().parse().map_err(|_| ApiError::parameter(name, format!("`{text}` is not {what}")))
            })
            .transpose()
    }

    pub fn choice(&self, name: &str, allowed: &[&'static str]) -> Result<Option<&'static str>> {
        let find = |text: &str| allowed.iter().copied().find(|known| known.eq_ignore_ascii_case(text));
        self.text(name)
            .map(|text| {
                find(text).ok_or_else(|| {
                    ApiError::parameter(name, format!("`{text}` is not one of {}", allowed.join(", ")))
                })
            })
            .transpose()
    }

    pub fn numbers(&self, name: &str) -> Result<Option<Vec<f64>>> {
        let number = |word: &str| {
            word.trim()
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
                .ok_or_else(|| ApiError::parameter(name, format!("`{word}` is not a number")))
        };
        self.text(name).map(|text| text.split(',').map(number).collect()).transpose()
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        let one = |numbers: Vec<f64>| {
            <[f64; 1]>::try_from(numbers)
                .map(|[number]| number)
                .map_err(|_| ApiError::parameter(name, "it takes one number"))
        };
        self.numbers(name)?.map(one).transpose()
    }

    pub fn limit(&self) -> Result<usize> {
        let limit: Option<std::num::NonZeroU128> = self.get("limit", "a whole number above 0")?;
        Ok(limit.map_or(DEFAULT_LIMIT, |limit| limit.get().min(MOST_LIMIT as u128) as usize))
    }

    pub fn offset(&self) -> Result<u64> {
        let offset: Option<u128> = self.get("offset", "a whole number, 0 or more")?;
        Ok(offset.unwrap_or(0).min(u32::MAX.into()) as u64)
    }

    pub fn cursor(&self) -> Result<u32> {
        Ok(self.get("cursor", "a cursor from a `next` link")?.unwrap_or(0).min(i32::MAX as u32))
    }

    /// The same query for another format, less the parameters that it does not take.
    pub fn query_in(&self, format: &str, dropped: &[&str]) -> String {
        let kept = self.known.iter().filter(|pair| pair.0 != "f" && !dropped.contains(&pair.0.as_str()));
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.extend_pairs(kept.chain(&self.fields)).append_pair("f", format).finish().replace('+', "%20")
    }

    /// The query for the page at a cursor. Naming the revision keeps a new upload from shifting the pages.
    pub fn next_query(&self, cursor: &str, revision: Option<i32>) -> String {
        let kept = self
            .known
            .iter()
            .filter(|pair| !matches!(pair.0.as_str(), "cursor" | "offset" | "revision"))
            .chain(&self.fields);
        let mut query = form_urlencoded::Serializer::new(String::new());
        query
            .extend_pairs(kept)
            .extend_pairs(revision.map(|number| ("revision", number.to_string())))
            .append_pair("cursor", cursor);
        query.finish().replace('+', "%20")
    }
}
