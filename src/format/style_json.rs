//! Styles as JSON for clients, with the standard's defaults filled in.

use serde_json::{Value, json};

use crate::model::markup::Element;
use crate::model::style::{Library, Material, Rule, SceneStyle, Sheet, Symbolizer, Texture};

/// Leaves out what is null or an empty list.
fn pruned(mut value: Value) -> Value {
    value.as_object_mut().into_iter().for_each(|members| {
        members.retain(|_, member| !member.is_null() && member.as_array().is_none_or(|list| !list.is_empty()))
    });
    value
}

pub fn markup(elements: &[Element]) -> Value {
    Element::parent("", elements.iter().cloned()).to_json()
}

pub fn rule(rule: &Rule) -> Value {
    pruned(json!({
        "title": rule.title(),
        "filter": rule.condition.as_ref().map(ToString::to_string),
        "ogcFilter": rule.filter.as_ref().map(Element::to_json),
        "else": rule.is_else,
        "minScale": rule.min_scale,
        "maxScale": rule.max_scale,
        "properties": markup(&rule.header),
        "symbolizers": rule.symbolizers.iter().map(symbolizer).collect::<Vec<_>>(),
    }))
}

fn symbolizer(each: &Symbolizer) -> Value {
    pruned(json!({
        "type": each.base.local(),
        "properties": each.base.to_json(),
        "material": each.material.as_deref().map(material),
        "back": each.back.as_deref().map(material),
        "symbol": each.symbol,
        "vertices": each.vertices.as_deref().map(symbolizer),
        "frame": each.frame.as_deref().map(symbolizer),
        "rules": each.rules.iter().map(rule).collect::<Vec<_>>(),
    }))
}

fn material(each: &Material) -> Value {
    // Only a material of version 1.0 has X3D's properties, and their defaults.
    let is_x3d = !each.pbr && each.base_color.is_none() && each.base_texture.is_none();
    let or = |value: Value, default: Value| if value.is_null() && is_x3d { default } else { value };
    pruned(json!({
        "color": each.color(),
        "ambientIntensity": or(json!(each.ambient_intensity), json!(0.2)),
        "diffuseColor": or(json!(each.diffuse_color), json!([0.8, 0.8, 0.8])),
        "emissiveColor": each.emissive_color.unwrap_or_default(),
        "shininess": or(json!(each.shininess), json!(0.2)),
        "specularColor": or(json!(each.specular_color), json!([1.0, 1.0, 1.0])),
        "transparency": or(json!(each.transparency), json!(0.0)),
        "baseColor": each.base_color,
        "baseTexture": each.base_texture.as_ref().map(texture),
        "normalTexture": each.normal_texture.as_ref().map(texture),
        "occlusionTexture": each.occlusion_texture.as_ref().map(texture),
        "metallic": each.metallic,
        "roughness": each.roughness,
        "indexOfRefraction": each.index_of_refraction,
    }))
}

fn texture(each: &Texture) -> Value {
    pruned(json!({
        "image": each.image,
        "mimeType": each.mime_type,
        "symbol": each.symbol.as_ref().map(Element::to_json),
        "wrapMode": each.wrap_mode.as_deref().unwrap_or("None"),
        "borderColor": each.border_color,
        "mapping": each.mapping,
    }))
}

pub fn scene(scene: &SceneStyle) -> Value {
    let lights = scene.lights.iter().map(|light| {
        pruned(json!({
            "on": light.on.unwrap_or(true),
            "type": light.kind.as_deref().unwrap_or("directionallight"),
            "position": light.position.unwrap_or([0.0, 0.0, 1.0]),
            "focalPosition": light.focal_position.unwrap_or_default(),
            "intensity": light.intensity.unwrap_or(1.0),
            "ambientColor": light.ambient_color.unwrap_or([1.0; 3]),
            "diffuseColor": light.diffuse_color.unwrap_or([1.0; 3]),
            "specularColor": light.specular_color.unwrap_or([1.0; 3]),
        }))
    });
    json!({ "background": scene.background.unwrap_or_default(), "lights": lights.collect::<Vec<_>>() })
}

pub fn library(library: &Library) -> Value {
    let sheet = |sheet: &Sheet| {
        let kind = if sheet.for_coverage { "coverage" } else { "feature" };
        pruned(
            json!({ "type": kind, "properties": markup(&sheet.header), "rules": sheet.rules.iter().map(rule).collect::<Vec<_>>() }),
        )
    };
    json!({
        "name": library.name,
        "styles": library.sheets.iter().map(sheet).collect::<Vec<_>>(),
        "symbolizers": library.symbolizers.iter().map(symbolizer).collect::<Vec<_>>(),
        "materials": library.materials.iter().map(material).collect::<Vec<_>>(),
        "textures": library.textures.iter().map(texture).collect::<Vec<_>>(),
    })
}
