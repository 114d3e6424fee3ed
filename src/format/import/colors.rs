//! The colours that imported features get.

use crate::geometry::Geometry;
use crate::geometry::mesh::MeshKind;
use crate::model::coverage::{Column, ValueKind};
use crate::model::markup::Element;
use crate::model::portrayal::Ramp;
use crate::model::style::{Rgba, Rule, Symbolizer, SymbolizerKind};

const LINE_WIDTH: f64 = 3.0;
const POINT_SIZE: f64 = 6.0;

pub fn symbolizer(kind: SymbolizerKind, color: Rgba) -> Symbolizer {
    let symbolizer = Symbolizer::colored(kind, color);
    match kind {
        SymbolizerKind::Point => symbolizer.with_point_size(POINT_SIZE),
        SymbolizerKind::Line => symbolizer.with_stroke_width(LINE_WIDTH),
        SymbolizerKind::Surface => symbolizer,
    }
}

pub fn is_volume(geometry: &Geometry) -> bool {
    match geometry {
        Geometry::Mesh(mesh) => mesh.kind != MeshKind::Tin,
        Geometry::CornerPoint(_) | Geometry::Grid(_) => true,
        _ => false,
    }
}

/// A rule that colours by a field. None unless that has single numbers, which differ.
pub fn ramp_rule(column: &Column) -> Option<Rule> {
    let range = column.range.filter(|[low, high]| low < high)?;
    if column.value_kind != ValueKind::Quantity || column.width() > 1 {
        return None;
    }
    let field = Element::leaf("ogc:PropertyName", column.definition.document_name());
    let mut parts = vec![Element::parent("se:LookupValue", [field])];
    for stop in Ramp::spanning(range).stops {
        let [red, green, blue, _] = stop.color.map(|part| (255.0 * part).round() as u8);
        let color = Element::leaf("se:Value", format!("#{red:02x}{green:02x}{blue:02x}"));
        parts.push(Element::parent(
            "se:InterpolationPoint",
            [Element::leaf("se:Data", stop.value.to_string()), color],
        ));
    }
    let function =
        Element::parent("se:Interpolate", parts).with("fallbackValue", "#cccccc").with("method", "color");
    let base = Element::parent("se:RasterSymbolizer", [Element::parent("se:ColorMap", [function])]);
    Some(Rule::new(&column.definition.name, Symbolizer { base, ..Symbolizer::default() }))
}
