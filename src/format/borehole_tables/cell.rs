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

/// The digits of a whole number that is written in groups of three, such as `4 400 200`.
fn ungrouped(whole: &str, separators: &[char]) -> Option<String> {
    let mut groups = whole.split(separators);
    let mut digits = groups.next()?.to_owned();
    let is_first_short = (1..=3).contains(&digits.trim_start_matches(['-', '+']).len());
    if !is_first_short || digits.len() == whole.len() {
        return None;
    }
    for group in groups {
        if group.len() != 3 || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        digits += group;
    }
    Some(digits)
}

/// A number whose thousands are set apart by spaces or apostrophes, or by points before a decimal comma.
fn grouped_number(text: &str) -> Option<f64> {
    const SPACES: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\''];
    let (digits, fraction) = match text.rsplit_once(',') {
        Some((whole, fraction)) => (ungrouped(whole, &SPACES).or(ungrouped(whole, &['.']))?, fraction),
        None => {
            let (whole, fraction) = text.rsplit_once('.').unwrap_or((text, "0"));
            (ungrouped(whole, &SPACES)?, fraction)
        }
    };
    numbers::finite(&format!("{digits}.{fraction}"))
}

/// A comma is a decimal sign, unless a point follows it. Before just three digits it may be either, so it
/// counts only if the table's separator shows that commas are decimal signs there.
pub fn number(text: &str, has_decimal_comma: bool) -> Option<f64> {
    // `3D1` is a name here, and not Fortran.
    if text.contains(['d', 'D']) {
        return None;
    }
    if let Some(number) = grouped_number(text) {
        return Some(number);
    }
    let Some((whole, fraction)) = text.rsplit_once(',') else {
        return numbers::finite(text.trim_end_matches('°'));
    };
    if fraction.find('.') == Some(3) {
        return numbers::finite(&text.replace(',', ""));
    }
    let is_decimal = has_decimal_comma || fraction.len() != 3 || whole == "0" || whole.len() > 4;
    if !is_decimal {
        return None;
    }
    numbers::finite(&format!("{whole}.{fraction}"))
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
        for grouped in ["4 400 200,25", "4.400.200,25", "4\u{a0}400\u{a0}200.25", "4'400'200.25"] {
            assert_eq!(read(grouped), [Some(4_400_200.25); 2]);
        }
        assert_eq!(read("1.234"), [Some(1.234); 2]);
        assert_eq!(read("12 34"), [None; 2]);
    }
}
