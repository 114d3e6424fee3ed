//! `Geo3DStyleLib`: style sheets, symbolizers, materials and textures for styles to refer to.

use super::Reader;
use super::style::is_style_sheet;
use crate::format::geo3dml::translate::carry::Carried;
use crate::format::geo3dml::translate::{library, material, symbolizer};
use crate::model::style::{Library, Material};

impl Reader<'_> {
    pub(super) fn read_library(&mut self) {
        let mark = self.extras.len();
        let mut library = Library::default();
        let mut carried = Carried::default();
        self.read_library_content(&mut library, &mut carried);
        library::restore(&mut library, carried);
        library.sheets.sort_by_key(|sheet| sheet.for_coverage);
        library.extras = self.extras_since(mark);
        self.builder.header_mut().libraries.push(library);
    }

    /// Reads the children of the library, or of one of the lists in it.
    fn read_library_content(&mut self, library: &mut Library, carried: &mut Carried) {
        while self.xml.child() {
            match self.xml.name() {
                "Name" => library.name = self.xml.text(),
                // An element of a foreign namespace.
                name if name.starts_with('{') => self.keep(),
                name if name.ends_with("Lib") => self.read_library_content(library, carried),
                name if is_style_sheet(name) => self.read_style_sheets(&mut library.sheets, &mut Vec::new()),
                name if name.ends_with("Symbolizer") => self.read_library_symbolizer(library, carried),
                name if name.ends_with("Material") => library.materials.push(self.read_material()),
                name if name.ends_with("Texture") => {
                    if let Some(texture) = self.read_material().base_texture {
                        library.textures.push(texture);
                    }
                }
                _ => self.keep(),
            }
        }
    }

    /// A generated library has one symbolizer that only carries the values of another version.
    fn read_library_symbolizer(&mut self, library: &mut Library, carried: &mut Carried) {
        let at = self.xml.at();
        let element = self.read_style_tree();
        if let Some(found) = library::carried_by(&element) {
            *carried = found;
            return;
        }
        let mut symbolizer = self.translate_at(at, |findings| symbolizer::read(element, findings));
        self.resolve_symbolizer_images(&mut symbolizer, at);
        library.symbolizers.push(symbolizer);
    }

    /// Reads a material, or a texture as the base texture of one.
    fn read_material(&mut self) -> Material {
        let at = self.xml.at();
        let element = self.read_style_tree();
        let mut material =
            self.translate_at(at, |findings| material::read(element, findings)).unwrap_or_default();
        self.resolve_material_images(&mut material, at);
        material
    }
}
