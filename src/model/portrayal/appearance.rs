//! The colour, size and texture that a symbolizer gives.

use std::sync::Arc;

use serde::Serialize;

use super::parameters::{finite_number, hex_color, literal, svg_parameter};
use crate::model::feature::Record;
use crate::model::markup::Element;
use crate::model::position::ClassIndex;
use crate::model::style::{Material, Rgb, Rgba, Symbolizer, Texture};

/// The standard's default material.
pub const DEFAULT_COLOR: Rgba = [0.8, 0.8, 0.8, 1.0];

const BLACK: Rgb = [0.0; 3];
const PALETTE_SIZE: u32 = 8;
const GOLDEN_ANGLE_DEGREES: f32 = 137.508;

/// A colour for something that no map colours. Neighbouring numbers get colours that are easy to tell apart.
fn palette(number: u32) -> Rgba {
    const COLORS: [Rgb; PALETTE_SIZE as usize] = [
        [0.85, 0.68, 0.4],
        [0.42, 0.62, 0.8],
        [0.55, 0.72, 0.45],
        [0.8, 0.47, 0.4],
        [0.65, 0.55, 0.76],
        [0.4, 0.72, 0.7],
        [0.88, 0.8, 0.45],
        [0.62, 0.52, 0.44],
    ];
    let [red, green, blue] = COLORS[number as usize % COLORS.len()];
    [red, green, blue, 1.0]
}

/// The palette's, and after those others of about their strength.
pub fn distinct_color(number: u32) -> Rgba {
    if number < PALETTE_SIZE {
        return palette(number);
    }
    let hue = (number % 1000) as f32 * GOLDEN_ANGLE_DEGREES % 360.0;
    // Hues come close every 13, 21 and 34 numbers, none of which is a multiple of the count of these.
    let lightness = [0.38, 0.64, 0.47, 0.76, 0.56][number as usize % 5];
    let color = csscolorparser::Color::from_hsla(hue, 0.45, lightness, 1.0);
    color.to_array().map(|part| (f64::from(part) * 100.0).round() / 100.0)
}

/// The colour of a feature that is in no layer. Bodies and surfaces differ from their neighbours, while the
/// points and lines of a class are alike.
pub fn unmapped_color(class: ClassIndex, record: &Record) -> Rgba {
    if record.summary.is_points_or_lines() { palette(class.get()) } else { palette(record.ordinal.get()) }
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
        let base = &symbolizer.base;
        let material = symbolizer.material.as_deref();
        let texture = material.and_then(|material| material.base_texture.as_ref());
        let emissive_color = material.and_then(|material| material.emissive_color);
        Self {
            color: front_color(material, paint_color(base)),
            back_color: symbolizer.back.as_deref().map(Material::color),
            emissive_color: emissive_color.filter(|color| *color != BLACK),
            metallic: material.and_then(|material| material.metallic),
            roughness: material.and_then(|material| material.roughness),
            size: base.find("Size").map(literal).and_then(finite_number),
            width: svg_parameter(base, "stroke-width").and_then(finite_number),
            texture: texture.and_then(|texture| texture.image.clone()),
            texture_mapping: texture.cloned().map(Arc::new),
        }
    }
}

/// The colour of a symbolizer's fill, or else of its stroke.
fn paint_color(base: &Element) -> Option<Rgba> {
    for (paint, paint_opacity) in [("fill", "fill-opacity"), ("stroke", "stroke-opacity")] {
        if let Some([red, green, blue, _]) = svg_parameter(base, paint).and_then(hex_color) {
            let opacity = svg_parameter(base, paint_opacity).and_then(finite_number).unwrap_or(1.0);
            return Some([red, green, blue, opacity.clamp(0.0, 1.0)]);
        }
    }
    None
}

fn front_color(material: Option<&Material>, paint: Option<Rgba>) -> Rgba {
    let Some(material) = material else { return paint.unwrap_or(DEFAULT_COLOR) };
    let has_own_color =
        material.diffuse_color.is_some() || material.base_color.is_some() || material.base_texture.is_some();
    match paint {
        // A material that only says how transparent it is leaves the colour to the fill or the stroke.
        Some([red, green, blue, opacity]) if !has_own_color => {
            let [_, _, _, material_opacity] = material.color();
            [red, green, blue, opacity * material_opacity]
        }
        _ => material.color(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirty_colours_beyond_the_palette_are_all_apart() {
        let colors: Vec<Rgba> = (PALETTE_SIZE..PALETTE_SIZE + 30).map(distinct_color).collect();
        for (position, first) in colors.iter().enumerate() {
            for second in &colors[..position] {
                let apart: f64 = first.iter().zip(second).map(|(a, b)| (a - b).abs()).sum();
                assert!(apart > 0.1, "{first:?} and {second:?}");
            }
        }
    }
}
