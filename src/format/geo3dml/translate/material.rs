//! Materials and textures. Version 1.0 has X3D's material, and 2024 has glTF's.

use super::{Remarks, fractions, numbers_leaf, take_text};
use crate::format::xml::numbers;
use crate::model::finding::Code;
use crate::model::markup::{Element, local_name};
use crate::model::project::Version;
use crate::model::style::{Mapping, Material, Texture};

const WRAP_MODES: [&str; 5] = ["None", "Wrap", "Mirror", "Clamp", "Border"];

pub fn is_material(element: &Element) -> bool {
    matches!(element.local(), "Material" | "PBRMaterial" | "ParameterizedTexture" | "GeoReferencedTexture")
}

/// Materials and textures have no attributes but the id by which a library's are found.
fn remark_on_attributes(element: &Element, remarks: &mut Remarks) {
    for (name, _) in
        element.attributes.iter().filter(|(name, _)| !local_name(name).eq_ignore_ascii_case("id"))
    {
        let message = format!(
            "The attribute `{name}` of `<{}>` is only kept in the source. Move it to the style's description.",
            element.name
        );
        remarks.add(Code::ContentDropped, message);
    }
}

/// A material, a texture in its place, or a property that holds either. None if it is empty.
pub fn read(mut element: Element, remarks: &mut Remarks) -> Option<Material> {
    if !is_material(&element) {
        let lost =
            element.take_attribute("href").map(|href| Material { lost: Some(href), ..Material::default() });
        let (materials, extras): (Vec<_>, Vec<_>) = element.children.into_iter().partition(is_material);
        let mut material = lost.unwrap_or_default();
        // Some writers give a surface a material and a texture side by side.
        for each in materials.into_iter().filter_map(|inner| read(inner, remarks)) {
            material = match each {
                Material { base_texture: texture @ Some(_), .. } if material != Material::default() => {
                    Material { base_texture: texture, ..material }
                }
                each => {
                    Material { base_texture: each.base_texture.clone().or(material.base_texture), ..each }
                }
            };
        }
        remarks.kept(&extras);
        material.extras.extend(extras);
        return Some(material).filter(|material| *material != Material::default());
    }
    if element.local().ends_with("Texture") {
        return Some(Material { base_texture: Some(read_texture(element, remarks)), ..Material::default() });
    }
    let element = &mut element;
    remark_on_attributes(element, remarks);
    if let Some(color) =
        element.child_mut("BaseColor").filter(|color| numbers::array::<3>(&color.text).is_some())
    {
        color.text.push_str(" 1");
    }
    let mut texture = |name| {
        element.take_child(name)?.children.into_iter().next().map(|inner| read_texture(inner, remarks))
    };
    let [base_texture, normal_texture, occlusion_texture] =
        ["BaseTexture", "NormalTexture", "OcclusionTexture"].map(&mut texture);
    let material = Material {
        ambient_intensity: remarks.take_fraction(element, "AmbientIntensity"),
        diffuse_color: remarks.take_numbers(element, "DiffuseColor", true),
        emissive_color: remarks.take_numbers(element, "EmissiveColor", true),
        shininess: remarks.take_fraction(element, "Shininess"),
        specular_color: remarks.take_numbers(element, "SpecularColor", true),
        transparency: remarks.take_fraction(element, "Transparency"),
        base_color: remarks.take_numbers(element, "BaseColor", true),
        base_texture,
        normal_texture,
        occlusion_texture,
        pbr: element.local() == "PBRMaterial",
        metallic: remarks.take_fraction(element, "Metallic"),
        roughness: remarks.take_fraction(element, "Roughness"),
        index_of_refraction: remarks.take_numbers(element, "IndexOfRefraction", false).map(|[value]| value),
        lost: None,
        extras: std::mem::take(&mut element.children),
    };
    remarks.kept(&material.extras);
    if material.transparency == Some(1.0) || material.base_color.is_some_and(|color| color[3] == 0.0) {
        let message = "The material is wholly transparent, which exporters write when they mean opaque. It is stored as it came and drawn opaque; write Transparency 0, or an alpha of 1.";
        remarks.add(Code::StyleTransparent, message);
    }
    Some(material).filter(|material| *material != Material::default())
}

pub fn read_texture(mut element: Element, remarks: &mut Remarks) -> Texture {
    remark_on_attributes(&element, remarks);
    let mut image = element.take_child("Image").unwrap_or_default();
    let mut list = |parent: &mut Element, name: &str| {
        let child = parent.child(name)?;
        let values = numbers::list(&child.find("pos").or(child.find("Point")).unwrap_or(child).text);
        match values {
            Some(_) => _ = parent.take_child(name),
            None => remarks.add(
                Code::ValueUnreadable,
                format!("`{name}` is not a list of numbers. It is kept as it came but not used; correct it."),
            ),
        }
        values
    };
    let mapping = if element.local() == "GeoReferencedTexture" {
        let [point, orientation] =
            ["ReferencePoint", "Orientation"].map(|name| list(&mut element, name).unwrap_or_default());
        Mapping::Georeferenced { point, orientation }
    } else {
        let matrix = list(&mut element, "TexCoordGen").map(Mapping::Matrix);
        matrix.unwrap_or_else(|| Mapping::Coordinates(list(&mut element, "TexCoordList").unwrap_or_default()))
    };
    let texture = Texture {
        image: take_text(&mut image, "URI").or_else(|| take_text(&mut element, "ImageURI")),
        mime_type: take_text(&mut image, "MimeType").or_else(|| take_text(&mut element, "MimeType")),
        symbol: element.take_child("GBSymbol"),
        wrap_mode: take_text(&mut element, "WrapMode")
            .map(|mode| remarks.one_of("WrapMode", mode, &WRAP_MODES)),
        border_color: remarks.take_numbers(&mut element, "BorderColor", true),
        mapping,
        extras: element.children,
    };
    remarks.kept(&texture.extras);
    texture
}

/// The nearest that the version has. In 1.0 only a surface can have a texture, and then it has no material.
pub fn write(material: &Material, version: Version, on_surface: bool) -> Element {
    let one = |name, value: Option<f64>| fractions(name, value.map(|value| [value]));
    let extras = material.extras.iter().cloned();
    if version == Version::V1 {
        if let Some(texture) =
            material.base_texture.as_ref().filter(|texture| on_surface && texture.symbol.is_none())
        {
            return write_texture(texture, version);
        }
        let children = [
            one("AmbientIntensity", material.ambient_intensity),
            fractions(
                "DiffuseColor",
                material.diffuse_color.or(material.base_color.map(|[r, g, b, _]| [r, g, b])),
            ),
            fractions("EmissiveColor", material.emissive_color),
            one("Shininess", material.shininess),
            fractions("SpecularColor", material.specular_color),
            one(
                "Transparency",
                material.transparency.or(material.base_color.map(|_| 1.0 - material.color()[3])),
            ),
        ];
        return Element::parent("Material", children.into_iter().flatten().chain(extras));
    }
    let texture = |name, texture: &Option<Texture>| {
        texture.as_ref().map(|t| Element::parent(name, [write_texture(t, version)]))
    };
    let converted =
        (material.diffuse_color.is_some() || material.transparency.is_some()).then(|| material.color());
    let mut children = vec![
        texture("BaseTexture", &material.base_texture)
            .or(fractions("BaseColor", material.base_color.or(converted))),
        texture("NormalTexture", &material.normal_texture),
        texture("OcclusionTexture", &material.occlusion_texture),
        fractions("EmissiveColor", material.emissive_color),
    ];
    if material.pbr {
        children.extend([
            one("Metallic", material.metallic.or(Some(0.0))),
            one("Roughness", material.roughness.or(Some(1.0))),
            fractions("SpecularColor", material.specular_color),
            material.index_of_refraction.map(|value| numbers_leaf("IndexOfRefraction", &[value])),
        ]);
    }
    Element::parent(
        if material.pbr { "PBRMaterial" } else { "Material" },
        children.into_iter().flatten().chain(extras),
    )
}

pub fn write_texture(texture: &Texture, version: Version) -> Element {
    let text = |name, text: &Option<String>| Element::leaf(name, text.clone().unwrap_or_default());
    let mut children = match (version, &texture.symbol) {
        (Version::V1, _) => vec![text("ImageURI", &texture.image), text("MimeType", &texture.mime_type)],
        (Version::V2024, Some(symbol)) => vec![symbol.clone()],
        (Version::V2024, None) => vec![Element::parent(
            "Image",
            [text("URI", &texture.image), text("MimeType", &texture.mime_type)],
        )],
    };
    children.push(Element::leaf(
        "WrapMode",
        texture.wrap_mode.as_deref().filter(|mode| WRAP_MODES.contains(mode)).unwrap_or("None"),
    ));
    children.extend(fractions("BorderColor", texture.border_color));
    let mut name = "ParameterizedTexture";
    match &texture.mapping {
        Mapping::Matrix(matrix) if matrix.len() == 12 => children.push(numbers_leaf("TexCoordGen", matrix)),
        Mapping::Matrix(_) => children.push(Element::new("TexCoordList")),
        Mapping::Coordinates(list) => children.push(numbers_leaf("TexCoordList", list)),
        Mapping::Georeferenced { point, orientation } => {
            name = "GeoReferencedTexture";
            children.push(Element::parent(
                "ReferencePoint",
                [Element::parent("gml:Point", [numbers_leaf("gml:pos", point)])],
            ));
            children.push(numbers_leaf(
                "Orientation",
                if orientation.len() == 4 { orientation } else { &[1.0, 0.0, 0.0, 1.0] },
            ));
        }
    }
    Element::parent(name, children.into_iter().chain(texture.extras.iter().cloned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_attribute_that_is_not_kept_is_reported() {
        for name in ["Material", "ParameterizedTexture"] {
            for (attribute, dropped) in [("gml:id", 0), ("gloss", 1)] {
                let element =
                    Element { attributes: vec![(attribute.into(), "a".into())], ..Element::new(name) };
                let mut remarks = Remarks::default();
                read(element, &mut remarks);
                assert_eq!(
                    remarks.0.iter().filter(|(code, _)| *code == Code::ContentDropped).count(),
                    dropped
                );
            }
        }
    }
}
