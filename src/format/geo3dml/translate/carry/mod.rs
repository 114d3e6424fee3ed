//! Carries values that a version has no place for, as a last line of JSON in the nearest description.
//!
//! The document gets the nearest valid form, and the line gets the true value. A reader uses the line only if
//! the document still says what the line would give, so that an edit to the document is never overruled.
//!
//! The line is a published format, because documents that were exported earlier must still read back. Its
//! keys are in [`keys`], the JSON of its values is in `forms`, and golden tests pin both.

mod forms;
#[cfg(test)]
mod golden_tests;
pub mod keys;

use serde_json::{Map, Value};

use crate::model::markup::Element;
use crate::model::project::Version;
use forms::CarriedValue;
pub use forms::SymbolizerMaterials;
use keys::CarriedKey;

const LINE_PREFIX: &str = "[geo3dml] ";

/// The values of one line, by key.
#[derive(Default)]
pub struct Carried {
    members: Map<String, Value>,
}

impl Carried {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn insert<T: CarriedValue>(&mut self, key: CarriedKey<T>, value: &T) {
        let json = serde_json::to_value(value.to_form()).unwrap_or_default();
        self.members.insert(key.name().into(), json);
    }

    /// Carries `value`, unless it equals `read_back`, which is what a reader will make of the document.
    pub fn unless_read<T: CarriedValue + PartialEq>(&mut self, key: CarriedKey<T>, value: &T, read_back: &T) {
        if value != read_back {
            self.insert(key, value);
        }
    }

    /// `description` with the line after it, if there is anything to carry.
    pub fn attach(mut self, description: &str, version: Version) -> String {
        if self.is_empty() {
            return description.into();
        }
        if version == Version::V2024 {
            self.insert(keys::FOR_2024, &true);
        }
        let separator = if description.is_empty() { "" } else { "\n" };
        let json = Value::Object(self.members);
        format!("{description}{separator}{LINE_PREFIX}{json}")
    }

    /// Takes the line off the end of a description. A line that cannot be read stays as ordinary text.
    pub fn detach(description: &mut String) -> Self {
        let line_start = description.rfind('\n').map_or(0, |at| at + 1);
        let (text, last_line) = description.split_at(line_start);
        let Some(members) = parse_line(last_line) else {
            return Self::default();
        };
        let text_length = text.trim_end().len();
        description.truncate(text_length);
        Self { members }
    }

    /// Takes the line off the end of a symbolizer's abstract.
    pub fn detach_from(symbolizer: &mut Element) -> Self {
        let description = symbolizer.child_mut("Description");
        match description.and_then(|description| description.child_mut("Abstract")) {
            Some(element) => Self::detach(&mut element.text),
            None => Self::default(),
        }
    }

    /// Removes a value from the line. None if it is absent, or does not have the form of its key.
    pub fn take<T: CarriedValue>(&mut self, key: CarriedKey<T>) -> Option<T> {
        let json = self.members.shift_remove(key.name())?;
        serde_json::from_value(json).ok().map(T::from_form)
    }

    /// Puts the carried value in place of the one that was `read`, if `write` gives the same for both.
    pub fn restore<T: CarriedValue, W: PartialEq>(
        &mut self,
        key: CarriedKey<T>,
        read: &mut T,
        write: impl Fn(&T, Version) -> W,
    ) {
        let version = self.written_for();
        if let Some(carried) = self.take::<T>(key)
            && write(&carried, version) == write(read, version)
        {
            *read = carried;
        }
    }

    fn written_for(&self) -> Version {
        if self.members.contains_key(keys::FOR_2024.name()) { Version::V2024 } else { Version::V1 }
    }
}

pub fn element_to_json(element: &Element) -> String {
    serde_json::to_string(&element.to_form()).unwrap_or_default()
}

pub fn element_from_json(json: &str) -> Option<Element> {
    parse_json(json).map(Element::from_form)
}

fn parse_line(line: &str) -> Option<Map<String, Value>> {
    parse_json(line.trim_start().strip_prefix(LINE_PREFIX)?)
}

fn parse_json<T: serde::de::DeserializeOwned>(json: &str) -> Option<T> {
    // Neither XML nor PostgreSQL can hold the character that this stands for.
    if json.contains("\\u0000") {
        return None;
    }
    serde_json::from_str(json).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_comes_last_and_names_its_version() {
        let attach = |description, version| {
            let mut carried = Carried::default();
            carried.insert(keys::ID, &"overview".into());
            carried.attach(description, version)
        };
        assert_eq!(attach("A quarry.", Version::V1), "A quarry.\n[geo3dml] {\"id\":\"overview\"}");
        assert_eq!(attach("", Version::V2024), r#"[geo3dml] {"id":"overview","for2024":true}"#);
        assert_eq!(Carried::default().attach("A quarry.", Version::V2024), "A quarry.");
    }

    #[test]
    fn only_a_readable_last_line_is_detached() {
        let mut description = "A quarry.\n  [geo3dml] {\"id\":\"overview\"}".to_owned();
        assert_eq!(Carried::detach(&mut description).take(keys::ID).as_deref(), Some("overview"));
        assert_eq!(description, "A quarry.");

        for text in ["[geo3dml] {\"id\":\"a\"}\nMore.", "[geo3dml] {\"id\"", r#"[geo3dml] {"id":"\u0000"}"#] {
            let mut description = text.to_owned();
            assert!(Carried::detach(&mut description).is_empty());
            assert_eq!(description, text);
        }
    }

    #[test]
    fn an_edit_to_the_document_is_not_overruled() {
        let restore = |in_document: &str| {
            let mut carried = Carried::detach(&mut r#"[geo3dml] {"type":"Voxet"}"#.to_owned());
            let mut kind = in_document.to_owned();
            carried.restore(keys::MODEL_KIND, &mut kind, |kind: &String, _| kind.to_lowercase());
            kind
        };
        assert_eq!(restore("voxet"), "Voxet");
        assert_eq!(restore("section"), "section");
    }
}
