//! Coverages, with one `gml:ValueArray` for each field.

use super::Document;
use crate::format::geo3dml::translate::swe::is_unit_code;
use crate::format::output::Output;
use crate::model::coverage::{Column, Coverage, ValueKind, Values};

impl Document<'_> {
    /// `shape` is the document id of the shape that the coverage comes with.
    pub(super) fn coverage(&self, coverage: &Coverage, shape: Option<String>, out: &mut Output) {
        let kept = |name: &'static str| coverage.kept.iter().filter(move |element| element.local() == name);
        let frame = coverage.frame.clone().or(shape).map(|id| format!("#{id}"));
        out.raw("\n<ShapeProperty>").start_object("GeoDiscreteCoverage", &coverage.object, &[]);
        let own_frame =
            coverage.domain.as_ref().filter(|_| coverage.domain_is_frame && coverage.target.is_some());
        match &frame {
            // With no target there is no DomainSetExt to hold the reference.
            Some(frame) if coverage.target.is_none() && coverage.domain.is_none() => {
                out.raw("<gml:domainSet").attribute("xlink:href", frame).raw("/>");
            }
            _ => self.shape_property(
                "gml:domainSet",
                coverage.domain.as_ref().filter(|_| own_frame.is_none()),
                Vec::new(),
                out,
            ),
        }
        out.raw("\n<gml:rangeSet>");
        match kept("File").next() {
            Some(file) => _ = out.element(file),
            None if coverage.columns.is_empty() => {
                _ = out.raw("<gml:DataBlock><gml:rangeParameters/><gml:tupleList/></gml:DataBlock>")
            }
            None => coverage.columns.iter().for_each(|each| column(each, out)),
        }
        out.raw("</gml:rangeSet>\n").elements(kept("coverageFunction")).raw("<gmlcov:rangeType>");
        if !coverage.columns.is_empty() {
            out.raw("<swe:DataRecord>")
                .schema(&coverage.schema_header, coverage.columns.iter().map(|column| &column.definition));
            out.raw("</swe:DataRecord>");
        }
        out.raw("</gmlcov:rangeType>\n").elements(kept("metadata"));
        if let Some(target) = coverage.target {
            out.raw("<DomainSetExt>");
            match frame.filter(|_| own_frame.is_none()) {
                Some(frame) => _ = out.raw("<SamplingFrame").attribute("xlink:href", &frame).raw("/>"),
                None => self.shape_property("SamplingFrame", own_frame, Vec::new(), out),
            }
            out.leaf("SamplingTarget", target.name()).raw("</DomainSetExt>");
        }
        out.end_object("GeoDiscreteCoverage", &coverage.object).raw("</ShapeProperty>");
    }
}

/// The start of a value's element, left open.
fn start_tag(name: &str, column: &Column, unit: Option<&str>) -> Vec<u8> {
    let mut start = Output::default();
    start.raw("<").raw(name);
    match (column.value_kind, unit) {
        (ValueKind::Quantity, unit) => {
            let is_valid =
                |unit: &&str| is_unit_code(unit) || unit.starts_with("http") || unit.starts_with("urn:");
            start.attribute(
                "uom",
                unit.into_iter().chain(column.definition.unit()).find(is_valid).unwrap_or("unknown"),
            );
        }
        (ValueKind::Category, Some(space)) => _ = start.attribute("codeSpace", space),
        _ => {}
    }
    start.bytes
}

fn column(column: &Column, out: &mut Output) {
    let name = ["gml:Quantity", "gml:Count", "gml:Boolean", "gml:Category"][column.value_kind as usize];
    // The coordinates of a vector may each have their own unit.
    let units = Column::coordinate_units(&column.definition)
        .filter(|units| column.value_kind == ValueKind::Quantity && units.len() == column.width());
    let starts: Vec<Vec<u8>> = match units {
        Some(units) => units.into_iter().map(|unit| start_tag(name, column, Some(unit))).collect(),
        None => vec![start_tag(name, column, column.unit.as_deref())],
    };
    let value = |out: &mut Output, coordinate: usize, word: u64| {
        out.bytes.extend_from_slice(&starts[coordinate % starts.len()]);
        match column.value_kind {
            _ if word == Values::NULL => {
                out.raw(" xsi:nil=\"true\" nilReason=\"missing\"/>");
                return;
            }
            ValueKind::Quantity => out.raw(">").number(f64::from_bits(word)),
            ValueKind::Count => out.raw(">").integer(word.cast_signed()),
            ValueKind::Boolean => out.raw(if word == 0 { ">false" } else { ">true" }),
            ValueKind::Category => {
                out.raw(">").text(column.values.categories.get(word as usize).map_or("", String::as_str))
            }
        };
        out.close(name);
    };
    out.start_object("gml:ValueArray", &column.object, &[]).raw("<gml:valueComponents>");
    let mut ids = column.array_ids.iter();
    for words in (0..column.count as usize).filter_map(|place| column.words_at(place)) {
        nested(words, &column.dimensions, &mut ids, &value, out.raw("\n"));
        out.drain_if_full();
    }
    out.raw("</gml:valueComponents>").end_object("gml:ValueArray", &column.object);
}

fn nested(
    words: &[u64],
    dimensions: &[u32],
    ids: &mut std::slice::Iter<String>,
    value: &impl Fn(&mut Output, usize, u64),
    out: &mut Output,
) {
    if !dimensions.is_empty() {
        out.raw("<gml:ValueArray");
        ids.next().filter(|id| !id.is_empty()).into_iter().for_each(|id| _ = out.attribute("gml:id", id));
        out.raw("><gml:valueComponents>");
    }
    match dimensions {
        [_, row] => {
            words.chunks((*row).max(1) as usize).for_each(|words| nested(words, &[*row], ids, value, out))
        }
        _ => words.iter().enumerate().for_each(|(coordinate, word)| value(out, coordinate, *word)),
    }
    if !dimensions.is_empty() {
        out.raw("</gml:valueComponents></gml:ValueArray>");
    }
}
