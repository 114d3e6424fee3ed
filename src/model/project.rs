//! A project, with the models and maps in it.

use serde::Serialize;

use super::feature::FeatureClass;
use super::markup::Element;
use super::object::Object;
use super::position::{ClassIndex, MapIndex, Ordinal};
use super::style::{Library, SceneStyle, Style};

/// Oldest first. A project whose files differ has the newest of theirs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, utoipa::ToSchema)]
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
    /// The version that documents are written in unless another is asked for.
    pub fn version(self) -> Version {
        match self {
            Self::Gmml | Self::V1 => Version::V1,
            Self::V1x | Self::V2024 => Version::V2024,
        }
    }
}

/// Everything but the features and relations, which are too many to hold at once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Project {
    pub header: Header,
    pub models: Vec<Model>,
    pub classes: Vec<FeatureClass>,
    pub maps: Vec<Map>,
    pub layers: Vec<Layer>,
}

impl Project {
    /// The class that a feature is in.
    pub fn class_of(&self, ordinal: Ordinal) -> Option<&FeatureClass> {
        self.classes.get(self.class_position(ordinal))
    }

    pub fn class_position(&self, ordinal: Ordinal) -> usize {
        self.classes.partition_point(|class| class.ordinals().end <= ordinal)
    }
}

/// What a project has apart from its models and maps.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    pub name: String,
    pub dialect: Dialect,
    pub metadata: Metadata,
    pub scene: Option<SceneStyle>,
    pub libraries: Vec<Library>,
    pub extras: Vec<Element>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Metadata {
    /// The ISO 19139 block.
    pub iso: Vec<Element>,
    pub description: String,
    /// Geo3DML's own elements, of any version: tool, reference system, project information.
    pub entries: Vec<Element>,
}

impl Metadata {
    pub fn entry(&self, name: &str) -> Option<&Element> {
        self.entries.iter().find(|entry| entry.name == name)
    }

    pub fn to_json(&self) -> serde_json::Value {
        let mut all = Element::parent("", self.iso.iter().chain(&self.entries).cloned());
        if !self.description.is_empty() {
            all.children.push(Element::leaf("Description", &self.description));
        }
        all.to_json()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub id: String,
    pub name: String,
    /// One of [`Model::KINDS`], or whatever the upload had instead.
    pub kind: String,
    pub metadata: Metadata,
    pub extras: Vec<Element>,
}

impl Model {
    pub const KINDS: [&str; 5] = ["Drill", "Section", "3DModel", "Isogram", "Other"];
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Map {
    pub id: String,
    pub name: String,
    pub description: String,
    pub extras: Vec<Element>,
}

/// A feature class on a map, with the styles that draw it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layer {
    pub object: Object,
    pub map: MapIndex,
    pub class: Option<ClassIndex>,
    /// The reference to a class as it came, if it is unresolved.
    pub lost_class: Option<String>,
    pub styles: Vec<Style>,
}

impl Layer {
    pub fn new(object: Object, map: MapIndex, class: ClassIndex, style: Style) -> Self {
        Self { object, map, class: Some(class), lost_class: None, styles: vec![style] }
    }
}
