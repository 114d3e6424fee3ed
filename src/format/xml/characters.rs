//! The characters that XML treats as white space, and those that it cannot hold.

use std::borrow::Cow;

use crate::model::finding::{Code, Findings, Location};

pub const BYTE_ORDER_MARK: char = '\u{FEFF}';
/// Stands for a forbidden character.
pub const REPLACEMENT: &str = "\u{FFFD}";
/// In UTF-8, the first byte of both U+FFFE and U+FFFF.
const NONCHARACTER_LEAD: u8 = 0xEF;

pub fn is_space(letter: char) -> bool {
    matches!(letter, ' ' | '\t' | '\n' | '\r')
}

/// Whether XML 1.0 has no way to write this character.
pub fn is_forbidden(letter: char) -> bool {
    matches!(letter, '\0'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}') && !is_space(letter)
}

/// A quick test on UTF-8. It holds for tabs, line ends and the first byte of every forbidden character.
#[inline(always)]
pub fn may_be_forbidden(byte: u8) -> bool {
    byte < b' ' || byte == NONCHARACTER_LEAD
}

pub fn has_forbidden(text: &str) -> bool {
    text.bytes().any(may_be_forbidden) && text.contains(is_forbidden)
}

pub fn without_forbidden(text: &str) -> String {
    text.replace(is_forbidden, REPLACEMENT)
}

/// Replaces each character that neither XML nor PostgreSQL can hold, and reports that at `at`.
pub fn replace_forbidden<'t>(text: &'t str, at: Location, findings: &mut Findings) -> Cow<'t, str> {
    if !has_forbidden(text) {
        return Cow::Borrowed(text);
    }
    let message = "The text has a control character, which was replaced by U+FFFD. Remove it.";
    findings.add(Code::XmlCharacter, at, message);
    Cow::Owned(without_forbidden(text))
}
