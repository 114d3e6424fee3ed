//! The scene's background and lights.

use super::carry::{Carried, keys};
use super::findings::PendingFindings;
use super::leaf::{
    fraction_leaf, fractions_leaf, numbers_leaf, take_fraction, take_fractions, take_numbers, take_text,
};
use crate::filter::parse_boolean;
use crate::model::finding::Code;
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{Light, Rgb, SceneStyle};

const MAX_LIGHTS: usize = 8;
const DEFAULT_BACKGROUND: Rgb = [0.0; 3];
/// The types of light in each version. The first is its default.
const LIGHT_TYPES_V1: [&str; 3] = ["Scene", "Head", "Camera"];
const LIGHT_TYPES_2024: [&str; 3] = ["directionallight", "pointlight", "spotlight"];

pub fn read(mut element: Element, findings: &mut PendingFindings) -> SceneStyle {
    let background = take_fractions(&mut element, "Background", findings);
    let mut lights = Vec::new();
    let mut extras = Vec::new();
    for mut child in element.children {
        if child.local() == "Light" {
            lights.push(read_light(&mut child, findings));
            extras.append(&mut child.children);
        } else {
            extras.push(child);
        }
    }
    if lights.len() > MAX_LIGHTS {
        let count = lights.len();
        let message =
            format!("The scene has {count} lights. All are kept; the standard allows {MAX_LIGHTS}.");
        findings.add(Code::ValueRange, message);
    }
    findings.report_kept(&extras);
    SceneStyle { background, lights, extras }
}

/// Leaves in `element` the children that it does not understand.
fn read_light(element: &mut Element, findings: &mut PendingFindings) -> Light {
    let on = element.text_of("On").and_then(parse_boolean);
    element.children.retain(|child| child.local() != "On" || (on.is_none() && !child.is_blank()));
    let all_types = [LIGHT_TYPES_V1, LIGHT_TYPES_2024];
    Light {
        on,
        kind: take_text(element, "Type").map(|kind| findings.one_of("Type", kind, all_types.as_flattened())),
        position: take_numbers(element, "Position", findings),
        focal_position: take_numbers(element, "FocalPosition", findings),
        intensity: take_fraction(element, "Intensity", findings),
        ambient_color: take_fractions(element, "AmbientColor", findings),
        diffuse_color: take_fractions(element, "DiffuseColor", findings),
        specular_color: take_fractions(element, "SpecularColor", findings),
    }
}

/// The nearest `GeoSceneStyle` that the version allows.
pub fn write(scene: &SceneStyle, version: Version) -> Element {
    let background = scene.background.unwrap_or(DEFAULT_BACKGROUND);
    let mut children = Vec::new();
    children.extend(fractions_leaf("Background", Some(background)));
    for light in scene.lights.iter().take(MAX_LIGHTS) {
        children.push(write_light(light, version));
    }
    children.extend_from_slice(&scene.extras);
    Element::parent("GeoSceneStyle", children)
}

fn write_light(light: &Light, version: Version) -> Element {
    let children = [
        light.on.map(|on| Element::leaf("On", on.to_string())),
        light.kind.as_deref().map(|kind| Element::leaf("Type", valid_light_type(kind, version))),
        light.position.map(|at| numbers_leaf("Position", &at)),
        light.focal_position.map(|at| numbers_leaf("FocalPosition", &at)),
        fraction_leaf("Intensity", light.intensity),
        fractions_leaf("AmbientColor", light.ambient_color),
        fractions_leaf("DiffuseColor", light.diffuse_color),
        fractions_leaf("SpecularColor", light.specular_color),
    ];
    Element::parent("Light", children.into_iter().flatten())
}

fn valid_light_type(kind: &str, version: Version) -> &str {
    let allowed = match version {
        Version::V1 => LIGHT_TYPES_V1,
        Version::V2024 => LIGHT_TYPES_2024,
    };
    if allowed.contains(&kind) { kind } else { allowed[0] }
}

/// Carries the scene, unless the element that was `written` for it reads back as the same.
pub fn carry(scene: &SceneStyle, written: &Element, carried: &mut Carried) {
    let read_back = read(written.clone(), &mut PendingFindings::default());
    if read_back != *scene {
        carried.insert(keys::SCENE, &Some(scene.clone()));
    }
}

/// Puts back a scene that was carried.
pub fn restore(scene: &mut Option<SceneStyle>, carried: &mut Carried) {
    carried.restore(keys::SCENE, scene, |scene, version| scene.as_ref().map(|scene| write(scene, version)));
}
