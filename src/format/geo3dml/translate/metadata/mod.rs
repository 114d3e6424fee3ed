//! Metadata of projects and models: the ISO 19139 block, and Geo3DML's own entries after it.

mod dates;
mod fit;
mod schema;

use super::carry::{Carried, keys};
use super::content;
use super::findings::PendingFindings;
use crate::model::finding::Code;
use crate::model::markup::Element;
use crate::model::project::{Metadata, Version};
use fit::OnMissing;
use schema::Declaration;

/// The children of a `CoordinateReferenceSystem`, in either version, that say which system it is.
const REFERENCE_SYSTEM_PARTS: [&str; 4] =
    ["Identifier", "CoordinateReferenceSystemIdentifier", "CoordinateSystemIdentifier", "Parameter"];

/// What the metadata describes.
#[derive(Clone, Copy, PartialEq)]
pub enum MetadataOwner {
    Project,
    Model,
}

impl MetadataOwner {
    /// The entries that a version allows. None for a 1.0 project, which has a description and no metadata.
    fn declarations(self, version: Version) -> Option<&'static [Declaration]> {
        match (self, version) {
            (Self::Project, Version::V1) => None,
            (Self::Project, Version::V2024) => Some(schema::PROJECT_2024),
            (Self::Model, Version::V1) => Some(schema::MODEL_V1),
            (Self::Model, Version::V2024) => Some(schema::MODEL_2024),
        }
    }
}

/// The metadata, and what its description carries.
pub fn read(mut element: Element, findings: &mut PendingFindings) -> (Metadata, Carried) {
    if let [inner] = element.children.as_mut_slice()
        && inner.local().ends_with("Metadata")
    {
        element = std::mem::take(inner);
    }
    let mut description = element.take_child("Description").unwrap_or_default().text;
    let carried = Carried::detach(&mut description);

    let (mut iso, mut entries): (Vec<Element>, Vec<Element>) =
        element.children.into_iter().partition(|child| child.name.starts_with("gmd:"));
    for child in iso.iter_mut().chain(&mut entries) {
        dates::normalize_all(child, findings);
        content::arrange_deep(child);
    }
    content::arrange("MD_Metadata", &mut iso);
    iso.retain(|child| !child.is_blank());

    remove_blank(&mut entries);
    entries.sort_by_key(|entry| schema::entry_order(&entry.name).unwrap_or(usize::MAX));
    for entry in &entries {
        check_entry(entry, findings);
    }
    (Metadata { iso, description, entries }, carried)
}

/// Removes what is empty, at any depth. Exporters leave whole skeletons of elements unfilled.
fn remove_blank(elements: &mut Vec<Element>) {
    elements.retain(|element| !element.is_blank());
    for element in elements {
        remove_blank(&mut element.children);
    }
}

fn is_foreign(entry: &Element) -> bool {
    schema::entry_order(&entry.name).is_none()
}

/// Reports an entry that is valid in no version.
fn check_entry(entry: &Element, findings: &mut PendingFindings) {
    if is_foreign(entry) {
        findings.report_kept(std::slice::from_ref(entry));
        return;
    }
    let mut declarations = schema::declarations_of(&entry.name);
    if declarations.any(|declaration| fit::fit(declaration, entry, OnMissing::Fail).is_some()) {
        return;
    }
    let code = match entry.name.as_str() {
        "SpatialReferenceSystem" => Code::ValueEnumeration,
        _ => Code::ElementMissing,
    };
    let message = format!(
        "`{}` lacks a required part, or has a value that the standard does not allow. \
         It is kept; complete it.",
        entry.name
    );
    findings.add(code, message);
}

/// Puts back what the description carried.
pub fn restore(metadata: &mut Metadata, carried: &mut Carried, owner: MetadataOwner) {
    carried.restore(keys::ISO_METADATA, &mut metadata.iso, |iso, version| write_iso(iso, owner, version));
    carried.restore(keys::METADATA_ENTRIES, &mut metadata.entries, |entries, version| {
        write_entries(entries, owner, version)
    });
}

/// The `Metadata` element, or a 1.0 project's `Description`. None if there is nothing to say.
pub fn write(
    metadata: &Metadata,
    mut carried: Carried,
    owner: MetadataOwner,
    version: Version,
) -> Option<Element> {
    if *metadata == Metadata::default() && carried.is_empty() {
        return None;
    }
    let iso = write_iso(&metadata.iso, owner, version);
    let entries = write_entries(&metadata.entries, owner, version);

    let written = Element::parent("", iso.iter().chain(&entries).cloned());
    let (read_back, _) = read(written, &mut PendingFindings::default());
    carried.unless_read(keys::ISO_METADATA, &metadata.iso, &read_back.iso);
    carried.unless_read(keys::METADATA_ENTRIES, &metadata.entries, &read_back.entries);

    let description = Element::leaf("Description", carried.attach(&metadata.description, version));
    if owner.declarations(version).is_none() {
        return Some(description);
    }
    Some(Element::parent("Metadata", iso.into_iter().chain([description]).chain(entries)))
}

/// The nearest valid ISO block, if the version has a place for one.
fn write_iso(iso: &[Element], owner: MetadataOwner, version: Version) -> Vec<Element> {
    if owner.declarations(version).is_none() {
        return Vec::new();
    }
    let mut iso = iso.to_vec();
    for element in &mut iso {
        dates::remove_unreadable(element);
    }
    content::arrange("MD_Metadata", &mut iso);
    iso
}

/// The entries that the version has a place for, made valid, and then the foreign ones as they came.
fn write_entries(entries: &[Element], owner: MetadataOwner, version: Version) -> Vec<Element> {
    let Some(declarations) = owner.declarations(version) else {
        return Vec::new();
    };
    let mut written = fit::fit_sequence(declarations, entries, OnMissing::Fill).unwrap_or_default();
    written.extend(entries.iter().filter(|entry| is_foreign(entry)).cloned());
    written
}

/// The reference system that the metadata names: an EPSG code, a PROJ string, or the name of a datum.
pub fn reference_system(metadata: &Metadata) -> Option<String> {
    if let Some(entry) = metadata.entry("SpatialReferenceSystem")
        && let Some(system) = entry.child("CoordinateReferenceSystem")
    {
        let words: Vec<&str> =
            REFERENCE_SYSTEM_PARTS.iter().filter_map(|name| system.text_of(name)).collect();
        return Some(words.join(" "));
    }
    metadata.iso.iter().find_map(iso_reference_system)
}

fn iso_reference_system(element: &Element) -> Option<String> {
    let code = element.find("RS_Identifier")?.find("code")?;
    Some(code.children.first()?.text.clone())
}
