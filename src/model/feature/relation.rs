//! A relation from one feature to others.

use crate::model::object::Object;
use crate::model::position::{ModelIndex, Ordinal};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Relation {
    pub object: Object,
    pub model: ModelIndex,
    /// The element's name in the newest version that has it, such as `BoundaryRelation`.
    pub kind: String,
    pub relationship: Option<String>,
    pub source_role: Option<String>,
    pub source: Member,
    pub target_role: Option<String>,
    pub targets: Vec<Member>,
}

impl Relation {
    pub const GENERIC: &str = "GeoFeatureRelation";
    pub const BOUNDARY: &str = "BoundaryRelation";
    pub const AGGREGATION: &str = "AggregationRelation";

    /// The source, then the targets.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        std::iter::once(&self.source).chain(&self.targets)
    }
}

/// A relation's reference to a feature.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Member {
    /// None if the reference is unresolved.
    pub feature: Option<Ordinal>,
    /// The feature's id, or else the reference as it came.
    pub id: String,
    /// The feature's [`Object::xml_id`].
    pub xml_id: Option<String>,
}
