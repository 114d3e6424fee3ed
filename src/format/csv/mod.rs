//! Features as CSV (RFC 4180), with the shape as WKT in the last column.

mod wkt;

use super::OutputCrs;
use super::geojson::{Axes, ENVELOPE_RING, GeometryDetail, PropertySelection};
use super::output::Output;
use crate::filter::NAME;
use crate::geometry::Bounds;
use crate::geometry::simple::SimpleType;
use crate::model::feature::{FeatureClass, Record};
use crate::model::field::Value;

/// Without it, Excel garbles Chinese.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";
const LINE_END: &str = "\r\n";
/// A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
const FORMULA_SIGNS: [char; 10] = ['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠'];
/// Those of RFC 4180, and the other separators that spreadsheets split on.
const QUOTED_CHARACTERS: [char; 6] = [',', '"', '\n', '\r', ';', '\t'];

pub fn header(class: &FeatureClass, selection: &PropertySelection, detail: GeometryDetail, out: &mut Output) {
    // The columns that are not fields give way to fields of the same name.
    let id_column = if class.field("id").is_some() { "gml_id" } else { "id" };
    let shape_column = if class.field("WKT").is_some() { "gml_WKT" } else { "WKT" };

    let mut columns = vec![id_column];
    for &position in &selection.fields {
        columns.push(&class.fields[position].name);
    }
    if selection.has_name {
        columns.push(NAME);
    }
    if detail != GeometryDetail::None {
        columns.push(shape_column);
    }
    start(out);
    out.joined(",", columns, |out, column| write_text(column, out));
    out.raw(LINE_END);
}

pub fn row(
    record: &Record,
    selection: &PropertySelection,
    detail: GeometryDetail,
    crs: &OutputCrs,
    out: &mut Output,
) {
    let feature = &record.feature;
    write_text(&feature.object.id, out);
    for &position in &selection.fields {
        out.raw(",");
        if let Some(value) = feature.value(position) {
            write_value(value, out);
        }
    }
    if selection.has_name {
        out.raw(",");
        write_text(feature.object.name.as_deref().unwrap_or_default(), out);
    }
    match detail {
        GeometryDetail::Full => write_shape(record, crs, out.raw(",")),
        GeometryDetail::Footprint => write_footprint(record, crs, out.raw(",")),
        GeometryDetail::Bbox => write_envelope(record, crs, out.raw(",")),
        GeometryDetail::None => {}
    }
    out.raw(LINE_END);
}

/// A row of plain values. The first of a file comes after [`start`].
pub fn plain_row(values: &[Value], out: &mut Output) {
    out.joined(",", values, |out, value| write_value(value, out));
    out.raw(LINE_END);
}

pub fn start(out: &mut Output) {
    out.raw(BYTE_ORDER_MARK);
}

fn write_value(value: &Value, out: &mut Output) {
    match value {
        Value::Null => {}
        Value::Text(text) => write_text(text, out),
        Value::List(_) | Value::Record(_) => {
            write_text(&serde_json::to_string(value).unwrap_or_default(), out)
        }
        number_or_boolean => {
            out.json(number_or_boolean);
        }
    }
}

fn write_text(text: &str, out: &mut Output) {
    let is_formula = text.starts_with(FORMULA_SIGNS) && !text.parse::<f64>().is_ok_and(f64::is_finite);
    let formula_guard = if is_formula { "'" } else { "" };
    if text.contains(QUOTED_CHARACTERS) {
        out.raw("\"").raw(formula_guard).raw(&text.replace('"', "\"\"")).raw("\"");
    } else {
        out.raw(formula_guard).raw(text);
    }
}

/// The cell stays empty if there is nothing to draw.
fn write_shape(record: &Record, crs: &OutputCrs, out: &mut Output) {
    let Some(shape) = record.feature.shapes().next() else { return };
    let Some(pieces) = crs.pieces(shape) else { return };
    out.raw("\"");
    wkt::write(SimpleType::of(shape, &pieces), &pieces, Axes::Xyz, out);
    out.raw("\"");
}

fn write_footprint(record: &Record, crs: &OutputCrs, out: &mut Output) {
    let Some(shape) = crs.footprint(record) else { return };
    let pieces = shape.pieces(&Bounds::EMPTY);
    out.raw("\"");
    wkt::write(SimpleType::of(&shape, &pieces), &pieces, Axes::Xy, out);
    out.raw("\"");
}

fn write_envelope(record: &Record, crs: &OutputCrs, out: &mut Output) {
    let bounds = crs.bounds(&record.summary.bounds);
    if !bounds.is_finite() {
        return;
    }
    out.raw("\"POLYGON ((");
    out.joined(",", ENVELOPE_RING, |out, corner| {
        out.numbers(" ", &bounds.corner(corner)[..2]);
    });
    out.raw("))\"");
}
