//! The form of a relation between features.

use serde::{Deserialize, Serialize};

use super::is_default;
use super::object::Object;
use crate::model::feature;
use crate::model::position::{ModelIndex, Ordinal};
use crate::store::forms::Stored;

/// The column `relations.definition`.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Relation {
    #[serde(skip_serializing_if = "is_default")]
    object: Object,
    #[serde(skip_serializing_if = "is_default")]
    model: u32,
    #[serde(skip_serializing_if = "is_default")]
    kind: String,
    #[serde(skip_serializing_if = "is_default")]
    relationship: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    source_role: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    source: Member,
    #[serde(skip_serializing_if = "is_default")]
    target_role: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    targets: Vec<Member>,
}

impl Stored for feature::Relation {
    type Form = Relation;

    fn to_form(&self) -> Relation {
        let Self { object, model, kind, relationship, source_role, source, target_role, targets } = self;
        Relation {
            object: object.to_form(),
            model: model.get(),
            kind: kind.clone(),
            relationship: relationship.clone(),
            source_role: source_role.clone(),
            source: source.to_form(),
            target_role: target_role.clone(),
            targets: targets.to_form(),
        }
    }

    fn from_form(form: Relation) -> Self {
        let Relation { object, model, kind, relationship, source_role, source, target_role, targets } = form;
        Self {
            object: Stored::from_form(object),
            model: ModelIndex::new(model),
            kind,
            relationship,
            source_role,
            source: Stored::from_form(source),
            target_role,
            targets: Stored::from_form(targets),
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Member {
    #[serde(skip_serializing_if = "is_default")]
    feature: Option<u32>,
    #[serde(skip_serializing_if = "is_default")]
    id: String,
    #[serde(skip_serializing_if = "is_default")]
    xml_id: Option<String>,
}

impl Stored for feature::Member {
    type Form = Member;

    fn to_form(&self) -> Member {
        let Self { feature, id, xml_id } = self;
        Member { feature: feature.map(Ordinal::get), id: id.clone(), xml_id: xml_id.clone() }
    }

    fn from_form(form: Member) -> Self {
        let Member { feature, id, xml_id } = form;
        Self { feature: feature.map(Ordinal::new), id, xml_id }
    }
}
