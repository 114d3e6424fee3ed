//! Coverages for the SDK, which keeps one for each target, with one number or text for each item in turn.

use std::io;

use super::fields::bare_component;
use crate::format::output::Output;
use crate::geometry::Geometry;
use crate::model::coverage::{Column, Coverage, SamplingTarget, ValueKind, ValueLayout, Values};
use crate::model::feature::Representation;
use crate::model::field::{FieldKind, Value};
use crate::model::shape::Shape;

const ITEMS_PER_READ: u64 = 1 << 16;

pub fn on(target: SamplingTarget, geometry: &Representation) -> impl Iterator<Item = &Coverage> {
    geometry.coverages.iter().filter(move |coverage| coverage.target == Some(target))
}

pub fn is_readable(coverage: &Coverage, shape: &Shape) -> io::Result<bool> {
    let layout = layout_of(coverage, shape)?;
    for column in &coverage.columns {
        let is_in_order = layout.as_ref().is_none_or(|layout| layout.is_in_order(column));
        let is_typed = match column.value_kind {
            ValueKind::Quantity => column.definition.kind == FieldKind::Quantity,
            ValueKind::Count => column.definition.kind == FieldKind::Count && are_small_counts(column)?,
            ValueKind::Category => column.definition.kind == FieldKind::Text,
            ValueKind::Boolean => false,
        };
        if !is_in_order || !is_typed || !column.dimensions.is_empty() || column.definition.component.is_none()
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// None if the values are not on the shape's own items, and so can only be listed as they came.
fn layout_of(coverage: &Coverage, shape: &Shape) -> io::Result<Option<ValueLayout>> {
    if coverage.is_direct() { ValueLayout::on_shape(coverage, shape) } else { Ok(None) }
}

/// The SDK's counts have 32 bits, and no null.
fn are_small_counts(column: &Column) -> io::Result<bool> {
    let mut are_small = true;
    column.for_each_place(|words| {
        are_small &= words.iter().all(|&word| i32::try_from(word.cast_signed()).is_ok());
        Ok(())
    })?;
    Ok(are_small)
}

/// Writes all the coverages on a target as one. On a stand-in for the shape, it has only the fields that
/// have a value for each of the stand-in's items.
pub fn write_merged(
    target: SamplingTarget,
    geometry: &Representation,
    stand_in: Option<&Geometry>,
    out: &mut Output,
) -> io::Result<()> {
    let Some(shape) = &geometry.shape else { return Ok(()) };
    let mut definitions = Output::default();
    out.raw("<GeoDiscreteCoverage>");
    if let Some(name) = on(target, geometry).find_map(|coverage| coverage.object.name.as_ref()) {
        out.leaf("gml:name", name);
    }
    out.raw("<gml:rangeSet>");
    for coverage in on(target, geometry) {
        let layout = layout_of(coverage, shape)?;
        for column in &coverage.columns {
            if stand_in.is_some_and(|stand_in| target.count_in(stand_in) != Some(column.count)) {
                continue;
            }
            let layout = layout.as_ref().filter(|layout| !layout.is_in_order(column));
            let kind = match column.value_kind {
                ValueKind::Category => FieldKind::Text,
                ValueKind::Count | ValueKind::Boolean if layout.is_none() && are_small_counts(column)? => {
                    FieldKind::Count
                }
                _ => FieldKind::Quantity,
            };
            for component in 0..column.width() {
                let mut name = column.definition.document_name().to_owned();
                if !column.dimensions.is_empty() {
                    name = format!("{name}_{}", component + 1);
                }
                definitions.raw("\n<swe:field").attribute("name", &name).raw(">");
                definitions.element(&bare_component(kind, &column.definition)).raw("</swe:field>");
                write_array(&ScalarField { column, component, kind }, layout, out)?;
            }
        }
    }
    out.raw("</gml:rangeSet>\n<gmlcov:rangeType><swe:DataRecord>");
    out.bytes.append(&mut definitions.bytes);
    out.raw("</swe:DataRecord></gmlcov:rangeType>\n<DomainSetExt>").leaf("SamplingTarget", target.name());
    out.raw("</DomainSetExt></GeoDiscreteCoverage>");
    Ok(())
}

/// One of the values that each place of a column has.
struct ScalarField<'a> {
    column: &'a Column,
    component: usize,
    kind: FieldKind,
}

impl ScalarField<'_> {
    fn write_value(&self, words: &[u64], out: &mut Output) -> io::Result<()> {
        let word = words.get(self.component).copied().unwrap_or(Values::NULL);
        match (self.kind, self.column.decode(word)) {
            (FieldKind::Text, Value::Text(text)) => out.leaf("gml:Category", &text),
            (FieldKind::Text, _) => out.leaf("gml:Category", ""),
            (FieldKind::Count, _) => out.open("gml:Count").integer(word.cast_signed()).close("gml:Count"),
            _ => {
                let number = self.column.number(word).unwrap_or(f64::NAN);
                out.open("gml:Quantity").number(number).close("gml:Quantity")
            }
        };
        out.raw("\n").check()
    }
}

/// With a `layout`, the values are put in the order of the shape's items.
fn write_array(field: &ScalarField, layout: Option<&ValueLayout>, out: &mut Output) -> io::Result<()> {
    let column = field.column;
    out.raw("<gml:ValueArray><gml:valueComponents>\n");
    if let Some(layout) = layout {
        let count = layout.item_count();
        for first in (0..count).step_by(ITEMS_PER_READ as usize) {
            let items = first..count.min(first + ITEMS_PER_READ);
            let places: Vec<_> = items.map(|item| layout.place_of_index(column, item)).collect();
            column.gather(&places)?.for_each_place(|words| field.write_value(words, out))?;
        }
    } else {
        column.for_each_place(|words| field.write_value(words, out))?;
    }
    out.raw("</gml:valueComponents></gml:ValueArray>");
    Ok(())
}
