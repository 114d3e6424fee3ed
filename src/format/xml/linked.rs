//! Finds the element that an `xlink:href` stands for, wherever in the upload it is.
//!
//! Few deliverables share points or styles by reference, so nothing is remembered on the way. The first
//! such reference has the upload read twice more: for the ids that are asked for, then for their elements.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::Stream;
use super::frame::Step;
use super::include::{root_name, serialize};
use crate::model::finding::Location;
use crate::model::markup::Element;
use crate::package::{Limits, Package};

/// References that are links between objects, and do not stand for content.
const LINKS: [&str; 4] = ["Feature", "FeatureClass", "SamplingFrame", "domainSet"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Within {
    Feature(u32, u64),
    File(u32),
    Upload,
}

#[derive(Default)]
pub struct Linked {
    markup: Vec<String>,
    /// The first element with each id, in each feature, in each file and in the upload.
    first: HashMap<(Within, String), usize>,
}

/// The id in `id`, `element(id)`, `xpointer(id('id'))` and `xpointer(//*[@gml:id='id'])`.
pub fn pointer_id(pointer: &str) -> &str {
    let bare = pointer.strip_prefix("element(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(pointer);
    pointer.strip_prefix("xpointer(").and_then(|rest| rest.split(['\'', '"']).nth(1)).unwrap_or(bare)
}

fn decoded(id: &str) -> String {
    percent_encoding::percent_decode_str(pointer_id(id)).decode_utf8_lossy().into_owned()
}

/// Calls `visit` at every start tag of a file, if it is XML.
fn scan_file(package: &Package, limits: &Limits, file: u32, visit: &mut impl FnMut(&mut Stream)) {
    let mut scan = Stream::new(package, limits);
    scan.follows_includes = false;
    let mut started =
        matches!(root_name(&package.files[file as usize]), Ok(Some(_))) && scan.enter_file(file, None);
    while !scan.frames.is_empty() {
        if started {
            scan.feature = Some(scan.at()).filter(|_| scan.name() == "GeoFeature").or(scan.feature);
            if scan.name() == "Geometry" && scan.qualified_name() != "se:Geometry" {
                scan.allow_geometry();
            }
            visit(&mut scan);
        }
        scan.text.clear();
        started = scan.step(false) == Step::Start;
    }
}

/// A file, and those that it includes, refers to or takes images from, directly or through others.
pub fn named_files(package: &Package, limits: &Limits, root: u32) -> BTreeSet<u32> {
    let (mut named, mut waiting) = (BTreeSet::from([root]), vec![root]);
    while let Some(file) = waiting.pop() {
        scan_file(package, limits, file, &mut |scan| {
            let path = match scan.attribute("href") {
                Some(href) if scan.name() == "include" => href.into(),
                Some(href) => href.split('#').next().unwrap_or_default().into(),
                None if matches!(scan.name(), "URI" | "ImageURI" | "fileReference" | "fileName") => {
                    scan.text()
                }
                None => return,
            };
            if !path.is_empty() {
                waiting.extend(package.find(&path, Some(file)).file().filter(|&found| named.insert(found)));
            }
        });
    }
    named
}

impl Stream<'_> {
    pub(super) fn find_linked(&mut self, path: &str, id: &str, from: Location) -> Option<String> {
        if self.linked.is_none() {
            self.linked = Some(self.gather());
        }
        let places = if path.is_empty() {
            let feature = self.feature.map(|at| Within::Feature(at.file, at.offset));
            [feature, Some(Within::File(from.file)), Some(Within::Upload)]
        } else {
            [self.package.find(path, Some(from.file)).file().map(Within::File), None, None]
        };
        let linked = self.linked.as_ref()?;
        let found =
            places.into_iter().flatten().find_map(|within| linked.first.get(&(within, decoded(id))))?;
        Some(linked.markup[*found].clone())
    }

    fn scan(&self, mut visit: impl FnMut(&mut Stream)) {
        (0..self.package.files.len() as u32)
            .for_each(|file| scan_file(self.package, self.limits, file, &mut visit));
    }

    fn gather(&self) -> Linked {
        let mut wanted = HashSet::default();
        self.scan(|scan| {
            let href = scan
                .attribute("xpointer")
                .or(scan.attribute("href"))
                .filter(|_| !LINKS.contains(&scan.name()));
            wanted.extend(href.and_then(|href| href.rsplit('#').next()).map(decoded));
        });
        let mut linked = Linked::default();
        self.scan(|scan| {
            // What a style library holds is known by its `se:Name`, which comes only inside it.
            if scan.name().ends_with("Lib") || scan.attribute("id").is_some_and(|id| wanted.contains(id)) {
                let (file, feature, id) =
                    (scan.at().file, scan.feature, scan.attribute("id").map(String::from));
                scan.allow_geometry();
                let mut element = scan.element();
                // The part of an element that comes before a break must not pass for all of it.
                if scan.incomplete {
                    return;
                }
                element.attributes.extend(id.map(|id| ("gml:id".into(), id)));
                let feature = feature.map_or(Within::Upload, |at| Within::Feature(at.file, at.offset));
                linked.add(&element, &wanted, [feature, Within::File(file), Within::Upload]);
            }
        });
        linked
    }
}

impl Linked {
    fn add(&mut self, element: &Element, wanted: &HashSet<String>, places: [Within; 3]) {
        for id in [element.attribute("id"), element.text_of("Name")]
            .into_iter()
            .flatten()
            .filter(|&id| wanted.contains(id))
        {
            places
                .into_iter()
                .for_each(|within| _ = self.first.entry((within, id.into())).or_insert(self.markup.len()));
            self.markup.push(serialize(element));
        }
        element.children.iter().for_each(|child| self.add(child, wanted, places));
    }
}
