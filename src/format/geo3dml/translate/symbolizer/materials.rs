//! The materials and the map symbol of a symbolizer, which each version places differently.

use crate::format::geo3dml::translate::carry::SymbolizerMaterials;
use crate::format::geo3dml::translate::findings::PendingFindings;
use crate::format::geo3dml::translate::leaf::take_text;
use crate::format::geo3dml::translate::material;
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::Material;

/// Takes them out of a symbolizer of any version.
pub fn take(symbolizer: &mut Element, findings: &mut PendingFindings) -> SymbolizerMaterials {
    let front_position = symbolizer.children.iter().position(is_front);
    let front = front_position.map(|at| symbolizer.children.remove(at));
    let back = symbolizer.take_child("Back");
    SymbolizerMaterials {
        front: front.and_then(|element| material::read(element, findings)).map(Box::new),
        back: back.and_then(|element| material::read(element, findings)).map(Box::new),
        symbol: take_text(symbolizer, "GBSymbol"),
    }
}

fn is_front(child: &Element) -> bool {
    material::is_material(child) || matches!(child.local(), "Front" | "PointMaterial" | "LineMaterial")
}

/// What a reader makes of the elements that [`write`] gives.
pub fn read_back(written: Vec<Element>) -> SymbolizerMaterials {
    take(&mut Element::parent("", written), &mut PendingFindings::default())
}

/// The children that hold them in a symbolizer of this name. Some symbolizers have no place for any.
pub fn write(materials: &SymbolizerMaterials, symbolizer_name: &str, version: Version) -> Vec<Element> {
    match symbolizer_name {
        "GeoSurfaceSymbolizer" => write_surface(materials, version),
        "GeoPointSymbolizer" => write_point_or_line(materials, "PointMaterial", version),
        "GeoLineSymbolizer" => write_point_or_line(materials, "LineMaterial", version),
        _ => Vec::new(),
    }
}

fn write_surface(materials: &SymbolizerMaterials, version: Version) -> Vec<Element> {
    let side = |name, side: &Material| match unresolved_reference(name, side, version) {
        Some(reference) => reference,
        None => Element::parent(name, [material::write_for_surface(side, version)]),
    };
    // The schema requires a front.
    let mut children = vec![side("Front", materials.front.as_deref().unwrap_or(&Material::default()))];
    if let Some(back) = materials.back.as_deref() {
        children.push(side("Back", back));
    }
    children
}

/// Version 1.0 has the material directly in the symbolizer, and no map symbol.
fn write_point_or_line(materials: &SymbolizerMaterials, property: &str, version: Version) -> Vec<Element> {
    let mut children = Vec::new();
    if let Some(front) = materials.front.as_deref() {
        if version == Version::V1 {
            children.push(material::write(front, version));
        } else if let Some(reference) = unresolved_reference(property, front, version) {
            children.push(reference);
        } else {
            children.push(Element::parent(property, [material::write(front, version)]));
        }
    }
    if version == Version::V2024
        && let Some(code) = &materials.symbol
    {
        children.push(Element::leaf("GBSymbol", code));
    }
    children
}

/// The property as a link, if the material is a reference that leads nowhere. Only 2024 allows that.
fn unresolved_reference(property: &str, material: &Material, version: Version) -> Option<Element> {
    match version {
        Version::V1 => None,
        Version::V2024 => Some(Element::new(property).with("xlink:href", material.lost.as_ref()?)),
    }
}
