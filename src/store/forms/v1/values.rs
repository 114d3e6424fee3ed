//! The forms of values: a field's as plain JSON, and a coverage column's as eight bytes each.

use serde::{Serialize, Serializer};
use serde_json::Value as Json;

use crate::model::coverage::Values;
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

/// The columns `data` and `categories` of a row in `coverages`.
pub struct EncodedValues {
    /// Eight little-endian bytes for each value.
    pub data: Vec<u8>,
    /// A JSON array of texts. None if there are no categories.
    pub categories: Option<String>,
}

pub fn encode_values(values: &Values) -> EncodedValues {
    let Values { words, categories } = values;
    let words: Vec<[u8; 8]> = words.iter().map(|word| word.to_le_bytes()).collect();
    let categories = if categories.is_empty() { None } else { Some(write_json(categories)) };
    EncodedValues { data: words.into_flattened(), categories }
}

pub fn decode_values(data: &[u8], categories: Option<&str>) -> Result<Values, FormError> {
    let (words, _) = data.as_chunks();
    let words = words.iter().map(|bytes| u64::from_le_bytes(*bytes)).collect();
    let categories = match categories {
        Some(text) => parse_json(text)?,
        None => Vec::new(),
    };
    Ok(Values { words, categories })
}
