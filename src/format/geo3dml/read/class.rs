//! `GeoFeatureClass`.

use super::Reader;
use super::schema::SchemaParts;
use crate::format::input::OpenClass;
use crate::model::position::{ClassIndex, ModelIndex};

impl Reader<'_> {
    pub(super) fn read_class(&mut self, model: ModelIndex) -> ClassIndex {
        let at = self.xml.at();
        let mark = self.extras.len();
        let object = self.object();
        self.xml.findings.about(&object.id, "");
        let mut open = self.builder.open_class(object, model, at);
        let outer_envelope = self.envelope.clone();
        while self.xml.child() {
            match self.xml.name() {
                "Schema" => self.read_class_schema(&mut open),
                "Features" | "Feature" => {
                    // Findings about the features name the class. Its name and identifier have come by now.
                    self.builder.identify_class(&mut open, &mut self.xml.findings);
                    self.members(&["Feature"], &["GeoFeature"], &mut |reader| {
                        reader.read_feature(&mut open);
                    });
                }
                "boundedBy" => {
                    let at = self.xml.at();
                    let element = self.read_envelope();
                    self.object_part(&mut open.class.object, element, at);
                }
                _ => self.object_child(&mut open.class.object),
            }
        }
        self.envelope = outer_envelope;
        open.class.object.extras = self.extras_since(mark);
        self.close_class(open)
    }

    fn read_class_schema(&mut self, open: &mut OpenClass) {
        let at = self.xml.at();
        let record = self.xml.element();
        let mut schema = SchemaParts {
            lookup: &mut open.lookup,
            fields: &mut open.class.fields,
            header: &mut open.class.schema_header,
        };
        self.read_schema(record, &mut schema, at);
    }

    pub(super) fn close_class(&mut self, mut open: OpenClass) -> ClassIndex {
        let has_renamed_field = open.class.fields.iter().any(|field| field.xml_name.is_some());
        let lookup = std::mem::take(&mut open.lookup);
        let index = self.builder.close_class(open, &mut self.xml.findings);
        if has_renamed_field {
            self.rule_links.add_field_names(index, lookup);
        }
        index
    }
}
