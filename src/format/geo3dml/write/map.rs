//! Maps, layers, styles and style libraries.

use super::{Document, Part};
use crate::format::geo3dml::translate::carry::Carried;
use crate::format::geo3dml::translate::{content, library, symbolizer};
use crate::format::output::Output;
use crate::model::project::{Layer, Version};
use crate::model::style::{Library, Sheet, Style};

impl Document<'_> {
    pub(super) fn map(&self, position: u32, is_root: bool, out: &mut Output) {
        let (map, mut carried) = (&self.project.maps[position as usize], Carried::default());
        carried.unless_read("id", &map.id, &map.name);
        self.start("Geo3DMap", is_root, out);
        out.raw(">\n")
            .leaf("Name", &map.name)
            .leaf("Description", &carried.attach(&map.description, self.version))
            .raw("\n<Layers>\n");
        let first = self.project.layers.partition_point(|layer| layer.map < position);
        let layers = self.project.layers[first..].iter().take_while(|layer| layer.map == position);
        layers
            .filter(|layer| layer.class.is_none_or(|class| self.classes[class as usize]))
            .for_each(|layer| self.layer(layer, out));
        out.raw("</Layers>\n").elements(&map.extras).raw("</Geo3DMap>");
    }

    fn layer(&self, layer: &Layer, out: &mut Output) {
        let (before, name, after) = if self.version == Version::V1 {
            ("", "Layer", "\n")
        } else {
            ("<Layer>", "Geo3DLayer", "</Layer>\n")
        };
        out.raw(before).start_object(name, &layer.object, &[]);
        let class = layer.class.map(|class| &self.project.classes[class as usize]);
        let href = class.map(|class| {
            self.reference(&class.object.document_id(), class.model, Part::Map(layer.map as usize))
        });
        if let Some(href) = href.as_ref().or(layer.lost_class.as_ref()) {
            out.raw("<FeatureClass").attribute("xlink:href", href).raw("/>");
        }
        if !layer.styles.is_empty() {
            out.raw("\n<Styles>");
            layer.styles.iter().for_each(|style| self.style(style, out));
            out.raw("</Styles>");
        }
        out.end_object(name, &layer.object).raw(after);
    }

    fn style(&self, style: &Style, out: &mut Output) {
        if let Some(href) = &style.lost {
            out.raw("<Style").attribute("xlink:href", href).raw("/>");
            return;
        }
        out.raw("<Style>").start_object("Geo3DStyle", &style.object, &[]);
        let wrapper = (self.version == Version::V2024).then_some(if style.sheet.for_coverage {
            "CoverageStyle"
        } else {
            "FeatureStyle"
        });
        wrapper.iter().for_each(|name| _ = out.open(name));
        self.sheet(&style.sheet, out);
        wrapper.iter().for_each(|name| _ = out.close(name));
        out.end_object("Geo3DStyle", &style.object).raw("</Style>");
    }

    fn sheet(&self, sheet: &Sheet, out: &mut Output) {
        let name = if sheet.for_coverage { "se:CoverageStyle" } else { "se:FeatureTypeStyle" };
        let known =
            sheet.header.partition_point(|part| content::place("se:FeatureTypeStyle", &part.name).is_some());
        out.raw("<")
            .raw(name)
            .attributes(&sheet.attributes, Vec::new())
            .raw(">")
            .elements(&sheet.header[..known])
            .raw("\n");
        for rule in &sheet.rules {
            out.element(&symbolizer::write_rule(rule, self.version)).raw("\n");
        }
        // The schema wants a rule or a link to one, and allows a link that names nothing.
        if sheet.rules.is_empty() && sheet.header.iter().all(|part| part.local() != "OnlineResource") {
            out.raw("<se:OnlineResource/>");
        }
        out.elements(&sheet.header[known..]).close(name);
    }

    pub(super) fn library(&self, library: &Library, out: &mut Output) {
        self.root("Geo3DStyleLib", out);
        out.raw(">\n").leaf("Name", &library.name).raw("\n");
        for (name, for_coverage) in [("FeatureTypeStyleLib", false), ("CoverageStyleLib", true)] {
            out.open(name);
            library
                .sheets
                .iter()
                .filter(|sheet| sheet.for_coverage == for_coverage)
                .for_each(|sheet| self.sheet(sheet, out));
            out.close(name).raw("\n");
        }
        library::write(library, self.version).for_each(|list| _ = out.element(&list).raw("\n"));
        out.elements(&library.extras).raw("</Geo3DStyleLib>");
    }
}
