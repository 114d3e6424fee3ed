//! Reads a `gml:rangeSet`: the values of a coverage, in each form that GML has for them.

use super::column::ColumnBuilder;
use super::value_element::ValueElement;
use super::{CoverageBuilder, Reader};
use crate::model::coverage::ValueKind;
use crate::model::finding::Code;

/// The ids of inner arrays are stored in the feature's row, which queries read.
const MAX_ARRAY_IDS: usize = 1000;

/// What an array stands for, by how deep it is nested.
#[derive(Clone, Copy, PartialEq)]
enum ArrayLevel {
    /// All the values of a field.
    Field,
    /// The vector or matrix of one place.
    Place,
    /// A row of a matrix, or anything deeper.
    Row,
}

impl ArrayLevel {
    fn inner(self) -> Self {
        match self {
            Self::Field => Self::Place,
            Self::Place | Self::Row => Self::Row,
        }
    }
}

impl Reader<'_> {
    pub(super) fn read_range_set(&mut self, builder: &mut CoverageBuilder) {
        // Single values that stand in no array make one column together.
        let mut singles = ColumnBuilder::new(&self.spill_area);
        while self.xml.child() {
            match ValueElement::from_name(self.xml.name()) {
                Some(ValueElement::Single(kind)) => self.read_single_value(&mut singles, kind),
                Some(ValueElement::List(kind)) => {
                    let mut column = ColumnBuilder::new(&self.spill_area);
                    self.read_value_list(&mut column, kind);
                    builder.columns.push(column);
                }
                Some(ValueElement::Array) => {
                    let mut column = ColumnBuilder::new(&self.spill_area);
                    column.column.object = self.object();
                    self.read_value_array(&mut column, ArrayLevel::Field);
                    builder.columns.push(column);
                }
                None => match self.xml.name() {
                    "DataBlock" => builder.tuple_list = self.read_data_block(),
                    "File" => self.keep_value_file(builder),
                    _ => self.keep(),
                },
            }
        }
        if singles.len() > 0 {
            builder.columns.push(singles);
        }
    }

    fn keep_value_file(&mut self, builder: &mut CoverageBuilder) {
        let message = "The values are in another file. The reference is kept, but the file is not read.";
        self.xml.findings.add(Code::ContentKept, self.xml.at(), message);
        builder.coverage.kept.push(self.xml.element());
    }

    /// Reads the children of an array, or of a property that wraps some of them.
    fn read_value_array(&mut self, column: &mut ColumnBuilder, level: ArrayLevel) {
        column.note_unit(self.xml.attribute("uom"));
        while self.xml.child() {
            let start = column.len();
            match ValueElement::from_name(self.xml.name()) {
                Some(ValueElement::Single(kind)) => self.read_single_value(column, kind),
                Some(ValueElement::List(kind)) => {
                    self.start_inner_array(column);
                    self.read_value_list(column, kind);
                    end_inner_array(column, start, level);
                }
                Some(ValueElement::Array) => {
                    self.start_inner_array(column);
                    self.read_value_array(column, level.inner());
                    end_inner_array(column, start, level);
                }
                None => self.read_other_array_child(column, level),
            }
        }
    }

    fn read_other_array_child(&mut self, column: &mut ColumnBuilder, level: ArrayLevel) {
        match self.xml.name() {
            "valueComponents" => self.read_value_array(column, level),
            "valueComponent" => self.read_value_component(column, level),
            "Null" => {
                self.xml.raw_text();
                column.push_null();
            }
            _ if level == ArrayLevel::Field => self.object_child(&mut column.column.object),
            _ => self.keep(),
        }
    }

    /// A component that is empty still takes its place, as a null.
    fn read_value_component(&mut self, column: &mut ColumnBuilder, level: ArrayLevel) {
        let values_before = column.len();
        let arrays_before = column.inner_arrays;
        self.xml.ignore_attribute("nilReason");
        self.read_value_array(column, level);
        if column.len() == values_before && column.inner_arrays == arrays_before {
            column.push_null();
        }
    }

    /// Counts an array that is one place's value or a row of it, and keeps its id.
    fn start_inner_array(&mut self, column: &mut ColumnBuilder) {
        let position = column.inner_arrays;
        column.inner_arrays += 1;
        let id = self.xml.attribute("id").unwrap_or_default();
        if id.is_empty() {
            return;
        }
        if position < MAX_ARRAY_IDS {
            let ids = &mut column.column.array_ids;
            ids.resize(position, String::new());
            ids.push(self.builder.allocate_document_id(id));
        } else if !column.has_dropped_ids {
            column.has_dropped_ids = true;
            let message = format_args!(
                "The ids of a field's inner arrays are kept for the first {MAX_ARRAY_IDS}, \
                 and the rest only in the source. Leave them out."
            );
            self.xml.findings.add(Code::ContentDropped, self.xml.at(), message);
        }
    }

    fn read_single_value(&mut self, column: &mut ColumnBuilder, kind: ValueKind) {
        self.read_value_attributes(column, kind);
        let text = if self.is_at_swe_component() { self.read_swe_text(column) } else { self.xml.text() };
        column.push(kind, &text);
    }

    fn read_value_list(&mut self, column: &mut ColumnBuilder, kind: ValueKind) {
        self.read_value_attributes(column, kind);
        if self.is_at_swe_component() {
            for token in self.read_swe_text(column).split_whitespace() {
                column.push(kind, token);
            }
        } else {
            self.xml.words(|token| column.push(kind, token));
        }
    }

    /// Tells the column the unit of a single value or a list.
    fn read_value_attributes(&mut self, column: &mut ColumnBuilder, kind: ValueKind) {
        let unit_attribute = if kind == ValueKind::Category { "codeSpace" } else { "uom" };
        column.note_unit(self.xml.attribute(unit_attribute));
        self.xml.ignore_attribute("nil");
        self.xml.ignore_attribute("nilReason");
    }

    fn is_at_swe_component(&self) -> bool {
        self.xml.qualified_name().starts_with("swe:")
    }

    /// SWE has the unit and the value as children. Tells the column the one, and returns the other.
    fn read_swe_text(&mut self, column: &mut ColumnBuilder) -> String {
        let mut component = self.xml.element();
        column.note_unit(component.child("uom").and_then(|unit| unit.attribute("code")));
        match component.take_child("value") {
            Some(value) => value.text,
            None => component.text,
        }
    }
}

/// Records that the values from `start` on came as one array or list, inside an array of level `outer`.
fn end_inner_array(column: &mut ColumnBuilder, start: usize, outer: ArrayLevel) {
    match outer {
        ArrayLevel::Field => column.end_place(start),
        ArrayLevel::Place => column.end_row(start),
        ArrayLevel::Row => column.has_irregular_rows = true,
    }
}
