//! Values that are written as one text: plain values and ranges.

use crate::filter::{parse_boolean, time};
use crate::format::output::numbers_text;
use crate::format::xml::numbers;
use crate::model::field::{FieldKind, Value};

/// A plain value or a range, if the text is one of that kind. Empty text is null.
pub fn parse(kind: FieldKind, text: &str) -> Option<Value> {
    if text.is_empty() {
        return Some(Value::Null);
    }
    match kind {
        FieldKind::Text | FieldKind::Category => Some(Value::Text(text.into())),
        FieldKind::Count => numbers::integer(text).map(Value::Integer),
        FieldKind::Quantity => parse_quantity(text),
        FieldKind::Boolean => parse_boolean(text).map(Value::Boolean),
        FieldKind::Time => parse_time(text),
        _ => parse_range(kind.range_of()?, text),
    }
}

/// A `Value::Number` is finite, so any other number is kept as its text.
fn parse_quantity(text: &str) -> Option<Value> {
    let number = numbers::number(text)?;
    if number.is_finite() { Some(Value::Number(number)) } else { Some(Value::Text(numbers_text(&[number]))) }
}

/// A time may also be a number of its unit, such as millions of years.
fn parse_time(text: &str) -> Option<Value> {
    if let Some(time) = time::normalize(text) {
        return Some(Value::Text(time));
    }
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    if is_number { Some(Value::Text(text.into())) } else { None }
}

fn parse_range(end_kind: FieldKind, text: &str) -> Option<Value> {
    let mut words = text.split_whitespace();
    let low = parse(end_kind, words.next()?)?;
    let high = parse(end_kind, words.next()?)?;
    if words.next().is_some() {
        return None;
    }
    Some(Value::List(vec![low, high]))
}

/// The kind of component that is valid around a value, which may not be of its field's declared kind.
pub fn kind_for(declared: FieldKind, value: &Value) -> FieldKind {
    match value {
        Value::Number(_) => FieldKind::Quantity,
        Value::Text(_) if matches!(declared, FieldKind::Text | FieldKind::Category) => declared,
        Value::Text(text) if parse(declared, text).is_none() => FieldKind::Text,
        _ => declared,
    }
}

/// A value as the text of a `swe:value`.
pub fn spell(value: &Value) -> String {
    match value {
        Value::Null | Value::Record(_) => String::new(),
        Value::Boolean(value) => value.to_string(),
        Value::Integer(value) => value.to_string(),
        Value::Number(value) => numbers_text(&[*value]),
        Value::Text(text) => text.clone(),
        Value::List(items) => items.iter().map(spell).collect::<Vec<_>>().join(" "),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_has_exactly_two_ends() {
        let ends = Value::List(vec![Value::Integer(1), Value::Integer(5)]);
        assert_eq!(parse(FieldKind::CountRange, " 1\n5"), Some(ends));
        for text in ["1", "1 5 9", "1 x", " "] {
            assert_eq!(parse(FieldKind::CountRange, text), None);
        }
    }
}
