//! The background and lights of a project's scene.

use super::Rgb;
use crate::model::markup::Element;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SceneStyle {
    pub background: Option<Rgb>,
    pub lights: Vec<Light>,
    pub extras: Vec<Element>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Light {
    pub on: Option<bool>,
    pub kind: Option<String>,
    pub position: Option<[f64; 3]>,
    pub focal_position: Option<[f64; 3]>,
    pub intensity: Option<f64>,
    pub ambient_color: Option<Rgb>,
    pub diffuse_color: Option<Rgb>,
    pub specular_color: Option<Rgb>,
}
