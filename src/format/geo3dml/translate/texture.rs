//! Textures: an image or a map symbol, and how it is laid on a surface.

use super::findings::PendingFindings;
use super::leaf::{fractions_leaf, numbers_leaf, take_fractions, take_text};
use crate::format::xml::numbers;
use crate::model::finding::Code;
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{Mapping, Texture};

const DEFAULT_WRAP_MODE: &str = "None";
const WRAP_MODES: [&str; 5] = [DEFAULT_WRAP_MODE, "Wrap", "Mirror", "Clamp", "Border"];
/// A `TexCoordGen` has three rows of four numbers.
const MATRIX_LENGTH: usize = 12;
const IDENTITY_ORIENTATION: [f64; 4] = [1.0, 0.0, 0.0, 1.0];

pub fn read(mut element: Element, findings: &mut PendingFindings) -> Texture {
    findings.report_dropped_attributes(&element);
    // Version 2024 wraps the address and the media type in an `Image`, and 1.0 has them directly.
    let mut image = element.take_child("Image").unwrap_or_default();
    let texture = Texture {
        mapping: take_mapping(&mut element, findings),
        image: take_text(&mut image, "URI").or_else(|| take_text(&mut element, "ImageURI")),
        mime_type: take_text(&mut image, "MimeType").or_else(|| take_text(&mut element, "MimeType")),
        symbol: element.take_child("GBSymbol"),
        wrap_mode: take_text(&mut element, "WrapMode")
            .map(|mode| findings.one_of("WrapMode", mode, &WRAP_MODES)),
        border_color: take_fractions(&mut element, "BorderColor", findings),
        extras: element.children,
    };
    findings.report_kept(&texture.extras);
    texture
}

fn take_mapping(texture: &mut Element, findings: &mut PendingFindings) -> Mapping {
    if texture.local() == "GeoReferencedTexture" {
        return Mapping::Georeferenced {
            point: take_list(texture, "ReferencePoint", findings).unwrap_or_default(),
            orientation: take_list(texture, "Orientation", findings).unwrap_or_default(),
        };
    }
    match take_list(texture, "TexCoordGen", findings) {
        Some(matrix) => Mapping::Matrix(matrix),
        None => Mapping::Coordinates(take_list(texture, "TexCoordList", findings).unwrap_or_default()),
    }
}

/// Takes a child that holds numbers, directly or in a point. One that holds anything else stays.
fn take_list(texture: &mut Element, name: &str, findings: &mut PendingFindings) -> Option<Vec<f64>> {
    let child = texture.child(name)?;
    let holder = child.find("pos").or(child.find("Point")).unwrap_or(child);
    let Some(values) = numbers::list(&holder.text) else {
        let message =
            format!("`{name}` is not a list of numbers. It is kept as it came but not used; correct it.");
        findings.add(Code::ValueUnreadable, message);
        return None;
    };
    texture.take_child(name);
    Some(values)
}

/// The nearest texture that the version has.
pub fn write(texture: &Texture, version: Version) -> Element {
    let wrap_mode = match texture.wrap_mode.as_deref() {
        Some(mode) if WRAP_MODES.contains(&mode) => mode,
        _ => DEFAULT_WRAP_MODE,
    };
    let mut children = write_image(texture, version);
    children.push(Element::leaf("WrapMode", wrap_mode));
    children.extend(fractions_leaf("BorderColor", texture.border_color));
    children.extend(write_mapping(&texture.mapping));
    children.extend_from_slice(&texture.extras);
    let name = match texture.mapping {
        Mapping::Georeferenced { .. } => "GeoReferencedTexture",
        Mapping::Coordinates(_) | Mapping::Matrix(_) => "ParameterizedTexture",
    };
    Element::parent(name, children)
}

fn write_image(texture: &Texture, version: Version) -> Vec<Element> {
    let uri = texture.image.as_deref().unwrap_or_default();
    let mime_type = Element::leaf("MimeType", texture.mime_type.as_deref().unwrap_or_default());
    match (version, &texture.symbol) {
        (Version::V1, _) => vec![Element::leaf("ImageURI", uri), mime_type],
        (Version::V2024, Some(symbol)) => vec![symbol.clone()],
        (Version::V2024, None) => vec![Element::parent("Image", [Element::leaf("URI", uri), mime_type])],
    }
}

fn write_mapping(mapping: &Mapping) -> Vec<Element> {
    match mapping {
        Mapping::Coordinates(list) => vec![numbers_leaf("TexCoordList", list)],
        Mapping::Matrix(matrix) if matrix.len() == MATRIX_LENGTH => vec![numbers_leaf("TexCoordGen", matrix)],
        Mapping::Matrix(_) => vec![Element::new("TexCoordList")],
        Mapping::Georeferenced { point, orientation } => {
            let point = Element::parent("gml:Point", [numbers_leaf("gml:pos", point)]);
            let orientation = <[f64; 4]>::try_from(orientation.as_slice()).unwrap_or(IDENTITY_ORIENTATION);
            vec![Element::parent("ReferencePoint", [point]), numbers_leaf("Orientation", &orientation)]
        }
    }
}
