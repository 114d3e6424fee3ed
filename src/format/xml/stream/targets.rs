//! The elements that references in an upload ask for, as markup, by id.

use foldhash::{HashMap, HashSet};

use crate::format::xml::write::to_markup;
use crate::model::finding::Location;
use crate::model::markup::Element;
use crate::model::position::FileIndex;

/// The part of an upload in which an id is looked for. Writers repeat ids, so the nearest one must win.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum IdScope {
    Feature { file: FileIndex, offset: u64 },
    File(FileIndex),
    Upload,
}

impl IdScope {
    /// The scopes around a point in `file`, the nearest first. `feature` is where its feature starts.
    pub fn around(file: FileIndex, feature: Option<Location>) -> Vec<Self> {
        let mut scopes = Vec::with_capacity(3);
        if let Some(at) = feature {
            scopes.push(Self::Feature { file: at.file, offset: at.offset });
        }
        scopes.push(Self::File(file));
        scopes.push(Self::Upload);
        scopes
    }
}

#[derive(Default)]
pub struct ReferenceTargets {
    markup: Vec<String>,
    /// The position in `markup` of the first element with each id, in each scope.
    first: HashMap<(IdScope, String), usize>,
}

impl ReferenceTargets {
    /// Keeps the element, and each one inside it, if its id or its `se:Name` is wanted.
    pub fn add(&mut self, element: &Element, wanted: &HashSet<String>, scopes: &[IdScope]) {
        for id in [element.attribute("id"), element.text_of("Name")].into_iter().flatten() {
            if !wanted.contains(id) {
                continue;
            }
            for &scope in scopes {
                self.first.entry((scope, id.into())).or_insert(self.markup.len());
            }
            self.markup.push(to_markup(element));
        }
        for child in &element.children {
            self.add(child, wanted, scopes);
        }
    }

    /// The first element with this id, in the first of the scopes that has one.
    pub fn find(&self, id: &str, scopes: &[IdScope]) -> Option<&str> {
        let position = scopes.iter().find_map(|&scope| self.first.get(&(scope, id.into())))?;
        Some(&self.markup[*position])
    }
}
