//! Features, their classes, and the relations between them.

mod class;
mod excerpt;
mod properties;
mod relation;
mod summary;

use super::shape::Shape;
use serde::Serialize;

use super::coverage::{Column, Coverage};
use super::field::Value;
use super::markup::Element;
use super::object::Object;
use crate::geometry::Geometry;
pub use class::FeatureClass;
pub use properties::FeatureProperties;
pub use relation::{Member, Relation};
pub use summary::{GeometrySummary, Record};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feature {
    pub object: Object,
    /// The fields that have a value, in the order of the class's fields.
    pub fields: Vec<Field>,
    pub geometries: Vec<Representation>,
    /// Set if its shape was assembled from its relations. Documents leave such a shape out.
    pub derivation: Option<Derivation>,
    /// Whether it has a shape that version 1.0 has no element for. Known without loading the shapes.
    pub needs_2024: bool,
    /// Whether its first shape is a body whose volume needed gaps closed.
    pub has_gaps: bool,
}

impl Feature {
    /// Whether its rock is partly a guess: its shell has gaps, or its boundary lacks a member.
    pub fn is_approximate(&self) -> bool {
        self.has_gaps || self.derivation == Some(Derivation::Approximate)
    }

    /// The geometry of each representation that has one.
    pub fn shapes(&self) -> impl Iterator<Item = &Geometry> {
        self.geometries.iter().filter_map(|each| each.shape.as_ref()).map(|shape| &shape.geometry)
    }

    /// Each representation's shape, followed by the domains of its coverages.
    pub fn all_shapes(&self) -> impl Iterator<Item = &Shape> {
        self.geometries.iter().flat_map(Representation::shapes)
    }

    /// In the order of [`Self::all_shapes`].
    pub fn all_shapes_mut(&mut self) -> impl Iterator<Item = &mut Shape> {
        self.geometries.iter_mut().flat_map(Representation::shapes_mut)
    }

    pub fn coverages(&self) -> impl Iterator<Item = &Coverage> {
        self.geometries.iter().flat_map(|each| &each.coverages)
    }

    /// The columns of all its coverages.
    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.coverages().flat_map(|coverage| &coverage.columns)
    }

    /// In the order of [`Self::columns`].
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut Column> {
        let coverages = self.geometries.iter_mut().flat_map(|each| &mut each.coverages);
        coverages.flat_map(|coverage| &mut coverage.columns)
    }

    /// The value of the field at this position in the class.
    pub fn value(&self, position: usize) -> Option<&Value> {
        let index = self.fields.binary_search_by_key(&position, |field| field.position).ok()?;
        Some(&self.fields[index].value)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// The position of its definition in the class.
    pub position: usize,
    pub value: Value,
    /// The SWE component as it came, if it says more than the definition and the value do.
    pub component: Option<Box<Element>>,
}

impl Field {
    pub fn new(position: usize, value: Value) -> Self {
        Self { position, value, component: None }
    }
}

/// One of a feature's geometries, with the property fields on it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Representation {
    pub name: Option<String>,
    /// The level of detail.
    pub lod: Option<u32>,
    pub shape: Option<Shape>,
    pub coverages: Vec<Coverage>,
    pub extras: Vec<Element>,
}

impl Representation {
    pub fn of_shape(shape: Shape) -> Self {
        Self { shape: Some(shape), ..Self::default() }
    }

    /// Its shape, then the domains of its coverages.
    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        let domains = self.coverages.iter().filter_map(|coverage| coverage.domain.as_ref());
        self.shape.iter().chain(domains)
    }

    /// In the order of [`Self::shapes`].
    pub fn shapes_mut(&mut self) -> impl Iterator<Item = &mut Shape> {
        let domains = self.coverages.iter_mut().filter_map(|coverage| coverage.domain.as_mut());
        self.shape.iter_mut().chain(domains)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub enum Derivation {
    /// From a boundary that closes, or from an aggregate's parts.
    Exact,
    /// From a boundary with gaps.
    Approximate,
}
