//! Writes Geo3DML that is valid against the schema of either version. The same content gives the same bytes.
//!
//! Features and relations are streamed from a [`ContentSource`]. The small parts of a document are built as
//! trees by `translate`, and written from those.

mod binary;
mod coverage;
mod feature;
mod field;
mod grid;
mod map;
mod mesh;
mod model;
mod object;
mod position;
mod project;
mod relation;
mod renumber;
mod sdk;
mod shape;
mod style;
mod value_array;

use std::io;

use crate::format::output::Output;
use crate::format::xml::namespace;
use crate::model::feature::{Feature, Relation};
use crate::model::position::{ClassIndex, MapIndex, ModelIndex};
use crate::model::project::{Project, Version};

/// Supplies the features and relations of a document, in document order.
pub trait ContentSource {
    /// A failure of the source, or an `io::Error` from `visit`, which always means that the output failed.
    type Error: From<io::Error>;

    fn features(
        &mut self,
        class: ClassIndex,
        visit: &mut dyn FnMut(&Feature) -> io::Result<()>,
    ) -> Result<(), Self::Error>;

    fn relations(
        &mut self,
        model: ModelIndex,
        visit: &mut dyn FnMut(&Relation) -> io::Result<()>,
    ) -> Result<(), Self::Error>;
}

/// A part of a project that can be a file of its own, by its index in the project's list of such parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DocumentPart {
    Model(ModelIndex),
    Map(MapIndex),
    Library(usize),
}

/// Whom a document is for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Profile {
    /// Any reader of the standard.
    #[default]
    Standard,
    /// The reference SDK, even where that takes markup which the schema forbids.
    Sdk,
}

impl Profile {
    /// The SDK reads no layers of version 1.0.
    pub fn default_version(self, project: &Project) -> Version {
        match self {
            Self::Standard => project.header.dialect.version(),
            Self::Sdk => Version::V2024,
        }
    }
}

/// A project, and how it is to be written.
pub struct Document<'a> {
    pub project: &'a Project,
    pub version: Version,
    pub profile: Profile,
    /// Whether shapes that have a WKB form are written in it.
    pub binary: bool,
    /// The name of each part's file, if the project is written as several.
    pub files: Option<&'a dyn Fn(DocumentPart) -> String>,
    /// Whether each class is written. Layers on the others are left out.
    pub classes: &'a [bool],
}

/// Where an element stands in its file.
#[derive(Clone, Copy)]
enum Nesting {
    Root,
    Nested,
}

impl Document<'_> {
    /// Writes a start tag without its `>`. A root gets the XML declaration and all namespaces.
    fn begin_start_tag(&self, name: &str, nesting: Nesting, out: &mut Output) {
        match nesting {
            Nesting::Nested => {
                out.raw("<").raw(name);
            }
            Nesting::Root => {
                out.raw("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
                out.raw("<").raw(name).attribute("xmlns", namespace::address(self.version));
                for (prefix, address) in namespace::KNOWN {
                    out.raw("\n ").attribute(&format!("xmlns:{prefix}"), address);
                }
            }
        }
    }

    /// The `xlink:href` from the part `from` to an object of a model, which may be in another file.
    fn reference(&self, id: &str, model: ModelIndex, from: DocumentPart) -> String {
        let target = DocumentPart::Model(model);
        match self.files {
            Some(file_name) if target != from => format!("{}#{id}", file_name(target)),
            _ => format!("#{id}"),
        }
    }

    fn includes_class(&self, class: ClassIndex) -> bool {
        self.classes[class.index()]
    }
}
