//! Feature classes: their fields, their features, and the summary of those.

use super::{ClassInFile, ProjectBuilder};
use crate::format::input::fields::FieldLookup;
use crate::format::input::ids::ResourceKind;
use crate::format::input::{FeatureContext, ReadError};
use crate::model::feature::{Feature, FeatureClass};
use crate::model::field::FieldDefinition;
use crate::model::finding::{Code, Findings, Location};
use crate::model::object::Object;
use crate::model::position::{ClassIndex, ModelIndex, Ordinal};
use crate::model::project::Dialect;

/// Ordinals, and the number of features, are stored as 32-bit signed integers.
const MAX_ORDINAL: Ordinal = Ordinal::new(i32::MAX as u32 - 1);

/// The class that is being read. Only one is open at a time, since a class's ordinals are consecutive.
pub struct OpenClass {
    /// The reader may describe its `object` and its schema. The builder keeps the rest.
    pub class: FeatureClass,
    /// The names of `class.fields`.
    pub lookup: FieldLookup,
    index: ClassIndex,
    source_id: String,
    is_identified: bool,
    at: Location,
}

impl OpenClass {
    /// Adds a field, and returns its position. Features that came before have no value for it.
    pub fn add_field(&mut self, field: FieldDefinition, at: Location) -> Result<usize, ReadError> {
        FieldLookup::check_room(&self.class.fields, at)?;
        let name = field.name.clone();
        Ok(self.lookup.push(&mut self.class.fields, &name, field))
    }
}

impl ProjectBuilder<'_> {
    pub fn open_class(&mut self, object: Object, model: ModelIndex, at: Location) -> OpenClass {
        OpenClass {
            source_id: object.id.clone(),
            class: FeatureClass { object, model, first: self.next_ordinal(), ..FeatureClass::default() },
            lookup: FieldLookup::default(),
            index: ClassIndex::from_index(self.draft.project.classes.len()),
            is_identified: false,
            at,
        }
    }

    /// Settles the class's ids, unless that has been done. Its name stands in for a missing id, so this
    /// waits for the first feature, or for a reader that needs the id sooner.
    pub fn identify_class(&mut self, open: &mut OpenClass, findings: &mut Findings) {
        if !open.is_identified {
            open.is_identified = true;
            self.identify_resource(ResourceKind::Collection, &mut open.class.object, open.at, findings);
        }
    }

    pub fn close_class(&mut self, mut open: OpenClass, findings: &mut Findings) -> ClassIndex {
        self.identify_class(&mut open, findings);
        let namesakes = self.draft.classes_by_source_id.entry(open.source_id).or_default();
        namesakes.push(ClassInFile { class: open.index, file: open.at.file });
        self.draft.project.classes.push(open.class);
        open.index
    }

    /// The ordinal that the next feature will get.
    pub fn next_ordinal(&self) -> Ordinal {
        self.draft.feature_ids.next_ordinal()
    }

    /// Gives a feature its ids, takes it into the summary of its class, and sends it to the sink.
    /// It may have its values in any order, but at most one for each field.
    pub fn add_feature(
        &mut self,
        open: &mut OpenClass,
        mut feature: Feature,
        at: Location,
        findings: &mut Findings,
    ) -> Result<Ordinal, ReadError> {
        self.identify_class(open, findings);
        let class = &mut open.class;
        findings.about(&feature.object.id, &class.object.id);
        feature.fields.sort_by_key(|field| field.position);
        class.count += 1;
        let ordinal = self.identify_feature(&mut feature.object, class, at, findings);
        self.identify_geometries(&mut feature, at, findings);
        summarize(&mut feature, class);
        if feature.needs_2024 {
            // The oldest dialect whose documents are written as 2024.
            self.require_dialect(Dialect::V1x);
        }
        if ordinal > MAX_ORDINAL {
            let message = "The upload has over two billion features. Split it into projects.".into();
            return Err(ReadError::Limit { code: Code::LimitUnpacked, at, message });
        }
        if self.draft.is_halted {
            return Ok(ordinal);
        }
        let context = FeatureContext { ordinal, class_index: open.index, class, at };
        if self.sink.accept(feature, context, findings).is_break() {
            return Err(ReadError::Stopped);
        }
        Ok(ordinal)
    }
}

/// Takes a feature into its class's extent, geometry kinds and property fields, and marks both if the
/// feature cannot be written in version 1.0.
fn summarize(feature: &mut Feature, class: &mut FeatureClass) {
    for shape in feature.shapes() {
        class.include(shape);
    }
    for column in feature.columns() {
        column.summarize(&mut class.property_fields);
    }
    if feature.all_shapes().any(|shape| shape.geometry.needs_2024()) {
        feature.needs_2024 = true;
        class.needs_2024 = true;
    }
}
