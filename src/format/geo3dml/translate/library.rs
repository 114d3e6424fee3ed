//! The symbolizers, materials and textures of a style library. Version 1.0 has a place only for the first.

use super::carry::Carried;
use super::symbolizer::{self, PLACEHOLDER};
use super::{Remarks, material};
use crate::model::markup::Element;
use crate::model::project::Version;
use crate::model::style::{Library, Material, Texture};

fn materials(all: &[Material], version: Version) -> Vec<Element> {
    all.iter()
        .filter(|_| version == Version::V2024)
        .map(|each| material::write(each, version, true))
        .collect()
}

fn textures(all: &[Texture], version: Version) -> Vec<Element> {
    all.iter()
        .filter(|_| version == Version::V2024)
        .map(|each| material::write_texture(each, version))
        .collect()
}

/// The three lists. A library has no description, so a symbolizer that draws nothing carries what has no place.
pub fn write(library: &Library, version: Version) -> impl Iterator<Item = Element> {
    let (materials, textures) =
        (materials(&library.materials, version), textures(&library.textures, version));
    let (mut carried, remarks) = (Carried::default(), &mut Remarks::default());
    let read =
        materials.iter().map(|each| material::read(each.clone(), remarks).unwrap_or_default()).collect();
    carried.unless_read("materials", &library.materials, &read);
    let read = textures.iter().map(|each| material::read_texture(each.clone(), remarks)).collect();
    carried.unless_read("textures", &library.textures, &read);
    let carrier = (!carried.is_empty()).then(|| {
        let text = Element::leaf("se:Abstract", carried.attach("", version));
        Element::parent(PLACEHOLDER, [Element::parent("se:Description", [text])])
    });
    let symbolizers = library.symbolizers.iter().map(|each| symbolizer::write(each, version));
    [
        Element::parent("SymbolizerLib", symbolizers.chain(carrier)),
        Element::parent("MaterialLib", materials),
        Element::parent("TextureLib", textures),
    ]
    .into_iter()
    .filter(|list| !list.children.is_empty())
}

/// What a symbolizer carries, if that is all that it is there for.
pub fn carried_by(symbolizer: &Element) -> Option<Carried> {
    let mut rest = Some(symbolizer).filter(|each| each.name == PLACEHOLDER)?.clone();
    Some(Carried::detach_from(&mut rest)).filter(|carried| !carried.is_empty() && rest.is_blank())
}

pub fn restore(library: &mut Library, mut carried: Carried) {
    carried.restore("materials", &mut library.materials, |all, version| materials(all, version));
    carried.restore("textures", &mut library.textures, |all, version| textures(all, version));
}
