//! The values of one field of a coverage, as a `gml:ValueArray`.

use super::object::{end_object, start_object};
use crate::format::geo3dml::translate::swe::is_unit_code;
use crate::format::output::Output;
use crate::model::coverage::{Column, ValueKind, Values};

pub fn write_value_array(column: &Column, out: &mut Output) {
    let mut writer = ValueWriter {
        column,
        element_name: element_name(column.value_kind),
        start_tags: start_tags(column),
        array_ids: column.array_ids.iter(),
    };
    start_object("gml:ValueArray", &column.object, &[], out);
    if column.count > 0 {
        out.raw("<gml:valueComponents>");
        let written = column.for_each_place(|words| {
            out.raw("\n");
            writer.write_place(words, out);
            out.check()
        });
        out.note_failure(written);
        out.raw("</gml:valueComponents>");
    }
    end_object("gml:ValueArray", &column.object, out);
}

/// The schema allows no empty `gml:valueComponents`.
fn end_inner_array(words: &[u64], out: &mut Output) {
    if !words.is_empty() {
        out.raw("</gml:valueComponents>");
    }
    out.raw("</gml:ValueArray>");
}

fn element_name(kind: ValueKind) -> &'static str {
    match kind {
        ValueKind::Quantity => "gml:Quantity",
        ValueKind::Count => "gml:Count",
        ValueKind::Boolean => "gml:Boolean",
        ValueKind::Category => "gml:Category",
    }
}

/// One start tag for all values, or one for each coordinate of a vector that gives each its own unit.
fn start_tags(column: &Column) -> Vec<Vec<u8>> {
    if column.value_kind == ValueKind::Quantity
        && let Some(units) = Column::coordinate_units(&column.definition)
        && units.len() == column.width()
    {
        return units.into_iter().map(|unit| start_tag(column, Some(unit))).collect();
    }
    vec![start_tag(column, column.unit.as_deref())]
}

/// The start tag of a value, without its `>`. The `unit` of a category is its code space.
fn start_tag(column: &Column, unit: Option<&str>) -> Vec<u8> {
    let mut tag = Output::default();
    tag.raw("<").raw(element_name(column.value_kind));
    if column.value_kind == ValueKind::Quantity {
        let candidates = [unit, column.definition.unit()];
        let valid = candidates.into_iter().flatten().find(|unit| is_valid_uom(unit));
        tag.attribute("uom", valid.unwrap_or("unknown"));
    } else if column.value_kind == ValueKind::Category
        && let Some(code_space) = unit
    {
        tag.attribute("codeSpace", code_space);
    }
    tag.bytes
}

/// GML allows a code or a URI.
fn is_valid_uom(unit: &str) -> bool {
    is_unit_code(unit) || unit.starts_with("http") || unit.starts_with("urn:")
}

/// Writes the values of a column, place by place.
struct ValueWriter<'a> {
    column: &'a Column,
    element_name: &'static str,
    /// Never empty. They are prepared once, because a column may have millions of values.
    start_tags: Vec<Vec<u8>>,
    /// The ids of the inner arrays that are still to be written.
    array_ids: std::slice::Iter<'a, String>,
}

impl ValueWriter<'_> {
    /// A scalar is one element, a vector is an array of them, and a matrix is an array of its rows.
    fn write_place(&mut self, words: &[u64], out: &mut Output) {
        match *self.column.dimensions.as_slice() {
            [] => self.write_values(words, out),
            [_, row_length] => {
                self.start_inner_array(words, out);
                for row in words.chunks(row_length.max(1) as usize) {
                    self.write_vector(row, out);
                }
                end_inner_array(words, out);
            }
            _ => self.write_vector(words, out),
        }
    }

    fn write_vector(&mut self, words: &[u64], out: &mut Output) {
        self.start_inner_array(words, out);
        self.write_values(words, out);
        end_inner_array(words, out);
    }

    fn start_inner_array(&mut self, words: &[u64], out: &mut Output) {
        out.raw("<gml:ValueArray");
        if let Some(id) = self.array_ids.next()
            && !id.is_empty()
        {
            out.attribute("gml:id", id);
        }
        out.raw(if words.is_empty() { ">" } else { "><gml:valueComponents>" });
    }

    fn write_values(&self, words: &[u64], out: &mut Output) {
        for (&word, start_tag) in words.iter().zip(self.start_tags.iter().cycle()) {
            out.bytes.extend_from_slice(start_tag);
            // A null quantity is NaN, which the schema allows and the reference SDK reads.
            if word == Values::NULL && self.column.value_kind != ValueKind::Quantity {
                out.raw(" xsi:nil=\"true\" nilReason=\"missing\">");
            } else {
                out.raw(">");
                self.write_text(word, out);
            }
            out.close(self.element_name).drain_if_full();
        }
    }

    fn write_text(&self, word: u64, out: &mut Output) {
        match self.column.value_kind {
            ValueKind::Quantity => out.number(f64::from_bits(word)),
            ValueKind::Count => out.integer(word.cast_signed()),
            ValueKind::Boolean => out.raw(if word == 0 { "false" } else { "true" }),
            ValueKind::Category => {
                let category = self.column.values.categories.get(word as usize);
                out.text(category.map_or("", String::as_str))
            }
        };
    }
}
