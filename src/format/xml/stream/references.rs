//! Finds the element that an `xlink:href` or an `xpointer` stands for, wherever in the upload it is.
//!
//! Few uploads share points or styles by reference, so nothing is remembered while reading. The first such
//! reference has the upload scanned twice more: for the ids that are asked for, then for their elements.

use foldhash::HashSet;

use super::Stream;
use super::scan::scan_file;
use super::targets::{IdScope, ReferenceTargets};
use crate::model::finding::Location;
use crate::model::position::FileIndex;

/// The elements whose reference is a link between objects, and does not stand for content.
const LINK_ELEMENTS: [&str; 4] = ["Feature", "FeatureClass", "SamplingFrame", "domainSet"];

impl Stream<'_> {
    /// The markup of the element that `path#fragment` leads to. With no path, the nearest to `from` is taken.
    pub(super) fn find_target(&mut self, path: &str, fragment: &str, from: Location) -> Option<String> {
        if self.reference_targets.is_none() {
            let wanted = self.referenced_ids();
            self.reference_targets = Some(self.gather_targets(&wanted));
        }
        let scopes = if path.is_empty() {
            IdScope::around(from.file, self.feature)
        } else {
            vec![IdScope::File(self.package.find(path, Some(from.file)).file()?)]
        };
        let markup = self.reference_targets.as_ref()?.find(&fragment_id(fragment), &scopes)?;
        Some(markup.into())
    }

    fn referenced_ids(&self) -> HashSet<String> {
        let mut ids = HashSet::default();
        self.scan_upload(|scan| {
            if !LINK_ELEMENTS.contains(&scan.name())
                && let Some(reference) = scan.attribute("xpointer").or(scan.attribute("href"))
                && let Some(fragment) = reference.rsplit('#').next()
            {
                ids.insert(fragment_id(fragment));
            }
        });
        ids
    }

    fn gather_targets(&self, wanted: &HashSet<String>) -> ReferenceTargets {
        let mut targets = ReferenceTargets::default();
        self.scan_upload(|scan| {
            let id = scan.attribute("id");
            // What a style library holds is known by its `se:Name`, which is not in its start tag.
            let is_library = scan.name().ends_with("Lib");
            if !is_library && !id.is_some_and(|id| wanted.contains(id)) {
                return;
            }
            let id = id.map(String::from);
            let scopes = IdScope::around(scan.at().file, scan.feature);
            scan.allow_geometry();
            let mut element = scan.gather_tree(Stream::next_written_tag);
            // The part of an element that comes before an error must not pass for all of it.
            if scan.incomplete {
                return;
            }
            // The tree lacks the id, because it was asked for above.
            if let Some(id) = id {
                element.attributes.push(("gml:id".into(), id));
            }
            targets.add(&element, wanted, &scopes);
        });
        targets
    }

    fn scan_upload(&self, mut visit: impl FnMut(&mut Stream)) {
        for file in FileIndex::all(self.package.files.len()) {
            scan_file(self.package, self.limits, file, &mut visit);
        }
    }
}

/// The id in `id`, `element(id)`, `xpointer(id('id'))` and `xpointer(//*[@gml:id='id'])`.
pub fn pointer_id(pointer: &str) -> &str {
    if let Some(expression) = pointer.strip_prefix("xpointer(") {
        return expression.split(['\'', '"']).nth(1).unwrap_or(pointer);
    }
    pointer.strip_prefix("element(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(pointer)
}

/// The id in the fragment of a URL.
fn fragment_id(fragment: &str) -> String {
    percent_encoding::percent_decode_str(pointer_id(fragment)).decode_utf8_lossy().into_owned()
}
