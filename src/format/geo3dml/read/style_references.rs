//! Follows the references in styles: to content in a style library, and to the images of textures.

use super::Reader;
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;
use crate::model::position::FileIndex;
use crate::model::style::{Material, Rule, Symbolizer};

/// Properties that may refer to their content, in a style library or elsewhere.
const REFERRING_PROPERTIES: [&str; 11] = [
    "Style",
    "Front",
    "Back",
    "PointMaterial",
    "LineMaterial",
    "VertexSymbolizer",
    "FrameSymbolizer",
    "BaseTexture",
    "NormalTexture",
    "OcclusionTexture",
    "ReferencePoint",
];

/// A reference that is deeper in a tree than this is taken to be part of a circle.
const MAX_REFERENCE_DEPTH: usize = 32;

struct StyleReference {
    href: String,
    role: ReferenceRole,
}

enum ReferenceRole {
    /// It stands for the content of an empty property.
    Content,
    /// It is a `BaseSymbolizer`, which gives a symbolizer the parts that it lacks.
    Base,
}

impl StyleReference {
    fn of(element: &Element) -> Option<Self> {
        if element.children.is_empty() && REFERRING_PROPERTIES.contains(&element.local()) {
            return Some(Self { href: element.attribute("href")?.into(), role: ReferenceRole::Content });
        }
        let href = element.child("BaseSymbolizer")?.child("OnlineResource")?.attribute("href")?;
        Some(Self { href: href.into(), role: ReferenceRole::Base })
    }
}

impl Reader<'_> {
    /// Starts on the element that a reference leads to, or reports that it leads nowhere.
    pub(super) fn follow_reference(&mut self, href: &str, at: Location) -> bool {
        let is_found = self.xml.enter_reference(href, at);
        if !is_found {
            let message = format_args!(
                "`{href}` is not in the upload, so defaults are drawn in its place. Send it, or correct the \
                 reference."
            );
            self.xml.findings.add(Code::ReferenceUnresolved, at, message);
        }
        is_found
    }

    /// Reads the current element as a tree, with all that it refers to put in place.
    pub(super) fn read_style_tree(&mut self) -> Element {
        let at = self.xml.at();
        let mut element = self.xml.element();
        self.inline_references(&mut element, at, 0);
        element
    }

    fn inline_references(&mut self, element: &mut Element, at: Location, depth: usize) {
        if let Some(StyleReference { href, role }) = StyleReference::of(element) {
            if depth > MAX_REFERENCE_DEPTH {
                let message = format_args!(
                    "`{href}` leads to references that go round in a circle. Write the content in place."
                );
                self.xml.refuse(Code::LimitDepth, at, message);
                return;
            }
            match (self.read_referenced_tree(&href, at), role) {
                (Some(content), ReferenceRole::Content) => {
                    element.attributes.clear();
                    element.children.push(content);
                }
                (Some(mut base), ReferenceRole::Base) => {
                    element.take_child("BaseSymbolizer");
                    base.children.retain(|part| element.children.iter().all(|own| own.name != part.name));
                    element.children.append(&mut base.children);
                    // The base may have had a base of its own.
                    self.inline_references(element, at, depth + 1);
                    return;
                }
                (None, _) => {}
            }
        }
        for child in &mut element.children {
            self.inline_references(child, at, depth + 1);
        }
    }

    fn read_referenced_tree(&mut self, href: &str, at: Location) -> Option<Element> {
        if !self.follow_reference(href, at) {
            return None;
        }
        let mut content = self.xml.element();
        let path = href.split('#').next().unwrap_or_default();
        let file = self.package.find(path, Some(at.file)).file().unwrap_or(at.file);
        self.rebase_images(&mut content, file);
        Some(content)
    }

    /// Makes the paths in content from another file lead to the same images from here.
    fn rebase_images(&self, content: &mut Element, file: FileIndex) {
        content.walk_mut(&mut |element| {
            if matches!(element.local(), "URI" | "ImageURI")
                && let Some(image) = self.package.find(&element.text, Some(file)).file()
            {
                element.text = self.package.path(image).into();
            }
        });
    }

    pub(super) fn resolve_rule_images(&mut self, rule: &mut Rule, at: Location) {
        for symbolizer in &mut rule.symbolizers {
            self.resolve_symbolizer_images(symbolizer, at);
        }
    }

    pub(super) fn resolve_symbolizer_images(&mut self, symbolizer: &mut Symbolizer, at: Location) {
        for material in [&mut symbolizer.material, &mut symbolizer.back].into_iter().flatten() {
            self.resolve_material_images(material, at);
        }
        for inner in [&mut symbolizer.vertices, &mut symbolizer.frame].into_iter().flatten() {
            self.resolve_symbolizer_images(inner, at);
        }
        for rule in &mut symbolizer.rules {
            self.resolve_rule_images(rule, at);
        }
    }

    /// Gives each texture the path of its image in the upload.
    pub(super) fn resolve_material_images(&mut self, material: &mut Material, at: Location) {
        for image in material.textures_mut().filter_map(|texture| texture.image.as_mut()) {
            if let Some(file) = self.package.find(image, Some(at.file)).file() {
                *image = self.package.path(file).into();
                continue;
            }
            let message = format_args!(
                "The image `{image}` is not in the upload, so the surface is drawn plain. Send it in the \
                 same archive."
            );
            self.xml.findings.add(Code::StyleTexture, at, message);
        }
    }
}
