//! The background and lights of a project's scene.

use super::Rgb;
use crate::model::markup::Element;
use crate::model::stored;

stored! {
    pub struct SceneStyle {
        pub background: Option<Rgb>,
        pub lights: Vec<Light>,
        pub extras: Vec<Element>,
    }
}

stored! {
    pub struct Light {
        pub on: Option<bool>,
        #[serde(rename = "type")]
        pub kind: Option<String>,
        pub position: Option<[f64; 3]>,
        pub focal_position: Option<[f64; 3]>,
        pub intensity: Option<f64>,
        pub ambient_color: Option<Rgb>,
        pub diffuse_color: Option<Rgb>,
        pub specular_color: Option<Rgb>,
    }
}
