//! A feature's attributes, and their definitions (SWE Common 2.0).

use serde::ser::{Serialize, Serializer};

use super::markup::Element;
use super::stored;
use crate::filter::{Scalar, Type};

macro_rules! field_kinds {
    ($($kind:ident),*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        pub enum FieldKind { #[default] $($kind),* }

        impl FieldKind {
            /// The name of the SWE element, with its prefix.
            pub fn element(self) -> &'static str {
                match self { $(Self::$kind => concat!("swe:", stringify!($kind))),* }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name { $(stringify!($kind) => Some(Self::$kind),)* _ => None }
            }
        }
    };
}

field_kinds!(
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
    Matrix
);

impl FieldKind {
    pub fn name(self) -> &'static str {
        &self.element()["swe:".len()..]
    }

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
        Self::from_name(self.name().strip_suffix("Range")?)
    }
}

stored! {
    pub struct FieldDefinition {
        pub name: String,
        /// The name in documents, where XML forbids the submitted one.
        pub xml_name: Option<String>,
        /// As declared, or else as the first value had it.
        pub kind: FieldKind,
        /// The SWE component with its label, unit and constraints. None if the field was given no type.
        pub component: Option<Element>,
    }
}

impl FieldDefinition {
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
        code.is_some_and(|code| {
            ["a", "ka", "Ma", "Ga", "mo", "wk", "d", "h", "min", "s", "ms"].contains(&code)
        })
    }

    pub fn label(&self) -> Option<&str> {
        self.component.as_ref()?.text_of("label")
    }

    pub fn description(&self) -> Option<&str> {
        self.component.as_ref()?.text_of("description")
    }
}

/// A time is its ISO text. A value that does not fit its field's kind is kept as text.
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

impl From<serde_json::Value> for Value {
    fn from(json: serde_json::Value) -> Self {
        use serde_json::Value as Json;
        match json {
            Json::Null => Self::Null,
            Json::Bool(value) => Self::Boolean(value),
            Json::Number(n) => {
                n.as_i64().map(Self::Integer).or(n.as_f64().map(Self::Number)).unwrap_or_default()
            }
            Json::String(text) => Self::Text(text),
            Json::Array(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Json::Object(members) => {
                Self::Record(members.into_iter().map(|(name, v)| (name, v.into())).collect())
            }
        }
    }
}

impl<'de> serde::Deserialize<'de> for Value {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde_json::Value::deserialize(deserializer).map(Self::from)
    }
}
