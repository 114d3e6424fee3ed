//! Numbers and lists of them, in their ordinary spellings.

use crate::geometry::mesh::NONE;

/// A number, which may be NaN or infinite. Takes Fortran's `1D+02` and the signs of Chinese keyboards.
pub fn number(token: &str) -> Option<f64> {
    fast_float2::parse(token).ok().or_else(|| {
        let plain = |letter| match letter {
            '−' => '-',
            'D' | 'd' => 'e',
            '！'..='～' => char::from_u32(u32::from(letter) - 0xFEE0).unwrap_or(letter),
            _ => letter,
        };
        fast_float2::parse(token.trim().chars().map(plain).collect::<String>()).ok()
    })
}

pub fn finite(token: &str) -> Option<f64> {
    number(token).filter(|value| value.is_finite())
}

pub fn integer(token: &str) -> Option<i64> {
    let whole =
        || finite(token).filter(|value| value.fract() == 0.0 && value.abs() < 9e15).map(|value| value as i64);
    token.parse().ok().or_else(whole)
}

/// Appends finite numbers, or gives the first word that is not one.
pub fn doubles<'a>(text: &'a str, into: &mut Vec<f64>) -> Result<(), &'a str> {
    let mut rest = text.as_bytes().trim_ascii_start();
    while let Ok((value, length)) = fast_float2::parse_partial::<f64, _>(rest) {
        if !value.is_finite() || rest.get(length).is_some_and(|byte| !byte.is_ascii_whitespace()) {
            break;
        }
        into.push(value);
        rest = rest[length..].trim_ascii_start();
    }
    let mut words = text[text.len() - rest.len()..].split_whitespace();
    words.try_for_each(|word| finite(word).map(|value| into.push(value)).ok_or(word))
}

/// An index, with [`NONE`] for -1.
pub fn index(token: &str) -> Option<u32> {
    token.parse().ok().or_else(|| {
        integer(token).and_then(|value| if value == -1 { Some(NONE) } else { value.try_into().ok() })
    })
}

/// Appends indexes, or gives the first word that is not one. A comma cannot be a decimal sign here, so it separates.
pub fn indexes<'a>(text: &'a str, into: &mut Vec<u32>) -> Result<(), &'a str> {
    let start = into.len();
    let mut value = None;
    let is_plain = text.bytes().all(|byte| {
        match (byte, value.unwrap_or(0)) {
            (b'0'..=b'9', so_far @ ..400_000_000) => value = Some(10 * so_far + u32::from(byte - b'0')),
            (b' ', _) => into.extend(value.take()),
            _ => return false,
        }
        true
    });
    if is_plain {
        into.extend(value);
        return Ok(());
    }
    into.truncate(start);
    let mut words =
        text.split(|letter: char| letter.is_whitespace() || letter == ',').filter(|word| !word.is_empty());
    words.try_for_each(|word| index(word).map(|value| into.push(value)).ok_or(word))
}

/// Exactly `N` finite numbers.
pub fn array<const N: usize>(text: &str) -> Option<[f64; N]> {
    list(text)?.try_into().ok()
}

pub fn list(text: &str) -> Option<Vec<f64>> {
    let mut values = Vec::new();
    doubles(text, &mut values).ok().map(|()| values)
}
