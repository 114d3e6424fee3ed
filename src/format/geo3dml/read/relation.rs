//! Relations between features. Their references are followed once every file has been read.

use super::Reader;
use crate::format::geo3dml::translate::names::{self, RELATION_TYPE};
use crate::model::feature::{Member, Relation};
use crate::model::finding::Code;
use crate::model::object::Object;
use crate::model::project::Version;

impl Reader<'_> {
    pub(super) fn relations(&mut self, model: u32) {
        while self.xml.child() {
            match self.xml.name() {
                "Relation" => self.relations(model),
                name if name.starts_with('{') => self.keep(),
                _ => self.relation(model),
            }
        }
    }

    fn relation(&mut self, model: u32) {
        let (at, mark, kind) =
            (self.xml.at(), self.extras.len(), names::relation_kind(self.xml.name()).to_owned());
        if !names::relation_element(&kind, Version::V2024).1 {
            self.xml.findings.add(Code::ContentKept, at, format_args!("`{kind}` is in no schema. It is served by that type, and written as a GeoFeatureRelation that names it."));
        }
        let mut relation = Relation { object: self.object(), model, kind, ..Relation::default() };
        self.xml.findings.about(&relation.object.id, "");
        let mut source = Vec::new();
        while self.xml.child() {
            match self.xml.name() {
                "Relationship" => {
                    relation.relationship = Some(self.xml.text()).filter(|text| !text.is_empty())
                }
                "Source" => self.side(&mut relation.source_role, &mut source, 0),
                "Targets" | "Target" => self.side(&mut relation.target_role, &mut relation.targets, 1),
                _ => self.object_child(&mut relation.object),
            }
        }
        self.require(!source.is_empty(), at, "relation", "source feature");
        self.require(!relation.targets.is_empty(), at, "relation", "target feature");
        for extra in source.drain(source.len().min(1)..) {
            self.xml.findings.add(Code::ContentDropped, at, format_args!("A relation has one source, so `{}` is only kept in the source file. Give it a relation of its own.", extra.id));
        }
        relation.source = source.pop().unwrap_or_default();
        relation.kind = relation.object.take_note(RELATION_TYPE).unwrap_or(relation.kind);
        relation.object.extras = self.extras_since(mark);
        self.identify(&mut relation.object, at);
        self.links.relations.push((at, relation));
    }

    /// A member's `id` holds its reference for now. `first` is this side's place among the relation's members.
    fn side(&mut self, role: &mut Option<String>, members: &mut Vec<Member>, first: usize) {
        self.members(&[], &["Role", "Feature"], &mut |reader| {
            if reader.xml.name() == "Role" {
                *role = Some(reader.xml.text()).filter(|text| !text.is_empty());
                return;
            }
            let mut id = reader.xml.attribute("href").map(String::from);
            while reader.xml.child() {
                if reader.xml.name() != "GeoFeature" {
                    reader.keep();
                    continue;
                }
                reader.xml.allow_geometry();
                let (at, feature) = (reader.xml.at(), reader.xml.element());
                id = Some(format!("#{}", feature.attribute("id").unwrap_or_default()));
                if first == 1 || members.is_empty() {
                    reader.links.inline.push((
                        reader.links.relations.len(),
                        first + members.len(),
                        at,
                        feature,
                    ));
                }
            }
            members.extend(id.map(|id| Member { id, ..Member::default() }));
        });
    }

    /// Features that are written out inside relations belong to no class, so the model gets one more for them.
    pub(super) fn inline_features(&mut self, model: u32, model_id: &str) {
        let mut open = None;
        for (relation, place, at, feature) in std::mem::take(&mut self.links.inline) {
            let is_known =
                feature.attribute("id").is_some_and(|id| self.ids.features.find_in(model, id).is_some());
            if is_known && feature.children.iter().all(|part| part.local() == "name" || part.is_blank())
                || !self.xml.enter_markup(&feature, at)
            {
                continue;
            }
            let open = open.get_or_insert_with(|| {
                let object = Object {
                    name: Some("Features given in relations".into()),
                    ..Object::with_id(format!("{model_id}.related"))
                };
                let mut open = self.open_class(object, model, at);
                self.identify_class(&mut open);
                open
            });
            let ordinal = self.feature(open);
            let relation = &mut self.links.relations[relation].1;
            let member = if place == 0 { &mut relation.source } else { &mut relation.targets[place - 1] };
            *member = self.ids.features.member(ordinal);
        }
        open.into_iter().for_each(|open| _ = self.close_class(open));
    }
}
