//! The keys of a carried line, each with the type of its value. Exported documents have them: rename none.

use std::marker::PhantomData;

use super::forms::SymbolizerMaterials;
use crate::model::markup::Element;
use crate::model::style::{Library, Material, SceneStyle, Texture};

/// Present on a line that was written for version 2024.
pub const FOR_2024: CarriedKey<bool> = CarriedKey::new("for2024");

/// The id of a model or a map, if it differs from the name.
pub const ID: CarriedKey<String> = CarriedKey::new("id");
/// A model's type, if the schema does not list it.
pub const MODEL_KIND: CarriedKey<String> = CarriedKey::new("type");

/// The ISO 19139 block of a project's or a model's metadata.
pub const ISO_METADATA: CarriedKey<Vec<Element>> = CarriedKey::new("iso");
/// Geo3DML's own entries in that metadata.
pub const METADATA_ENTRIES: CarriedKey<Vec<Element>> = CarriedKey::new("entries");

/// A project's background and lights.
pub const SCENE: CarriedKey<Option<SceneStyle>> = CarriedKey::new("scene");
/// The style libraries of a project that is written as one file.
pub const LIBRARIES: CarriedKey<Vec<Library>> = CarriedKey::new("libraries");

/// A style library's materials.
pub const MATERIALS: CarriedKey<Vec<Material>> = CarriedKey::new("materials");
/// A style library's textures.
pub const TEXTURES: CarriedKey<Vec<Texture>> = CarriedKey::new("textures");

/// A symbolizer's materials and map symbol.
pub const SYMBOLIZER_MATERIALS: CarriedKey<SymbolizerMaterials> = CarriedKey::new("paint");
/// The name of a symbolizer's element, if it had to be written under another.
pub const SYMBOLIZER_ELEMENT: CarriedKey<String> = CarriedKey::new("element");

/// The name of a member of the line, whose value is a `T`.
pub struct CarriedKey<T> {
    name: &'static str,
    value_type: PhantomData<T>,
}

impl<T> CarriedKey<T> {
    const fn new(name: &'static str) -> Self {
        Self { name, value_type: PhantomData }
    }

    pub(super) fn name(self) -> &'static str {
        self.name
    }
}

// Written by hand, because a derive would require `T: Copy`.
impl<T> Clone for CarriedKey<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for CarriedKey<T> {}
