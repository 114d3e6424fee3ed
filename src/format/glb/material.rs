//! A feature's appearance as a glTF material.

use serde_json::{Value, json};

use crate::model::portrayal::Appearance;
use crate::model::style::Rgb;

const DEFAULT_METALLIC: f64 = 0.0;
const DEFAULT_ROUGHNESS: f64 = 0.9;
const WHITE: Rgb = [1.0; 3];

/// Deliverables give colours as they look on a screen, in sRGB. glTF wants them linear. The numbers are those
/// of the transfer function in IEC 61966-2-1.
pub fn srgb_to_linear(channel: f64) -> f64 {
    if channel.is_nan() {
        return 0.0;
    }
    let channel = channel.clamp(0.0, 1.0);
    if channel <= 0.04045 {
        return channel / 12.92;
    }
    ((channel + 0.055) / 1.055).powf(2.4).min(1.0)
}

pub fn plain(appearance: &Appearance) -> Value {
    let [red, green, blue, _] = appearance.color;
    let diffuse = [red, green, blue];
    let mut material = with_base_color(appearance, diffuse.map(srgb_to_linear));
    // Some exporters copy the diffuse colour to the emissive one, which would leave no shading.
    if let Some(emissive) = appearance.emissive_color
        && emissive != diffuse
    {
        material["emissiveFactor"] = json!(emissive.map(srgb_to_linear));
    }
    material
}

pub fn textured(appearance: &Appearance, texture_index: usize) -> Value {
    let mut material = plain(appearance);
    material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": texture_index });
    material
}

/// Vertex colours are multiplied by the base colour, so that is white.
pub fn for_vertex_colors(appearance: &Appearance) -> Value {
    with_base_color(appearance, WHITE)
}

fn with_base_color(appearance: &Appearance, linear_color: Rgb) -> Value {
    let [red, green, blue] = linear_color;
    let [.., alpha] = appearance.color;
    json!({
        "doubleSided": true,
        "alphaMode": if alpha < 1.0 { "BLEND" } else { "OPAQUE" },
        "pbrMetallicRoughness": {
            "baseColorFactor": [red, green, blue, alpha],
            "metallicFactor": appearance.metallic.unwrap_or(DEFAULT_METALLIC).clamp(0.0, 1.0),
            "roughnessFactor": appearance.roughness.unwrap_or(DEFAULT_ROUGHNESS).clamp(0.0, 1.0),
        },
    })
}
