//! Property fields: values on the vertices, edges, faces or cells of a shape (clause 9).

mod column;
mod gather;
mod layout;
mod property_field;
mod sequence;
mod target;
mod words;

use super::markup::Element;
use super::object::Object;
use super::shape::Shape;
pub use column::{Column, NilWords, ValueKind, Values};
pub use layout::ValueLayout;
pub use property_field::PropertyField;
pub use sequence::SequenceError;
pub use target::SamplingTarget;
pub use words::{WordSource, Words};

/// The values of one or more fields at a set of places.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    pub object: Object,
    pub target: Option<SamplingTarget>,
    /// The document id of the shape that is sampled, if it is not the one that the coverage comes with.
    pub frame: Option<String>,
    /// The places that have values, if they are listed.
    pub domain: Option<Shape>,
    /// Whether `domain` came as the `SamplingFrame`. Its vertices, edges, faces or cells are then the
    /// places.
    pub domain_is_frame: bool,
    /// `gml:coverageFunction`, `gmlcov:metadata`, and a range set in a form that is not interpreted.
    pub kept: Vec<Element>,
    /// The range type's own label and description.
    pub schema_header: Vec<Element>,
    pub columns: Vec<Column>,
}

impl Coverage {
    /// Values on the shape that the coverage comes with, one for each of its `target`s.
    pub fn new(object: Object, target: SamplingTarget, columns: Vec<Column>) -> Self {
        Self { object, target: Some(target), columns, ..Self::default() }
    }

    /// Whether its values are on the shape that it comes with. [`ValueLayout`] says where.
    pub fn is_direct(&self) -> bool {
        self.frame.is_none() && self.domain.is_none()
    }
}
