//! A project, with the models and maps in it.

use serde::{Deserialize, Serialize};

use super::feature::{FeatureClass, Ordinal};
use super::markup::Element;
use super::object::Object;
use super::stored;
use super::style::{Library, SceneStyle, Style};

/// Oldest first. A project whose files differ has the newest of theirs.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, utoipa::ToSchema,
)]
pub enum Dialect {
    #[default]
    #[serde(rename = "gmml")]
    Gmml,
    #[serde(rename = "1.0")]
    V1,
    #[serde(rename = "1.x")]
    V1x,
    #[serde(rename = "2024")]
    V2024,
}

/// A version of the standard that has a schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    V1,
    V2024,
}

impl Dialect {
    pub fn version(self) -> Version {
        if self <= Self::V1 { Version::V1 } else { Version::V2024 }
    }
}

stored! {
    /// Everything but the features and relations, which are too many to hold at once.
    pub struct Project {
        pub header: Header,
        pub models: Vec<Model>,
        pub classes: Vec<FeatureClass>,
        pub maps: Vec<Map>,
        pub layers: Vec<Layer>,
    }
}

impl Project {
    /// The class that a feature is in.
    pub fn class_of(&self, ordinal: Ordinal) -> Option<&FeatureClass> {
        self.classes.get(self.classes.partition_point(|class| class.ordinals().end <= ordinal))
    }
}

stored! {
    pub struct Header {
        pub name: String,
        pub dialect: Dialect,
        pub metadata: Metadata,
        pub scene: Option<SceneStyle>,
        pub libraries: Vec<Library>,
        pub extras: Vec<Element>,
    }
}

stored! {
    pub struct Metadata {
        /// The ISO 19139 block.
        pub iso: Vec<Element>,
        pub description: String,
        /// Geo3DML's own elements, of any version: tool, reference system, project information.
        pub entries: Vec<Element>,
    }
}

impl Metadata {
    pub fn entry(&self, name: &str) -> Option<&Element> {
        self.entries.iter().find(|entry| entry.name == name)
    }

    pub fn to_json(&self) -> serde_json::Value {
        let description = Some(&self.description).filter(|text| !text.is_empty());
        let entries = self.iso.iter().chain(&self.entries).cloned();
        Element::parent("", entries.chain(description.map(|text| Element::leaf("Description", text))))
            .to_json()
    }
}

stored! {
    pub struct Model {
        pub id: String,
        pub name: String,
        /// `Drill`, `Section`, `3DModel`, `Isogram` or `Other`; or what came instead.
        pub kind: String,
        pub metadata: Metadata,
        pub extras: Vec<Element>,
    }
}

impl Model {
    pub const KINDS: [&str; 5] = ["Drill", "Section", "3DModel", "Isogram", "Other"];
}

stored! {
    pub struct Map {
        pub id: String,
        pub name: String,
        pub description: String,
        pub extras: Vec<Element>,
    }
}

stored! {
    pub struct Layer {
        pub object: Object,
        /// The position of its map.
        pub map: u32,
        /// The position of its feature class.
        pub class: Option<u32>,
        /// The reference to a class, if it leads nowhere.
        pub lost_class: Option<String>,
        pub styles: Vec<Style>,
    }
}
