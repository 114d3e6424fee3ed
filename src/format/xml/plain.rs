//! Scans the plainest markup, which is nearly all of a large file, straight from the buffer.
//!
//! It gives up at the first sign of anything else (an entity, a comment, a namespace declaration, a single quote,
//! the end of the buffer), having consumed nothing, and the general parser takes over. A property test holds the two
//! to the same result.

use std::ops::Range;

/// Names and values. A tag with more is left to the general parser.
pub type Attributes<'a> = [(&'a str, &'a str); 3];

/// Some text, and the tag after it.
pub struct Plain<'a> {
    pub text: &'a str,
    /// Where the tag starts and ends, counted from where the scan did.
    pub tag: Range<usize>,
    pub name: &'a str,
    pub kind: Kind,
    /// How many attributes it has.
    pub count: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Start,
    Empty,
    End,
}

const IS_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b':' | b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

#[inline(always)]
fn run(bytes: &[u8], start: usize, test: impl Fn(u8) -> bool) -> Option<usize> {
    bytes.get(start..)?.iter().position(|&byte| !test(byte)).map(|length| start + length)
}

/// Without `keep_space` there may only be white space before the tag, and the text is empty.
#[inline(always)]
pub fn scan<'a>(ahead: &'a str, keep_space: bool, attributes: &mut Attributes<'a>) -> Option<Plain<'a>> {
    let bytes = ahead.as_bytes();
    let start = match keep_space {
        true => memchr::memchr3(b'<', b'&', b'\r', bytes)?,
        false => run(bytes, 0, |byte| matches!(byte, b' ' | b'\n' | b'\t' | b'\r'))?,
    };
    let is_end = *bytes.get(start + 1).filter(|_| bytes[start] == b'<')? == b'/';
    let (name_start, is_name) = (start + 1 + usize::from(is_end), |byte| IS_NAME[usize::from(byte)]);
    let mut at = run(bytes, name_start, is_name).filter(|&end| end > name_start)?;
    let (text, name) = (ahead.get(..if keep_space { start } else { 0 })?, ahead.get(name_start..at)?);
    let mut plain = Plain { text, tag: start..start, name, kind: Kind::End, count: 0 };
    loop {
        let next = if is_end { at } else { run(bytes, at, |byte| byte == b' ')? };
        (plain.kind, plain.tag.end) = match bytes[next..] {
            [b'>', ..] => (if is_end { Kind::End } else { Kind::Start }, next + 1),
            [b'/', b'>', ..] if !is_end => (Kind::Empty, next + 2),
            [first, ..] if next > at && first.is_ascii_alphabetic() => {
                let equals = run(bytes, next, is_name).filter(|&end| {
                    bytes[end..].starts_with(b"=\"") && !bytes[next..].starts_with(b"xmlns")
                })?;
                let close =
                    run(bytes, equals + 2, |byte| !matches!(byte, b'"' | b'&' | b'<' | ..0x20 | 0xEF))
                        .filter(|&end| bytes[end] == b'"')?;
                *attributes.get_mut(plain.count)? = (ahead.get(next..equals)?, ahead.get(equals + 2..close)?);
                (plain.count, at) = (plain.count + 1, close + 1);
                continue;
            }
            _ => return None,
        };
        return Some(plain);
    }
}

/// The length of the end tag of `name`, if that comes next.
#[inline(always)]
pub fn end_tag(ahead: &str, name: &str) -> Option<usize> {
    let [b'<', b'/', rest @ ..] = ahead.as_bytes() else { return None };
    (!name.is_empty() && rest.get(name.len()) == Some(&b'>') && rest.starts_with(name.as_bytes()))
        .then_some(name.len() + 3)
}
