//! Turns the `ColorMapEntry` list that gmml has from SLD 1.0 into the interpolation of Symbology Encoding.

use super::header::edit_abstract;
use crate::format::xml::numbers;
use crate::model::markup::Element;

const FALLBACK_COLOR: &str = "#cccccc";

/// Converts the symbolizer's colour map, if it is such a list. The labels go into the symbolizer's abstract.
pub fn convert_entries(symbolizer: &mut Element) {
    let Some(color_map) = symbolizer.child_mut("ColorMap") else { return };
    if color_map.child("ColorMapEntry").is_none() {
        return;
    }
    let labels = labels(color_map);
    *color_map = Element::parent("se:ColorMap", [interpolation(color_map)]);
    edit_abstract(symbolizer, |text| format!("{text}\n{labels}").trim().into());
}

fn interpolation(color_map: &Element) -> Element {
    let mut children = vec![lookup_value(color_map)];
    children.extend(color_map.all("ColorMapEntry").map(interpolation_point));
    Element::parent("se:Interpolate", children)
        .with("fallbackValue", FALLBACK_COLOR)
        .with("mode", "linear")
        .with("method", "color")
}

/// The field that the map colours by.
fn lookup_value(color_map: &Element) -> Element {
    let Some(geometry) = color_map.child("Geometry") else {
        return Element::leaf("se:LookupValue", "Rasterdata");
    };
    let field = geometry.find("PropertyName").unwrap_or(geometry);
    Element::parent("se:LookupValue", [Element::leaf("ogc:PropertyName", &field.text)])
}

fn interpolation_point(entry: &Element) -> Element {
    let quantity = entry.attribute("quantity").unwrap_or_default();
    let mut color = entry.attribute("color").unwrap_or_default().to_owned();
    if let Some(opacity) = entry.attribute("opacity").and_then(numbers::finite)
        && opacity < 1.0
    {
        let alpha = (opacity * f64::from(u8::MAX)).round() as u8;
        color.push_str(&format!("{alpha:02x}"));
    }
    let children = [Element::leaf("se:Data", quantity), Element::leaf("se:Value", color)];
    Element::parent("se:InterpolationPoint", children)
}

/// The entries' labels and the map's type, for which an interpolation has no place.
fn labels(color_map: &Element) -> String {
    let mut labels = Vec::new();
    for entry in color_map.all("ColorMapEntry") {
        if let Some(label) = entry.attribute("label") {
            let quantity = entry.attribute("quantity").unwrap_or_default();
            labels.push(format!("{quantity}: {label}"));
        }
    }
    if let Some(kind) = color_map.attribute("type") {
        labels.push(format!("type: {kind}"));
    }
    labels.join("; ")
}
