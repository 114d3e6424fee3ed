//! The parameters of a list that comes in pages.

use std::num::NonZeroU128;

use serde_json::json;

use super::parameter::Parameter;
use super::query_string::QueryString;
use super::reader::QueryReader;
use super::revision::REVISION;
use super::{FromQuery, parse, schema};
use crate::store::RevisionNumber;

pub const DEFAULT_LIMIT: usize = 100;
const MAX_LIMIT: usize = 10_000;
const MAX_OFFSET: u64 = u32::MAX as u64;
/// A cursor is compared with an `integer` column.
const MAX_CURSOR: u32 = i32::MAX as u32;

pub const LIMIT: Parameter<usize> = Parameter {
    name: "limit",
    description: "How many to give; more than 10,000 counts as 10,000",
    schema: || json!({ "type": "integer", "minimum": 1, "maximum": MAX_LIMIT, "default": DEFAULT_LIMIT }),
    parse: |text| {
        let limit: NonZeroU128 = parse::value(text, "a whole number above 0")?;
        Ok(limit.get().min(MAX_LIMIT as u128) as usize)
    },
};

pub const OFFSET: Parameter<u64> = Parameter {
    name: "offset",
    description: "How many matches to pass over",
    schema: schema::whole_number,
    parse: |text| {
        let offset: u128 = parse::value(text, "a whole number, 0 or more")?;
        Ok(offset.min(MAX_OFFSET.into()) as u64)
    },
};

pub const CURSOR: Parameter<u32> = Parameter {
    name: "cursor",
    description: "Where to go on from, as the `next` link gives it",
    schema: schema::text,
    parse: |text| {
        let cursor: u32 = parse::value(text, "a cursor from a `next` link")?;
        Ok(cursor.min(MAX_CURSOR))
    },
};

pub struct Paging {
    pub limit: usize,
    pub offset: u64,
    pub cursor: u32,
}

impl FromQuery for Paging {
    fn read(query: &mut QueryReader) -> Self {
        Self {
            limit: query.optional(&LIMIT).unwrap_or(DEFAULT_LIMIT),
            offset: query.optional(&OFFSET).unwrap_or(0),
            cursor: query.optional(&CURSOR).unwrap_or(0),
        }
    }
}

impl QueryString {
    /// The query for the page at a cursor. Naming the revision keeps a new upload from shifting the pages.
    pub fn for_next_page(&self, cursor: &str, revision: Option<RevisionNumber>) -> String {
        let mut next = self.clone().without(&OFFSET).without(&REVISION);
        if let Some(number) = revision {
            next.set(REVISION.name, &number.to_string());
        }
        next.set(CURSOR.name, cursor);
        next.encode()
    }
}
