//! `Geo3DProject`, with its metadata and its scene style.

use super::{Reader, vertical};
use crate::format::geo3dml::translate::carry::{Carried, keys};
use crate::format::geo3dml::translate::metadata::{self, MetadataOwner};
use crate::format::geo3dml::translate::scene;
use crate::model::finding::{Code, excerpt};
use crate::model::project::{Dialect, Metadata};

impl Reader<'_> {
    pub(super) fn read_project(&mut self) {
        let at = self.xml.at();
        let mark = self.extras.len();
        let mut name = None;
        let mut description = None;
        let mut metadata = None;
        while self.xml.child() {
            match self.xml.name() {
                "Name" if name.is_none() => name = Some(self.xml.text()),
                "Description" if description.is_none() => description = Some(self.xml.text()),
                "Metadata" if metadata.is_none() => {
                    self.xml.note_dialect(Dialect::V2024);
                    metadata = Some(self.read_metadata());
                }
                "Style" | "GeoSceneStyle" if self.builder.project().header.scene.is_none() => {
                    self.read_scene()
                }
                "Models" | "Model" => {
                    self.members(&["Model"], &["Geo3DModel", "GeoModel"], &mut Self::read_model);
                }
                "Maps" | "Map" => self.members(&["Map"], &["Geo3DMap"], &mut Self::read_map),
                _ => self.keep(),
            }
            self.xml.findings.about("", "");
        }
        if name.is_none() {
            self.report_missing(at, "project", "Name");
        }
        let (metadata, carried) = metadata.unwrap_or_default();
        self.describe_project(description, metadata, carried);
        let extras = self.extras_since(mark);
        let header = self.builder.header_mut();
        header.name = name.unwrap_or_default();
        header.extras = extras;
    }

    /// Sets the project's metadata, and restores what a document of another version could only carry.
    fn describe_project(
        &mut self,
        description: Option<String>,
        mut metadata: Metadata,
        mut carried: Carried,
    ) {
        if let Some(mut description) = description {
            if carried.is_empty() {
                carried = Carried::detach(&mut description);
            }
            metadata.description = [description, metadata.description].join("\n").trim().into();
        }
        metadata::restore(&mut metadata, &mut carried, MetadataOwner::Project);
        let header = self.builder.header_mut();
        scene::restore(&mut header.scene, &mut carried);
        header.libraries.extend(carried.take(keys::LIBRARIES).unwrap_or_default());
        header.metadata = metadata;
    }

    /// Reads a `GeoSceneStyle`, or a `Style` that holds one or refers to one.
    fn read_scene(&mut self) {
        let at = self.xml.at();
        let mut element = self.read_style_tree();
        let style = if element.local() == "Style" {
            element.take_child("GeoSceneStyle")
        } else {
            Some(std::mem::take(&mut element))
        };
        if let Some(style) = style {
            let scene = self.translate_at(at, |findings| scene::read(style, findings));
            self.builder.header_mut().scene = Some(scene);
        }
        for other in element.children {
            self.keep_element(other, at);
        }
    }

    /// Reads the `Metadata` of a project or a model, and the values that it carries for other versions.
    pub(super) fn read_metadata(&mut self) -> (Metadata, Carried) {
        let at = self.xml.at();
        let mut element = self.xml.element();
        self.report_attributes(&element, &[], at);
        self.builder.identify_markup(&mut element);
        self.metadata_at = Some(at);
        let (metadata, carried) = self.translate_at(at, |findings| metadata::read(element, findings));
        if let Some(declaration) = vertical::depth_declaration(&metadata) {
            let message = format!(
                "The vertical system is a depth (`{}`), but z is read as it is given, as a height that grows \
                 upward; no number is changed. If z grows downward, the model is upside down in boreholes, \
                 sections and the viewer: export heights (negate z), and name a height system.",
                excerpt(declaration, 60)
            );
            self.xml.findings.add(Code::CrsDepth, at, message);
        }
        (metadata, carried)
    }
}
