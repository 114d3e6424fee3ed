//! Finds the features that relations refer to.

use super::ProjectBuilder;
use super::reference::ObjectReference;
use crate::format::input::feature_ids::FeatureMatch;
use crate::model::feature::Member;
use crate::model::finding::{Code, Findings, Location};
use crate::model::position::ModelIndex;

impl ProjectBuilder<'_> {
    pub(super) fn link_relations(&mut self, findings: &mut Findings) {
        let mut relations = std::mem::take(&mut self.draft.relations);
        for (at, relation) in &mut relations[self.draft.linked_relations..] {
            findings.about(&relation.object.id, "");
            self.link_member(&mut relation.source, relation.model, *at, findings);
            for target in &mut relation.targets {
                self.link_member(target, relation.model, *at, findings);
            }
        }
        self.draft.linked_relations = relations.len();
        self.draft.relations = relations;
    }

    fn link_member(&mut self, member: &mut Member, model: ModelIndex, at: Location, findings: &mut Findings) {
        if member.feature.is_some() || member.id.is_empty() {
            return;
        }
        let reference = ObjectReference::parse(&member.id, at, self.package);
        let Some(found) = self.resolve_feature(&reference, model, at) else {
            let message = format_args!(
                "There is no feature `{}`. The reference is kept as it is; correct it.",
                member.id
            );
            findings.add(Code::ReferenceUnresolved, at, message);
            return;
        };
        if found.is_ambiguous {
            let message = format_args!(
                "Several models have a feature `{}`. The first was taken; put its file before the #.",
                reference.id
            );
            findings.add(Code::ReferenceAmbiguous, at, message);
        }
        *member = self.member(found.ordinal);
    }

    /// Looks in the models of the file that the reference names, or else in the relation's own model.
    /// Then it looks everywhere.
    fn resolve_feature(
        &mut self,
        reference: &ObjectReference,
        own_model: ModelIndex,
        at: Location,
    ) -> Option<FeatureMatch> {
        let other_file = reference.file.filter(|&file| file != at.file);
        let models = match other_file.and_then(|file| self.draft.models_by_file.get(&file)) {
            Some(models) => models.as_slice(),
            None => std::slice::from_ref(&own_model),
        };
        let nearby = reference.look_up(|id| models.iter().find_map(|&model| self.find_feature(model, id)));
        match nearby {
            Some(ordinal) => Some(FeatureMatch { ordinal, is_ambiguous: false }),
            None => reference.look_up(|id| self.draft.feature_ids.find_in_project(id)),
        }
    }
}
