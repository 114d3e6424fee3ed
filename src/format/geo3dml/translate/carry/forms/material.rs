//! The carried forms of materials and textures.

use serde::{Deserialize, Serialize};

use super::markup::CarriedElement;
use super::{CarriedValue, is_default};
use crate::model::style::{Mapping, Material, Texture};

/// The parts of a symbolizer that differ between versions, which are carried together.
#[derive(Debug, PartialEq)]
pub struct SymbolizerMaterials {
    /// A point's or a line's material, or that of the front of a surface.
    pub front: Option<Box<Material>>,
    pub back: Option<Box<Material>>,
    /// The code of a symbol in the national standard for geological maps.
    pub symbol: Option<String>,
}

impl CarriedValue for SymbolizerMaterials {
    /// An array of three: front, back and symbol.
    type Form = (Option<Box<CarriedMaterial>>, Option<Box<CarriedMaterial>>, Option<String>);

    fn to_form(&self) -> Self::Form {
        let Self { front, back, symbol } = self;
        (front.to_form(), back.to_form(), symbol.clone())
    }

    fn from_form(form: Self::Form) -> Self {
        let (front, back, symbol) = form;
        Self { front: Option::from_form(front), back: Option::from_form(back), symbol }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedMaterial {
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
    base_texture: Option<CarriedTexture>,
    #[serde(skip_serializing_if = "is_default")]
    normal_texture: Option<CarriedTexture>,
    #[serde(skip_serializing_if = "is_default")]
    occlusion_texture: Option<CarriedTexture>,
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
    extras: Vec<CarriedElement>,
}

impl CarriedValue for Material {
    type Form = CarriedMaterial;

    fn to_form(&self) -> CarriedMaterial {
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
        CarriedMaterial {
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

    fn from_form(form: CarriedMaterial) -> Self {
        let CarriedMaterial {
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
            base_texture: Option::from_form(base_texture),
            normal_texture: Option::from_form(normal_texture),
            occlusion_texture: Option::from_form(occlusion_texture),
            pbr,
            metallic,
            roughness,
            index_of_refraction,
            lost,
            extras: Vec::from_form(extras),
        }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CarriedTexture {
    #[serde(skip_serializing_if = "is_default")]
    image: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    mime_type: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    symbol: Option<CarriedElement>,
    #[serde(skip_serializing_if = "is_default")]
    wrap_mode: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    border_color: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "is_default")]
    mapping: CarriedMapping,
    #[serde(skip_serializing_if = "is_default")]
    extras: Vec<CarriedElement>,
}

impl CarriedValue for Texture {
    type Form = CarriedTexture;

    fn to_form(&self) -> CarriedTexture {
        let Self { image, mime_type, symbol, wrap_mode, border_color, mapping, extras } = self;
        CarriedTexture {
            image: image.clone(),
            mime_type: mime_type.clone(),
            symbol: symbol.to_form(),
            wrap_mode: wrap_mode.clone(),
            border_color: *border_color,
            mapping: mapping.to_form(),
            extras: extras.to_form(),
        }
    }

    fn from_form(form: CarriedTexture) -> Self {
        let CarriedTexture { image, mime_type, symbol, wrap_mode, border_color, mapping, extras } = form;
        Self {
            image,
            mime_type,
            symbol: Option::from_form(symbol),
            wrap_mode,
            border_color,
            mapping: Mapping::from_form(mapping),
            extras: Vec::from_form(extras),
        }
    }
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum CarriedMapping {
    Coordinates(Vec<f64>),
    Matrix(Vec<f64>),
    Georeferenced { point: Vec<f64>, orientation: Vec<f64> },
}

impl Default for CarriedMapping {
    fn default() -> Self {
        Self::Coordinates(Vec::new())
    }
}

impl CarriedValue for Mapping {
    type Form = CarriedMapping;

    fn to_form(&self) -> CarriedMapping {
        match self {
            Self::Coordinates(list) => CarriedMapping::Coordinates(list.clone()),
            Self::Matrix(matrix) => CarriedMapping::Matrix(matrix.clone()),
            Self::Georeferenced { point, orientation } => {
                CarriedMapping::Georeferenced { point: point.clone(), orientation: orientation.clone() }
            }
        }
    }

    fn from_form(form: CarriedMapping) -> Self {
        match form {
            CarriedMapping::Coordinates(list) => Self::Coordinates(list),
            CarriedMapping::Matrix(matrix) => Self::Matrix(matrix),
            CarriedMapping::Georeferenced { point, orientation } => {
                Self::Georeferenced { point, orientation }
            }
        }
    }
}
