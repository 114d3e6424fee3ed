//! Reads colours and numbers from the Symbology Encoding elements of a symbolizer.

use crate::model::markup::Element;
use crate::model::style::Rgba;

/// The text of a parameter, which may be wrapped in an `ogc:Literal`.
pub fn literal(element: &Element) -> &str {
    element.text_of("Literal").unwrap_or(&element.text)
}

/// The value of the first `se:SvgParameter` of this name, at any depth.
pub fn svg_parameter<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    if element.local() == "SvgParameter" && element.attribute("name") == Some(name) {
        return Some(literal(element));
    }
    element.children.iter().find_map(|child| svg_parameter(child, name))
}

pub fn finite_number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

/// `#rgb`, `#rrggbb` or `#rrggbbaa`.
pub fn hex_color(text: &str) -> Option<Rgba> {
    let written = text.trim().strip_prefix('#')?;
    let digits: String = match written.len() {
        3 => written.chars().flat_map(|digit| [digit, digit]).collect(),
        6 | 8 => written.into(),
        _ => return None,
    };
    let channel = |index: usize| {
        let byte = u8::from_str_radix(digits.get(2 * index..2 * index + 2)?, 16).ok()?;
        Some(f64::from(byte) / 255.0)
    };
    Some([channel(0)?, channel(1)?, channel(2)?, channel(3).unwrap_or(1.0)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_colors_are_read_as_css_reads_them() {
        assert_eq!(hex_color("#f03"), Some([1.0, 0.0, 0.2, 1.0]));
        assert_eq!(hex_color(" #FF0033 "), Some([1.0, 0.0, 0.2, 1.0]));
        assert_eq!(hex_color("#ff003366"), Some([1.0, 0.0, 0.2, 0.4]));
        for text in ["red", "ff0033", "#ff00", "#gg0033", "#红"] {
            assert_eq!(hex_color(text), None, "{text}");
        }
    }
}
