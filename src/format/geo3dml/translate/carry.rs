//! Carries what a version has no place for, as a last line of JSON in the nearest description.
//!
//! The document gets the nearest valid form, and the line gets the true value. A reader believes the line only
//! if the document still says what the line would give, so that an edit to the document is never overruled.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::model::markup::Element;
use crate::model::project::Version;

const MARK: &str = "[geo3dml] ";
/// The key under which a line says which version it was written for.
const FOR_2024: &str = "for2024";

#[derive(Default)]
pub struct Carried(Map<String, Value>);

impl Carried {
    /// Carries `value` unless it is what a reader will make of the document.
    pub fn unless_read<T: Serialize + PartialEq + ?Sized>(&mut self, key: &str, value: &T, read_back: &T) {
        if value != read_back {
            self.0.insert(key.into(), serde_json::to_value(value).unwrap_or_default());
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn attach(mut self, text: &str, version: Version) -> String {
        if self.0.is_empty() {
            return text.into();
        }
        self.unless_read(FOR_2024, &(version == Version::V2024), &false);
        format!("{text}{}{MARK}{}", if text.is_empty() { "" } else { "\n" }, Value::Object(self.0))
    }

    pub fn detach(text: &mut String) -> Self {
        let start = text.rfind('\n').map_or(0, |at| at + 1);
        let line = text[start..].trim_start().strip_prefix(MARK).filter(|line| !line.contains("\\u0000"));
        let members = line.and_then(|line| serde_json::from_str(line).ok());
        if members.is_some() {
            text.truncate(text[..start].trim_end().len());
        }
        Self(members.unwrap_or_default())
    }

    /// The same, from the abstract of a symbolizer.
    pub fn detach_from(symbolizer: &mut Element) -> Self {
        let text =
            symbolizer.child_mut("Description").and_then(|description| description.child_mut("Abstract"));
        text.map(|text| Self::detach(&mut text.text)).unwrap_or_default()
    }

    pub fn take<T: DeserializeOwned>(&mut self, key: &str) -> Option<T> {
        serde_json::from_value(self.0.shift_remove(key)?).ok()
    }

    /// Puts the carried value in place of the one that was read, if both give the same document.
    pub fn restore<T: DeserializeOwned, W: PartialEq>(
        &mut self,
        key: &str,
        read: &mut T,
        write: impl Fn(&T, Version) -> W,
    ) {
        let version = if self.0.contains_key(FOR_2024) { Version::V2024 } else { Version::V1 };
        let agrees = |carried: &T| write(carried, version) == write(read, version);
        if let Some(carried) = self.take(key).filter(agrees) {
            *read = carried;
        }
    }
}
