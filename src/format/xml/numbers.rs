//! Parses numbers and lists of them, in the spellings that real files use.

use crate::geometry::mesh::NONE;

/// How far the full-width forms of a Chinese keyboard lie above their ASCII counterparts.
const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
/// A double holds every whole number below this exactly.
const MAX_EXACT_INTEGER: f64 = 9e15;
/// Any digit can be appended to a number below this without overflowing a `u32`.
const MAX_BEFORE_DIGIT: u32 = 400_000_000;

/// A number, which may be NaN or infinite. Takes Fortran's `1D+02` and the signs of Chinese keyboards.
pub fn number(token: &str) -> Option<f64> {
    if let Ok(value) = fast_float2::parse(token) {
        return Some(value);
    }
    let respelled: String = token.trim().chars().map(usual_spelling).collect();
    fast_float2::parse(respelled).ok()
}

fn usual_spelling(letter: char) -> char {
    match letter {
        '−' => '-',
        'D' | 'd' => 'e',
        '！'..='～' => char::from_u32(u32::from(letter) - FULL_WIDTH_OFFSET).unwrap_or(letter),
        _ => letter,
    }
}

pub fn finite(token: &str) -> Option<f64> {
    number(token).filter(|value| value.is_finite())
}

/// A whole number, which may be written as `3.0` or `3e2`.
pub fn integer(token: &str) -> Option<i64> {
    if let Ok(value) = token.parse() {
        return Some(value);
    }
    let value = finite(token)?;
    if value.fract() != 0.0 || value.abs() >= MAX_EXACT_INTEGER {
        return None;
    }
    Some(value as i64)
}

/// An index, with [`NONE`] for -1.
pub fn index(token: &str) -> Option<u32> {
    if let Ok(index) = token.parse() {
        return Some(index);
    }
    match integer(token)? {
        -1 => Some(NONE),
        value => value.try_into().ok(),
    }
}

/// Appends finite numbers. The error is the first word that is not one.
pub fn doubles<'a>(text: &'a str, into: &mut Vec<f64>) -> Result<(), &'a str> {
    // Usual spellings are parsed in one pass, without first looking for the end of each word.
    let mut rest = text.as_bytes().trim_ascii_start();
    while let Ok((value, length)) = fast_float2::parse_partial::<f64, _>(rest) {
        let ends_word = rest.get(length).is_none_or(u8::is_ascii_whitespace);
        if !value.is_finite() || !ends_word {
            break;
        }
        into.push(value);
        rest = rest[length..].trim_ascii_start();
    }
    for word in text[text.len() - rest.len()..].split_whitespace() {
        into.push(finite(word).ok_or(word)?);
    }
    Ok(())
}

/// Appends indexes. The error is the first word that is not one.
pub fn indexes<'a>(text: &'a str, into: &mut Vec<u32>) -> Result<(), &'a str> {
    let length_before = into.len();
    if append_plain_indexes(text, into) {
        return Ok(());
    }
    into.truncate(length_before);
    // A comma cannot be a decimal sign here, so it separates.
    for word in text.split(|letter: char| letter.is_whitespace() || letter == ',') {
        if !word.is_empty() {
            into.push(index(word).ok_or(word)?);
        }
    }
    Ok(())
}

/// The fast path, for digits and spaces. Returns false at anything else, and may have appended some by then.
#[inline]
fn append_plain_indexes(text: &str, into: &mut Vec<u32>) -> bool {
    let mut current = None;
    for byte in text.bytes() {
        let so_far = current.unwrap_or(0);
        if byte.is_ascii_digit() && so_far < MAX_BEFORE_DIGIT {
            current = Some(10 * so_far + u32::from(byte - b'0'));
        } else if byte != b' ' {
            return false;
        } else if let Some(index) = current.take() {
            into.push(index);
        }
    }
    if let Some(index) = current {
        into.push(index);
    }
    true
}

/// Exactly `N` finite numbers.
pub fn array<const N: usize>(text: &str) -> Option<[f64; N]> {
    list(text)?.try_into().ok()
}

/// Any count of finite numbers.
pub fn list(text: &str) -> Option<Vec<f64>> {
    let mut values = Vec::new();
    doubles(text, &mut values).ok()?;
    Some(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_may_change_spelling_halfway() {
        assert_eq!(list(" 1.5\n2D+02 −3 ４．５"), Some(vec![1.5, 200.0, -3.0, 4.5]));
        assert_eq!(doubles("1 2,5 3", &mut Vec::new()), Err("2,5"));
        assert_eq!(doubles("1 NaN", &mut Vec::new()), Err("NaN"));
    }

    #[test]
    fn indexes_are_appended_once_whichever_path_reads_them() {
        let mut all = vec![9];
        assert_eq!(indexes("0  12 3", &mut all), Ok(()));
        assert_eq!(indexes("4 5,-1\t6.0 4294967294", &mut all), Ok(()));
        assert_eq!(all, [9, 0, 12, 3, 4, 5, NONE, 6, u32::MAX - 1]);
        assert_eq!(indexes("4294967296", &mut all), Err("4294967296"));
        assert_eq!(indexes("-2", &mut all), Err("-2"));
    }
}
