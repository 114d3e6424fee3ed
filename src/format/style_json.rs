//! Styles as JSON for clients, with the standard's defaults filled in.

use serde_json::{Value, json};

use crate::model::markup::Element;
use crate::model::style::{Library, Light, Material, Rgb, Rule, SceneStyle, StyleSheet, Symbolizer, Texture};

const X3D_AMBIENT_INTENSITY: f64 = 0.2;
const X3D_DIFFUSE_COLOR: Rgb = [0.8; 3];
const X3D_SHININESS: f64 = 0.2;
const WHITE: Rgb = [1.0; 3];
const OVERHEAD: [f64; 3] = [0.0, 0.0, 1.0];

/// Leaves out the members that are null or an empty list.
fn without_absent(mut value: Value) -> Value {
    if let Some(members) = value.as_object_mut() {
        members.retain(|_, member| !is_absent(member));
    }
    value
}

fn is_absent(member: &Value) -> bool {
    match member {
        Value::Null => true,
        Value::Array(items) => items.is_empty(),
        _ => false,
    }
}

fn list<T>(items: &[T], to_json: fn(&T) -> Value) -> Value {
    items.iter().map(to_json).collect()
}

pub fn markup(elements: &[Element]) -> Value {
    Element::parent("", elements.iter().cloned()).to_json()
}

pub fn rule(rule: &Rule) -> Value {
    without_absent(json!({
        "title": rule.title(),
        "filter": rule.condition.as_ref().map(ToString::to_string),
        "ogcFilter": rule.filter.as_ref().map(Element::to_json),
        "else": rule.is_else,
        "minScale": rule.min_scale,
        "maxScale": rule.max_scale,
        "properties": markup(&rule.header),
        "symbolizers": list(&rule.symbolizers, symbolizer),
    }))
}

fn symbolizer(source: &Symbolizer) -> Value {
    without_absent(json!({
        "type": source.base.local(),
        "properties": source.base.to_json(),
        "material": source.material.as_deref().map(material),
        "back": source.back.as_deref().map(material),
        "symbol": source.symbol,
        "vertices": source.vertices.as_deref().map(symbolizer),
        "frame": source.frame.as_deref().map(symbolizer),
        "rules": list(&source.rules, rule),
    }))
}

fn material(material: &Material) -> Value {
    // Only a material of version 1.0 has X3D's properties, and their defaults.
    let is_x3d = !material.pbr && material.base_color.is_none() && material.base_texture.is_none();
    let or_default = |value: Value, default: Value| if value.is_null() && is_x3d { default } else { value };
    without_absent(json!({
        "color": material.color(),
        "ambientIntensity": or_default(json!(material.ambient_intensity), json!(X3D_AMBIENT_INTENSITY)),
        "diffuseColor": or_default(json!(material.diffuse_color), json!(X3D_DIFFUSE_COLOR)),
        "emissiveColor": material.emissive_color.unwrap_or_default(),
        "shininess": or_default(json!(material.shininess), json!(X3D_SHININESS)),
        "specularColor": or_default(json!(material.specular_color), json!(WHITE)),
        "transparency": or_default(json!(material.transparency), json!(0.0)),
        "baseColor": material.base_color,
        "baseTexture": material.base_texture.as_ref().map(texture),
        "normalTexture": material.normal_texture.as_ref().map(texture),
        "occlusionTexture": material.occlusion_texture.as_ref().map(texture),
        "metallic": material.metallic,
        "roughness": material.roughness,
        "indexOfRefraction": material.index_of_refraction,
    }))
}

fn texture(texture: &Texture) -> Value {
    without_absent(json!({
        "image": texture.image,
        "mimeType": texture.mime_type,
        "symbol": texture.symbol.as_ref().map(Element::to_json),
        "wrapMode": texture.wrap_mode.as_deref().unwrap_or("None"),
        "borderColor": texture.border_color,
        "mapping": texture.mapping,
    }))
}

pub fn scene(scene: &SceneStyle) -> Value {
    json!({ "background": scene.background.unwrap_or_default(), "lights": list(&scene.lights, light) })
}

fn light(light: &Light) -> Value {
    without_absent(json!({
        "on": light.on.unwrap_or(true),
        "type": light.kind.as_deref().unwrap_or("directionallight"),
        "position": light.position.unwrap_or(OVERHEAD),
        "focalPosition": light.focal_position.unwrap_or_default(),
        "intensity": light.intensity.unwrap_or(1.0),
        "ambientColor": light.ambient_color.unwrap_or(WHITE),
        "diffuseColor": light.diffuse_color.unwrap_or(WHITE),
        "specularColor": light.specular_color.unwrap_or(WHITE),
    }))
}

pub fn library(library: &Library) -> Value {
    json!({
        "name": library.name,
        "styles": list(&library.sheets, style_sheet),
        "symbolizers": list(&library.symbolizers, symbolizer),
        "materials": list(&library.materials, material),
        "textures": list(&library.textures, texture),
    })
}

fn style_sheet(sheet: &StyleSheet) -> Value {
    without_absent(json!({
        "type": if sheet.for_coverage { "coverage" } else { "feature" },
        "properties": markup(&sheet.header),
        "rules": list(&sheet.rules, rule),
    }))
}
