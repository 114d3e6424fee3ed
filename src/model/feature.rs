//! Features, their classes, and the relations between them.

use serde::{Deserialize, Serialize};

use super::coverage::{Coverage, PropertyField};
use super::field::{FieldDefinition, Value};
use super::markup::Element;
use super::object::Object;
use super::stored;
use crate::filter::{self, Scalar, Subject, Type};
use crate::geometry::measure::Measures;
use crate::geometry::{Bounds, Geometry};

pub use super::position::Ordinal;

stored! {
    pub struct FeatureClass {
        pub object: Object,
        /// The position of its model.
        pub model: u32,
        /// The schema's own label and description.
        pub schema_header: Vec<Element>,
        pub fields: Vec<FieldDefinition>,
        /// Its features are this one and the `count - 1` after it.
        pub first: Ordinal,
        pub count: u32,
        pub extent: Option<[f64; 6]>,
        pub geometry_kinds: Vec<String>,
        pub property_fields: Vec<PropertyField>,
        /// Whether any of its features does.
        pub needs_2024: bool,
    }
}

impl FeatureClass {
    pub fn ordinals(&self) -> std::ops::Range<Ordinal> {
        self.first..self.first + self.count
    }

    pub fn bounds(&self) -> Bounds {
        self.extent.and_then(|numbers| Bounds::from_numbers(&numbers)).unwrap_or_default()
    }

    /// Takes a shape of one of its features into its extent and its kinds.
    pub fn include(&mut self, shape: &Geometry) {
        self.extent = Some(self.bounds().union(&shape.bounds()))
            .filter(Bounds::is_finite)
            .and_then(|all| all.numbers())
            .or(self.extent);
        if !self.geometry_kinds.iter().any(|kind| kind == shape.kind()) {
            self.geometry_kinds.push(shape.kind().into());
        }
    }

    pub fn field(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    /// The type of whatever a filter may name.
    pub fn property_type(&self, name: &str) -> Option<Type> {
        let built_in = (name == filter::ID || name == filter::NAME).then_some(Type::Text);
        self.field(name).map(|field| self.fields[field].kind.value_type()).or(built_in)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Feature {
    pub object: Object,
    /// Those that have a value, in the order of the class's fields.
    pub fields: Vec<Field>,
    pub geometries: Vec<Representation>,
    /// Set on a shape that was assembled from the feature's relations. Documents leave such a shape out.
    pub derivation: Option<Derivation>,
    /// Whether it has a shape that version 1.0 has no element for. Known without loading the shapes.
    pub needs_2024: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    /// The position of its definition in the class.
    pub position: usize,
    pub value: Value,
    /// The component as it came, where the definition and the value do not tell it all.
    pub component: Option<Box<Element>>,
}

stored! {
    /// One of a feature's geometries, with the property fields on it.
    pub struct Representation {
        pub name: Option<String>,
        pub lod: Option<u32>,
        pub shape: Option<Shape>,
        pub coverages: Vec<Coverage>,
        pub extras: Vec<Element>,
    }
}

impl Representation {
    /// Its shape, then the domains of its coverages.
    pub fn shapes_mut(&mut self) -> impl Iterator<Item = &mut Shape> {
        self.shape.iter_mut().chain(self.coverages.iter_mut().filter_map(|coverage| coverage.domain.as_mut()))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    /// Stored apart from the rest, and loaded only when needed.
    #[serde(skip)]
    pub geometry: Geometry,
    /// The id and names of the geometry and of each one inside it, parents first.
    /// The markup of a [`Geometry::Unknown`] is the one extra of its part.
    pub parts: Vec<Object>,
}

impl Shape {
    pub fn new(object: Object, geometry: Geometry) -> Self {
        let mut parts = vec![object];
        parts.resize(geometry.node_count(), Object::default());
        Self { geometry, parts }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub enum Derivation {
    /// From a boundary that closes, or from an aggregate's parts.
    Exact,
    /// From a boundary with gaps.
    Approximate,
}

impl Feature {
    pub fn shapes(&self) -> impl Iterator<Item = &Geometry> {
        self.geometries.iter().filter_map(|each| each.shape.as_ref()).map(|shape| &shape.geometry)
    }

    pub fn coverages(&self) -> impl Iterator<Item = &Coverage> {
        self.geometries.iter().flat_map(|each| &each.coverages)
    }

    pub fn value(&self, position: usize) -> Option<&Value> {
        let at = self.fields.binary_search_by_key(&position, |field| field.position).ok()?;
        Some(&self.fields[at].value)
    }

    /// The envelope of all its shapes, and the kind and measures of the first.
    pub fn outline(&self) -> Outline {
        let first = self.shapes().next();
        let mut measures = first.map(Geometry::measures).unwrap_or_default();
        if self.derivation == Some(Derivation::Approximate) {
            measures = Measures::default();
        }
        Outline {
            kind: first.map(|shape| shape.kind().into()),
            bounds: self.shapes().fold(Bounds::EMPTY, |all, shape| all.union(&shape.bounds())),
            endless: self.shapes().any(Geometry::is_endless),
            measures,
        }
    }
}

/// What is known of a feature's geometry without loading it.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub kind: Option<std::borrow::Cow<'static, str>>,
    pub bounds: Bounds,
    pub endless: bool,
    pub measures: Measures,
}

/// A feature as it is stored.
#[derive(Clone, Debug)]
pub struct Record {
    pub ordinal: Ordinal,
    pub feature: Feature,
    pub outline: Outline,
    /// The size of the shapes and coverage values that are stored apart, and have not been loaded.
    pub bytes_apart: u64,
}

/// A feature as filters see it.
pub struct Properties<'a> {
    pub class: &'a FeatureClass,
    pub feature: &'a Feature,
}

impl Subject for Properties<'_> {
    fn property(&self, name: &str) -> Scalar<'_> {
        let object = &self.feature.object;
        match self.class.field(name) {
            Some(position) => self.feature.value(position).map_or(Scalar::Null, Value::as_scalar),
            None if name == filter::ID => Scalar::Text(object.id.as_str().into()),
            None if name == filter::NAME => {
                object.name.as_deref().map_or(Scalar::Null, |n| Scalar::Text(n.into()))
            }
            None => Scalar::Null,
        }
    }

    fn intersects(&self, numbers: &[f64]) -> Option<bool> {
        let bounds = Bounds::from_numbers(numbers)?;
        self.feature.shapes().next().map(|_| self.feature.shapes().any(|shape| shape.meets(&bounds)))
    }
}

stored! {
    pub struct Relation {
        pub object: Object,
        pub model: u32,
        /// The element's name in the newest version that has it, such as `BoundaryRelation`.
        pub kind: String,
        pub relationship: Option<String>,
        pub source_role: Option<String>,
        pub source: Member,
        pub target_role: Option<String>,
        pub targets: Vec<Member>,
    }
}

impl Relation {
    pub const BOUNDARY: &str = "BoundaryRelation";
    pub const AGGREGATION: &str = "AggregationRelation";

    /// The source, then the targets.
    pub fn members(&self) -> impl Iterator<Item = &Member> {
        std::iter::once(&self.source).chain(&self.targets)
    }
}

stored! {
    pub struct Member {
        /// None if the reference leads nowhere.
        pub feature: Option<Ordinal>,
        /// The feature's id, or else the reference as it came.
        pub id: String,
        pub xml_id: Option<String>,
    }
}
