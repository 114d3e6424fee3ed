//! The forms of values: a field's as plain JSON, and a coverage column's as eight bytes each.

use serde::{Serialize, Serializer};
use serde_json::Value as Json;

use crate::model::field::Value;
use crate::store::forms::{FormError, parse_json, write_json};

/// Writes a field's value without copying it.
pub struct ValueForm<'a>(pub &'a Value);

impl Serialize for ValueForm<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(value) = self;
        match value {
            Value::Null => serializer.serialize_unit(),
            Value::Boolean(value) => serializer.serialize_bool(*value),
            Value::Integer(value) => serializer.serialize_i64(*value),
            Value::Number(value) => serializer.serialize_f64(*value),
            Value::Text(text) => serializer.serialize_str(text),
            Value::List(items) => serializer.collect_seq(items.iter().map(ValueForm)),
            Value::Record(members) => {
                serializer.collect_map(members.iter().map(|(name, value)| (name, ValueForm(value))))
            }
        }
    }
}

/// Reads what [`ValueForm`] wrote.
pub fn value_from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(value) => Value::Boolean(value),
        Json::Number(number) => match number.as_i64() {
            Some(integer) => Value::Integer(integer),
            None => number.as_f64().map_or(Value::Null, Value::Number),
        },
        Json::String(text) => Value::Text(text),
        Json::Array(items) => Value::List(items.into_iter().map(value_from_json).collect()),
        Json::Object(members) => {
            Value::Record(members.into_iter().map(|(name, json)| (name, value_from_json(json))).collect())
        }
    }
}

/// The `data` of a row in `coverages`.
#[derive(Debug, PartialEq)]
pub enum ColumnData {
    Whole(Vec<u64>),
    Paged(PageLayout),
}

/// How the words of a long column lie in `value_pages`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PageLayout {
    /// How many words each page but the last has.
    pub page_len: u32,
    pub word_count: u64,
}

impl PageLayout {
    /// Twelve bytes, a size that no list of words has.
    pub fn encode(self) -> Vec<u8> {
        [&self.word_count.to_le_bytes()[..], &self.page_len.to_le_bytes()].concat()
    }
}

/// Appends eight little-endian bytes for each word.
pub fn encode_words(words: &[u64], bytes: &mut Vec<u8>) {
    bytes.reserve(size_of_val(words));
    for word in words {
        bytes.extend_from_slice(&word.to_le_bytes());
    }
}

pub fn decode_words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word))
}

pub fn decode_column_data(data: &[u8]) -> Result<ColumnData, FormError> {
    match data.as_chunks() {
        (_, []) => Ok(ColumnData::Whole(decode_words(data).collect())),
        (&[count], &[a, b, c, d]) if [a, b, c, d] != [0; 4] => {
            let page_len = u32::from_le_bytes([a, b, c, d]);
            Ok(ColumnData::Paged(PageLayout { page_len, word_count: u64::from_le_bytes(count) }))
        }
        _ => Err(FormError::Values),
    }
}

/// A JSON array of texts. None if there are no categories.
pub fn encode_categories(categories: &[String]) -> Option<String> {
    if categories.is_empty() { None } else { Some(write_json(&categories)) }
}

pub fn decode_categories(text: Option<&str>) -> Result<Vec<String>, FormError> {
    match text {
        Some(text) => Ok(parse_json(text)?),
        None => Ok(Vec::new()),
    }
}
