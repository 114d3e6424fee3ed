//! The parsers that most parameters have. An error is the cause that the 400 gives.

use std::str::FromStr;

use super::Choice;
use crate::geometry::crs::Crs;

pub fn text(text: &str) -> Result<String, String> {
    Ok(text.to_owned())
}

/// `expected` says what the value must be, such as "a whole number".
pub fn value<T: FromStr>(text: &str, expected: &str) -> Result<T, String> {
    text.trim().parse().map_err(|_| format!("`{text}` is not {expected}"))
}

/// Finite numbers with commas between them.
pub fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let mut numbers = Vec::new();
    for word in text.split(',') {
        match word.trim().parse::<f64>() {
            Ok(number) if number.is_finite() => numbers.push(number),
            _ => return Err(format!("`{word}` is not a number")),
        }
    }
    Ok(numbers)
}

pub fn number(text: &str) -> Result<f64, String> {
    match numbers(text)?[..] {
        [number] => Ok(number),
        _ => Err("it takes one number".into()),
    }
}

pub fn crs(text: &str) -> Result<Crs, String> {
    Crs::from_str(text).map_err(|cause| cause.to_string())
}

/// Case does not matter.
pub fn choice<T: Choice>(text: &str) -> Result<T, String> {
    for &(name, value) in T::CHOICES {
        if name.eq_ignore_ascii_case(text) {
            return Ok(value);
        }
    }
    let names: Vec<&str> = T::CHOICES.iter().map(|&(name, _)| name).collect();
    Err(not_one_of(text, &names))
}

pub fn boolean(text: &str) -> Result<bool, String> {
    choice(text)
}

impl Choice for bool {
    const CHOICES: &[(&str, Self)] = &[("true", true), ("false", false), ("1", true), ("0", false)];
}

pub(super) fn not_one_of(text: &str, names: &[&str]) -> String {
    format!("`{text}` is not one of {}", names.join(", "))
}
