//! What all elements are read with: GML's standard properties, lists, and content that is only kept.

use super::Reader;
use crate::format::geo3dml::translate::names::NOTE_SPACE;
use crate::format::geo3dml::translate::{content, kept_message};
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::{Element, local_name};
use crate::model::object::Object;

/// Kept elements are held in memory, at many times their size in the file.
const MOST_EXTRAS: usize = 100_000;

impl Reader<'_> {
    /// The object that has just started. The caller has asked for the attributes that it reads itself.
    pub(super) fn object(&mut self) -> Object {
        let id = self.xml.attribute("id").unwrap_or_default().to_owned();
        let object = Object { id, attributes: self.xml.other_attributes(), ..Object::default() };
        if let Some(name) = object.attribute("srsName") {
            self.note_reference_system(self.xml.at(), name);
        }
        object
    }

    /// Reads a child that the object's own reader has no use for.
    pub(super) fn object_child(&mut self, object: &mut Object) {
        if self.xml.name() == "name" && object.name.is_none() && self.xml.has_no_attributes() {
            object.name = Some(self.xml.text()).filter(|name| !name.is_empty());
        } else {
            let (at, element) = (self.xml.at(), self.xml.element());
            self.object_part(object, element, at);
        }
    }

    pub(super) fn object_part(&mut self, object: &mut Object, mut element: Element, at: Location) {
        if matches!(element.name.as_str(), "Name" | "Description") {
            element.name.make_ascii_lowercase();
        }
        let note =
            element.attribute("codeSpace").and_then(|space| space.strip_prefix(NOTE_SPACE)).map(String::from);
        let is_plain = element.attributes.is_empty() && element.children.is_empty();
        match (content::place("gml:AbstractGML", &element.name).map(|place| place.1), note) {
            (Some(_), _) if element.is_blank() => {}
            (Some(_), Some(key)) => object.notes.push((key, element.text)),
            (Some("gml:description"), _) if object.description.is_none() && is_plain => {
                object.description = Some(element.text)
            }
            (Some("gml:name"), _) if object.name.is_none() && is_plain => object.name = Some(element.text),
            (Some(name), _) if object.standard.len() < MOST_EXTRAS => {
                if name == "gml:name" && object.name.is_none() && !element.text.is_empty() {
                    object.name = Some(element.text.clone());
                }
                if name == "gml:boundedBy" && self.envelope_system.is_none() {
                    let system = element.children.first().and_then(|envelope| envelope.attribute("srsName"));
                    self.envelope_system = system.map(|system| (at, system.into()));
                }
                name.clone_into(&mut element.name);
                self.ids.claim_in(&mut element);
                object.standard.push(element);
            }
            _ => self.keep_element(element, at),
        }
    }

    /// Keeps the current element, for the object that it is in.
    pub(super) fn keep(&mut self) {
        let (at, element) = (self.xml.at(), self.xml.element());
        self.keep_element(element, at);
    }

    pub(super) fn keep_element(&mut self, mut element: Element, at: Location) {
        if self.extras.len() >= MOST_EXTRAS {
            let message = format!(
                "One object has over {MOST_EXTRAS} elements that are not Geo3DML. Send them as an attachment."
            );
            return self.xml.refuse(Code::LimitText, at, message);
        }
        // An element of the standard that is only in the wrong place would be lost to every query.
        if let Some(stray) = ["GeoFeature", "GeoFeatureClass"]
            .into_iter()
            .find(|&name| element.local() == name || element.find(name).is_some())
        {
            let message = format!(
                "`<{}>` is out of place, so the {stray} in it is kept but not served. Nest it as the standard does.",
                excerpt(&element.name, 60)
            );
            self.xml.findings.add(Code::ElementMissing, at, message);
        } else {
            self.xml.findings.add(Code::ContentKept, at, kept_message(&element.name));
        }
        self.ids.claim_in(&mut element);
        self.extras.push(element);
    }

    /// Reports the attributes, other than `used`, of an element whose content alone is read.
    pub(super) fn report_attributes(&mut self, element: &Element, used: &[&str], at: Location) {
        for (name, _) in element.attributes.iter().filter(|(name, _)| !used.contains(&local_name(name))) {
            let message = format_args!(
                "The attribute `{name}` of `<{}>` is only kept in the source. Move it to a field or a description.",
                element.name
            );
            self.xml.findings.add(Code::ContentDropped, at, message);
        }
    }

    /// What has been kept since there were `mark` extras.
    pub(super) fn extras_since(&mut self, mark: usize) -> Vec<Element> {
        if mark < self.extras.len() { self.extras.split_off(mark) } else { Vec::new() }
    }

    /// Reads a list or a property down to its members, through any of `wrappers` that writers put in or leave out.
    /// A wrapper that is empty and refers to a whole file stands for that file.
    pub(super) fn members(&mut self, wrappers: &[&str], names: &[&str], read: &mut impl FnMut(&mut Self)) {
        let (at, href) = (self.xml.at(), self.xml.attribute("href").map(String::from));
        let mut is_empty = true;
        while self.xml.child() {
            is_empty = false;
            self.member(wrappers, names, read);
        }
        let Some(href) = href.filter(|_| is_empty) else { return };
        let path = href.split('#').next().unwrap_or_default();
        match self.package.find(path, Some(at.file)).file().filter(|_| !path.is_empty()) {
            Some(file) if self.has_root(file, names) => {
                if self.xml.enter_file(file, Some(at)) {
                    self.member(wrappers, names, read);
                }
            }
            None if !path.is_empty() && path.len() < href.len()
                || path.to_ascii_lowercase().ends_with(".xml") && href == path =>
            {
                self.xml.incomplete = true;
                self.xml.findings.add(
                    Code::IncludeMissing,
                    at,
                    format!(
                        "There is no file `{path}` in the upload. Send it with the others, in one archive."
                    ),
                );
            }
            _ => {
                let message = format!(
                    "`{href}` makes an object a member of a second list. It is served only where it is written out; remove the reference."
                );
                self.xml.findings.add(Code::ContentDropped, at, message);
            }
        }
    }

    fn has_root(&self, file: u32, names: &[&str]) -> bool {
        let root = crate::format::xml::root_name(&self.package.files[file as usize]);
        matches!(root, Ok(Some(root)) if names.contains(&root.as_str()))
    }

    fn member(&mut self, wrappers: &[&str], names: &[&str], read: &mut impl FnMut(&mut Self)) {
        if names.contains(&self.xml.name()) {
            read(self);
        } else if wrappers.contains(&self.xml.name()) {
            self.members(wrappers, names, read);
        } else {
            self.keep();
        }
    }

    pub(super) fn require(&mut self, is_there: bool, at: Location, owner: &str, part: &str) {
        if !is_there {
            self.xml.findings.add(
                Code::ElementMissing,
                at,
                format_args!("The {owner} has no {part}, which the standard requires. Add it."),
            );
        }
    }
}
