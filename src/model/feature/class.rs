//! A feature class: the fields that its features share, and a summary of their shapes.

use crate::filter::{self, Type};
use crate::geometry::blocks::item_count;
use crate::geometry::pieces::cell_face_count;
use crate::geometry::{Bounds, Geometry};
use crate::model::coverage::PropertyField;
use crate::model::field::FieldDefinition;
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::position::{ModelIndex, Ordinal, OrdinalRange};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FeatureClass {
    pub object: Object,
    pub model: ModelIndex,
    /// The schema's own label and description.
    pub schema_header: Vec<Element>,
    pub fields: Vec<FieldDefinition>,
    /// Its features are this one and the `count - 1` after it.
    pub first: Ordinal,
    pub count: u32,
    /// The least x, y and z of its features' shapes, then the greatest.
    pub extent: Option<[f64; 6]>,
    /// Each [`Geometry::kind`] that its features have.
    pub geometry_kinds: Vec<String>,
    /// About how many cells or positions its features' shapes have. Of a regular grid, the outer faces.
    pub element_count: u64,
    pub property_fields: Vec<PropertyField>,
    /// Whether any of its features has a shape that version 1.0 has no element for.
    pub needs_2024: bool,
}

impl FeatureClass {
    pub fn ordinals(&self) -> OrdinalRange {
        OrdinalRange::new(self.first, self.count)
    }

    pub fn bounds(&self) -> Bounds {
        self.extent.and_then(|numbers| Bounds::from_numbers(&numbers)).unwrap_or(Bounds::EMPTY)
    }

    /// Adds a shape of one of its features to its extent, its size and its kinds.
    pub fn include(&mut self, shape: &Geometry) {
        let bounds = self.bounds().union(&shape.bounds());
        if bounds.is_finite() && !bounds.is_empty() {
            self.extent = bounds.numbers();
        }
        let elements = match shape {
            Geometry::Grid(grid) => cell_face_count(grid).unwrap_or(0),
            _ => item_count(shape) as u64,
        };
        self.element_count = self.element_count.saturating_add(elements);
        if !self.geometry_kinds.iter().any(|kind| kind == shape.kind()) {
            self.geometry_kinds.push(shape.kind().into());
        }
    }

    /// The position of the field of this name.
    pub fn field(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    /// The position of the field with the earliest of these names, which are in lower case and have no spaces
    /// or signs.
    pub fn field_among(&self, names: &[&str]) -> Option<usize> {
        let plain = |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let own: Vec<String> = self.fields.iter().map(|field| plain(&field.name)).collect();
        names.iter().find_map(|name| own.iter().position(|own| own == name))
    }

    /// The type of a property that a filter may name: a field, or the feature's id or name.
    pub fn property_type(&self, name: &str) -> Option<Type> {
        match self.field(name) {
            Some(position) => Some(self.fields[position].kind.value_type()),
            None if name == filter::ID || name == filter::NAME => Some(Type::Text),
            None => None,
        }
    }
}
