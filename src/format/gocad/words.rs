//! The words of a line.

use crate::format::import::clean;

/// The first word, and the rest.
pub fn split_keyword(line: &str) -> (&str, &str) {
    let end = line.bytes().position(|byte| byte.is_ascii_whitespace() || byte == b'{').unwrap_or(line.len());
    (&line[..end], line[end..].trim_start())
}

/// A word in double quotes may have spaces.
pub fn quoted_words(mut text: &str) -> Vec<String> {
    let mut words = Vec::new();
    loop {
        text = text.trim_start();
        if text.is_empty() {
            return words;
        }
        let (word, rest) = match text.strip_prefix('"') {
            Some(inner) => inner.split_once('"').unwrap_or((inner, "")),
            None => text.split_once(char::is_whitespace).unwrap_or((text, "")),
        };
        words.push(clean(word));
        text = rest;
    }
}

/// All of a text as one name, without its quotes.
pub fn name(text: &str) -> String {
    clean(text.trim().trim_matches('"'))
}
