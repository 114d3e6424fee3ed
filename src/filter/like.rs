//! Matches text against the pattern of a `LIKE`.

use std::str::Chars;

/// How far the text and the pattern have been read.
#[derive(Clone)]
struct Remaining<'a> {
    text: Chars<'a>,
    pattern: Chars<'a>,
}

/// `%` stands for any run of characters, `_` for one, and `\` makes the next character literal.
///
/// A mismatch backtracks only to the last `%`, so the time is at most the product of the two lengths.
pub fn is_like(text: &str, pattern: &str) -> bool {
    let mut rest = Remaining { text: text.chars(), pattern: pattern.chars() };
    let mut after_wildcard = None;
    loop {
        let is_match = match rest.pattern.next() {
            Some('%') => {
                after_wildcard = Some(rest.clone());
                true
            }
            Some('_') => rest.text.next().is_some(),
            Some('\\') => {
                let escaped = rest.pattern.next().unwrap_or('\\');
                rest.text.next() == Some(escaped)
            }
            Some(letter) => rest.text.next() == Some(letter),
            None if rest.text.as_str().is_empty() => return true,
            None => false,
        };
        if is_match {
            continue;
        }
        // Let the last `%` take one more character, and try again from there.
        let Some(retry) = &mut after_wildcard else { return false };
        if retry.text.next().is_none() {
            return false;
        }
        rest = retry.clone();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_stand_for_characters_and_the_whole_text_must_match() {
        let matching =
            [("", "%"), ("sandstone", "%stone"), ("砂岩", "_岩"), ("abcabd", "%ab_"), ("aab", "%ab")];
        for (text, pattern) in matching {
            assert!(is_like(text, pattern), "{text} LIKE {pattern}");
        }
        for (text, pattern) in
            [("", "_"), ("sandstone", "sand"), ("Sand", "sand"), ("砂岩", "___"), ("aba", "%b")]
        {
            assert!(!is_like(text, pattern), "{text} NOT LIKE {pattern}");
        }
    }

    #[test]
    fn a_backslash_makes_a_wildcard_literal() {
        assert!(is_like("5%", r"5\%"));
        assert!(!is_like("50", r"5\%"));
        assert!(!is_like("ab", r"a\_"));
        assert!(is_like(r"a\", r"a\"));
    }
}
