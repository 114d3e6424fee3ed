//! Tells what kind of XML a file is from its first part, without reading all of it.

use std::io;

use quick_xml::events::Event;

use super::characters::{BYTE_ORDER_MARK, is_space};
use super::namespace::ROOT_ELEMENTS;
use super::tag::name_excerpt;
use crate::package::{FileSlice, PackageFile, decode};

/// The local name of a file's root element, if the file is XML.
pub fn root_name(file: &PackageFile) -> io::Result<Option<String>> {
    let head = decode::head_text(&file.open()?)?;
    if let Some(name) = first_tag_name(&head) {
        return Ok(Some(name));
    }
    if !starts_as_markup(&head) {
        return Ok(None);
    }
    // A file that breaks before its first tag ends is still recognised, so that the break gets reported.
    let mentions = ROOT_ELEMENTS.into_iter().filter_map(|root| Some((head.find(root)?, root)));
    Ok(mentions.min().map(|(_, root)| root.into()))
}

/// `None` if text or broken markup comes before the first tag.
fn first_tag_name(head: &str) -> Option<String> {
    let is_blank = |letter: char| letter.is_whitespace() || letter == BYTE_ORDER_MARK;
    let mut reader = quick_xml::Reader::from_str(head);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(name_excerpt(tag.local_name().as_ref())),
            Event::Text(text) if !text.chars().all(is_blank) => return None,
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Whether a file is XML that includes other files, going by its first part.
pub fn has_includes(file: &FileSlice) -> io::Result<bool> {
    let head = decode::head_text(file)?;
    if !starts_as_markup(&head) {
        return Ok(false);
    }
    for (start, word) in head.match_indices("include") {
        let before = &head[..start];
        let after = &head[start + word.len()..];
        if before.ends_with([':', '<']) && after.starts_with(is_space) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn starts_as_markup(head: &str) -> bool {
    head.trim_start().starts_with('<')
}
