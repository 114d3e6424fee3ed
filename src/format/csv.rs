//! Features as CSV (RFC 4180), with the shape as WKT in the last column.

use super::Space;
use super::geojson::{Detail, Selection};
use super::output::Output;
use crate::filter::NAME;
use crate::geometry::Xyz;
use crate::geometry::pieces::Piece;
use crate::geometry::simple::SimpleType;
use crate::model::feature::{FeatureClass, Record};
use crate::model::field::Value;

/// A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
const FORMULA_SIGNS: [char; 10] = ['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠'];

fn text(text: &str, out: &mut Output) {
    let is_formula = text.starts_with(FORMULA_SIGNS) && !text.parse::<f64>().is_ok_and(f64::is_finite);
    let quote = if text.contains([',', '"', '\n', '\r', ';', '\t']) { "\"" } else { "" };
    out.raw(quote).raw(if is_formula { "'" } else { "" }).raw(&text.replace('"', "\"\"")).raw(quote);
}

/// Starts with a byte order mark, without which Excel garbles Chinese.
pub fn header(class: &FeatureClass, selection: &Selection, detail: Detail, out: &mut Output) {
    let fields = selection.fields.iter().map(|&position| class.fields[position].name.as_str());
    let id = if class.field("id").is_some() { "gml_id" } else { "id" };
    let shape = if class.field("WKT").is_some() { "gml_WKT" } else { "WKT" };
    let names = [id]
        .into_iter()
        .chain(fields)
        .chain(selection.has_name.then_some(NAME))
        .chain((detail != Detail::None).then_some(shape));
    out.raw("\u{FEFF}").joined(",", names, |out, name| text(name, out)).raw("\r\n");
}

pub fn row(record: &Record, selection: &Selection, detail: Detail, space: &Space, out: &mut Output) {
    let feature = &record.feature;
    text(&feature.object.id, out);
    for &position in &selection.fields {
        out.raw(",");
        match feature.value(position) {
            None | Some(Value::Null) => {}
            Some(Value::Text(value)) => text(value, out),
            Some(value @ (Value::List(_) | Value::Record(_))) => {
                text(&serde_json::to_string(value).unwrap_or_default(), out)
            }
            Some(plain) => _ = out.json(plain),
        }
    }
    if selection.has_name {
        text(feature.object.name.as_deref().unwrap_or_default(), out.raw(","));
    }
    let bounds = space.bounds(&record.outline.bounds);
    match (detail, feature.shapes().next()) {
        (Detail::None, _) => {}
        (Detail::Bbox, _) if bounds.is_finite() => {
            out.raw(",\"POLYGON ((")
                .joined(",", [0, 1, 3, 2, 0], |out, corner| _ = out.numbers(" ", &bounds.corner(corner)[..2]))
                .raw("))\"");
        }
        (Detail::Full, Some(shape)) if let Some(pieces) = space.pieces(shape) => {
            wkt(SimpleType::of(shape, &pieces), &pieces, out.raw(",\""));
            out.raw("\"");
        }
        _ => _ = out.raw(","),
    }
    out.raw("\r\n");
}

fn positions<'a>(points: impl IntoIterator<Item = &'a Xyz>, out: &mut Output) {
    out.raw("(").joined(",", points, |out, at| _ = out.numbers(" ", at)).raw(")");
}

fn wkt(kind: SimpleType, pieces: &[Piece], out: &mut Output) {
    let is_multi = !matches!(kind, SimpleType::Point | SimpleType::LineString | SimpleType::Polygon);
    out.raw(&kind.name().to_ascii_uppercase()).raw(if is_multi { " Z (" } else { " Z " });
    out.joined(",", pieces, |out, piece| match piece {
        _ if kind == SimpleType::GeometryCollection => {
            wkt(SimpleType::of_piece(piece), std::slice::from_ref(piece), out)
        }
        Piece::Point(at) => positions([at], out),
        Piece::Line(points) => positions(points.iter(), out),
        Piece::Faces(faces) => {
            _ = out.joined(",", 0..faces.len(), |out, polygon| {
                let ring = |out: &mut Output, ring: &[u32]| {
                    positions(ring.iter().chain(ring.first()).map(|&v| &faces.vertices[v as usize]), out)
                };
                out.raw("(").joined(",", faces.polygon(polygon), ring).raw(")");
            })
        }
    });
    out.raw(if is_multi { ")" } else { "" });
}
