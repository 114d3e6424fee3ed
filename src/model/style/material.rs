//! Materials and their textures.

use serde::Serialize;

use super::{Rgb, Rgba};
use crate::geometry::Bounds;
use crate::model::markup::Element;

/// The standard's default diffuse colour.
const DEFAULT_GREY: Rgb = [0.8; 3];
/// A texture is multiplied by its material's colour, and this one leaves it as it is.
const WHITE: Rgb = [1.0; 3];
/// Colours run from 0 to 1, but some exporters write bytes. A channel above this is taken for a byte.
const MAX_FRACTIONAL_CHANNEL: f64 = 2.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Material {
    pub ambient_intensity: Option<f64>,
    pub diffuse_color: Option<Rgb>,
    pub emissive_color: Option<Rgb>,
    pub shininess: Option<f64>,
    pub specular_color: Option<Rgb>,
    pub transparency: Option<f64>,
    pub base_color: Option<Rgba>,
    pub base_texture: Option<Texture>,
    pub normal_texture: Option<Texture>,
    pub occlusion_texture: Option<Texture>,
    /// Whether it came as a physically based material.
    pub pbr: bool,
    pub metallic: Option<f64>,
    pub roughness: Option<f64>,
    pub index_of_refraction: Option<f64>,
    /// An unresolved reference to a material, in place of all the above.
    pub lost: Option<String>,
    pub extras: Vec<Element>,
}

impl Material {
    /// The colour to draw.
    pub fn color(&self) -> Rgba {
        let [red, green, blue, mut alpha] = bytes_to_fractions(self.written_color());
        // Exporters write `Transparency` 1 when they mean opaque, and nobody delivers what is meant to be
        // invisible.
        if alpha <= 0.0 {
            alpha = 1.0;
        }
        [red, green, blue, alpha].map(|channel| channel.clamp(0.0, 1.0))
    }

    fn written_color(&self) -> Rgba {
        if let Some(color) = self.base_color {
            return color;
        }
        let fallback = if self.base_texture.is_some() { WHITE } else { DEFAULT_GREY };
        let [red, green, blue] = self.diffuse_color.unwrap_or(fallback);
        [red, green, blue, 1.0 - self.transparency.unwrap_or(0.0)]
    }

    pub fn textures_mut(&mut self) -> impl Iterator<Item = &mut Texture> {
        [&mut self.base_texture, &mut self.normal_texture, &mut self.occlusion_texture].into_iter().flatten()
    }
}

/// Scales a colour that was written from 0 to 255. Its alpha may be a byte or a fraction.
fn bytes_to_fractions(color: Rgba) -> Rgba {
    let [red, green, blue, alpha] = color;
    let is_in_bytes = red.max(green).max(blue) > MAX_FRACTIONAL_CHANNEL;
    if !is_in_bytes {
        return color;
    }
    let alpha = if alpha > 1.0 { alpha / 255.0 } else { alpha };
    [red / 255.0, green / 255.0, blue / 255.0, alpha]
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Texture {
    /// The path of an attachment, or the address as it came if there is none.
    pub image: Option<String>,
    pub mime_type: Option<String>,
    /// A `GBSymbol` pattern, in place of an image.
    pub symbol: Option<Element>,
    pub wrap_mode: Option<String>,
    pub border_color: Option<Rgba>,
    pub mapping: Mapping,
    pub extras: Vec<Element>,
}

/// How a texture lies on a surface. The API answers with these names, in a style's JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Mapping {
    /// Two numbers for each vertex.
    Coordinates(Vec<f64>),
    /// Three rows of four, from position to texture coordinates.
    Matrix(Vec<f64>),
    /// Laid on the map from a point, by two rows of two.
    Georeferenced { point: Vec<f64>, orientation: Vec<f64> },
}

impl Mapping {
    /// Whether it is complete, and places the image by positions alone.
    pub fn goes_by_position(&self) -> bool {
        match self {
            Self::Coordinates(_) => false,
            Self::Matrix(matrix) => matrix.len() == 12,
            Self::Georeferenced { point, orientation } => point.len() >= 2 && orientation.len() == 4,
        }
    }

    /// Lays the image once over the broadest side of a box.
    pub fn stretched_over(bounds: &Bounds) -> Self {
        let mut matrix = vec![0.0; 12];
        for (row, axis) in matrix.chunks_mut(4).zip(bounds.broadest_side()) {
            row[axis] = 1.0 / bounds.size()[axis];
            row[3] = -bounds.min[axis] / bounds.size()[axis];
        }
        matrix[11] = 1.0;
        Self::Matrix(matrix)
    }
}

impl Default for Mapping {
    fn default() -> Self {
        Self::Coordinates(Vec::new())
    }
}
