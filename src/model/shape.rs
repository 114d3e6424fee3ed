//! A geometry together with the ids and names that it came with.

use super::object::Object;
use crate::geometry::Geometry;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    /// [`Geometry::Unknown`] in a feature whose shapes have not been loaded.
    pub geometry: Geometry,
    /// The id and names of the geometry and of each one inside it, parents first.
    /// The markup of a [`Geometry::Unknown`] is the one extra of its part.
    pub parts: Vec<Object>,
}

impl Shape {
    /// `object` names the whole geometry. The ones inside it get no ids.
    pub fn new(object: Object, geometry: Geometry) -> Self {
        let mut parts = vec![object];
        parts.resize(geometry.node_count(), Object::default());
        Self { geometry, parts }
    }
}
