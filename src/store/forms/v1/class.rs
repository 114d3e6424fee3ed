//! The forms of feature classes and of the definitions of their fields.

use serde::{Deserialize, Serialize};

use super::is_default;
use super::object::{Element, Object};
use crate::model::position::{ModelIndex, Ordinal};
use crate::model::{coverage, feature, field};
use crate::store::forms::Stored;

/// The column `feature_classes.definition`.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct FeatureClass {
    #[serde(skip_serializing_if = "is_default")]
    object: Object,
    #[serde(skip_serializing_if = "is_default")]
    model: u32,
    #[serde(skip_serializing_if = "is_default")]
    schema_header: Vec<Element>,
    #[serde(skip_serializing_if = "is_default")]
    fields: Vec<FieldDefinition>,
    #[serde(skip_serializing_if = "is_default")]
    first: u32,
    #[serde(skip_serializing_if = "is_default")]
    count: u32,
    #[serde(skip_serializing_if = "is_default")]
    extent: Option<[f64; 6]>,
    #[serde(skip_serializing_if = "is_default")]
    geometry_kinds: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    element_count: u64,
    #[serde(skip_serializing_if = "is_default")]
    property_fields: Vec<PropertyField>,
    #[serde(skip_serializing_if = "is_default")]
    needs_2024: bool,
}

impl Stored for feature::FeatureClass {
    type Form = FeatureClass;

    fn to_form(&self) -> FeatureClass {
        let Self {
            object,
            model,
            schema_header,
            fields,
            first,
            count,
            extent,
            geometry_kinds,
            element_count,
            property_fields,
            needs_2024,
        } = self;
        FeatureClass {
            object: object.to_form(),
            model: model.get(),
            schema_header: schema_header.to_form(),
            fields: fields.to_form(),
            first: first.get(),
            count: *count,
            extent: *extent,
            geometry_kinds: geometry_kinds.clone(),
            element_count: *element_count,
            property_fields: property_fields.to_form(),
            needs_2024: *needs_2024,
        }
    }

    fn from_form(form: FeatureClass) -> Self {
        let FeatureClass {
            object,
            model,
            schema_header,
            fields,
            first,
            count,
            extent,
            geometry_kinds,
            element_count,
            property_fields,
            needs_2024,
        } = form;
        Self {
            object: Stored::from_form(object),
            model: ModelIndex::new(model),
            schema_header: Stored::from_form(schema_header),
            fields: Stored::from_form(fields),
            first: Ordinal::new(first),
            count,
            extent,
            geometry_kinds,
            element_count,
            property_fields: Stored::from_form(property_fields),
            needs_2024,
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct FieldDefinition {
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    xml_name: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    kind: FieldKind,
    #[serde(skip_serializing_if = "is_default")]
    component: Option<Element>,
}

impl Stored for field::FieldDefinition {
    type Form = FieldDefinition;

    fn to_form(&self) -> FieldDefinition {
        let Self { name, xml_name, kind, component } = self;
        FieldDefinition {
            name: name.clone(),
            xml_name: xml_name.clone(),
            kind: kind.to_form(),
            component: component.to_form(),
        }
    }

    fn from_form(form: FieldDefinition) -> Self {
        let FieldDefinition { name, xml_name, kind, component } = form;
        Self { name, xml_name, kind: Stored::from_form(kind), component: Stored::from_form(component) }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum FieldKind {
    #[default]
    Text,
    Count,
    Quantity,
    Boolean,
    Time,
    Category,
    CountRange,
    QuantityRange,
    TimeRange,
    CategoryRange,
    Vector,
    DataRecord,
    DataChoice,
    DataArray,
    Matrix,
}

impl Stored for field::FieldKind {
    type Form = FieldKind;

    fn to_form(&self) -> FieldKind {
        match self {
            Self::Text => FieldKind::Text,
            Self::Count => FieldKind::Count,
            Self::Quantity => FieldKind::Quantity,
            Self::Boolean => FieldKind::Boolean,
            Self::Time => FieldKind::Time,
            Self::Category => FieldKind::Category,
            Self::CountRange => FieldKind::CountRange,
            Self::QuantityRange => FieldKind::QuantityRange,
            Self::TimeRange => FieldKind::TimeRange,
            Self::CategoryRange => FieldKind::CategoryRange,
            Self::Vector => FieldKind::Vector,
            Self::DataRecord => FieldKind::DataRecord,
            Self::DataChoice => FieldKind::DataChoice,
            Self::DataArray => FieldKind::DataArray,
            Self::Matrix => FieldKind::Matrix,
        }
    }

    fn from_form(form: FieldKind) -> Self {
        match form {
            FieldKind::Text => Self::Text,
            FieldKind::Count => Self::Count,
            FieldKind::Quantity => Self::Quantity,
            FieldKind::Boolean => Self::Boolean,
            FieldKind::Time => Self::Time,
            FieldKind::Category => Self::Category,
            FieldKind::CountRange => Self::CountRange,
            FieldKind::QuantityRange => Self::QuantityRange,
            FieldKind::TimeRange => Self::TimeRange,
            FieldKind::CategoryRange => Self::CategoryRange,
            FieldKind::Vector => Self::Vector,
            FieldKind::DataRecord => Self::DataRecord,
            FieldKind::DataChoice => Self::DataChoice,
            FieldKind::DataArray => Self::DataArray,
            FieldKind::Matrix => Self::Matrix,
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PropertyField {
    name: String,
    unit: Option<String>,
    range: Option<[f64; 2]>,
}

impl Stored for coverage::PropertyField {
    type Form = PropertyField;

    fn to_form(&self) -> PropertyField {
        let Self { name, unit, range } = self;
        PropertyField { name: name.clone(), unit: unit.clone(), range: *range }
    }

    fn from_form(form: PropertyField) -> Self {
        let PropertyField { name, unit, range } = form;
        Self { name, unit, range }
    }
}
