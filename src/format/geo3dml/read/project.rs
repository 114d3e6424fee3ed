//! Projects and models.

use super::Reader;
use crate::format::geo3dml::translate::carry::Carried;
use crate::format::geo3dml::translate::metadata::{self, Owner};
use crate::format::geo3dml::translate::scene;
use crate::model::finding::Code;
use crate::model::project::{Dialect, Metadata, Model};

impl Reader<'_> {
    pub(super) fn project(&mut self) {
        let (at, mark) = (self.xml.at(), self.extras.len());
        let (mut name, mut description, mut metadata) = (None, None, None);
        while self.xml.child() {
            match self.xml.name() {
                "Name" if name.is_none() => name = Some(self.xml.text()),
                "Description" if description.is_none() => description = Some(self.xml.text()),
                "Metadata" if metadata.is_none() => {
                    self.xml.note_dialect(Dialect::V2024);
                    metadata = Some(self.metadata());
                }
                "Style" | "GeoSceneStyle" if self.project.header.scene.is_none() => self.scene(),
                "Models" | "Model" => self.members(&["Model"], &["Geo3DModel", "GeoModel"], &mut Self::model),
                "Maps" | "Map" => self.members(&["Map"], &["Geo3DMap"], &mut Self::map),
                _ => self.keep(),
            }
            self.xml.findings.about("", "");
        }
        self.require(name.is_some(), at, "project", "Name");
        let (mut metadata, mut carried) = metadata.unwrap_or_default();
        if let Some(mut description) = description {
            if carried.is_empty() {
                carried = Carried::detach(&mut description);
            }
            metadata.description = [description, metadata.description].join("\n").trim().into();
        }
        metadata::restore(&mut metadata, &mut carried, Owner::Project);
        let extras = self.extras_since(mark);
        let header = &mut self.project.header;
        carried.restore("scene", &mut header.scene, |scene, version| {
            scene.as_ref().map(|scene| scene::write(scene, version))
        });
        header.libraries.extend(carried.take::<Vec<_>>("libraries").unwrap_or_default());
        (header.name, header.metadata, header.extras) = (name.unwrap_or_default(), metadata, extras);
    }

    fn scene(&mut self) {
        let (at, mut element) = (self.xml.at(), self.xml.element());
        self.inline_references(&mut element, at);
        let style = if element.local() == "Style" {
            element.take_child("GeoSceneStyle")
        } else {
            Some(std::mem::take(&mut element))
        };
        self.project.header.scene =
            style.map(|style| self.remarking(at, |remarks| scene::read(style, remarks)));
        element.children.into_iter().for_each(|other| self.keep_element(other, at));
    }

    fn metadata(&mut self) -> (Metadata, Carried) {
        let (at, mut element) = (self.xml.at(), self.xml.element());
        self.report_attributes(&element, &[], at);
        self.ids.claim_in(&mut element);
        self.links.metadata_at = Some(at);
        self.remarking(at, |remarks| metadata::read(element, remarks))
    }

    /// Adds a model, which the classes that are read next belong to, and gives its position.
    pub(super) fn start_model(&mut self) -> u32 {
        self.ids.unit += 1;
        self.project.models.push(Model::default());
        let position = self.project.models.len() as u32 - 1;
        self.links.models_by_file.entry(self.xml.at().file).or_default().push(position);
        position
    }

    pub(super) fn model(&mut self) {
        let (at, mark, position) = (self.xml.at(), self.extras.len(), self.start_model());
        let id = self.xml.attribute("ID").map(String::from);
        self.xml.note_dialect(if id.is_some() { Dialect::V1x } else { Dialect::Gmml });
        let (mut name, mut kind, mut metadata, mut description) = (None, None, None, None);
        while self.xml.child() {
            match self.xml.name() {
                "Name" if name.is_none() => name = Some(self.xml.text()),
                "Type" if kind.is_none() => kind = Some(self.model_kind()),
                "Metadata" if metadata.is_none() => metadata = Some(self.metadata()),
                "Description" if description.is_none() => description = Some(self.xml.text()),
                "FeatureClasses" | "FeatureClass" => {
                    self.members(&["FeatureClass"], &["GeoFeatureClass"], &mut |reader| {
                        _ = reader.class(position)
                    });
                }
                "FeatureRelationship" => self.relations(position),
                _ => self.keep(),
            }
            self.xml.findings.about("", "");
        }
        self.require(name.is_some(), at, "model", "Name");
        self.require(kind.is_some(), at, "model", "Type");
        let (mut metadata, mut carried) = metadata.unwrap_or_default();
        metadata::restore(&mut metadata, &mut carried, Owner::Model);
        metadata.description =
            [description.unwrap_or_default(), metadata.description].join("\n").trim().into();
        if let Some(system) = metadata::reference_system(&metadata) {
            self.note_reference_system(self.links.metadata_at.unwrap_or(at), &system);
        }
        let (name, mut kind) = (name.unwrap_or_default(), kind.unwrap_or_else(|| "Other".into()));
        carried.restore("type", &mut kind, |kind: &String, _| {
            Model::KINDS.into_iter().find(|known| known == kind).unwrap_or("Other")
        });
        let wanted = id.filter(|id| !id.is_empty()).or_else(|| carried.take("id"));
        let id = self.ids.unique("model", wanted.as_ref().unwrap_or(&name));
        if let Some(wanted) = wanted.filter(|wanted| *wanted != id) {
            self.xml.findings.add(Code::IdRepeated, at, format!("Another model has the ID `{wanted}`, so this one is served as `{id}`. Give it an ID of its own."));
        }
        self.inline_features(position, &id);
        self.project.models[position as usize] =
            Model { id, name, kind, metadata, extras: self.extras_since(mark) };
    }

    fn model_kind(&mut self) -> String {
        let (at, kind) = (self.xml.at(), self.xml.text());
        if kind == "Map3D" {
            self.xml.findings.add(
                Code::ValueEnumeration,
                at,
                "The type `Map3D` was read as `3DModel`, which is its name in the standard.",
            );
            return "3DModel".into();
        }
        self.remarking(at, |remarks| remarks.one_of("Type", kind, &Model::KINDS))
    }
}
