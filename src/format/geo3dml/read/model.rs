//! `Geo3DModel`.

use super::Reader;
use crate::format::geo3dml::translate::carry::{Carried, keys};
use crate::format::geo3dml::translate::metadata::{self, MetadataOwner};
use crate::format::geo3dml::translate::model_kind;
use crate::model::finding::{Code, Location};
use crate::model::position::ModelIndex;
use crate::model::project::{Dialect, Metadata, Model};

/// The type of a model that gives none.
pub const DEFAULT_MODEL_KIND: &str = "Other";

/// The children that describe a model, as far as it has them.
#[derive(Default)]
struct ModelProperties {
    name: Option<String>,
    kind: Option<String>,
    description: Option<String>,
    metadata: Option<(Metadata, Carried)>,
}

impl Reader<'_> {
    pub(super) fn read_model(&mut self) {
        let at = self.xml.at();
        let mark = self.extras.len();
        let index = self.builder.start_model(at.file);
        let id = self.owned_attribute("ID");
        if id.is_some() {
            self.xml.note_dialect(Dialect::V1x);
        }
        let properties = self.read_model_children(index);
        let (mut model, mut carried) = self.describe_model(properties, at);
        let wanted_id = id.filter(|id| !id.is_empty()).or_else(|| carried.take(keys::ID));
        model.id = wanted_id.clone().unwrap_or_else(|| model.name.clone());
        model.extras = self.extras_since(mark);
        let id = self.builder.finish_model(index, model);
        if let Some(wanted) = wanted_id
            && wanted != id
        {
            let message = format_args!(
                "Another model has the ID `{wanted}`, so this one is served as `{id}`. Give it an ID of its \
                 own."
            );
            self.xml.findings.add(Code::IdRepeated, at, message);
        }
        self.read_inline_features(index, &id);
    }

    fn read_model_children(&mut self, model: ModelIndex) -> ModelProperties {
        let mut found = ModelProperties::default();
        let outer_envelope = self.envelope.clone();
        while self.xml.child() {
            match self.xml.name() {
                "Name" if found.name.is_none() => found.name = Some(self.xml.text()),
                "Type" if found.kind.is_none() => found.kind = Some(self.read_model_kind()),
                "Metadata" if found.metadata.is_none() => found.metadata = Some(self.read_metadata()),
                "Description" if found.description.is_none() => found.description = Some(self.xml.text()),
                "FeatureClasses" | "FeatureClass" => {
                    self.members(&["FeatureClass"], &["GeoFeatureClass"], &mut |reader| {
                        reader.read_class(model);
                    });
                }
                "FeatureRelationship" => self.read_relations(model),
                "boundedBy" => {
                    let at = self.xml.at();
                    let element = self.read_envelope();
                    self.keep_element(element, at);
                }
                _ => self.keep(),
            }
            self.xml.findings.about("", "");
        }
        self.envelope = outer_envelope;
        found
    }

    /// The model without its id, and what is left of the values that its metadata carries.
    fn describe_model(&mut self, properties: ModelProperties, at: Location) -> (Model, Carried) {
        if properties.name.is_none() {
            self.report_missing(at, "model", "Name");
        }
        if properties.kind.is_none() {
            self.report_missing(at, "model", "Type");
        }
        let (mut metadata, mut carried) = properties.metadata.unwrap_or_default();
        metadata::restore(&mut metadata, &mut carried, MetadataOwner::Model);
        let description = properties.description.unwrap_or_default();
        metadata.description = [description, metadata.description].join("\n").trim().into();
        if let Some(system) = metadata::reference_system(&metadata) {
            self.builder.add_reference_system(self.metadata_at.unwrap_or(at), &system);
        }
        let mut kind = properties.kind.unwrap_or_else(|| DEFAULT_MODEL_KIND.into());
        model_kind::restore(&mut kind, &mut carried);
        let name = properties.name.unwrap_or_default();
        (Model { name, kind, metadata, ..Model::default() }, carried)
    }

    fn read_model_kind(&mut self) -> String {
        let at = self.xml.at();
        let kind = self.xml.text();
        if kind == "Map3D" {
            let message = "The type `Map3D` was read as `3DModel`, which is its name in the standard.";
            self.xml.findings.add(Code::ValueEnumeration, at, message);
            return "3DModel".into();
        }
        self.translate_at(at, |findings| findings.one_of("Type", kind, &Model::KINDS))
    }
}
