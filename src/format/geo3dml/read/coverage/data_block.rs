//! Splits the list in a `gml:DataBlock`, which has a tuple for each place, into a column for each field.

use super::column::ColumnBuilder;
use super::value_element::scalar_kind;
use crate::format::geo3dml::translate::swe;
use crate::model::coverage::ValueKind;
use crate::model::field::{FieldDefinition, FieldKind};
use crate::model::markup::Element;

/// The SWE components that give a field its kind. If it has several, the first of these counts.
const SCALAR_COMPONENTS: [&str; 5] = ["Quantity", "Category", "Text", "Boolean", "Count"];

/// One field's share of a tuple.
#[derive(Clone, Copy)]
struct FieldLayout {
    kind: ValueKind,
    /// How many values.
    width: usize,
}

impl FieldLayout {
    /// That of a field that is not described.
    const ONE_QUANTITY: Self = Self { kind: ValueKind::Quantity, width: 1 };

    fn of(definition: &FieldDefinition) -> Self {
        let Some(component) = &definition.component else {
            return Self::ONE_QUANTITY;
        };
        let scalar = SCALAR_COMPONENTS.into_iter().find(|name| is_made_of(component, name));
        let kind = scalar.and_then(scalar_kind).unwrap_or(ValueKind::Category);
        let width = match definition.kind {
            FieldKind::Vector => component.all("coordinate").count(),
            _ => element_count(component).unwrap_or(1),
        };
        Self { kind, width: width.max(1) }
    }
}

/// Whether a component is, or holds values of, the scalar component `name`. An array's length is no value.
fn is_made_of(component: &Element, name: &str) -> bool {
    let holds = |part: &Element| part.local() != "elementCount" && part.find(name).is_some();
    component.local() == name || component.children.iter().any(holds)
}

fn element_count(array: &Element) -> Option<usize> {
    array.child("elementCount")?.find("value")?.text.parse().ok()
}

/// A column for each field, or a single one if no field is defined.
pub fn split_tuples(list: &Element, definitions: &[FieldDefinition]) -> Vec<ColumnBuilder> {
    let mut layouts: Vec<FieldLayout> = definitions.iter().map(FieldLayout::of).collect();
    if layouts.is_empty() {
        layouts.push(FieldLayout::ONE_QUANTITY);
    }
    let mut columns = Vec::new();
    columns.resize_with(layouts.len(), ColumnBuilder::default);

    let sign = |name, usual| list.attribute(name).filter(|sign| !sign.is_empty()).unwrap_or(usual);
    let text = list.text.replace(sign("decimal", "."), ".");
    let mut tokens = swe::tokens(&text, sign("ts", " "), sign("cs", ",")).peekable();
    while tokens.peek().is_some() {
        for (column, layout) in columns.iter_mut().zip(&layouts) {
            let start = column.len();
            for token in tokens.by_ref().take(layout.width) {
                column.push(layout.kind, token);
            }
            if layout.width > 1 && column.len() > start {
                column.end_place(start);
            }
        }
    }
    columns
}
