//! The carried forms of a scene's background and lights.

use serde::{Deserialize, Serialize};

use super::markup::CarriedElement;
use super::{CarriedValue, is_default};
use crate::model::style::{Light, SceneStyle};

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedSceneStyle {
    #[serde(skip_serializing_if = "is_default")]
    background: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    lights: Vec<CarriedLight>,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<CarriedElement>,
}

impl CarriedValue for SceneStyle {
    type Form = CarriedSceneStyle;

    fn to_form(&self) -> CarriedSceneStyle {
        let Self { background, lights, extras } = self;
        CarriedSceneStyle { background: *background, lights: lights.to_form(), extras: extras.to_form() }
    }

    fn from_form(form: CarriedSceneStyle) -> Self {
        let CarriedSceneStyle { background, lights, extras } = form;
        Self { background, lights: Vec::from_form(lights), extras: Vec::from_form(extras) }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedLight {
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

impl CarriedValue for Light {
    type Form = CarriedLight;

    fn to_form(&self) -> CarriedLight {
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
        CarriedLight {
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

    fn from_form(form: CarriedLight) -> Self {
        let CarriedLight {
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
