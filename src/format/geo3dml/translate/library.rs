//! The symbolizers, materials and textures of a style library. Version 1.0 has a place only for the first.

use super::carry::{Carried, keys};
use super::findings::PendingFindings;
use super::symbolizer::{self, PLACEHOLDER};
use super::{material, texture};
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{Library, Material, Texture};

/// The lists of symbolizers, materials and textures, apart from those that are empty.
pub fn write(library: &Library, version: Version) -> Vec<Element> {
    let materials = write_materials(&library.materials, version);
    let textures = write_textures(&library.textures, version);

    let mut carried = Carried::default();
    carried.unless_read(keys::MATERIALS, &library.materials, &read_back_materials(&materials));
    carried.unless_read(keys::TEXTURES, &library.textures, &read_back_textures(&textures));

    let mut symbolizers: Vec<Element> =
        library.symbolizers.iter().map(|each| symbolizer::write(each, version)).collect();
    if !carried.is_empty() {
        symbolizers.push(carrier(carried, version));
    }

    let mut lists = vec![
        Element::parent("SymbolizerLib", symbolizers),
        Element::parent("MaterialLib", materials),
        Element::parent("TextureLib", textures),
    ];
    lists.retain(|list| !list.children.is_empty());
    lists
}

/// A library has no description, so a symbolizer that draws nothing holds its carried line.
fn carrier(carried: Carried, version: Version) -> Element {
    let line = Element::leaf("se:Abstract", carried.attach("", version));
    Element::parent(PLACEHOLDER, [Element::parent("se:Description", [line])])
}

/// What a symbolizer carries, if it is a library's carrier and nothing else.
pub fn carried_by(symbolizer: &Element) -> Option<Carried> {
    if symbolizer.name != PLACEHOLDER {
        return None;
    }
    let mut rest = symbolizer.clone();
    let carried = Carried::detach_from(&mut rest);
    if carried.is_empty() || !rest.is_blank() {
        return None;
    }
    Some(carried)
}

/// Puts back the materials and textures that were carried.
pub fn restore(library: &mut Library, mut carried: Carried) {
    carried.restore(keys::MATERIALS, &mut library.materials, |all, version| write_materials(all, version));
    carried.restore(keys::TEXTURES, &mut library.textures, |all, version| write_textures(all, version));
}

fn write_materials(materials: &[Material], version: Version) -> Vec<Element> {
    match version {
        Version::V1 => Vec::new(),
        Version::V2024 => materials.iter().map(|each| material::write(each, version)).collect(),
    }
}

fn write_textures(textures: &[Texture], version: Version) -> Vec<Element> {
    match version {
        Version::V1 => Vec::new(),
        Version::V2024 => textures.iter().map(|each| texture::write(each, version)).collect(),
    }
}

fn read_back_materials(written: &[Element]) -> Vec<Material> {
    let mut ignored = PendingFindings::default();
    written.iter().map(|each| material::read(each.clone(), &mut ignored).unwrap_or_default()).collect()
}

fn read_back_textures(written: &[Element]) -> Vec<Texture> {
    let mut ignored = PendingFindings::default();
    written.iter().map(|each| texture::read(each.clone(), &mut ignored)).collect()
}
