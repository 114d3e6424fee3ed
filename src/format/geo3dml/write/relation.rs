//! A relation between features.

use super::object::{Note, start_object, write_link};
use super::{Document, DocumentPart, Profile};
use crate::format::geo3dml::translate::{names, notes};
use crate::format::output::Output;
use crate::model::feature::{Member, Relation};
use crate::model::object::xml_name;
use crate::model::position::ModelIndex;

impl Document<'_> {
    pub(super) fn write_relation(&self, relation: &Relation, out: &mut Output) {
        let mut kind_note = None;
        let name = match names::relation_element_name(&relation.kind, self.version) {
            Some(name) => name,
            None => {
                kind_note = Some(Note { key: notes::RELATION_TYPE, value: relation.kind.clone() });
                names::GENERIC_RELATION
            }
        };
        out.raw("<Relation>");
        start_object(name, &relation.object, kind_note.as_slice(), out);
        if let Some(text) = &relation.relationship {
            out.leaf("Relationship", text);
        }

        out.raw("<Source>");
        write_role(relation.source_role.as_deref(), out);
        self.write_member(&relation.source, relation.model, out);
        out.raw("</Source>");

        out.raw("<Targets>");
        write_role(relation.target_role.as_deref(), out);
        for target in &relation.targets {
            self.write_member(target, relation.model, out);
        }
        // The schema wants at least one target.
        if relation.targets.is_empty() {
            self.write_missing_member(out);
        }
        out.raw("</Targets>");

        self.end_named_object(name, &relation.object, out);
        out.raw("</Relation>\n");
    }

    /// The SDK gives up on a whole model for a member that has no link.
    fn write_missing_member(&self, out: &mut Output) {
        if self.profile == Profile::Standard {
            out.leaf("Feature", "");
        }
    }

    /// A link to the member's feature. A reference that leads nowhere is written as it came.
    fn write_member(&self, member: &Member, relation_model: ModelIndex, out: &mut Output) {
        let Some(ordinal) = member.feature else {
            if member.id.is_empty() {
                self.write_missing_member(out);
            } else {
                write_link("Feature", &member.id, out);
            }
            return;
        };
        let id = match &member.xml_id {
            Some(id) => id.into(),
            None => xml_name(&member.id),
        };
        let feature_model = self.project.class_of(ordinal).map_or(relation_model, |class| class.model);
        let href = self.reference(&id, feature_model, DocumentPart::Model(relation_model));
        write_link("Feature", &href, out);
    }
}

fn write_role(role: Option<&str>, out: &mut Output) {
    if let Some(role) = role {
        out.leaf("Role", role);
    }
}
