//! The forms of a feature's geometries and coverages, without their coordinates and values.

use serde::{Deserialize, Serialize};

use super::class::FieldDefinition;
use super::is_default;
use super::object::{Element, Object};
use crate::geometry::Geometry;
use crate::model::{coverage, feature, shape};
use crate::store::forms::Stored;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Representation {
    #[serde(skip_serializing_if = "is_default")]
    name: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    lod: Option<u32>,
    #[serde(skip_serializing_if = "is_default")]
    shape: Option<Shape>,
    #[serde(skip_serializing_if = "is_default")]
    coverages: Vec<Coverage>,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
}

impl Stored for feature::Representation {
    type Form = Representation;

    fn to_form(&self) -> Representation {
        let Self { name, lod, shape, coverages, extras } = self;
        Representation {
            name: name.clone(),
            lod: *lod,
            shape: shape.to_form(),
            coverages: coverages.to_form(),
            extras: extras.to_form(),
        }
    }

    fn from_form(form: Representation) -> Self {
        let Representation { name, lod, shape, coverages, extras } = form;
        Self {
            name,
            lod,
            shape: Stored::from_form(shape),
            coverages: Stored::from_form(coverages),
            extras: Stored::from_form(extras),
        }
    }
}

/// The geometry is stored apart, by [`encode_shape`](super::encode_shape).
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    parts: Vec<Object>,
}

impl Stored for shape::Shape {
    type Form = Shape;

    fn to_form(&self) -> Shape {
        let Self { parts, geometry: _, lazy: _ } = self;
        Shape { parts: parts.to_form() }
    }

    fn from_form(form: Shape) -> Self {
        let Shape { parts } = form;
        Self::with_parts(Geometry::Unknown, Stored::from_form(parts))
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Coverage {
    #[serde(skip_serializing_if = "is_default")]
    object: Object,
    #[serde(skip_serializing_if = "is_default")]
    target: Option<SamplingTarget>,
    #[serde(skip_serializing_if = "is_default")]
    frame: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    domain: Option<Shape>,
    #[serde(skip_serializing_if = "is_default")]
    domain_is_frame: bool,
    #[serde(skip_serializing_if = "is_default")]
    kept: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    schema_header: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    columns: Vec<Column>,
}

impl Stored for coverage::Coverage {
    type Form = Coverage;

    fn to_form(&self) -> Coverage {
        let Self { object, target, frame, domain, domain_is_frame, kept, schema_header, columns } = self;
        Coverage {
            object: object.to_form(),
            target: target.to_form(),
            frame: frame.clone(),
            domain: domain.to_form(),
            domain_is_frame: *domain_is_frame,
            kept: kept.to_form(),
            schema_header: schema_header.to_form(),
            columns: columns.to_form(),
        }
    }

    fn from_form(form: Coverage) -> Self {
        let Coverage { object, target, frame, domain, domain_is_frame, kept, schema_header, columns } = form;
        Self {
            object: Stored::from_form(object),
            target: Stored::from_form(target),
            frame,
            domain: Stored::from_form(domain),
            domain_is_frame,
            kept: Stored::from_form(kept),
            schema_header: Stored::from_form(schema_header),
            columns: Stored::from_form(columns),
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum SamplingTarget {
    Vertex,
    Edge,
    Face,
    Voxel,
}

impl Stored for coverage::SamplingTarget {
    type Form = SamplingTarget;

    fn to_form(&self) -> SamplingTarget {
        match self {
            Self::Vertex => SamplingTarget::Vertex,
            Self::Edge => SamplingTarget::Edge,
            Self::Face => SamplingTarget::Face,
            Self::Voxel => SamplingTarget::Voxel,
        }
    }

    fn from_form(form: SamplingTarget) -> Self {
        match form {
            SamplingTarget::Vertex => Self::Vertex,
            SamplingTarget::Edge => Self::Edge,
            SamplingTarget::Face => Self::Face,
            SamplingTarget::Voxel => Self::Voxel,
        }
    }
}

/// The values are stored apart, by [`encode_values`](super::encode_values).
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Column {
    #[serde(skip_serializing_if = "is_default")]
    definition: FieldDefinition,
    #[serde(skip_serializing_if = "is_default")]
    object: Object,
    #[serde(skip_serializing_if = "is_default")]
    unit: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    value_kind: ValueKind,
    #[serde(skip_serializing_if = "is_default")]
    count: u64,
    #[serde(skip_serializing_if = "is_default")]
    dimensions: Vec<u32>,
    #[serde(skip_serializing_if = "is_default")]
    ragged: bool,
    #[serde(skip_serializing_if = "is_default")]
    array_ids: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    nils: Vec<u64>,
    #[serde(skip_serializing_if = "is_default")]
    range: Option<[f64; 2]>,
}

impl Stored for coverage::Column {
    type Form = Column;

    fn to_form(&self) -> Column {
        let Self {
            definition,
            object,
            unit,
            value_kind,
            count,
            dimensions,
            ragged,
            array_ids,
            nils,
            range,
            values: _,
        } = self;
        Column {
            definition: definition.to_form(),
            object: object.to_form(),
            unit: unit.clone(),
            value_kind: value_kind.to_form(),
            count: *count,
            dimensions: dimensions.clone(),
            ragged: *ragged,
            array_ids: array_ids.clone(),
            nils: nils.declared().to_vec(),
            range: *range,
        }
    }

    fn from_form(form: Column) -> Self {
        let Column {
            definition,
            object,
            unit,
            value_kind,
            count,
            dimensions,
            ragged,
            array_ids,
            nils,
            range,
        } = form;
        let value_kind = Stored::from_form(value_kind);
        Self {
            definition: Stored::from_form(definition),
            object: Stored::from_form(object),
            unit,
            value_kind,
            count,
            dimensions,
            ragged,
            array_ids,
            nils: coverage::NilWords::new(value_kind, nils),
            range,
            values: coverage::Values::default(),
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum ValueKind {
    #[default]
    Quantity,
    Count,
    Boolean,
    Category,
}

impl Stored for coverage::ValueKind {
    type Form = ValueKind;

    fn to_form(&self) -> ValueKind {
        match self {
            Self::Quantity => ValueKind::Quantity,
            Self::Count => ValueKind::Count,
            Self::Boolean => ValueKind::Boolean,
            Self::Category => ValueKind::Category,
        }
    }

    fn from_form(form: ValueKind) -> Self {
        match form {
            ValueKind::Quantity => Self::Quantity,
            ValueKind::Count => Self::Count,
            ValueKind::Boolean => Self::Boolean,
            ValueKind::Category => Self::Category,
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Derivation {
    Exact,
    Approximate,
}

impl Stored for feature::Derivation {
    type Form = Derivation;

    fn to_form(&self) -> Derivation {
        match self {
            Self::Exact => Derivation::Exact,
            Self::Approximate => Derivation::Approximate,
        }
    }

    fn from_form(form: Derivation) -> Self {
        match form {
            Derivation::Exact => Self::Exact,
            Derivation::Approximate => Self::Approximate,
        }
    }
}
