//! Maps, their layers and styles, and style libraries.

use super::Reader;
use crate::format::geo3dml::translate::carry::Carried;
use crate::format::geo3dml::translate::{library, material, symbolizer};
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;
use crate::model::object::Object;
use crate::model::project::{Layer, Map, Model};
use crate::model::style::{Library, Material, Rule, Sheet, Style, Symbolizer};

const SHEETS: [&str; 3] = ["FeatureTypeStyle", "CoverageStyle", "CoverageType3DStyle"];
/// Properties that may refer to their content, in a style library or elsewhere.
const BY_REFERENCE: [&str; 11] = [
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

impl Reader<'_> {
    pub(super) fn map(&mut self) {
        let (at, mark, position) = (self.xml.at(), self.extras.len(), self.project.maps.len() as u32);
        self.ids.unit += 1;
        let id = self.xml.attribute("ID").filter(|id| !id.is_empty()).map(String::from);
        let (mut name, mut description, mut own_model) = (None, None, None);
        while self.xml.child() {
            match self.xml.name() {
                "Name" if name.is_none() => name = Some(self.xml.text()),
                "Description" if description.is_none() => description = Some(self.xml.text()),
                "Layers" => self.members(&[], &["Layer", "Geo3DLayer"], &mut |reader| {
                    reader.layer(position, &mut own_model)
                }),
                _ => self.keep(),
            }
            self.xml.findings.about("", "");
        }
        self.require(name.is_some(), at, "map", "Name");
        let (name, mut description) = (name.unwrap_or_default(), description.unwrap_or_default());
        let wanted = id.or(Carried::detach(&mut description).take("id"));
        let id = self.ids.unique("map", wanted.as_ref().unwrap_or(&name));
        if let Some(model) = own_model {
            let id = self.ids.unique("model", &name);
            self.project.models[model as usize] =
                Model { id, name: name.clone(), kind: "Other".into(), ..Model::default() };
        }
        let extras = self.extras_since(mark);
        self.project.maps.push(Map { id, name, description, extras });
    }

    /// `own_model` holds the classes that the map's layers write out, and do not refer to.
    fn layer(&mut self, map: u32, own_model: &mut Option<u32>) {
        self.note_element();
        let (at, mark, href) =
            (self.xml.at(), self.extras.len(), self.xml.attribute("href").map(String::from));
        let mut layer = Layer { object: self.object(), map, ..Layer::default() };
        self.xml.findings.about(&layer.object.id, "");
        let (mut is_wrapper, mut places) = (false, Vec::new());
        while self.xml.child() {
            match self.xml.name() {
                "Geo3DLayer" => {
                    is_wrapper = true;
                    self.layer(map, own_model);
                }
                "FeatureClass" => {
                    layer.lost_class = self.xml.attribute("href").map(String::from);
                    while self.xml.child() {
                        if self.xml.name() != "GeoFeatureClass" {
                            self.keep();
                            continue;
                        }
                        let model = *own_model.get_or_insert_with(|| self.start_model());
                        (layer.class, layer.lost_class) = (Some(self.class(model)), None);
                    }
                }
                "Styles" => self.members(&[], &["Style", "Geo3DStyle"], &mut |reader| {
                    reader.style(&mut layer.styles, &mut places, false)
                }),
                _ => self.object_child(&mut layer.object),
            }
        }
        if let Some(href) = href.filter(|_| !is_wrapper) {
            if self.follow(&href, at) {
                self.layer(map, own_model);
            }
            return;
        }
        if !is_wrapper {
            layer.object.extras = self.extras_since(mark);
            self.identify_uniquely("layer", &mut layer.object, at, false);
            self.links.layers.push((at, places));
            self.project.layers.push(layer);
        }
    }

    /// Starts on what a reference leads to, or reports that it leads nowhere.
    fn follow(&mut self, href: &str, at: Location) -> bool {
        let found = self.xml.enter_reference(href, at);
        if !found {
            self.xml.findings.add(Code::ReferenceUnresolved, at, format_args!("`{href}` is not in the upload, so defaults are drawn in its place. Send it, or correct the reference."));
        }
        found
    }

    /// Reads a `Geo3DStyle`, or a property that holds one. `places` gets the location of each rule.
    fn style(&mut self, styles: &mut Vec<Style>, places: &mut Vec<Location>, is_copy: bool) {
        let (at, mark, before) = (self.xml.at(), self.extras.len(), styles.len());
        if self.xml.name() == "Style" {
            let href = self.xml.attribute("href").map(String::from);
            while self.xml.child() {
                self.style(styles, places, false);
            }
            match href.filter(|_| styles.len() == before) {
                Some(href) if self.follow(&href, at) => self.style(styles, places, true),
                Some(href) => styles.push(Style { lost: Some(href), ..Style::default() }),
                None => {}
            }
            return;
        }
        let (mut object, mut sheets) = (Object::default(), Vec::new());
        if SHEETS.contains(&self.xml.name()) {
            self.sheets(&mut sheets, places);
        } else if self.xml.name() == "Geo3DStyle" {
            object = self.object();
            while self.xml.child() {
                match self.xml.name() {
                    name if SHEETS.contains(&name) || name == "FeatureStyle" => {
                        self.sheets(&mut sheets, places)
                    }
                    _ => self.object_child(&mut object),
                }
            }
        } else {
            return self.keep();
        }
        object.extras = self.extras_since(mark);
        // A style has one sheet. gmml writes an empty one beside the real one; any further ones become styles.
        let first = sheets.first().cloned().unwrap_or_default();
        sheets.retain(|sheet| !sheet.rules.is_empty() || !sheet.header.is_empty());
        sheets.extend(sheets.is_empty().then_some(first));
        for (position, sheet) in sheets.into_iter().enumerate() {
            let mut object = if position == 0 { object.clone() } else { Object::with_id(&object.id) };
            self.identify_uniquely("style", &mut object, at, is_copy || position > 0);
            styles.push(Style { object, sheet, lost: None });
        }
    }

    /// Reads a sheet, or one of the properties that hold a sheet in 2024.
    fn sheets(&mut self, sheets: &mut Vec<Sheet>, places: &mut Vec<Location>) {
        self.note_element();
        let (at, before) = (self.xml.at(), sheets.len());
        let href = self.xml.attribute("href").map(String::from);
        self.xml.attribute("id");
        let mut sheet = Sheet {
            for_coverage: self.xml.name().starts_with("Coverage"),
            attributes: self.xml.other_attributes(),
            ..Sheet::default()
        };
        let mut is_empty = true;
        while self.xml.child() {
            is_empty = false;
            match self.xml.name() {
                "Rule" => self.rule(&mut sheet, places),
                name if SHEETS.contains(&name) => self.sheets(sheets, places),
                "OnlineResource" => {
                    let (at, link) = (self.xml.at(), self.xml.element());
                    self.linked_rules(link, at, &mut sheet, places);
                }
                _ => sheet.header.push(self.xml.element()),
            }
        }
        if let Some(href) = href.filter(|_| is_empty) {
            self.linked_rules(
                Element::new("se:OnlineResource").with("xlink:href", href),
                at,
                &mut sheet,
                places,
            );
        }
        if sheets.len() == before {
            self.remarking(at, |remarks| {
                symbolizer::conform_header("se:FeatureTypeStyle", &mut sheet.header, remarks)
            });
            sheets.push(sheet);
        }
    }

    /// Adds the rule, or the rules of the sheet, that a link leads to. A link that leads nowhere is kept.
    fn linked_rules(&mut self, link: Element, at: Location, sheet: &mut Sheet, places: &mut Vec<Location>) {
        let mut linked = Vec::new();
        match link.attribute("href").map(|href| self.follow(href, at)) {
            Some(true) if self.xml.name() == "Rule" => self.rule(sheet, places),
            Some(true) => self.sheets(&mut linked, places),
            _ => sheet.header.push(link),
        }
        for mut other in linked {
            other.header.retain(|part| sheet.header.iter().all(|own| own.name != part.name));
            sheet.header.append(&mut other.header);
            sheet.rules.append(&mut other.rules);
        }
    }

    fn rule(&mut self, sheet: &mut Sheet, places: &mut Vec<Location>) {
        let (at, element) = self.styled_element();
        let mut rule = self.remarking(at, |remarks| symbolizer::read_rule(element, remarks));
        self.find_images_of_rule(&mut rule, at);
        places.push(at);
        sheet.rules.push(rule);
    }

    fn styled_element(&mut self) -> (Location, Element) {
        let (at, mut element) = (self.xml.at(), self.xml.element());
        self.inline_references(&mut element, at);
        (at, element)
    }

    /// Puts in place what the properties in a tree refer to.
    pub(super) fn inline_references(&mut self, element: &mut Element, at: Location) {
        self.inline_below(element, at, 0);
    }

    fn inline_below(&mut self, element: &mut Element, at: Location, depth: usize) {
        let base =
            element.child("BaseSymbolizer").and_then(|base| base.child("OnlineResource")?.attribute("href"));
        let own = element
            .attribute("href")
            .filter(|_| element.children.is_empty() && BY_REFERENCE.contains(&element.local()));
        if let Some((href, is_base)) =
            own.map(|href| (href.to_owned(), false)).or(base.map(|href| (href.to_owned(), true)))
        {
            if depth > 32 {
                return self.xml.refuse(
                    Code::LimitDepth,
                    at,
                    format!(
                        "`{href}` leads to references that go round in a circle. Write the content in place."
                    ),
                );
            }
            if self.follow(&href, at) {
                let mut content = self.xml.element();
                let file = self
                    .package
                    .find(href.split('#').next().unwrap_or_default(), Some(at.file))
                    .file()
                    .unwrap_or(at.file);
                self.rebase_images(&mut content, file);
                if is_base {
                    element.take_child("BaseSymbolizer");
                    content.children.retain(|part| element.children.iter().all(|own| own.name != part.name));
                    element.children.append(&mut content.children);
                    return self.inline_below(element, at, depth + 1);
                }
                element.attributes.clear();
                element.children.push(content);
            }
        }
        element.children.iter_mut().for_each(|child| self.inline_below(child, at, depth + 1));
    }

    /// Makes the paths in content from another file lead to the same files from here.
    fn rebase_images(&self, content: &mut Element, file: u32) {
        content.walk_mut(&mut |element| {
            let image = Some(&element.text).filter(|_| matches!(element.local(), "URI" | "ImageURI"));
            if let Some(image) = image.and_then(|path| self.package.find(path, Some(file)).file()) {
                element.text = self.package.path(image).into();
            }
        });
    }

    fn find_images_of_rule(&mut self, rule: &mut Rule, at: Location) {
        rule.symbolizers.iter_mut().for_each(|symbolizer| self.find_images_of_symbolizer(symbolizer, at));
    }

    fn find_images_of_symbolizer(&mut self, symbolizer: &mut Symbolizer, at: Location) {
        [&mut symbolizer.material, &mut symbolizer.back]
            .into_iter()
            .flatten()
            .for_each(|material| self.find_images(material, at));
        [&mut symbolizer.vertices, &mut symbolizer.frame]
            .into_iter()
            .flatten()
            .for_each(|inner| self.find_images_of_symbolizer(inner, at));
        symbolizer.rules.iter_mut().for_each(|rule| self.find_images_of_rule(rule, at));
    }

    /// Gives each texture the path of its image in the upload.
    fn find_images(&mut self, material: &mut Material, at: Location) {
        for image in material.textures_mut().filter_map(|texture| texture.image.as_mut()) {
            match self.package.find(image, Some(at.file)).file() {
                Some(file) => *image = self.package.path(file).into(),
                None => self.xml.findings.add(Code::StyleTexture, at, format_args!("The image `{image}` is not in the upload, so the surface is drawn plain. Send it in the same archive.")),
            }
        }
    }

    pub(super) fn library(&mut self) {
        let (mark, mut library) = (self.extras.len(), Library::default());
        let mut carried = Carried::default();
        self.library_content(&mut library, &mut carried);
        library::restore(&mut library, carried);
        library.sheets.sort_by_key(|sheet| sheet.for_coverage);
        library.extras = self.extras_since(mark);
        self.project.header.libraries.push(library);
    }

    fn library_content(&mut self, library: &mut Library, carried: &mut Carried) {
        while self.xml.child() {
            match self.xml.name() {
                "Name" => library.name = self.xml.text(),
                name if name.starts_with('{') => self.keep(),
                name if name.ends_with("Lib") => self.library_content(library, carried),
                name if SHEETS.contains(&name) => self.sheets(&mut library.sheets, &mut Vec::new()),
                name if name.ends_with("Symbolizer") => {
                    let (at, element) = self.styled_element();
                    if let Some(found) = library::carried_by(&element) {
                        *carried = found;
                        continue;
                    }
                    let mut symbolizer = self.remarking(at, |remarks| symbolizer::read(element, remarks));
                    self.find_images_of_symbolizer(&mut symbolizer, at);
                    library.symbolizers.push(symbolizer);
                }
                name if name.ends_with("Material") || name.ends_with("Texture") => {
                    let (is_texture, (at, element)) = (name.ends_with("Texture"), self.styled_element());
                    let mut material =
                        self.remarking(at, |remarks| material::read(element, remarks)).unwrap_or_default();
                    self.find_images(&mut material, at);
                    if is_texture {
                        library.textures.extend(material.base_texture)
                    } else {
                        library.materials.push(material)
                    }
                }
                _ => self.keep(),
            }
        }
    }
}
