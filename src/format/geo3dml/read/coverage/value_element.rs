//! The names of the GML and SWE elements that hold values.

use crate::model::coverage::ValueKind;

/// What an element of a range set holds.
#[derive(Clone, Copy)]
pub enum ValueElement {
    /// One value, as in `gml:Quantity`.
    Single(ValueKind),
    /// Values with spaces between them, as in `gml:QuantityList`.
    List(ValueKind),
    /// Further elements.
    Array,
}

impl ValueElement {
    pub fn from_name(name: &str) -> Option<Self> {
        if matches!(name, "ValueArray" | "CompositeValue") {
            return Some(Self::Array);
        }
        let kind = scalar_kind(name.trim_end_matches("List"))?;
        Some(if name.ends_with("List") { Self::List(kind) } else { Self::Single(kind) })
    }
}

/// The kind of value that a single value element of this name holds.
pub fn scalar_kind(name: &str) -> Option<ValueKind> {
    match name {
        "Quantity" => Some(ValueKind::Quantity),
        "Count" => Some(ValueKind::Count),
        "Boolean" => Some(ValueKind::Boolean),
        "Category" | "Text" | "Time" => Some(ValueKind::Category),
        _ => None,
    }
}
