//! The forms of a scene's background and lights.

use serde::{Deserialize, Serialize};

use super::is_default;
use super::object::Element;
use crate::model::style;
use crate::store::forms::Stored;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SceneStyle {
    #[serde(skip_serializing_if = "is_default")]
    background: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    lights: Vec<Light>,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
}

impl Stored for style::SceneStyle {
    type Form = SceneStyle;

    fn to_form(&self) -> SceneStyle {
        let Self { background, lights, extras } = self;
        SceneStyle { background: *background, lights: lights.to_form(), extras: extras.to_form() }
    }

    fn from_form(form: SceneStyle) -> Self {
        let SceneStyle { background, lights, extras } = form;
        Self { background, lights: Stored::from_form(lights), extras: Stored::from_form(extras) }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Light {
    #[serde(skip_serializing_if = "is_default")]
    on: Option<bool>,
    #[serde(rename = "type", skip_serializing_if = "is_default")]
    kind: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    position: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    focal_position: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    intensity: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    ambient_color: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    diffuse_color: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    specular_color: Option<[f64; 3]>,
}

impl Stored for style::Light {
    type Form = Light;

    fn to_form(&self) -> Light {
        let Self {
            on,
            kind,
            position,
            focal_position,
            intensity,
            ambient_color,
            diffuse_color,
            specular_color,
        } = self;
        Light {
            on: *on,
            kind: kind.clone(),
            position: *position,
            focal_position: *focal_position,
            intensity: *intensity,
            ambient_color: *ambient_color,
            diffuse_color: *diffuse_color,
            specular_color: *specular_color,
        }
    }

    fn from_form(form: Light) -> Self {
        let Light {
            on,
            kind,
            position,
            focal_position,
            intensity,
            ambient_color,
            diffuse_color,
            specular_color,
        } = form;
        Self { on, kind, position, focal_position, intensity, ambient_color, diffuse_color, specular_color }
    }
}
