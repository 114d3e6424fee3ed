//! Style rules and their symbolizers.

use super::carry::Carried;
use super::{Remarks, content, filter, material, numbers_leaf, take_text};
use crate::model::finding::Code;
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{Material, Rule, Symbolizer};

const COVERAGE: &str = "GeoDiscreteCoverageSymbolizer";
const SURFACE: &str = "GeoSurfaceSymbolizer";
/// Valid when empty, and then draws nothing. It stands in a rule that has no symbolizer, which needs one.
pub const PLACEHOLDER: &str = "se:TextSymbolizer";

/// A symbolizer's material, back material and map symbol: what differs between versions.
type Paint = (Option<Box<Material>>, Option<Box<Material>>, Option<String>);

pub fn read_rule(mut element: Element, remarks: &mut Remarks) -> Rule {
    let mut scale = |name| remarks.take_numbers(&mut element, name, false).map(|[value]| value);
    let mut rule = Rule {
        min_scale: scale("MinScaleDenominator"),
        max_scale: scale("MaxScaleDenominator"),
        ..Rule::default()
    };
    let mut has_symbolizer = false;
    for mut child in element.children {
        match child.local() {
            "Filter" if child.children.is_empty() => {}
            "Filter" if rule.filter.is_none() => {
                filter::conform(&mut child);
                rule.condition = filter::read(&child).ok();
                rule.filter = Some(child);
            }
            "ElseFilter" => rule.is_else = true,
            name if name.ends_with("Symbolizer") && !name.starts_with('{') => {
                has_symbolizer = true;
                if child.name != PLACEHOLDER || !child.is_blank() {
                    rule.symbolizers.push(read(child, remarks));
                }
            }
            _ => rule.header.push(child),
        }
    }
    if !has_symbolizer {
        remarks.add(Code::ElementMissing, "The rule has no symbolizer, so it draws nothing. Give it one.");
    }
    if rule.is_else && rule.filter.is_some() {
        remarks.add(
            Code::ContentDropped,
            "The rule has both a Filter and an ElseFilter. The Filter holds; remove one.",
        );
        rule.is_else = false;
    }
    conform_header("se:Rule", &mut rule.header, remarks);
    rule
}

/// Makes the Symbology Encoding children of a style, a rule or a symbolizer valid.
pub fn conform_header(parent: &str, children: &mut Vec<Element>, remarks: &mut Remarks) {
    content::arrange(parent, children);
    for child in children.iter_mut() {
        let wrapper = match child.name.as_str() {
            "se:Description" => "se:Abstract",
            "se:Geometry" => "ogc:PropertyName",
            name if content::place(parent, name).is_none() => {
                remarks.kept(std::slice::from_ref(child));
                continue;
            }
            _ => "",
        };
        if !wrapper.is_empty() && child.children.is_empty() {
            child.children.push(Element::leaf(wrapper, std::mem::take(&mut child.text)));
        }
        child.walk_mut(&mut |element| {
            if element.local() == "CssParameter" {
                element.name = "se:SvgParameter".into();
            }
        });
        content::arrange_deep(child);
    }
    children.retain(|child| {
        !child.is_blank()
            || !matches!(child.name.as_str(), "se:Description" | "se:Geometry" | "se:OnlineResource")
    });
}

pub fn read(mut base: Element, remarks: &mut Remarks) -> Symbolizer {
    base.name =
        if base.local().starts_with("Geo") { base.local().into() } else { format!("se:{}", base.local()) };
    base.attributes.retain(|attribute| attribute.0 != "gml:id");
    let mut paint = read_paint(&mut base, remarks);
    let mut inner =
        |name| base.take_child(name)?.children.into_iter().next().map(|inner| Box::new(read(inner, remarks)));
    let (vertices, frame) = (inner("VertexSymbolizer"), inner("FrameSymbolizer"));
    let (rules, rest) = std::mem::take(&mut base.children)
        .into_iter()
        .partition::<Vec<_>, _>(|child| child.local() == "Rule");
    base.children = rest;
    convert_color_map(&mut base);
    let mut carried = Carried::detach_from(&mut base);
    if let Some(description) = base.child_mut("Description") {
        description.children.retain(|part| !part.is_blank());
    }
    carried.restore("paint", &mut paint, |paint, version| read_back(write_paint(&base.name, paint, version)));
    if carried.take::<String>("element").as_deref() == Some(COVERAGE) {
        base.name = COVERAGE.into();
    }
    conform_header(&base.name, &mut base.children, remarks);
    let rules: Vec<Rule> = rules.into_iter().map(|rule| read_rule(rule, remarks)).collect();
    for cause in rules.iter().filter_map(|rule| filter::read(rule.filter.as_ref()?).err()) {
        remarks.add(
            Code::StyleUnknownField,
            format!("The rule applies to no value: {cause}. Correct the filter."),
        );
    }
    let (material, back, symbol) = paint;
    Symbolizer { base, material, back, symbol, vertices, frame, rules }
}

fn read_paint(base: &mut Element, remarks: &mut Remarks) -> Paint {
    let front = |child: &Element| {
        material::is_material(child) || matches!(child.local(), "Front" | "PointMaterial" | "LineMaterial")
    };
    let front = base.children.iter().position(front).map(|at| base.children.remove(at));
    let [front, back] =
        [front, base.take_child("Back")].map(|side| material::read(side?, remarks).map(Box::new));
    (front, back, take_text(base, "GBSymbol"))
}

fn read_back(written: Vec<Element>) -> Paint {
    read_paint(&mut Element::parent("", written), &mut Remarks::default())
}

fn write_paint(name: &str, (front, back, symbol): &Paint, version: Version) -> Vec<Element> {
    let property = |property: &str, material: &Material| match &material.lost {
        Some(href) if version == Version::V2024 => Element::new(property).with("xlink:href", href),
        _ => Element::parent(property, [material::write(material, version, name == SURFACE)]),
    };
    let wrapper = match name {
        SURFACE => {
            let front = property("Front", front.as_deref().unwrap_or(&Material::default()));
            return [front].into_iter().chain(back.as_deref().map(|back| property("Back", back))).collect();
        }
        "GeoPointSymbolizer" => "PointMaterial",
        "GeoLineSymbolizer" => "LineMaterial",
        _ => return Vec::new(),
    };
    let material = front.as_deref().map(|material| property(wrapper, material));
    match version {
        Version::V1 => material.into_iter().flat_map(|property| property.children).collect(),
        Version::V2024 => {
            material.into_iter().chain(symbol.iter().map(|code| Element::leaf("GBSymbol", code))).collect()
        }
    }
}

/// Turns the list of entries that gmml has from SLD 1.0 into the interpolation of Symbology Encoding.
fn convert_color_map(base: &mut Element) {
    let Some(map) = base.child_mut("ColorMap").filter(|map| map.child("ColorMapEntry").is_some()) else {
        return;
    };
    let field = map.child("Geometry").map(|field| field.find("PropertyName").unwrap_or(field).text.clone());
    let lookup = field.map_or(Element::leaf("se:LookupValue", "Rasterdata"), |field| {
        Element::parent("se:LookupValue", [Element::leaf("ogc:PropertyName", field)])
    });
    let (mut points, mut labels) = (vec![lookup], Vec::new());
    for entry in map.all("ColorMapEntry") {
        let [color, quantity] = ["color", "quantity"].map(|name| entry.attribute(name).unwrap_or_default());
        let opacity = entry
            .attribute("opacity")
            .and_then(crate::format::xml::numbers::finite)
            .filter(|opacity| *opacity < 1.0);
        let alpha =
            opacity.map(|opacity| format!("{:02x}", (opacity * 255.0).round() as u8)).unwrap_or_default();
        let parts =
            [Element::leaf("se:Data", quantity), Element::leaf("se:Value", format!("{color}{alpha}"))];
        points.push(Element::parent("se:InterpolationPoint", parts));
        labels.extend(entry.attribute("label").map(|label| format!("{quantity}: {label}")));
    }
    labels.extend(map.attribute("type").map(|kind| format!("type: {kind}")));
    let function = Element::parent("se:Interpolate", points)
        .with("fallbackValue", "#cccccc")
        .with("mode", "linear")
        .with("method", "color");
    *map = Element::parent("se:ColorMap", [function]);
    describe(base, |text| [text, &labels.join("; ")].join("\n").trim().into());
}

/// Changes the abstract of a symbolizer, giving it one if the new text is not empty.
fn describe(base: &mut Element, change: impl FnOnce(&str) -> String) {
    let mut description = base.take_child("Description").unwrap_or_else(|| Element::new("se:Description"));
    let text = change(
        &take_text(&mut description, "Abstract").unwrap_or_else(|| std::mem::take(&mut description.text)),
    );
    description.children.extend((!text.is_empty()).then(|| Element::leaf("se:Abstract", text)));
    base.children.extend((!description.is_blank()).then_some(description));
    content::arrange(&base.name, &mut base.children);
}

pub fn write(symbolizer: &Symbolizer, version: Version) -> Element {
    let (mut element, mut carried) = (symbolizer.base.clone(), Carried::default());
    let paint = (symbolizer.material.clone(), symbolizer.back.clone(), symbolizer.symbol.clone());
    let written = write_paint(&element.name, &paint, version);
    carried.unless_read("paint", &paint, &read_back(written.clone()));
    // A coverage symbolizer must have a rule, and a raster symbolizer need have nothing.
    if element.name == COVERAGE && symbolizer.rules.is_empty() {
        element.name = "se:RasterSymbolizer".into();
        carried.unless_read("element", COVERAGE, &element.name);
    }
    describe(&mut element, |text| carried.attach(text, version));
    let known =
        element.children.partition_point(|child| content::place(&element.name, &child.name).is_some());
    let inner = |name, inner: &Option<Box<Symbolizer>>| {
        inner.as_ref().map(|inner| Element::parent(name, [write(inner, version)]))
    };
    let own = written
        .into_iter()
        .chain(inner("VertexSymbolizer", &symbolizer.vertices))
        .chain(inner("FrameSymbolizer", &symbolizer.frame));
    element
        .children
        .splice(known..known, own.chain(symbolizer.rules.iter().map(|rule| write_rule(rule, version))));
    element
}

pub fn write_rule(rule: &Rule, version: Version) -> Element {
    let (header, extras): (Vec<_>, Vec<_>) =
        rule.header.iter().cloned().partition(|part| content::place("se:Rule", &part.name).is_some());
    let conditions = [
        rule.filter.as_ref().map(filter::for_document),
        rule.is_else.then(|| Element::new("se:ElseFilter")),
        rule.min_scale.map(|scale| numbers_leaf("se:MinScaleDenominator", &[scale])),
        rule.max_scale.map(|scale| numbers_leaf("se:MaxScaleDenominator", &[scale])),
        rule.symbolizers.is_empty().then(|| Element::new(PLACEHOLDER)),
    ];
    let symbolizers = rule.symbolizers.iter().map(|symbolizer| write(symbolizer, version));
    Element::parent(
        "se:Rule",
        header.into_iter().chain(conditions.into_iter().flatten()).chain(symbolizers).chain(extras),
    )
}
