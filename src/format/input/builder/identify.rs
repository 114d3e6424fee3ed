//! Gives each kind of object its public id and its document id, and reports those that had to change.
//! `input/ids.rs` defines those. A reader puts the source id in `Object::id`, and gets the public id back
//! there.

use foldhash::HashMap;

use super::ProjectBuilder;
use crate::format::input::ids::{ResourceKind, is_usable};
use crate::model::coverage::Coverage;
use crate::model::feature::{Feature, FeatureClass, Representation};
use crate::model::finding::{Code, Findings, Location};
use crate::model::markup::Element;
use crate::model::object::{Object, xml_name};
use crate::model::position::Ordinal;

/// The key of a note that a reader may give an object: the id to serve it under, where that is not the one
/// that references use. The builder takes the note away.
pub const PUBLIC_ID_NOTE: &str = "id";

/// The key of the note that keeps a coverage's reference to a shape that its feature does not have.
/// Documents carry it, and the manual lists it.
const SAMPLING_FRAME_NOTE: &str = "sampling-frame";

#[derive(Clone, Copy)]
pub enum StyleOrigin {
    /// The upload defines the style here.
    Original,
    /// The reader has made it or copied it, so it is not the sender's fault if its id is missing or repeated.
    Generated,
}

/// The document ids of one feature's shapes, by their source ids.
type ShapeIds = HashMap<String, String>;

impl ProjectBuilder<'_> {
    /// A free document id, for something that is not an [`Object`] but has an id in documents.
    pub fn allocate_document_id(&mut self, wanted: &str) -> String {
        self.draft.document_ids.allocate(wanted)
    }

    /// Makes the ids in markup that is kept as it came fit for documents.
    pub fn identify_markup(&mut self, markup: &mut Element) {
        markup.walk_mut(&mut |element| {
            element.attributes.retain(|(name, value)| name != "gml:id" || !value.is_empty());
            for (name, value) in &mut element.attributes {
                if name == "gml:id" {
                    *value = self.allocate_document_id(value);
                }
            }
        });
    }

    /// The document id of the coverage with this source id, if the two differ.
    pub fn renamed_coverage(&self, source_id: &str) -> Option<&str> {
        self.draft.coverage_ids.get(source_id).map(String::as_str)
    }

    pub fn identify_style(
        &mut self,
        object: &mut Object,
        origin: StyleOrigin,
        at: Location,
        findings: &mut Findings,
    ) {
        match origin {
            StyleOrigin::Original => self.identify_resource(ResourceKind::Style, object, at, findings),
            StyleOrigin::Generated => {
                let wanted = take_wanted_id(object);
                let id = self.allocate_public_id(ResourceKind::Style, &wanted, object);
                self.assign_public_id(object, id, at, findings);
            }
        }
    }

    /// For a collection, a layer or a style, whose public id is unique in the project.
    pub(super) fn identify_resource(
        &mut self,
        kind: ResourceKind,
        object: &mut Object,
        at: Location,
        findings: &mut Findings,
    ) {
        let wanted = take_wanted_id(object);
        let id = self.allocate_public_id(kind, &wanted, object);
        report_substitute(kind, &wanted, &id, at, findings);
        self.assign_public_id(object, id, at, findings);
    }

    /// For a shape, a coverage, a column or a relation, which need have no id.
    pub(super) fn identify_if_named(&mut self, object: &mut Object, at: Location, findings: &mut Findings) {
        let public_id = object.take_note(PUBLIC_ID_NOTE).filter(|id| !id.is_empty());
        if object.id.is_empty() {
            return;
        }
        match public_id {
            Some(id) => self.rename(object, id),
            None => self.claim_source_id(object, at, findings),
        }
    }

    /// For the last feature that `class` has counted. Its public id need only be unique in its model.
    pub(super) fn identify_feature(
        &mut self,
        object: &mut Object,
        class: &FeatureClass,
        at: Location,
        findings: &mut Findings,
    ) -> Ordinal {
        let mut public_id = object.take_note(PUBLIC_ID_NOTE);
        let wanted = public_id.as_ref().unwrap_or(&object.id);
        if !is_usable(wanted) || self.draft.feature_ids.is_taken(class.model, wanted) {
            let substitute = self.substitute_feature_id(wanted, class);
            report_substitute(ResourceKind::Feature, wanted, &substitute, at, findings);
            public_id = Some(substitute);
        }
        let ordinal = self.draft.feature_ids.push(class.model, &object.id);
        if let Some(id) = public_id {
            self.rename(object, id);
            self.draft.feature_ids.record_substitute(class.model, &object.id);
            self.draft.feature_ids.record_exception(ordinal, object);
        } else {
            self.claim_source_id(object, at, findings);
            if object.xml_id.is_some() {
                self.draft.feature_ids.record_exception(ordinal, object);
            }
        }
        ordinal
    }

    fn substitute_feature_id(&mut self, wanted: &str, class: &FeatureClass) -> String {
        let base = if is_usable(wanted) {
            wanted.to_owned()
        } else {
            format!("{}.{}", class.object.id, class.count)
        };
        let is_free = |id: &str| !self.draft.feature_ids.is_taken(class.model, id);
        self.draft.feature_suffixes.first_free(&base, is_free)
    }

    /// Gives ids to all that a feature's geometries hold, and points the references among them at those ids.
    pub(super) fn identify_geometries(
        &mut self,
        feature: &mut Feature,
        at: Location,
        findings: &mut Findings,
    ) {
        // Most features have no such references, and are spared the table.
        let has_references = feature.geometries.iter().any(refers_to_shapes);
        let mut shape_ids = ShapeIds::default();
        for part in feature.all_shapes_mut().flat_map(|shape| &mut shape.parts) {
            if part.id.is_empty() {
                continue;
            }
            if has_references {
                let source_id = part.id.clone();
                self.identify_if_named(part, at, findings);
                shape_ids.entry(source_id).or_insert_with(|| part.document_id().into());
            } else {
                self.identify_if_named(part, at, findings);
            }
        }
        if !has_references {
            return;
        }
        for representation in &mut feature.geometries {
            for part in representation.shapes_mut().flat_map(|shape| &mut shape.parts) {
                part.same_as = part.same_as.take().and_then(|id| shape_ids.get(&id).cloned());
            }
            self.name_sampled_shape(representation, &feature.object.id);
            for coverage in &mut representation.coverages {
                self.identify_coverage(coverage, at, findings);
                link_sampling_frame(coverage, &shape_ids, at, findings);
            }
        }
    }

    /// A coverage refers to the shape that it samples, so that shape needs an id.
    fn name_sampled_shape(&mut self, representation: &mut Representation, feature_id: &str) {
        if representation.coverages.is_empty() {
            return;
        }
        if let Some(shape) = &mut representation.shape
            && let Some(object) = shape.parts.first_mut()
            && object.id.is_empty()
            && object.same_as.is_none()
        {
            object.id = self.allocate_document_id(&format!("{feature_id}.shape"));
        }
    }

    fn identify_coverage(&mut self, coverage: &mut Coverage, at: Location, findings: &mut Findings) {
        let source_id = coverage.object.id.clone();
        self.identify_if_named(&mut coverage.object, at, findings);
        let document_id = coverage.object.document_id();
        if document_id != source_id {
            self.draft.coverage_ids.entry(source_id).or_insert_with(|| document_id.into());
        }
        for column in &mut coverage.columns {
            self.identify_if_named(&mut column.object, at, findings);
        }
    }

    /// The object's name stands in for an id that is unusable.
    fn allocate_public_id(&mut self, kind: ResourceKind, wanted: &str, object: &Object) -> String {
        let base = if is_usable(wanted) { wanted } else { object.name.as_deref().unwrap_or_default() };
        self.draft.public_ids.allocate(kind, base)
    }

    fn assign_public_id(&mut self, object: &mut Object, id: String, at: Location, findings: &mut Findings) {
        if id == object.id {
            self.claim_source_id(object, at, findings);
        } else {
            self.rename(object, id);
        }
    }

    /// Settles the document id of an object that is served under its source id.
    fn claim_source_id(&mut self, object: &mut Object, at: Location, findings: &mut Findings) {
        let id = &object.id;
        let name = xml_name(id);
        if name != *id {
            let message = format_args!(
                "XML does not allow the id `{id}`. URLs use it as it is; documents write it as `{name}` and \
                 keep the original."
            );
            findings.add(Code::IdInvalid, at, message);
        }
        let Some(conflict) = self.draft.document_ids.claim(&name) else { return };
        if conflict.is_in_same_scope {
            let message = format_args!(
                "Another object has the id `{id}`. This one keeps it, and is `{}` in documents; give it an \
                 id of its own.",
                conflict.substitute
            );
            findings.add(Code::IdRepeated, at, message);
        }
        object.xml_id = Some(conflict.substitute);
    }

    /// Serves an object under `public_id`. Documents stay as near to its source id as they can.
    fn rename(&mut self, object: &mut Object, public_id: String) {
        let base = if is_usable(&object.id) { &object.id } else { &public_id };
        let document_id = self.allocate_document_id(base);
        object.xml_id = if document_id == xml_name(&public_id) { None } else { Some(document_id) };
        object.id = public_id;
    }
}

fn take_wanted_id(object: &mut Object) -> String {
    object.take_note(PUBLIC_ID_NOTE).unwrap_or_else(|| object.id.clone())
}

/// Reports that an object is served as `id`, if that is not the wanted one.
fn report_substitute(kind: ResourceKind, wanted: &str, id: &str, at: Location, findings: &mut Findings) {
    let kind = kind.name();
    let outer_subject = findings.replace_subject_id(id.into());
    if !is_usable(wanted) {
        let message = format_args!("The {kind} has no usable gml:id, and is served as `{id}`. Give it one.");
        findings.add(Code::IdEmpty, at, message);
    } else if id != wanted {
        let message = format_args!(
            "Another {kind} has the id `{wanted}`, so this one is served as `{id}`. Give it an id of its own."
        );
        findings.add(Code::IdRepeated, at, message);
    }
    findings.replace_subject_id(outer_subject);
}

fn refers_to_shapes(representation: &Representation) -> bool {
    let mut parts = representation.shape.iter().flat_map(|shape| &shape.parts);
    !representation.coverages.is_empty() || parts.any(|part| part.same_as.is_some())
}

fn link_sampling_frame(coverage: &mut Coverage, shape_ids: &ShapeIds, at: Location, findings: &mut Findings) {
    let Some(frame) = coverage.frame.take() else { return };
    coverage.frame = shape_ids.get(&frame).cloned();
    if coverage.frame.is_none() {
        let message = format_args!(
            "The coverage samples `{frame}`, which is no shape of this feature. It was tied to the shape \
             that it comes with; correct the reference."
        );
        findings.add(Code::ReferenceUnresolved, at, message);
        coverage.object.notes.push((SAMPLING_FRAME_NOTE.into(), frame));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sampling_frame_that_leads_nowhere_is_kept_under_its_published_key() {
        let mut coverage = Coverage { frame: Some("lost".into()), ..Coverage::default() };
        link_sampling_frame(
            &mut coverage,
            &ShapeIds::default(),
            Location::default(),
            &mut Findings::default(),
        );
        assert_eq!(coverage.frame, None);
        assert_eq!(coverage.object.notes, [("sampling-frame".to_owned(), "lost".to_owned())]);
    }
}
