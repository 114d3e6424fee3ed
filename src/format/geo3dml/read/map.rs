//! `Geo3DMap` and its layers.

use super::Reader;
use super::model::DEFAULT_MODEL_KIND;
use super::style::LayerStyles;
use crate::format::geo3dml::translate::carry::{Carried, keys};
use crate::format::input::StyleOrigin;
use crate::model::position::{MapIndex, ModelIndex};
use crate::model::project::{Layer, Map, Model};

/// The map that is being read.
struct OpenMap {
    index: MapIndex,
    /// The model for the classes that its layers write out and do not refer to, once there is such a class.
    own_model: Option<ModelIndex>,
}

impl Reader<'_> {
    pub(super) fn read_map(&mut self) {
        let at = self.xml.at();
        let mark = self.extras.len();
        let mut map = OpenMap { index: self.builder.start_map(), own_model: None };
        let id = self.non_empty_attribute("ID");
        let mut name = None;
        let mut description = None;
        while self.xml.child() {
            match self.xml.name() {
                "Name" if name.is_none() => name = Some(self.xml.text()),
                "Description" if description.is_none() => description = Some(self.xml.text()),
                "Layers" => {
                    self.members(&[], &["Layer", "Geo3DLayer"], &mut |reader| reader.read_layer(&mut map));
                }
                _ => self.keep(),
            }
            self.xml.findings.about("", "");
        }
        if name.is_none() {
            self.report_missing(at, "map", "Name");
        }
        let name = name.unwrap_or_default();
        let mut description = description.unwrap_or_default();
        let carried_id = Carried::detach(&mut description).take(keys::ID);
        let id = id.or(carried_id).unwrap_or_else(|| name.clone());
        if let Some(index) = map.own_model {
            let kind = DEFAULT_MODEL_KIND.into();
            let model = Model { id: name.clone(), name: name.clone(), kind, ..Model::default() };
            self.builder.finish_model(index, model);
        }
        let extras = self.extras_since(mark);
        self.builder.finish_map(map.index, Map { id, name, description, extras });
    }

    /// Reads a layer, or a `Layer` property that holds one or refers to one.
    fn read_layer(&mut self, map: &mut OpenMap) {
        self.note_element();
        let at = self.xml.at();
        let mark = self.extras.len();
        let href = self.owned_attribute("href");
        let mut layer = Layer { object: self.object(), map: map.index, ..Layer::default() };
        self.xml.findings.about(&layer.object.id, "");
        let mut styles = LayerStyles::default();
        let mut is_wrapper = false;
        while self.xml.child() {
            match self.xml.name() {
                "Geo3DLayer" => {
                    is_wrapper = true;
                    self.read_layer(map);
                }
                "FeatureClass" => self.read_layer_class(&mut layer, map),
                "Styles" => self.members(&[], &["Style", "Geo3DStyle"], &mut |reader| {
                    reader.read_style(&mut styles, StyleOrigin::Original);
                }),
                _ => self.object_child(&mut layer.object),
            }
        }
        if is_wrapper {
            return;
        }
        if let Some(href) = href {
            if self.follow_reference(&href, at) {
                self.read_layer(map);
            }
            return;
        }
        layer.object.extras = self.extras_since(mark);
        layer.styles = styles.styles;
        let index = self.builder.add_layer(layer, at, &mut self.xml.findings);
        self.rule_links.add_layer(index, styles.rule_locations);
    }

    /// Reads a layer's `FeatureClass`, which refers to a class or writes it out.
    fn read_layer_class(&mut self, layer: &mut Layer, map: &mut OpenMap) {
        layer.lost_class = self.owned_attribute("href");
        while self.xml.child() {
            if self.xml.name() != "GeoFeatureClass" {
                self.keep();
                continue;
            }
            let model = *map.own_model.get_or_insert_with(|| self.builder.start_model(self.xml.at().file));
            layer.class = Some(self.read_class(model));
            layer.lost_class = None;
        }
    }
}
