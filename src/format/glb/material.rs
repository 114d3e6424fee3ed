//! A feature's appearance as a glTF material, with its texture.

use std::io;

use serde_json::{Value, json};

use super::Glb;
use crate::geometry::vector::facing_axes;
use crate::geometry::{Bounds, Xyz};
use crate::model::portrayal::Appearance;
use crate::model::style::Mapping;

/// Deliverables give colours as they look on a screen, in sRGB. glTF wants them linear.
pub fn linear(part: f64) -> f64 {
    let part = if part.is_nan() { 0.0 } else { part.clamp(0.0, 1.0) };
    if part <= 0.04045 { part / 12.92 } else { ((part + 0.055) / 1.055).powf(2.4).min(1.0) }
}

pub fn describe(appearance: &Appearance, has_vertex_colors: bool, texture: Option<usize>) -> Value {
    let [r, g, b, alpha] = appearance.color;
    let base = if has_vertex_colors { [1.0; 3] } else { [r, g, b].map(linear) };
    let mut material = json!({
        "doubleSided": true,
        "alphaMode": if alpha < 1.0 { "BLEND" } else { "OPAQUE" },
        "pbrMetallicRoughness": {
            "baseColorFactor": [base[0], base[1], base[2], alpha],
            "metallicFactor": appearance.metallic.unwrap_or(0.0).clamp(0.0, 1.0),
            "roughnessFactor": appearance.roughness.unwrap_or(0.9).clamp(0.0, 1.0),
        },
    });
    texture
        .into_iter()
        .for_each(|index| material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": index }));
    // Exporters copy the diffuse colour here, which would leave no shading.
    if let Some(glow) = appearance.emissive_color.filter(|glow| *glow != [r, g, b] && !has_vertex_colors) {
        material["emissiveFactor"] = json!(glow.map(linear));
    }
    material
}

impl Glb<'_> {
    /// None if there is no image, or it is neither PNG nor JPEG, which are all that glTF takes.
    pub(super) fn texture(&mut self, appearance: &Appearance) -> io::Result<Option<usize>> {
        let Some((path, texture)) = appearance.texture.as_ref().zip(appearance.texture_mapping.as_ref())
        else {
            return Ok(None);
        };
        if !self.images.contains_key(path) {
            let bytes = (self.load_image)(path)?.unwrap_or_default();
            let kinds = [(&b"\x89PNG"[..], "image/png"), (b"\xFF\xD8\xFF", "image/jpeg")];
            let mut image = None;
            if let Some((_, mime_type)) = kinds.into_iter().find(|kind| bytes.starts_with(kind.0)) {
                let view = self.view(&bytes, None)?;
                image = Some(self.push("images", &json!({ "bufferView": view, "mimeType": mime_type })));
            }
            self.images.insert(path.clone(), image);
        }
        let wrap = match texture.wrap_mode.as_deref() {
            Some("Wrap") => 10497,
            Some("Mirror") => 33648,
            _ => 33071,
        };
        Ok(self.images[path].map(|image| {
            let sampler = self.share("samplers", &json!({ "wrapS": wrap, "wrapT": wrap }));
            self.share("textures", &json!({ "source": image, "sampler": sampler }))
        }))
    }
}

/// Where the mapping does not cover the vertices, the image is stretched once over the shape's broadest side.
pub fn texture_coordinates(mapping: &Mapping, positions: &[Xyz]) -> Vec<[f64; 2]> {
    let bounds = Bounds::around(positions);
    let [width, depth, height] = bounds.size();
    let axes = facing_axes([depth * height, -width * height, width * depth]);
    let place = |(vertex, &[x, y, z]): (usize, &Xyz)| match mapping {
        Mapping::Coordinates(list) if list.len() == 2 * positions.len() => {
            [list[2 * vertex], list[2 * vertex + 1]]
        }
        Mapping::Matrix(m) if m.len() == 12 => {
            let [s, t, q] = [0, 4, 8].map(|row| m[row] * x + m[row + 1] * y + m[row + 2] * z + m[row + 3]);
            if q == 0.0 { [s, t] } else { [s / q, t / q] }
        }
        Mapping::Georeferenced { point, orientation: m } if point.len() >= 2 && m.len() == 4 => {
            [0, 2].map(|row| m[row] * (x - point[0]) + m[row + 1] * (y - point[1]))
        }
        _ => axes.map(|axis| ([x, y, z][axis] - bounds.min[axis]) / bounds.size()[axis]),
    };
    // glTF counts down from the top of the image.
    positions.iter().enumerate().map(place).map(|[s, t]| [s, 1.0 - t]).collect()
}
