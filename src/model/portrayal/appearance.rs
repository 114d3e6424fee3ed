//! The colour, size and texture that a symbolizer gives.

use std::sync::Arc;

use serde::Serialize;

use crate::model::markup::Element;
use crate::model::style::{Rgb, Rgba, Symbolizer, Texture};

/// The standard's default material.
pub const DEFAULT_COLOR: Rgba = [0.8, 0.8, 0.8, 1.0];

/// A colour for what no map gives one. Neighbouring numbers get colours that are told apart easily.
pub fn palette(number: u32) -> Rgba {
    const COLORS: [Rgb; 8] = [
        [0.85, 0.68, 0.4],
        [0.42, 0.62, 0.8],
        [0.55, 0.72, 0.45],
        [0.8, 0.47, 0.4],
        [0.65, 0.55, 0.76],
        [0.4, 0.72, 0.7],
        [0.88, 0.8, 0.45],
        [0.62, 0.52, 0.44],
    ];
    let [r, g, b] = COLORS[number as usize % COLORS.len()];
    [r, g, b, 1.0]
}

/// How a feature is drawn.
#[derive(Clone, Debug, Default, PartialEq, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Appearance {
    /// Red, green, blue and opacity, from 0 to 1.
    #[schema(value_type = Vec<f64>)]
    pub color: Rgba,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<f64>>)]
    pub back_color: Option<Rgba>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<f64>>)]
    pub emissive_color: Option<Rgb>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metallic: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roughness: Option<f64>,
    /// Of a point's mark.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<f64>,
    /// Of a line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    /// The path of an image under `files/`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub texture: Option<String>,
    #[serde(skip)]
    pub texture_mapping: Option<Arc<Texture>>,
}

impl Appearance {
    pub fn plain(color: Rgba) -> Self {
        Self { color, ..Self::default() }
    }

    pub(super) fn of(symbolizer: &Symbolizer) -> Self {
        let (base, material) = (&symbolizer.base, symbolizer.material.as_deref());
        let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        let painted = ["fill", "stroke"].into_iter().find_map(|paint| {
            let [r, g, b, _] = hex_color(svg_parameter(base, paint)?)?;
            let opacity = svg_parameter(base, &format!("{paint}-opacity")).and_then(number);
            Some([r, g, b, opacity.unwrap_or(1.0).clamp(0.0, 1.0)])
        });
        let texture = material.and_then(|material| material.base_texture.as_ref());
        let color = match (material, painted) {
            // A material that only says how transparent it is leaves the colour to the fill or the stroke.
            (Some(material), Some([r, g, b, opacity]))
                if material.diffuse_color.is_none() && material.base_color.is_none() && texture.is_none() =>
            {
                [r, g, b, opacity * material.color()[3]]
            }
            _ => material.map(|material| material.color()).or(painted).unwrap_or(DEFAULT_COLOR),
        };
        Self {
            color,
            back_color: symbolizer.back.as_ref().map(|material| material.color()),
            emissive_color: material.and_then(|m| m.emissive_color).filter(|color| *color != [0.0; 3]),
            metallic: material.and_then(|material| material.metallic),
            roughness: material.and_then(|material| material.roughness),
            size: base.find("Size").and_then(|size| number(literal(size))),
            width: svg_parameter(base, "stroke-width").and_then(number),
            texture: texture.and_then(|texture| texture.image.clone()),
            texture_mapping: texture.cloned().map(Arc::new),
        }
    }
}

pub(super) fn literal(element: &Element) -> &str {
    element.text_of("Literal").unwrap_or(&element.text)
}

fn svg_parameter<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    let own = element.local() == "SvgParameter" && element.attribute("name") == Some(name);
    if own {
        Some(literal(element))
    } else {
        element.children.iter().find_map(|child| svg_parameter(child, name))
    }
}

/// `#rgb`, `#rrggbb` or `#rrggbbaa`.
pub(super) fn hex_color(text: &str) -> Option<Rgba> {
    let digits = text.trim().strip_prefix('#').filter(|digits| matches!(digits.len(), 3 | 6 | 8))?;
    let doubled: String = digits.chars().flat_map(|digit| [digit; 2]).collect();
    let digits = if digits.len() == 3 { &doubled } else { digits };
    let part =
        |at: usize| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok().map(|part| f64::from(part) / 255.0);
    Some([part(0)?, part(2)?, part(4)?, part(6).unwrap_or(1.0)])
}
