//! A model, with its feature classes and its list of relations.

use super::field::write_schema;
use super::object::start_object;
use super::{ContentSource, Document, Nesting, Profile, sdk};
use crate::format::geo3dml::translate::carry::{Carried, keys};
use crate::format::geo3dml::translate::metadata::{self, MetadataOwner};
use crate::format::geo3dml::translate::model_kind;
use crate::format::output::Output;
use crate::model::position::{ClassIndex, ModelIndex};
use crate::model::project::{Model, Version};

impl Document<'_> {
    pub(super) fn write_model<S: ContentSource>(
        &self,
        index: ModelIndex,
        nesting: Nesting,
        source: &mut S,
        out: &mut Output,
    ) -> Result<(), S::Error> {
        let model = &self.project.models[index.index()];
        self.start_model(model, nesting, out);

        // Classes are sorted by their model.
        let first = self.project.classes.partition_point(|class| class.model < index);
        let end = self.project.classes.partition_point(|class| class.model <= index);
        out.raw("<FeatureClasses>\n");
        for class in (first..end).map(ClassIndex::from_index) {
            if self.includes_class(class) {
                self.write_class(class, source, out)?;
            }
        }
        out.raw("</FeatureClasses>\n");

        self.write_relations(index, source, out)?;
        out.elements(&model.extras).raw("</Geo3DModel>");
        Ok(())
    }

    /// The start tag, name, type and metadata.
    fn start_model(&self, model: &Model, nesting: Nesting, out: &mut Output) {
        let mut carried = Carried::default();
        self.begin_start_tag("Geo3DModel", nesting, out);
        if self.version == Version::V2024 {
            out.attribute("ID", &model.id);
        } else {
            // Version 1.0 has no id, so a reader uses the name.
            carried.unless_read(keys::ID, &model.id, &model.name);
        }
        let kind = model_kind::write(&model.kind, &mut carried);
        out.raw(">\n").leaf("Name", &model.name).leaf("Type", kind).raw("\n");
        if let Some(element) = metadata::write(&model.metadata, carried, MetadataOwner::Model, self.version) {
            out.element(&element).raw("\n");
        }
    }

    fn write_class<S: ContentSource>(
        &self,
        index: ClassIndex,
        source: &mut S,
        out: &mut Output,
    ) -> Result<(), S::Error> {
        let class = &self.project.classes[index.index()];
        out.raw("<FeatureClass>");
        start_object("GeoFeatureClass", &class.object, &[], out);
        out.raw("\n");
        if !class.fields.is_empty() {
            out.raw("<Schema>");
            match self.profile {
                Profile::Standard => write_schema(&class.schema_header, &class.fields, out),
                Profile::Sdk => sdk::write_schema(&class.schema_header, &class.fields, out),
            }
            out.raw("</Schema>\n");
        }
        out.raw("<Features>\n");
        source.features(index, &mut |feature| {
            self.write_feature(class, feature, out);
            out.check()
        })?;
        out.raw("</Features>\n");
        self.end_named_object("GeoFeatureClass", &class.object, out);
        out.raw("</FeatureClass>\n");
        Ok(())
    }

    /// The list is left out if the source has no relations.
    fn write_relations<S: ContentSource>(
        &self,
        model: ModelIndex,
        source: &mut S,
        out: &mut Output,
    ) -> Result<(), S::Error> {
        let mut is_list_open = false;
        source.relations(model, &mut |relation| {
            if !is_list_open {
                out.raw("<FeatureRelationship>\n");
                is_list_open = true;
            }
            self.write_relation(relation, out);
            out.check()
        })?;
        if is_list_open {
            out.raw("</FeatureRelationship>\n");
        }
        Ok(())
    }
}
