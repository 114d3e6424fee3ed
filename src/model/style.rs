//! Styles (clause 10, on OGC Symbology Encoding), with the properties of every version side by side.

use serde::{Deserialize, Serialize};

use super::markup::Element;
use super::object::Object;
use super::stored;
use crate::filter::Expr;

stored! {
    pub struct Style {
        pub object: Object,
        pub sheet: Sheet,
        /// A reference that leads nowhere, in place of all the above.
        pub lost: Option<String>,
    }
}

stored! {
    /// An `se:FeatureTypeStyle` or an `se:CoverageStyle`.
    pub struct Sheet {
        pub for_coverage: bool,
        pub attributes: Vec<(String, String)>,
        /// Its name and description, references that lead nowhere, and foreign elements.
        pub header: Vec<Element>,
        pub rules: Vec<Rule>,
    }
}

stored! {
    pub struct Rule {
        /// Its name, description and legend graphic, and foreign elements.
        pub header: Vec<Element>,
        /// The `ogc:Filter`, with the ids and field names that documents use.
        pub filter: Option<Element>,
        /// What the filter means. None if there is none, or it is one that cannot be evaluated.
        pub condition: Option<Expr>,
        pub is_else: bool,
        pub min_scale: Option<f64>,
        pub max_scale: Option<f64>,
        pub symbolizers: Vec<Symbolizer>,
    }
}

impl Rule {
    pub fn title(&self) -> Option<&str> {
        let part = |name: &str| self.header.iter().find(|element| element.local() == name);
        part("Description")
            .and_then(|text| text.text_of("Title"))
            .or(part("Name").map(|name| name.text.as_str()))
    }
}

stored! {
    pub struct Symbolizer {
        /// The element, with what it has from Symbology Encoding (stroke, graphic, geometry) and nothing below.
        pub base: Element,
        /// A point's or a line's, or the front of a surface.
        pub material: Option<Box<Material>>,
        pub back: Option<Box<Material>>,
        /// The code of a symbol in the national standard for geological maps.
        pub symbol: Option<String>,
        /// For a surface's vertices and edges.
        pub vertices: Option<Box<Symbolizer>>,
        pub frame: Option<Box<Symbolizer>>,
        /// A coverage symbolizer's rules, on the values of the coverage.
        pub rules: Vec<Rule>,
    }
}

impl Symbolizer {
    /// The coverage or field that it applies to.
    pub fn geometry(&self) -> Option<&str> {
        self.base.child("Geometry")?.text_of("PropertyName")
    }
}

pub type Rgb = [f64; 3];
pub type Rgba = [f64; 4];

stored! {
    pub struct Material {
        pub ambient_intensity: Option<f64>,
        pub diffuse_color: Option<Rgb>,
        pub emissive_color: Option<Rgb>,
        pub shininess: Option<f64>,
        pub specular_color: Option<Rgb>,
        pub transparency: Option<f64>,
        pub base_color: Option<Rgba>,
        pub base_texture: Option<Texture>,
        pub normal_texture: Option<Texture>,
        pub occlusion_texture: Option<Texture>,
        pub pbr: bool,
        pub metallic: Option<f64>,
        pub roughness: Option<f64>,
        pub index_of_refraction: Option<f64>,
        /// A reference that leads nowhere, in place of all the above.
        pub lost: Option<String>,
        pub extras: Vec<Element>,
    }
}

impl Material {
    /// The colour to draw. Exporters write `Transparency` 1 when they mean opaque, and nobody delivers what
    /// is meant to be invisible, so that is drawn opaque.
    pub fn color(&self) -> Rgba {
        let plain = if self.base_texture.is_some() { [1.0; 3] } else { [0.8; 3] };
        let [r, g, b] = self.diffuse_color.unwrap_or(plain);
        let [r, g, b, a] = self.base_color.unwrap_or([r, g, b, 1.0 - self.transparency.unwrap_or(0.0)]);
        // Colours are from 0 to 1, but some exporters write bytes.
        let is_bytes = r.max(g).max(b) > 2.0;
        let ([r, g, b], a) = if is_bytes {
            ([r, g, b].map(|part| part / 255.0), if a > 1.0 { a / 255.0 } else { a })
        } else {
            ([r, g, b], a)
        };
        [r, g, b, if a <= 0.0 { 1.0 } else { a }].map(|part| part.clamp(0.0, 1.0))
    }

    pub fn textures_mut(&mut self) -> impl Iterator<Item = &mut Texture> {
        [&mut self.base_texture, &mut self.normal_texture, &mut self.occlusion_texture].into_iter().flatten()
    }
}

stored! {
    pub struct Texture {
        /// The path of an attachment, or the address as it came if there is none.
        pub image: Option<String>,
        pub mime_type: Option<String>,
        /// A `GBSymbol` pattern, in place of an image.
        pub symbol: Option<Element>,
        pub wrap_mode: Option<String>,
        pub border_color: Option<Rgba>,
        pub mapping: Mapping,
        pub extras: Vec<Element>,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Mapping {
    /// Two numbers for each vertex.
    Coordinates(Vec<f64>),
    /// Three rows of four, from position to texture coordinates.
    Matrix(Vec<f64>),
    /// Laid on the map from a point, by two rows of two.
    Georeferenced { point: Vec<f64>, orientation: Vec<f64> },
}

impl Default for Mapping {
    fn default() -> Self {
        Self::Coordinates(Vec::new())
    }
}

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

stored! {
    pub struct Library {
        pub name: String,
        pub sheets: Vec<Sheet>,
        pub symbolizers: Vec<Symbolizer>,
        pub materials: Vec<Material>,
        pub textures: Vec<Texture>,
        pub extras: Vec<Element>,
    }
}
