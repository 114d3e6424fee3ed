//! Pairs the columns of a coverage with the fields of its `rangeType`, and reports where they disagree.

use foldhash::HashMap;

use super::column::{ColumnBuilder, ColumnError};
use super::{CoverageBuilder, Reader};
use crate::format::geo3dml::translate::swe;
use crate::model::coverage::{Column, Coverage};
use crate::model::field::FieldDefinition;
use crate::model::finding::{Code, Location, excerpt};
use crate::model::markup::Element;

impl Reader<'_> {
    pub(super) fn finish_coverage(&mut self, mut builder: CoverageBuilder) -> Coverage {
        let at = builder.at;
        if let Some(list) = builder.tuple_list.take() {
            match list.split(&builder.definitions, &self.spill_area) {
                Ok(columns) => builder.columns.extend(columns),
                Err(error) => self.xml.fail_on(error),
            }
        }
        self.check_field_count(&builder);
        self.define_missing_fields(&mut builder);
        if reorder_by_name(&mut builder.columns, &builder.definitions) {
            let message = "The arrays are in another order than the fields that they are named after, \
                           and were matched by name. Write both in one order.";
            self.xml.findings.add(Code::CoverageValue, at, message);
        }
        builder.columns.resize_with(builder.definitions.len(), || ColumnBuilder::new(&self.spill_area));
        for (column, definition) in builder.columns.into_iter().zip(builder.definitions) {
            if let Some(column) = self.finish_column(column, definition, at) {
                builder.coverage.columns.push(column);
            }
        }
        builder.coverage
    }

    fn check_field_count(&mut self, builder: &CoverageBuilder) {
        let fields = builder.definitions.len();
        let columns = builder.columns.len();
        let has_values_in_file = builder.coverage.kept.iter().any(|kept| kept.local() == "File");
        if fields != columns && !has_values_in_file {
            let message = format!(
                "The rangeType has {fields} fields, and the rangeSet has values for {columns}. \
                 All are kept; make them agree."
            );
            self.xml.findings.add(Code::CoverageLength, builder.at, message);
        }
    }

    /// Makes up a field for each column that has none. Too many fields halt the reading.
    fn define_missing_fields(&mut self, builder: &mut CoverageBuilder) {
        while builder.definitions.len() < builder.columns.len() && !self.xml.is_halted() {
            let name = format!("field{}", builder.definitions.len() + 1);
            self.add_undeclared_field(&mut builder.lookup, &mut builder.definitions, &name, builder.at);
        }
    }

    /// `None` if the reading was stopped for it.
    fn finish_column(
        &mut self,
        mut builder: ColumnBuilder,
        definition: FieldDefinition,
        at: Location,
    ) -> Option<Column> {
        let mut nils = Vec::new();
        if let Some(component) = &definition.component {
            collect_nil_values(component, &mut nils);
        }
        builder.set_nil_values(nils.into_iter().take(swe::MAX_NIL_VALUES));
        for message in value_warnings(&builder, &definition) {
            self.xml.findings.add(Code::CoverageValue, at, message);
        }
        match builder.finish() {
            Ok(column) => return Some(Column { definition, ..column }),
            Err(ColumnError::TooUneven) => {
                let name = &definition.name;
                let message = format!(
                    "The arrays of `{name}` differ too much in length to be stored. Give them one length."
                );
                self.xml.refuse(Code::LimitGeometry, at, message);
            }
            Err(ColumnError::Io(error)) => self.xml.fail_on(error),
        }
        None
    }
}

/// A vector declares its nil values on its coordinates, and an array on its element type.
fn collect_nil_values<'a>(component: &'a Element, nils: &mut Vec<&'a str>) {
    nils.extend(swe::nil_values(component));
    for child in &component.children {
        collect_nil_values(child, nils);
    }
}

/// A message for each way in which the values of a field had to be made to fit.
fn value_warnings(builder: &ColumnBuilder, definition: &FieldDefinition) -> Vec<String> {
    let name = &definition.name;
    let mut warnings = Vec::new();
    if let Some(written) = builder.column.written_unit()
        && let Some(declared) = definition.unit()
        && are_different_units(written, declared)
    {
        let written = excerpt(written, 40);
        let declared = excerpt(declared, 40);
        warnings.push(format!(
            "The values of `{name}` are in `{written}`, and its field is in `{declared}`. \
             They are served as the field says, unconverted; use one unit."
        ));
    }
    if let Some(value) = &builder.first_mistyped {
        let value = excerpt(value, 40);
        warnings.push(format!(
            "`{value}` is not of the type of the other values of `{name}`, \
             so all are kept in a type that holds it. Correct it."
        ));
    }
    if builder.has_irregular_rows {
        warnings.push(format!(
            "The arrays of `{name}` have rows of different lengths, or nest over two deep. \
             Each place keeps its values in order, but not in those rows; send vectors or matrices."
        ));
    }
    // A vector may declare another unit for each coordinate.
    if builder.has_mixed_units && Column::coordinate_units(definition).is_none() {
        warnings.push(format!(
            "The values of `{name}` have different units. The first is taken for all, unconverted; use one."
        ));
    }
    warnings
}

/// Only two unit codes can be compared.
fn are_different_units(a: &str, b: &str) -> bool {
    swe::is_unit_code(a) && swe::is_unit_code(b) && !a.eq_ignore_ascii_case(b)
}

/// Columns are taken in the order of the fields, unless they are named after the fields, one each, in another
/// order. Returns whether they were moved.
fn reorder_by_name(columns: &mut [ColumnBuilder], definitions: &[FieldDefinition]) -> bool {
    let positions: HashMap<&str, usize> =
        definitions.iter().enumerate().map(|(position, field)| (field.name.as_str(), position)).collect();
    let named_field = |builder: &ColumnBuilder| {
        let name = builder.column.object.name.as_deref()?;
        positions.get(name).copied()
    };
    let mut named_fields: Vec<Option<usize>> = columns.iter().map(named_field).collect();
    if named_fields.is_sorted() {
        return false;
    }
    named_fields.sort_unstable();
    let names_each_field_once = named_fields.into_iter().eq((0..definitions.len()).map(Some));
    if names_each_field_once {
        columns.sort_by_key(named_field);
    }
    names_each_field_once
}
