//! Relations between features. The builder follows their references once every file has been read.

use super::Reader;
use crate::format::geo3dml::translate::{names, notes};
use crate::format::input::{OpenClass, RelationEnd};
use crate::model::feature::{Member, Relation};
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::position::ModelIndex;
use crate::model::project::Version;

/// A feature that a relation writes out in place of a reference. It waits for the end of its model.
pub struct InlineFeature {
    /// The position of the relation.
    relation: usize,
    end: RelationEnd,
    at: Location,
    markup: Element,
}

/// The `Source` or the `Targets` of a relation.
struct RelationSide {
    /// Which of the relation's features the member at a position is, if any.
    end_at: fn(usize) -> Option<RelationEnd>,
    role: Option<String>,
    /// The `id` of each is still its reference.
    members: Vec<Member>,
}

impl RelationSide {
    /// Only the first member is used.
    fn source() -> Self {
        let end_at = |position| if position == 0 { Some(RelationEnd::Source) } else { None };
        Self { end_at, role: None, members: Vec::new() }
    }

    fn targets() -> Self {
        Self { end_at: |position| Some(RelationEnd::Target(position)), role: None, members: Vec::new() }
    }
}

impl Reader<'_> {
    /// Reads a `FeatureRelationship`, or a `Relation` in one.
    pub(super) fn read_relations(&mut self, model: ModelIndex) {
        while self.xml.child() {
            match self.xml.name() {
                "Relation" => self.read_relations(model),
                // An element of a foreign namespace.
                name if name.starts_with('{') => self.keep(),
                _ => self.read_relation(model),
            }
        }
    }

    fn read_relation(&mut self, model: ModelIndex) {
        let at = self.xml.at();
        let mark = self.extras.len();
        let kind = self.relation_kind();
        let mut relation = Relation { object: self.object(), model, kind, ..Relation::default() };
        self.xml.findings.about(&relation.object.id, "");
        let mut source = RelationSide::source();
        let mut targets = RelationSide::targets();
        while self.xml.child() {
            match self.xml.name() {
                "Relationship" => relation.relationship = self.non_empty_text(),
                "Source" => self.read_relation_side(&mut source),
                "Targets" | "Target" => self.read_relation_side(&mut targets),
                _ => self.object_child(&mut relation.object),
            }
        }
        self.check_relation_sides(&source, &targets, at);
        relation.source_role = source.role;
        relation.source = source.members.into_iter().next().unwrap_or_default();
        relation.target_role = targets.role;
        relation.targets = targets.members;
        if let Some(kind) = relation.object.take_note(notes::RELATION_TYPE) {
            relation.kind = kind;
        }
        relation.object.extras = self.extras_since(mark);
        self.builder.add_relation(relation, at, &mut self.xml.findings);
    }

    /// The kind of relation that the current element is.
    fn relation_kind(&mut self) -> String {
        let kind = names::relation_kind(self.xml.name()).to_owned();
        if names::relation_element_name(&kind, Version::V2024).is_none() {
            let message = format_args!(
                "`{kind}` is in no schema. It is served by that type, and written as a GeoFeatureRelation \
                 that names it."
            );
            let at = self.xml.at();
            self.xml.findings.add(Code::ContentKept, at, message);
        }
        kind
    }

    fn read_relation_side(&mut self, side: &mut RelationSide) {
        self.members(&[], &["Role", "Feature"], &mut |reader| {
            if reader.xml.name() == "Role" {
                side.role = reader.non_empty_text();
            } else {
                reader.read_relation_member(side);
            }
        });
    }

    /// Reads a `Feature`, which refers to a feature or writes it out.
    fn read_relation_member(&mut self, side: &mut RelationSide) {
        let mut reference = self.owned_attribute("href");
        while self.xml.child() {
            if self.xml.name() != "GeoFeature" {
                self.keep();
                continue;
            }
            self.xml.allow_geometry();
            let at = self.xml.at();
            let markup = self.xml.element();
            reference = Some(format!("#{}", markup.attribute("id").unwrap_or_default()));
            if let Some(end) = (side.end_at)(side.members.len()) {
                let relation = self.builder.next_relation();
                self.inline_features.push(InlineFeature { relation, end, at, markup });
            }
        }
        if let Some(id) = reference {
            side.members.push(Member { id, ..Member::default() });
        }
    }

    fn check_relation_sides(&mut self, source: &RelationSide, targets: &RelationSide, at: Location) {
        if source.members.is_empty() {
            self.report_missing(at, "relation", "source feature");
        }
        if targets.members.is_empty() {
            self.report_missing(at, "relation", "target feature");
        }
        for extra in source.members.iter().skip(1) {
            let message = format_args!(
                "A relation has one source, so `{}` is only kept in the source file. Give it a relation of \
                 its own.",
                extra.id
            );
            self.xml.findings.add(Code::ContentDropped, at, message);
        }
    }

    /// Features that are written out in relations belong to no class, so the model gets one more for them.
    pub(super) fn read_inline_features(&mut self, model: ModelIndex, model_id: &str) {
        let mut class = None;
        for InlineFeature { relation, end, at, markup } in std::mem::take(&mut self.inline_features) {
            if self.only_names_a_feature(&markup, model) || !self.xml.enter_markup(&markup, at) {
                continue;
            }
            let class = class.get_or_insert_with(|| self.open_inline_class(model, model_id, at));
            let ordinal = self.read_feature(class);
            self.builder.set_member(relation, end, ordinal);
        }
        if let Some(class) = class {
            self.close_class(class);
        }
    }

    /// Whether the markup has no more than the id and the name of a feature that is given elsewhere.
    fn only_names_a_feature(&self, markup: &Element, model: ModelIndex) -> bool {
        let Some(id) = markup.attribute("id") else { return false };
        self.builder.find_feature(model, id).is_some()
            && markup.children.iter().all(|child| child.local() == "name" || child.is_blank())
    }

    fn open_inline_class(&mut self, model: ModelIndex, model_id: &str, at: Location) -> OpenClass {
        let object = Object::named(format!("{model_id}.related"), "Features given in relations");
        let mut class = self.builder.open_class(object, model, at);
        self.builder.identify_class(&mut class, &mut self.xml.findings);
        class
    }
}
