//! Materials. Version 1.0 has the material of X3D, and 2024 has that of glTF.

use super::findings::PendingFindings;
use super::leaf::{fraction_leaf, fractions_leaf, numbers_leaf, take_fraction, take_fractions, take_number};
use super::texture;
use crate::format::xml::numbers;
use crate::model::finding::Code;
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{Material, Texture};

/// What is written where the 2024 schema requires a value and the material has none.
const DEFAULT_METALLIC: f64 = 0.0;
const DEFAULT_ROUGHNESS: f64 = 1.0;

/// Whether the element is a material, or a texture in the place of one.
pub fn is_material(element: &Element) -> bool {
    matches!(element.local(), "Material" | "PBRMaterial" | "ParameterizedTexture" | "GeoReferencedTexture")
}

/// Reads a material, a texture in its place, or a property that holds either. None if it is empty.
pub fn read(element: Element, findings: &mut PendingFindings) -> Option<Material> {
    let material = if !is_material(&element) {
        read_property(element, findings)
    } else if element.local().ends_with("Texture") {
        Material { base_texture: Some(texture::read(element, findings)), ..Material::default() }
    } else {
        read_material(element, findings)
    };
    if material == Material::default() { None } else { Some(material) }
}

fn read_property(mut property: Element, findings: &mut PendingFindings) -> Material {
    let mut material = Material { lost: property.take_attribute("href"), ..Material::default() };
    let mut extras = Vec::new();
    for child in property.children {
        if !is_material(&child) {
            extras.push(child);
        } else if let Some(next) = read(child, findings) {
            material = merge(material, next);
        }
    }
    findings.report_kept(&extras);
    material.extras.append(&mut extras);
    material
}

/// Some exporters give a surface a material and a texture side by side, in either order.
fn merge(earlier: Material, later: Material) -> Material {
    if later.base_texture.is_none() {
        Material { base_texture: earlier.base_texture, ..later }
    } else if earlier == Material::default() {
        later
    } else {
        Material { base_texture: later.base_texture, ..earlier }
    }
}

fn read_material(mut element: Element, findings: &mut PendingFindings) -> Material {
    findings.report_dropped_attributes(&element);
    add_missing_alpha(&mut element);
    let material = Material {
        base_texture: take_texture(&mut element, "BaseTexture", findings),
        normal_texture: take_texture(&mut element, "NormalTexture", findings),
        occlusion_texture: take_texture(&mut element, "OcclusionTexture", findings),
        ambient_intensity: take_fraction(&mut element, "AmbientIntensity", findings),
        diffuse_color: take_fractions(&mut element, "DiffuseColor", findings),
        emissive_color: take_fractions(&mut element, "EmissiveColor", findings),
        shininess: take_fraction(&mut element, "Shininess", findings),
        specular_color: take_fractions(&mut element, "SpecularColor", findings),
        transparency: take_fraction(&mut element, "Transparency", findings),
        base_color: take_fractions(&mut element, "BaseColor", findings),
        pbr: element.local() == "PBRMaterial",
        metallic: take_fraction(&mut element, "Metallic", findings),
        roughness: take_fraction(&mut element, "Roughness", findings),
        index_of_refraction: take_number(&mut element, "IndexOfRefraction", findings),
        lost: None,
        extras: element.children,
    };
    findings.report_kept(&material.extras);
    if is_wholly_transparent(&material) {
        let message = "The material is wholly transparent, which exporters write when they mean opaque. \
                       It is stored as it came and drawn opaque; write Transparency 0, or an alpha of 1.";
        findings.add(Code::StyleTransparent, message);
    }
    material
}

/// A base colour of three numbers is opaque.
fn add_missing_alpha(material: &mut Element) {
    if let Some(color) = material.child_mut("BaseColor")
        && numbers::array::<3>(&color.text).is_some()
    {
        color.text.push_str(" 1");
    }
}

fn take_texture(material: &mut Element, name: &str, findings: &mut PendingFindings) -> Option<Texture> {
    let property = material.take_child(name)?;
    let element = property.children.into_iter().next()?;
    Some(texture::read(element, findings))
}

fn is_wholly_transparent(material: &Material) -> bool {
    material.transparency == Some(1.0) || material.base_color.is_some_and(|[.., alpha]| alpha == 0.0)
}

/// The nearest material that the version has.
pub fn write(material: &Material, version: Version) -> Element {
    let mut element = match version {
        Version::V1 => write_v1(material),
        Version::V2024 => write_2024(material),
    };
    element.children.extend_from_slice(&material.extras);
    element
}

/// Like [`write`], for a side of a surface. In 1.0 only a surface can have a texture, in place of a material.
pub fn write_for_surface(material: &Material, version: Version) -> Element {
    match &material.base_texture {
        Some(base) if version == Version::V1 && base.symbol.is_none() => texture::write(base, version),
        _ => write(material, version),
    }
}

fn write_v1(material: &Material) -> Element {
    let mut diffuse_color = material.diffuse_color;
    let mut transparency = material.transparency;
    if let Some([red, green, blue, _]) = material.base_color {
        let [.., drawn_alpha] = material.color();
        diffuse_color.get_or_insert([red, green, blue]);
        transparency.get_or_insert(1.0 - drawn_alpha);
    }
    let children = [
        fraction_leaf("AmbientIntensity", material.ambient_intensity),
        fractions_leaf("DiffuseColor", diffuse_color),
        fractions_leaf("EmissiveColor", material.emissive_color),
        fraction_leaf("Shininess", material.shininess),
        fractions_leaf("SpecularColor", material.specular_color),
        fraction_leaf("Transparency", transparency),
    ];
    Element::parent("Material", children.into_iter().flatten())
}

fn write_2024(material: &Material) -> Element {
    let mut base_color = material.base_color;
    if material.diffuse_color.is_some() || material.transparency.is_some() {
        base_color.get_or_insert(material.color());
    }
    // The schema allows a base texture or a base colour, and not both.
    let base = texture_property("BaseTexture", material.base_texture.as_ref())
        .or_else(|| fractions_leaf("BaseColor", base_color));
    let children = [
        base,
        texture_property("NormalTexture", material.normal_texture.as_ref()),
        texture_property("OcclusionTexture", material.occlusion_texture.as_ref()),
        fractions_leaf("EmissiveColor", material.emissive_color),
    ];
    if !material.pbr {
        return Element::parent("Material", children.into_iter().flatten());
    }
    let pbr_children = [
        fraction_leaf("Metallic", material.metallic.or(Some(DEFAULT_METALLIC))),
        fraction_leaf("Roughness", material.roughness.or(Some(DEFAULT_ROUGHNESS))),
        fractions_leaf("SpecularColor", material.specular_color),
        material.index_of_refraction.map(|value| numbers_leaf("IndexOfRefraction", &[value])),
    ];
    Element::parent("PBRMaterial", children.into_iter().chain(pbr_children).flatten())
}

fn texture_property(name: &str, texture: Option<&Texture>) -> Option<Element> {
    Some(Element::parent(name, [texture::write(texture?, Version::V2024)]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes_on_reading(element: Element) -> Vec<Code> {
        let mut findings = PendingFindings::default();
        read(element, &mut findings);
        findings.into_iter().map(|(code, _)| code).collect()
    }

    #[test]
    fn an_attribute_that_is_not_kept_is_reported() {
        for name in ["Material", "ParameterizedTexture"] {
            assert_eq!(codes_on_reading(Element::new(name).with("gml:id", "a")), []);
            assert_eq!(codes_on_reading(Element::new(name).with("gloss", "a")), [Code::ContentDropped]);
        }
    }
}
