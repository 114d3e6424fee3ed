//! Property fields: values on the vertices, edges, faces or cells of a shape (clause 9).

use serde::{Deserialize, Serialize};

use super::feature::Shape;
use super::field::{FieldDefinition, Value};
use super::markup::Element;
use super::object::Object;
use super::stored;
use crate::geometry::Geometry;
use crate::geometry::mesh::MeshKind;
use crate::geometry::pieces::Piece;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum Target {
    Vertex,
    Edge,
    Face,
    Voxel,
}

impl Target {
    pub const ALL: [Self; 4] = [Self::Vertex, Self::Edge, Self::Face, Self::Voxel];

    pub fn name(self) -> &'static str {
        ["VERTEX", "EDGE", "FACE", "VOXEL"][self as usize]
    }

    /// How many of these a shape has. None where the standard gives them no order, as for a mesh's edges.
    pub fn count_in(self, geometry: &Geometry) -> Option<u64> {
        let count = match (self, geometry) {
            (Self::Vertex, Geometry::Grid(grid)) => return Some(grid.node_count()),
            (Self::Voxel, Geometry::Grid(grid)) => return Some(grid.cell_count()),
            (Self::Vertex, Geometry::Mesh(mesh)) => mesh.vertices.points.len(),
            (Self::Face, Geometry::Mesh(mesh)) if mesh.kind == MeshKind::Tin => mesh.len(),
            (Self::Voxel, Geometry::Mesh(mesh)) => mesh.len(),
            (Self::Vertex, Geometry::Polyhedra(volume)) => volume.vertices.points.len(),
            (Self::Face, Geometry::Polyhedra(volume)) => volume.faces.len(),
            (Self::Voxel, Geometry::Polyhedra(volume)) => volume.cells.len(),
            (Self::Voxel, Geometry::CornerPoint(grid)) => grid.depths.len(),
            (Self::Voxel, Geometry::Group(kind, _)) if kind.is_simple_solid() => 1,
            (_, Geometry::Group(_, members)) => {
                return members.iter().map(|member| self.count_in(member)).sum();
            }
            (Self::Vertex, Geometry::Point { .. }) | (Self::Face, Geometry::Polygon(_)) => 1,
            (Self::Face, Geometry::Surface(_, patches)) => patches.len(),
            (Self::Vertex | Self::Edge, Geometry::LineString(_) | Geometry::Curve(_)) => {
                let [Piece::Line(points)] = &geometry.pieces(&Default::default())[..] else { return None };
                points.len().saturating_sub(usize::from(self == Self::Edge))
            }
            _ => return None,
        };
        Some(count as u64)
    }
}

stored! {
    pub struct Coverage {
        pub object: Object,
        pub target: Option<Target>,
        /// The document id of the shape that is sampled, if it is not the one that the coverage comes with.
        pub frame: Option<String>,
        /// The places that have values, if they are listed.
        pub domain: Option<Shape>,
        /// Whether `domain` came as the `SamplingFrame`: a shape whose vertices, edges, faces or cells are the places.
        pub domain_is_frame: bool,
        /// `gml:coverageFunction`, `gmlcov:metadata`, and a range set in a form that is not interpreted.
        pub kept: Vec<Element>,
        pub schema_header: Vec<Element>,
        pub columns: Vec<Column>,
    }
}

impl Coverage {
    /// Whether value `n` belongs to item `n` of the shape that the coverage comes with.
    pub fn is_direct(&self) -> bool {
        self.frame.is_none() && self.domain.is_none()
    }
}

stored! {
    /// The values of one field.
    pub struct Column {
        pub definition: FieldDefinition,
        /// The `gml:ValueArray`.
        pub object: Object,
        /// The unit that the values were written with.
        pub unit: Option<String>,
        pub value_kind: ValueKind,
        /// How many places have a value.
        pub count: u64,
        /// The sizes of one place's value: none for a scalar, one for a vector, two for a matrix.
        pub dimensions: Vec<u32>,
        /// Whether places differ in how many values they have. Short ones are filled up with nulls.
        pub ragged: bool,
        /// The ids of the arrays inside the `gml:ValueArray`, in document order; empty for one that has none.
        pub array_ids: Vec<String>,
        /// The words that the field's `nilValues` declare to mean nothing. They are served as null, and written back.
        pub nils: Vec<u64>,
        /// The least and greatest number.
        pub range: Option<[f64; 2]>,
        /// Stored apart from the rest, and loaded only when needed.
        #[serde(skip)]
        pub values: Values,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ValueKind {
    #[default]
    Quantity,
    Count,
    Boolean,
    Category,
}

/// Eight bytes a value, whatever its kind.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    /// The bits of a double, a signed integer, 0 or 1, or a position in `categories`; or [`Values::NULL`].
    pub words: Vec<u64>,
    pub categories: Vec<String>,
}

impl Values {
    /// A quiet NaN, and an integer that is too large to be met.
    pub const NULL: u64 = 0x7FF8_0000_0000_0000;
}

/// A property field, over all the features of a class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct PropertyField {
    pub name: String,
    pub unit: Option<String>,
    /// The least and greatest value of a scalar quantity or count.
    #[schema(value_type = Option<Vec<f64>>)]
    pub range: Option<[f64; 2]>,
}

/// A class lists no more, since the list is searched for each field of each feature.
const MOST_PROPERTY_FIELDS: usize = 256;

impl Column {
    pub fn unit(&self) -> Option<&str> {
        self.definition.unit().or(self.written_unit())
    }

    /// The unit that its quantities came with.
    pub fn written_unit(&self) -> Option<&str> {
        self.unit.as_deref().filter(|&unit| self.value_kind == ValueKind::Quantity && unit != "unknown")
    }

    /// The unit of each coordinate of a vector, if its definition gives them all.
    pub fn coordinate_units(definition: &FieldDefinition) -> Option<Vec<&str>> {
        let coordinates = definition.component.as_ref()?.all("coordinate");
        let units: Vec<&str> =
            coordinates.map(|each| each.find("uom")?.attribute("code")).collect::<Option<_>>()?;
        Some(units).filter(|units| !units.is_empty())
    }

    /// Takes this column into its class's list.
    pub fn summarize(&self, fields: &mut Vec<PropertyField>) {
        let (name, range, has_room) = (
            &self.definition.name,
            self.range.filter(|_| self.dimensions.is_empty()),
            fields.len() < MOST_PROPERTY_FIELDS,
        );
        match fields.iter_mut().find(|field| field.name == *name) {
            Some(field) => {
                field.range =
                    field.range.into_iter().chain(range).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            }
            None => fields.extend(has_room.then(|| PropertyField {
                name: name.clone(),
                unit: self.unit().map(String::from),
                range,
            })),
        }
    }

    /// How many values each place has.
    pub fn width(&self) -> usize {
        self.dimensions.iter().map(|&size| size as usize).product()
    }

    fn is_null(&self, word: u64) -> bool {
        word == Values::NULL || self.nils.contains(&word)
    }

    pub fn decode(&self, word: u64) -> Value {
        match self.value_kind {
            _ if self.is_null(word) => Value::Null,
            ValueKind::Quantity => Value::Number(f64::from_bits(word)),
            ValueKind::Count => Value::Integer(word.cast_signed()),
            ValueKind::Boolean => Value::Boolean(word != 0),
            ValueKind::Category => {
                self.values.categories.get(word as usize).cloned().map_or(Value::Null, Value::Text)
            }
        }
    }

    /// A value as a number; a category as its position.
    pub fn number(&self, word: u64) -> Option<f64> {
        match self.value_kind {
            _ if self.is_null(word) => None,
            ValueKind::Quantity => Some(f64::from_bits(word)),
            _ => Some(word.cast_signed() as f64),
        }
    }

    pub fn words_at(&self, place: usize) -> Option<&[u64]> {
        let start = place.checked_mul(self.width())?;
        let mut words = self.values.words.get(start..start.checked_add(self.width())?)?;
        while let (true, [rest @ .., Values::NULL]) = (self.ragged, words) {
            words = rest;
        }
        Some(words)
    }

    pub fn value_at(&self, place: usize) -> Value {
        fn nest(column: &Column, words: &[u64], dimensions: &[u32]) -> Value {
            let Some((_, inner)) = dimensions.split_first() else {
                return words.first().map_or(Value::Null, |word| column.decode(*word));
            };
            let size: usize = inner.iter().map(|&size| size as usize).product();
            Value::List(words.chunks(size.max(1)).map(|words| nest(column, words, inner)).collect())
        }
        self.words_at(place).map_or(Value::Null, |words| nest(self, words, &self.dimensions))
    }

    /// One number for a place: its value, or the length of its vector.
    pub fn magnitude_at(&self, place: usize) -> Option<f64> {
        match self.words_at(place)? {
            [only] => self.number(*only),
            words => {
                words.iter().map(|word| self.number(*word).map(|n| n * n)).sum::<Option<f64>>().map(f64::sqrt)
            }
        }
    }
}
