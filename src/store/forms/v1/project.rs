//! The forms of a project's header, models, maps and layers.

use serde::{Deserialize, Serialize};

use super::is_default;
use super::object::{Element, Object};
use super::scene::SceneStyle;
use super::style::{Library, Style};
use crate::model::position::{ClassIndex, MapIndex};
use crate::model::project;
use crate::store::forms::Stored;

/// The column `revisions.header`.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Header {
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    dialect: Dialect,
    #[serde(skip_serializing_if = "is_default")]
    metadata: Metadata,
    #[serde(skip_serializing_if = "is_default")]
    scene: Option<SceneStyle>,
    #[serde(skip_serializing_if = "is_default")]
    libraries: Vec<Library>,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
}

impl Stored for project::Header {
    type Form = Header;

    fn to_form(&self) -> Header {
        let Self { name, dialect, metadata, scene, libraries, extras } = self;
        Header {
            name: name.clone(),
            dialect: dialect.to_form(),
            metadata: metadata.to_form(),
            scene: scene.to_form(),
            libraries: libraries.to_form(),
            extras: extras.to_form(),
        }
    }

    fn from_form(form: Header) -> Self {
        let Header { name, dialect, metadata, scene, libraries, extras } = form;
        Self {
            name,
            dialect: Stored::from_form(dialect),
            metadata: Stored::from_form(metadata),
            scene: Stored::from_form(scene),
            libraries: Stored::from_form(libraries),
            extras: Stored::from_form(extras),
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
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

impl Stored for project::Dialect {
    type Form = Dialect;

    fn to_form(&self) -> Dialect {
        match self {
            Self::Gmml => Dialect::Gmml,
            Self::V1 => Dialect::V1,
            Self::V1x => Dialect::V1x,
            Self::V2024 => Dialect::V2024,
        }
    }

    fn from_form(form: Dialect) -> Self {
        match form {
            Dialect::Gmml => Self::Gmml,
            Dialect::V1 => Self::V1,
            Dialect::V1x => Self::V1x,
            Dialect::V2024 => Self::V2024,
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Metadata {
    #[serde(skip_serializing_if = "is_default")]
    iso: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    description: String,
    #[serde(skip_serializing_if = "is_default")]
    entries: Vec<Element>,
}

impl Stored for project::Metadata {
    type Form = Metadata;

    fn to_form(&self) -> Metadata {
        let Self { iso, description, entries } = self;
        Metadata { iso: iso.to_form(), description: description.clone(), entries: entries.to_form() }
    }

    fn from_form(form: Metadata) -> Self {
        let Metadata { iso, description, entries } = form;
        Self { iso: Stored::from_form(iso), description, entries: Stored::from_form(entries) }
    }
}

/// The column `models.definition`.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Model {
    #[serde(skip_serializing_if = "is_default")]
    id: String,
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    kind: String,
    #[serde(skip_serializing_if = "is_default")]
    metadata: Metadata,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
}

impl Stored for project::Model {
    type Form = Model;

    fn to_form(&self) -> Model {
        let Self { id, name, kind, metadata, extras } = self;
        Model {
            id: id.clone(),
            name: name.clone(),
            kind: kind.clone(),
            metadata: metadata.to_form(),
            extras: extras.to_form(),
        }
    }

    fn from_form(form: Model) -> Self {
        let Model { id, name, kind, metadata, extras } = form;
        Self { id, name, kind, metadata: Stored::from_form(metadata), extras: Stored::from_form(extras) }
    }
}

/// The column `maps.definition`.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Map {
    #[serde(skip_serializing_if = "is_default")]
    id: String,
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    description: String,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
}

impl Stored for project::Map {
    type Form = Map;

    fn to_form(&self) -> Map {
        let Self { id, name, description, extras } = self;
        Map { id: id.clone(), name: name.clone(), description: description.clone(), extras: extras.to_form() }
    }

    fn from_form(form: Map) -> Self {
        let Map { id, name, description, extras } = form;
        Self { id, name, description, extras: Stored::from_form(extras) }
    }
}

/// The column `layers.definition`.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Layer {
    #[serde(skip_serializing_if = "is_default")]
    object: Object,
    #[serde(skip_serializing_if = "is_default")]
    map: u32,
    #[serde(skip_serializing_if = "is_default")]
    class: Option<u32>,
    #[serde(skip_serializing_if = "is_default")]
    lost_class: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    styles: Vec<Style>,
}

impl Stored for project::Layer {
    type Form = Layer;

    fn to_form(&self) -> Layer {
        let Self { object, map, class, lost_class, styles } = self;
        Layer {
            object: object.to_form(),
            map: map.get(),
            class: class.map(ClassIndex::get),
            lost_class: lost_class.clone(),
            styles: styles.to_form(),
        }
    }

    fn from_form(form: Layer) -> Self {
        let Layer { object, map, class, lost_class, styles } = form;
        Self {
            object: Stored::from_form(object),
            map: MapIndex::new(map),
            class: class.map(ClassIndex::new),
            lost_class,
            styles: Stored::from_form(styles),
        }
    }
}
