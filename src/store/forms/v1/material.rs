//! The forms of materials and textures.

use serde::{Deserialize, Serialize};

use super::is_default;
use super::object::Element;
use crate::model::style;
use crate::store::forms::Stored;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Material {
    #[serde(skip_serializing_if = "is_default")]
    ambient_intensity: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    diffuse_color: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    emissive_color: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    shininess: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    specular_color: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    transparency: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    base_color: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "is_default")]
    base_texture: Option<Texture>,
    #[serde(skip_serializing_if = "is_default")]
    normal_texture: Option<Texture>,
    #[serde(skip_serializing_if = "is_default")]
    occlusion_texture: Option<Texture>,
    #[serde(skip_serializing_if = "is_default")]
    pbr: bool,
    #[serde(skip_serializing_if = "is_default")]
    metallic: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    roughness: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    index_of_refraction: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    lost: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
}

impl Stored for style::Material {
    type Form = Material;

    fn to_form(&self) -> Material {
        let Self {
            ambient_intensity,
            diffuse_color,
            emissive_color,
            shininess,
            specular_color,
            transparency,
            base_color,
            base_texture,
            normal_texture,
            occlusion_texture,
            pbr,
            metallic,
            roughness,
            index_of_refraction,
            lost,
            extras,
        } = self;
        Material {
            ambient_intensity: *ambient_intensity,
            diffuse_color: *diffuse_color,
            emissive_color: *emissive_color,
            shininess: *shininess,
            specular_color: *specular_color,
            transparency: *transparency,
            base_color: *base_color,
            base_texture: base_texture.to_form(),
            normal_texture: normal_texture.to_form(),
            occlusion_texture: occlusion_texture.to_form(),
            pbr: *pbr,
            metallic: *metallic,
            roughness: *roughness,
            index_of_refraction: *index_of_refraction,
            lost: lost.clone(),
            extras: extras.to_form(),
        }
    }

    fn from_form(form: Material) -> Self {
        let Material {
            ambient_intensity,
            diffuse_color,
            emissive_color,
            shininess,
            specular_color,
            transparency,
            base_color,
            base_texture,
            normal_texture,
            occlusion_texture,
            pbr,
            metallic,
            roughness,
            index_of_refraction,
            lost,
            extras,
        } = form;
        Self {
            ambient_intensity,
            diffuse_color,
            emissive_color,
            shininess,
            specular_color,
            transparency,
            base_color,
            base_texture: Stored::from_form(base_texture),
            normal_texture: Stored::from_form(normal_texture),
            occlusion_texture: Stored::from_form(occlusion_texture),
            pbr,
            metallic,
            roughness,
            index_of_refraction,
            lost,
            extras: Stored::from_form(extras),
        }
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Texture {
    #[serde(skip_serializing_if = "is_default")]
    image: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    mime_type: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    symbol: Option<Element>,
    #[serde(skip_serializing_if = "is_default")]
    wrap_mode: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    border_color: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "is_default")]
    mapping: Mapping,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<Element>,
}

impl Stored for style::Texture {
    type Form = Texture;

    fn to_form(&self) -> Texture {
        let Self { image, mime_type, symbol, wrap_mode, border_color, mapping, extras } = self;
        Texture {
            image: image.clone(),
            mime_type: mime_type.clone(),
            symbol: symbol.to_form(),
            wrap_mode: wrap_mode.clone(),
            border_color: *border_color,
            mapping: mapping.to_form(),
            extras: extras.to_form(),
        }
    }

    fn from_form(form: Texture) -> Self {
        let Texture { image, mime_type, symbol, wrap_mode, border_color, mapping, extras } = form;
        Self {
            image,
            mime_type,
            symbol: Stored::from_form(symbol),
            wrap_mode,
            border_color,
            mapping: Stored::from_form(mapping),
            extras: Stored::from_form(extras),
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub enum Mapping {
    Coordinates(Vec<f64>),
    Matrix(Vec<f64>),
    Georeferenced { point: Vec<f64>, orientation: Vec<f64> },
}

impl Default for Mapping {
    fn default() -> Self {
        Self::Coordinates(Vec::new())
    }
}

impl Stored for style::Mapping {
    type Form = Mapping;

    fn to_form(&self) -> Mapping {
        match self {
            Self::Coordinates(numbers) => Mapping::Coordinates(numbers.clone()),
            Self::Matrix(numbers) => Mapping::Matrix(numbers.clone()),
            Self::Georeferenced { point, orientation } => {
                Mapping::Georeferenced { point: point.clone(), orientation: orientation.clone() }
            }
        }
    }

    fn from_form(form: Mapping) -> Self {
        match form {
            Mapping::Coordinates(numbers) => Self::Coordinates(numbers),
            Mapping::Matrix(numbers) => Self::Matrix(numbers),
            Mapping::Georeferenced { point, orientation } => Self::Georeferenced { point, orientation },
        }
    }
}
