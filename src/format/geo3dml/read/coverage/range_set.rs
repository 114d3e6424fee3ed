//! The values of a coverage, in each form that they are written in.

use super::{ColumnBuilder, Draft, Reader};
use crate::model::coverage::{ValueKind, Values};
use crate::model::finding::Code;

/// They are stored in the feature's row, which queries read.
const MOST_ARRAY_IDS: usize = 1000;

/// The kind of a value element, and whether it is a list of them.
pub fn value_kind(name: &str) -> Option<(ValueKind, bool)> {
    let kind = match name.trim_end_matches("List") {
        "Quantity" => ValueKind::Quantity,
        "Count" => ValueKind::Count,
        "Boolean" => ValueKind::Boolean,
        "Category" | "Text" | "Time" => ValueKind::Category,
        _ => return None,
    };
    Some((kind, name.ends_with("List")))
}

fn is_array(name: &str) -> bool {
    matches!(name, "ValueArray" | "CompositeValue")
}

impl Reader<'_> {
    pub(super) fn range_set(&mut self, draft: &mut Draft) {
        let mut loose = ColumnBuilder::default();
        while self.xml.child() {
            let mut column = ColumnBuilder::default();
            match (self.xml.name(), value_kind(self.xml.name())) {
                (name, _) if is_array(name) => {
                    column.column.object = self.object();
                    self.value_array(&mut column, 0);
                    draft.columns.push(column);
                }
                (_, Some((kind, true))) => {
                    self.values(&mut column, kind, true);
                    draft.columns.push(column);
                }
                (_, Some((kind, false))) => self.values(&mut loose, kind, false),
                ("DataBlock", _) => {
                    let (at, mut block) = (self.xml.at(), self.xml.element());
                    if block.child("rangeParameters").is_some_and(|parameters| !parameters.is_blank()) {
                        let message = "The rangeParameters are only kept in the source. Describe the fields in the rangeType.";
                        self.xml.findings.add(Code::ContentDropped, at, message);
                    }
                    draft.block =
                        block.take_child("tupleList").or(block.take_child("doubleOrNilReasonTupleList"));
                }
                ("File", _) => {
                    self.xml.findings.add(
                        Code::ContentKept,
                        self.xml.at(),
                        "The values are in another file. The reference is kept, but the file is not read.",
                    );
                    draft.coverage.kept.push(self.xml.element());
                }
                _ => self.keep(),
            }
        }
        draft.columns.extend((loose.len() > 0).then_some(loose));
    }

    /// At depth 0 an array is a field, at 1 one place's vector, and at 2 a row of its matrix.
    fn value_array(&mut self, column: &mut ColumnBuilder, depth: usize) {
        column.note_unit(self.xml.attribute("uom"));
        while self.xml.child() {
            let start = column.len();
            match (self.xml.name(), value_kind(self.xml.name())) {
                (_, Some((kind, false))) => self.values(column, kind, false),
                ("valueComponents", _) => self.value_array(column, depth),
                ("valueComponent", _) => {
                    let arrays = column.arrays;
                    self.xml.attribute("nilReason");
                    self.value_array(column, depth);
                    // One that is empty still has its place.
                    if (column.len(), column.arrays) == (start, arrays) {
                        column.column.values.words.push(Values::NULL);
                    }
                }
                ("Null", _) => {
                    self.xml.raw_text();
                    column.column.values.words.push(Values::NULL);
                }
                (name, list) if is_array(name) || list.is_some() => {
                    self.note_array(column);
                    match list {
                        Some((kind, _)) => self.values(column, kind, true),
                        None => self.value_array(column, depth + 1),
                    }
                    match depth {
                        0 => column.end_place(start),
                        1 => {
                            let length = column.len() - start;
                            column.is_misshapen |=
                                column.row.replace(length).is_some_and(|row| row != length);
                        }
                        _ => column.is_misshapen = true,
                    }
                }
                _ if depth == 0 => self.object_child(&mut column.column.object),
                _ => self.keep(),
            }
        }
    }

    /// Keeps the id of an array that is one place's value, or a row of it.
    fn note_array(&mut self, column: &mut ColumnBuilder) {
        column.arrays += 1;
        let Some(id) = self.xml.attribute("id").filter(|id| !id.is_empty()) else { return };
        if column.arrays <= MOST_ARRAY_IDS {
            let id = self.ids.fresh(id);
            column.column.array_ids.resize(column.arrays - 1, String::new());
            column.column.array_ids.push(id);
        } else if !std::mem::replace(&mut column.ids_dropped, true) {
            let message = format_args!(
                "The ids of a field's inner arrays are kept for the first {MOST_ARRAY_IDS}, and the rest only in the source. Leave them out."
            );
            self.xml.findings.add(Code::ContentDropped, self.xml.at(), message);
        }
    }

    fn values(&mut self, column: &mut ColumnBuilder, kind: ValueKind, is_list: bool) {
        column.note_unit(self.xml.attribute(if kind == ValueKind::Category { "codeSpace" } else { "uom" }));
        for reason in ["nil", "nilReason"] {
            self.xml.attribute(reason);
        }
        let text = if self.xml.qualified_name().starts_with("swe:") {
            let mut component = self.xml.element();
            column.note_unit(component.child("uom").and_then(|unit| unit.attribute("code")));
            component.take_child("value").unwrap_or(component).text
        } else {
            self.xml.text()
        };
        if is_list {
            text.split_whitespace().for_each(|word| column.push(kind, word))
        } else {
            column.push(kind, &text)
        }
    }

    pub(super) fn property_range(&mut self, draft: &mut Draft) {
        let (at, mut shape, mut kind, mut size) = (self.xml.at(), [1, 1], ValueKind::Quantity, None);
        let leaves =
            ["PropertyPosType", "PropertyFeildType", "PropertyFieldType", "DataType", "DataSize", "Data"];
        self.members(&["GeoPropertyDataType", "Values", "DataArray"], &leaves, &mut |reader| match reader.xml.name() {
            "PropertyPosType" => reader.target(&mut draft.coverage),
            "DataSize" => size = reader.xml.text().parse::<usize>().ok(),
            "DataType" => {
                let name = reader.xml.text().to_ascii_lowercase();
                let is = |words: &[&str]| words.iter().any(|word| name.contains(word));
                kind = if is(&["int", "short", "long"]) { ValueKind::Count } else if is(&["string", "text"]) { ValueKind::Category } else { ValueKind::Quantity };
            }
            "Data" => {
                let (mut column, width) = (ColumnBuilder::default(), shape[0] * shape[1]);
                column.row = (shape[0] > 1 && shape[1] > 1).then_some(shape[1]);
                for word in reader.xml.text().split_whitespace() {
                    column.push(kind, word);
                    if width > 1 && column.len() % width == 0 {
                        column.end_place(column.len() - width);
                    }
                }
                if let Some(size) = size.take().filter(|&size| size != column.len() && size != column.len() / width) {
                    reader.xml.findings.add(Code::CoverageLength, at, format!("DataSize is {size}, and there are {} values. All are kept; correct one or the other.", column.len()));
                }
                draft.columns.push(column);
            }
            _ => {
                shape = ["Row", "Col"].map(|name| reader.xml.attribute(name).and_then(|size| size.parse::<u16>().ok()).map_or(1, |size| usize::from(size.max(1))));
                reader.xml.raw_text();
            }
        });
    }
}
