//! The text of a cell, as a number or as a hole's id.

use crate::format::xml::numbers;

/// Full-width letters, digits and signs as ASCII.
pub fn narrow(letter: char) -> char {
    match letter {
        '！'..='～' => {
            char::from_u32(u32::from(letter) - u32::from('！') + u32::from('!')).unwrap_or(letter)
        }
        _ => letter,
    }
}

/// What ids that differ only in case, spaces or width have in common.
pub fn hole_key(id: &str) -> String {
    id.chars().filter(|letter| !letter.is_whitespace()).map(narrow).flat_map(char::to_uppercase).collect()
}

/// A comma is a decimal sign, unless a point follows it. Before just three digits it may be either, so it
/// counts only if the table's separator shows that commas are decimal signs there.
pub fn number(text: &str, has_decimal_comma: bool) -> Option<f64> {
    // `3D1` is a name here, and not Fortran.
    if text.contains(['d', 'D']) {
        return None;
    }
    let Some((whole, fraction)) = text.rsplit_once(',') else {
        return numbers::finite(text.trim_end_matches('°'));
    };
    if fraction.find('.') == Some(3) {
        return numbers::finite(&text.replace(',', ""));
    }
    let is_decimal = has_decimal_comma || fraction.len() != 3 || whole == "0" || whole.len() > 4;
    numbers::finite(&format!("{whole}.{fraction}")).filter(|_| is_decimal)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comma_is_read_only_where_it_is_clear() {
        let read = |text| [false, true].map(|has_decimal_comma| number(text, has_decimal_comma));
        assert_eq!(read("1,5"), [Some(1.5); 2]);
        assert_eq!(read("1,234,567.5"), [Some(1_234_567.5); 2]);
        assert_eq!(read("1,234"), [None, Some(1.234)]);
        assert_eq!(read("3D1"), [None; 2]);
    }
}
