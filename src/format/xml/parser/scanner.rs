//! The fast path: scans plain tags and text, which are nearly all of a large file, straight from the buffer.
//!
//! It consumes nothing, and gives up at the first sign of anything else: an entity, a comment, a namespace
//! declaration, a single quote, the end of the buffer. quick-xml then takes over. A property test holds the
//! two to the same result.

use super::Whitespace;
use crate::format::xml::characters::may_be_forbidden;

/// A tag with more is left to quick-xml.
const MAX_SCANNED_ATTRIBUTES: usize = 3;

/// Some text, and the tag after it. Offsets count from where the scan started.
pub struct ScannedTag<'a> {
    pub text_before: &'a str,
    pub start: usize,
    pub end: usize,
    pub name: &'a str,
    pub form: TagForm,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TagForm {
    /// `<a>`
    Start,
    /// `<a/>`
    Empty,
    /// `</a>`
    End,
}

/// An attribute whose value needs no decoding.
#[derive(Clone, Copy, Default)]
pub struct ScannedAttribute<'a> {
    pub name: &'a str,
    pub value: &'a str,
}

/// A short list that needs no allocation.
#[derive(Default)]
pub struct ScannedAttributes<'a> {
    slots: [ScannedAttribute<'a>; MAX_SCANNED_ATTRIBUTES],
    count: usize,
}

impl<'a> ScannedAttributes<'a> {
    #[inline(always)]
    pub fn as_slice(&self) -> &[ScannedAttribute<'a>] {
        &self.slots[..self.count]
    }

    /// `None` if the list is full.
    #[inline(always)]
    fn push(&mut self, attribute: ScannedAttribute<'a>) -> Option<()> {
        *self.slots.get_mut(self.count)? = attribute;
        self.count += 1;
        Some(())
    }
}

/// The length of the end tag of `name`, if `input` starts with it.
#[inline(always)]
pub fn end_tag_length(input: &str, name: &str) -> Option<usize> {
    let [b'<', b'/', rest @ ..] = input.as_bytes() else {
        return None;
    };
    if name.is_empty() || rest.get(name.len()) != Some(&b'>') || !rest.starts_with(name.as_bytes()) {
        return None;
    }
    Some(name.len() + "</>".len())
}

/// Scans to the end of the next tag. With [`Whitespace::Skip`], only white space may come before it.
#[inline(always)]
pub fn scan<'a>(
    input: &'a str,
    whitespace: Whitespace,
    attributes: &mut ScannedAttributes<'a>,
) -> Option<ScannedTag<'a>> {
    let bytes = input.as_bytes();
    let start = match whitespace {
        Whitespace::Keep => memchr::memchr3(b'<', b'&', b'\r', bytes)?,
        Whitespace::Skip => skip_while(bytes, 0, |byte| matches!(byte, b' ' | b'\n' | b'\t' | b'\r'))?,
    };
    let text_before = match whitespace {
        Whitespace::Keep => input.get(..start)?,
        Whitespace::Skip => "",
    };
    let is_end_tag = match bytes.get(start..)? {
        [b'<', second, ..] => *second == b'/',
        _ => return None,
    };
    let name_start = start + if is_end_tag { "</".len() } else { "<".len() };
    let name_end = skip_while(bytes, name_start, is_name_byte)?;
    if name_end == name_start {
        return None;
    }
    let name = input.get(name_start..name_end)?;
    let bracket = if is_end_tag { name_end } else { scan_attributes(input, name_end, attributes)? };
    let (form, end) = match bytes.get(bracket..)? {
        [b'>', ..] if is_end_tag => (TagForm::End, bracket + 1),
        [b'>', ..] => (TagForm::Start, bracket + 1),
        [b'/', b'>', ..] if !is_end_tag => (TagForm::Empty, bracket + 2),
        _ => return None,
    };
    Some(ScannedTag { text_before, start, end, name, form })
}

/// Scans each ` name="value"` from `offset` on. Returns the offset of what follows them and any spaces.
#[inline(always)]
fn scan_attributes<'a>(
    input: &'a str,
    mut offset: usize,
    attributes: &mut ScannedAttributes<'a>,
) -> Option<usize> {
    let bytes = input.as_bytes();
    loop {
        let name_start = skip_while(bytes, offset, |byte| byte == b' ')?;
        if name_start == offset || !bytes[name_start].is_ascii_alphabetic() {
            return Some(name_start);
        }
        let name_end = skip_while(bytes, name_start, is_name_byte)?;
        if !bytes[name_end..].starts_with(b"=\"") || bytes[name_start..].starts_with(b"xmlns") {
            return None;
        }
        let value_start = name_end + "=\"".len();
        let value_end = skip_while(bytes, value_start, is_plain_value_byte)?;
        if bytes[value_end] != b'"' {
            return None;
        }
        let name = input.get(name_start..name_end)?;
        let value = input.get(value_start..value_end)?;
        attributes.push(ScannedAttribute { name, value })?;
        offset = value_end + 1;
    }
}

/// The offset of the first byte from `start` on that fails the test, or `None` if the buffer ends first.
#[inline(always)]
fn skip_while(bytes: &[u8], start: usize, test: impl Fn(u8) -> bool) -> Option<usize> {
    let length = bytes.get(start..)?.iter().position(|&byte| !test(byte))?;
    Some(start + length)
}

#[inline(always)]
fn is_plain_value_byte(byte: u8) -> bool {
    !matches!(byte, b'"' | b'&' | b'<') && !may_be_forbidden(byte)
}

#[inline(always)]
fn is_name_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b':' | b'_' | b'-' | b'.');
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}
