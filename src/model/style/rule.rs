//! Rules, which choose features, and symbolizers, which say how to draw them.

use super::Rgba;
use super::material::Material;
use crate::filter::{self, Comparison, Expr, Operand};
use crate::model::markup::Element;
use crate::model::object::xml_name;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rule {
    /// Its name, description and legend graphic, and foreign elements.
    pub header: Vec<Element>,
    /// The `ogc:Filter`, with the ids and field names that documents use.
    pub filter: Option<Element>,
    /// What the filter means. None if there is no filter, or if it cannot be evaluated.
    pub condition: Option<Expr>,
    /// Whether it applies only to features that no other rule of its sheet applies to.
    pub is_else: bool,
    pub min_scale: Option<f64>,
    pub max_scale: Option<f64>,
    pub symbolizers: Vec<Symbolizer>,
}

impl Rule {
    /// A rule for every feature.
    pub fn new(title: &str, symbolizer: Symbolizer) -> Self {
        Self {
            header: vec![Element::leaf("se:Name", title)],
            symbolizers: vec![symbolizer],
            ..Self::default()
        }
    }

    /// Limits it to the features whose `field` is `text`.
    pub fn where_equal(self, field: &str, text: &str) -> Self {
        self.with_equality([field, text], [&xml_name(field), text])
    }

    /// Limits it to one feature, by the id that it is served under and the one that documents give it.
    pub fn where_id(self, id: &str, document_id: &str) -> Self {
        self.with_equality([filter::ID, id], [filter::ID, document_id])
    }

    fn with_equality(mut self, [field, text]: [&str; 2], [name, literal]: [&str; 2]) -> Self {
        let operands = [Element::leaf("ogc:PropertyName", name), Element::leaf("ogc:Literal", literal)];
        let comparison = Element::parent("ogc:PropertyIsEqualTo", operands);
        self.filter = Some(Element::parent("ogc:Filter", [comparison]));
        self.condition =
            Some(Expr::Compare(Comparison::Equal, Operand::property(field), Operand::Text(text.into())));
        self
    }

    /// The title in its description, or else its name.
    pub fn title(&self) -> Option<&str> {
        if let Some(description) = self.header_element("Description")
            && let Some(title) = description.text_of("Title")
        {
            return Some(title);
        }
        self.header_element("Name").map(|name| name.text.as_str())
    }

    fn header_element(&self, local: &str) -> Option<&Element> {
        self.header.iter().find(|element| element.local() == local)
    }
}

/// What a symbolizer draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolizerKind {
    Point,
    Line,
    /// Surfaces, and the faces of solids.
    Surface,
}

impl SymbolizerKind {
    fn element(self) -> &'static str {
        match self {
            Self::Point => "GeoPointSymbolizer",
            Self::Line => "GeoLineSymbolizer",
            Self::Surface => "GeoSurfaceSymbolizer",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symbolizer {
    /// The element with its children from Symbology Encoding (stroke, graphic, geometry). The children
    /// that Geo3DML adds are in the fields below.
    pub base: Element,
    /// The material of a point, of a line, or of the front of a surface.
    pub material: Option<Box<Material>>,
    pub back: Option<Box<Material>>,
    /// The code of a symbol in the national standard for geological maps.
    pub symbol: Option<String>,
    /// How a surface's vertices are drawn.
    pub vertices: Option<Box<Symbolizer>>,
    /// How a surface's edges are drawn.
    pub frame: Option<Box<Symbolizer>>,
    /// A coverage symbolizer's rules, on the values of the coverage.
    pub rules: Vec<Rule>,
}

impl Symbolizer {
    pub fn colored(kind: SymbolizerKind, color: Rgba) -> Self {
        let material = Material { base_color: Some(color), ..Material::default() };
        Self { base: Element::new(kind.element()), material: Some(Box::new(material)), ..Self::default() }
    }

    /// Gives a line symbolizer a width, in pixels.
    pub fn with_stroke_width(mut self, width: f64) -> Self {
        let parameter = Element::leaf("se:SvgParameter", width.to_string()).with("name", "stroke-width");
        self.base.children.push(Element::parent("se:Stroke", [parameter]));
        self
    }

    /// Gives a point symbolizer a size, in pixels.
    pub fn with_point_size(mut self, size: f64) -> Self {
        self.base.children.push(Element::parent("se:Graphic", [Element::leaf("se:Size", size.to_string())]));
        self
    }

    /// The name of the coverage or field that it applies to.
    pub fn geometry(&self) -> Option<&str> {
        self.base.child("Geometry")?.text_of("PropertyName")
    }

    /// Whether it colours the places of a coverage, and not a whole feature.
    pub fn is_for_coverage(&self) -> bool {
        matches!(self.base.local(), "GeoDiscreteCoverageSymbolizer" | "RasterSymbolizer")
    }
}
