//! Styles (clause 10, on OGC Symbology Encoding), with the properties of every version side by side.

mod material;
mod rule;
mod scene;

use super::markup::Element;
use super::object::Object;
pub use material::{Mapping, Material, Texture};
pub use rule::{Rule, Symbolizer, SymbolizerKind};
pub use scene::{Light, SceneStyle};

/// Red, green and blue, from 0 to 1.
pub type Rgb = [f64; 3];
/// Red, green, blue and opacity, from 0 to 1.
pub type Rgba = [f64; 4];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Style {
    pub object: Object,
    pub sheet: StyleSheet,
    /// An unresolved reference to a style, in place of all the above.
    pub lost: Option<String>,
}

impl Style {
    pub fn new(object: Object, rules: Vec<Rule>) -> Self {
        Self { object, sheet: StyleSheet { rules, ..StyleSheet::default() }, lost: None }
    }

    /// A style that draws every feature in one colour.
    #[cfg(test)]
    pub fn single_color(object: Object, kind: SymbolizerKind, color: Rgba) -> Self {
        let rule = Rule { symbolizers: vec![Symbolizer::colored(kind, color)], ..Rule::default() };
        Self::new(object, vec![rule])
    }
}

/// An `se:FeatureTypeStyle` or an `se:CoverageStyle`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StyleSheet {
    pub for_coverage: bool,
    pub attributes: Vec<(String, String)>,
    /// Its name and description, unresolved references, and foreign elements.
    pub header: Vec<Element>,
    pub rules: Vec<Rule>,
}

/// Parts of styles that a project defines once, for its layers to refer to.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Library {
    pub name: String,
    pub sheets: Vec<StyleSheet>,
    pub symbolizers: Vec<Symbolizer>,
    pub materials: Vec<Material>,
    pub textures: Vec<Texture>,
    pub extras: Vec<Element>,
}
