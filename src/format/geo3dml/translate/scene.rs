//! The scene's background and lights.

use super::{Remarks, fractions, numbers_leaf, take_text};
use crate::filter::parse_boolean;
use crate::model::finding::Code;
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{Light, SceneStyle};

const MOST_LIGHTS: usize = 8;
/// The three of 1.0, then the three of 2024. The first of each is its default.
const LIGHT_TYPES: [&str; 6] = ["Scene", "Head", "Camera", "directionallight", "pointlight", "spotlight"];

pub fn read(mut element: Element, remarks: &mut Remarks) -> SceneStyle {
    let mut scene = SceneStyle {
        background: remarks.take_numbers(&mut element, "Background", true),
        ..SceneStyle::default()
    };
    for mut child in element.children {
        if child.local() != "Light" {
            scene.extras.push(child);
            continue;
        }
        let light = &mut child;
        let on = light.text_of("On").and_then(parse_boolean);
        light.children.retain(|part| part.local() != "On" || on.is_none() && !part.is_blank());
        scene.lights.push(Light {
            on,
            kind: take_text(light, "Type").map(|kind| remarks.one_of("Type", kind, &LIGHT_TYPES)),
            position: remarks.take_numbers(light, "Position", false),
            focal_position: remarks.take_numbers(light, "FocalPosition", false),
            intensity: remarks.take_fraction(light, "Intensity"),
            ambient_color: remarks.take_numbers(light, "AmbientColor", true),
            diffuse_color: remarks.take_numbers(light, "DiffuseColor", true),
            specular_color: remarks.take_numbers(light, "SpecularColor", true),
        });
        scene.extras.append(&mut light.children);
    }
    if scene.lights.len() > MOST_LIGHTS {
        remarks.add(
            Code::ValueRange,
            format!(
                "The scene has {} lights. All are kept; the standard allows {MOST_LIGHTS}.",
                scene.lights.len()
            ),
        );
    }
    remarks.kept(&scene.extras);
    scene
}

pub fn write(scene: &SceneStyle, version: Version) -> Element {
    let types = if version == Version::V1 { &LIGHT_TYPES[..3] } else { &LIGHT_TYPES[3..] };
    let lights = scene.lights.iter().take(MOST_LIGHTS).map(|light| {
        let children = [
            light.on.map(|on| Element::leaf("On", on.to_string())),
            light
                .kind
                .as_deref()
                .map(|kind| Element::leaf("Type", if types.contains(&kind) { kind } else { types[0] })),
            light.position.map(|at| numbers_leaf("Position", &at)),
            light.focal_position.map(|at| numbers_leaf("FocalPosition", &at)),
            fractions("Intensity", light.intensity.map(|value| [value])),
            fractions("AmbientColor", light.ambient_color),
            fractions("DiffuseColor", light.diffuse_color),
            fractions("SpecularColor", light.specular_color),
        ];
        Element::parent("Light", children.into_iter().flatten())
    });
    let background = fractions("Background", scene.background.or(Some([0.0; 3])));
    Element::parent("GeoSceneStyle", background.into_iter().chain(lights).chain(scene.extras.iter().cloned()))
}
