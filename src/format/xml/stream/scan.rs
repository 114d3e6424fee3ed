//! Visits the start tags of single files, on a stream that follows no include and keeps no finding.

use std::collections::BTreeSet;

use super::Stream;
use crate::format::xml::parser::{TagEvent, Whitespace};
use crate::format::xml::sniff::root_name;
use crate::model::position::FileIndex;
use crate::package::{Limits, Package};

/// The elements whose text is the path of an image or of a data file.
const PATH_ELEMENTS: [&str; 4] = ["URI", "ImageURI", "fileReference", "fileName"];

/// Calls `visit` at every start tag of a file, if it is XML. `visit` may read the element to its end.
pub(super) fn scan_file(
    package: &Package,
    limits: &Limits,
    file: FileIndex,
    mut visit: impl FnMut(&mut Stream),
) {
    let is_xml = matches!(root_name(&package.files[file.index()]), Ok(Some(_)));
    let mut scan = Stream::new(package, limits);
    if !is_xml || !scan.push_file(file, None) {
        return;
    }
    while !scan.parsers.is_empty() {
        // The text is not wanted, and in a geometry it may be very long.
        while scan.next_text_piece() {
            scan.text.clear();
        }
        scan.text.clear();
        if scan.next_written_tag(Whitespace::Skip) == TagEvent::End {
            continue;
        }
        if scan.name() == "GeoFeature" {
            scan.feature = Some(scan.at());
        }
        if scan.name() == "Geometry" && scan.qualified_name() != "se:Geometry" {
            scan.allow_geometry();
        }
        visit(&mut scan);
    }
}

/// A file, and those that it includes, refers to or takes images from, directly or through others.
pub fn named_files(package: &Package, limits: &Limits, root: FileIndex) -> BTreeSet<FileIndex> {
    let mut named = BTreeSet::from([root]);
    let mut unscanned = vec![root];
    while let Some(file) = unscanned.pop() {
        scan_file(package, limits, file, |scan| {
            if let Some(path) = named_path(scan)
                && !path.is_empty()
                && let Some(found) = package.find(&path, Some(file)).file()
                && named.insert(found)
            {
                unscanned.push(found);
            }
        });
    }
    named
}

/// The path that the current element names, if it is of a kind that names one.
fn named_path(scan: &mut Stream) -> Option<String> {
    if let Some(href) = scan.attribute("href") {
        // An include has no fragment, so a `#` in it is part of the path.
        if scan.name() == "include" {
            return Some(href.into());
        }
        return href.split('#').next().map(String::from);
    }
    if !PATH_ELEMENTS.contains(&scan.name()) {
        return None;
    }
    scan.gather_text(Stream::next_written_tag);
    Some(scan.clean_loose_text())
}
