//! A feature's attributes, and their definitions (SWE Common 2.0).

use serde::ser::{Serialize, Serializer};

use super::markup::Element;
use crate::filter::{Scalar, Type};

/// The UCUM codes of the units in which a time may be given as a number.
const DURATION_UNITS: [&str; 11] = ["a", "ka", "Ma", "Ga", "mo", "wk", "d", "h", "min", "s", "ms"];

/// The SWE component that a field is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

impl FieldKind {
    /// From the name of the SWE element, without its prefix.
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "Text" => Some(Self::Text),
            "Count" => Some(Self::Count),
            "Quantity" => Some(Self::Quantity),
            "Boolean" => Some(Self::Boolean),
            "Time" => Some(Self::Time),
            "Category" => Some(Self::Category),
            "CountRange" => Some(Self::CountRange),
            "QuantityRange" => Some(Self::QuantityRange),
            "TimeRange" => Some(Self::TimeRange),
            "CategoryRange" => Some(Self::CategoryRange),
            "Vector" => Some(Self::Vector),
            "DataRecord" => Some(Self::DataRecord),
            "DataChoice" => Some(Self::DataChoice),
            "DataArray" => Some(Self::DataArray),
            "Matrix" => Some(Self::Matrix),
            _ => None,
        }
    }

    /// The name of the SWE element, with its prefix.
    pub fn element(self) -> &'static str {
        match self {
            Self::Text => "swe:Text",
            Self::Count => "swe:Count",
            Self::Quantity => "swe:Quantity",
            Self::Boolean => "swe:Boolean",
            Self::Time => "swe:Time",
            Self::Category => "swe:Category",
            Self::CountRange => "swe:CountRange",
            Self::QuantityRange => "swe:QuantityRange",
            Self::TimeRange => "swe:TimeRange",
            Self::CategoryRange => "swe:CategoryRange",
            Self::Vector => "swe:Vector",
            Self::DataRecord => "swe:DataRecord",
            Self::DataChoice => "swe:DataChoice",
            Self::DataArray => "swe:DataArray",
            Self::Matrix => "swe:Matrix",
        }
    }

    /// The name of the SWE element, without its prefix.
    pub fn name(self) -> &'static str {
        &self.element()["swe:".len()..]
    }

    /// The type that filters see.
    pub fn value_type(self) -> Type {
        match self {
            Self::Text | Self::Category => Type::Text,
            Self::Count | Self::Quantity => Type::Number,
            Self::Boolean => Type::Boolean,
            Self::Time => Type::Time,
            _ => Type::Other,
        }
    }

    /// Whether its value is one text: a plain value or a range.
    pub fn is_simple(self) -> bool {
        self.value_type() != Type::Other || self.range_of().is_some()
    }

    pub fn has_unit(self) -> bool {
        matches!(self, Self::Quantity | Self::QuantityRange | Self::Time | Self::TimeRange)
    }

    /// The kind of a range's two ends.
    pub fn range_of(self) -> Option<Self> {
        match self {
            Self::CountRange => Some(Self::Count),
            Self::QuantityRange => Some(Self::Quantity),
            Self::TimeRange => Some(Self::Time),
            Self::CategoryRange => Some(Self::Category),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldDefinition {
    pub name: String,
    /// The name in documents, where XML forbids the submitted one.
    pub xml_name: Option<String>,
    /// As declared, or else as the first value had it.
    pub kind: FieldKind,
    /// The SWE component with its label, unit and constraints. None if the field was given no type.
    pub component: Option<Element>,
}

impl FieldDefinition {
    /// A field with no label and no unit.
    pub fn new(name: impl Into<String>, kind: FieldKind) -> Self {
        let mut component = Element::new(kind.element());
        if kind.has_unit() {
            // SWE Common requires this element even if the unit is not known.
            component.children.push(Element::new("swe:uom"));
        }
        Self { name: name.into(), xml_name: None, kind, component: Some(component) }
    }

    /// Gives it a unit, by its UCUM code. This does nothing if its kind [has no unit](FieldKind::has_unit).
    pub fn with_unit(mut self, code: &str) -> Self {
        if let Some(component) = &mut self.component
            && let Some(unit) = component.child_mut("uom")
        {
            unit.set("code", code);
        }
        self
    }

    pub fn document_name(&self) -> &str {
        self.xml_name.as_deref().unwrap_or(&self.name)
    }

    pub fn unit(&self) -> Option<&str> {
        let unit = self.component.as_ref()?.child("uom")?;
        unit.attribute("code").or(unit.attribute("title"))
    }

    /// Whether its times are numbers of a unit. A calendar is named by a link, and not by a code.
    pub fn counts_time(&self) -> bool {
        let code = self.component.as_ref().and_then(|component| component.child("uom")?.attribute("code"));
        code.is_some_and(|code| DURATION_UNITS.contains(&code))
    }

    pub fn label(&self) -> Option<&str> {
        self.component.as_ref()?.text_of("label")
    }

    pub fn description(&self) -> Option<&str> {
        self.component.as_ref()?.text_of("description")
    }
}

/// A field's value. A time is its ISO text. A value that does not fit its field's kind is kept as text.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Boolean(bool),
    Integer(i64),
    /// Finite.
    Number(f64),
    Text(String),
    List(Vec<Value>),
    Record(Vec<(String, Value)>),
}

impl Value {
    pub fn as_scalar(&self) -> Scalar<'_> {
        match self {
            Self::Null => Scalar::Null,
            Self::Boolean(value) => Scalar::Boolean(*value),
            Self::Integer(value) => Scalar::Number(*value as f64),
            Self::Number(value) => Scalar::Number(*value),
            Self::Text(text) => Scalar::Text(text.into()),
            Self::List(_) | Self::Record(_) => Scalar::Other,
        }
    }
}

/// As plain JSON, which is how the API answers with it.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Boolean(value) => value.serialize(serializer),
            Self::Integer(value) => value.serialize(serializer),
            Self::Number(value) => value.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Record(members) => {
                serializer.collect_map(members.iter().map(|(name, value)| (name, value)))
            }
        }
    }
}
