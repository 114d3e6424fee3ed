//! A map and its layers.

use super::object::{start_object, write_link};
use super::{Document, DocumentPart, Nesting};
use crate::format::geo3dml::translate::carry::{Carried, keys};
use crate::format::output::Output;
use crate::model::position::MapIndex;
use crate::model::project::{Layer, Version};

impl Document<'_> {
    pub(super) fn write_map(&self, index: MapIndex, nesting: Nesting, out: &mut Output) {
        let map = &self.project.maps[index.index()];
        // No version gives a map an id, so a reader uses the name.
        let mut carried = Carried::default();
        carried.unless_read(keys::ID, &map.id, &map.name);
        let description = carried.attach(&map.description, self.version);

        self.begin_start_tag("Geo3DMap", nesting, out);
        out.raw(">\n").leaf("Name", &map.name).leaf("Description", &description);
        out.raw("\n<Layers>\n");
        // Layers are sorted by their map.
        let first = self.project.layers.partition_point(|layer| layer.map < index);
        let end = self.project.layers.partition_point(|layer| layer.map <= index);
        for layer in &self.project.layers[first..end] {
            if layer.class.is_none_or(|class| self.includes_class(class)) {
                self.write_layer(layer, out);
            }
        }
        out.raw("</Layers>\n").elements(&map.extras).raw("</Geo3DMap>");
    }

    fn write_layer(&self, layer: &Layer, out: &mut Output) {
        match self.version {
            Version::V1 => self.write_layer_object("Layer", layer, out),
            Version::V2024 => {
                out.raw("<Layer>");
                self.write_layer_object("Geo3DLayer", layer, out);
                out.raw("</Layer>");
            }
        }
        out.raw("\n");
    }

    fn write_layer_object(&self, name: &str, layer: &Layer, out: &mut Output) {
        start_object(name, &layer.object, &[], out);
        if let Some(index) = layer.class {
            let class = &self.project.classes[index.index()];
            let href = self.reference(&class.object.document_id(), class.model, DocumentPart::Map(layer.map));
            write_link("FeatureClass", &href, out);
        } else if let Some(href) = &layer.lost_class {
            write_link("FeatureClass", href, out);
        }
        if !layer.styles.is_empty() {
            out.raw("\n<Styles>");
            for style in &layer.styles {
                self.write_style(style, out);
            }
            out.raw("</Styles>");
        }
        self.end_named_object(name, &layer.object, out);
    }
}
