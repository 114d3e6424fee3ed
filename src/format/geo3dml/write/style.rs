//! A layer's styles, and style libraries.

use super::object::{start_object, write_link};
use super::{Document, Nesting, Profile, sdk};
use crate::format::geo3dml::translate::{content, library, symbolizer};
use crate::format::output::Output;
use crate::model::project::Version;
use crate::model::style::{Library, Style, StyleSheet};

impl Document<'_> {
    pub(super) fn write_style(&self, style: &Style, out: &mut Output) {
        if let Some(href) = &style.lost {
            write_link("Style", href, out);
            return;
        }
        out.raw("<Style>");
        start_object("Geo3DStyle", &style.object, &[], out);
        match self.version {
            Version::V1 => self.write_sheet(&style.sheet, out),
            Version::V2024 => {
                let property = if style.sheet.for_coverage { "CoverageStyle" } else { "FeatureStyle" };
                out.open(property);
                self.write_sheet(&style.sheet, out);
                out.close(property);
            }
        }
        self.end_named_object("Geo3DStyle", &style.object, out);
        out.raw("</Style>");
    }

    fn write_sheet(&self, sheet: &StyleSheet, out: &mut Output) {
        let name = if sheet.for_coverage { "se:CoverageStyle" } else { "se:FeatureTypeStyle" };
        // The header is in the schema's order, with foreign elements last. The rules go before those.
        let standard_count =
            sheet.header.partition_point(|part| content::is_allowed("se:FeatureTypeStyle", &part.name));
        let (standard, foreign) = sheet.header.split_at(standard_count);

        out.raw("<").raw(name).uploaded_attributes(&sheet.attributes).raw(">");
        out.elements(standard).raw("\n");
        for rule in &sheet.rules {
            let element = symbolizer::write_rule(rule, self.version);
            // The SDK does not look into a coverage style.
            if self.profile == Profile::Sdk && !sheet.for_coverage {
                sdk::write_rule(&element, out);
            } else {
                out.element(&element);
            }
            out.raw("\n");
        }
        // The schema wants a rule or a link to one, and allows a link that names nothing.
        let has_link = sheet.header.iter().any(|part| part.local() == "OnlineResource");
        if sheet.rules.is_empty() && !has_link {
            out.raw("<se:OnlineResource/>");
        }
        out.elements(foreign).close(name);
    }

    /// A library is always the root of its file.
    pub(super) fn write_library(&self, library: &Library, out: &mut Output) {
        self.begin_start_tag("Geo3DStyleLib", Nesting::Root, out);
        out.raw(">\n").leaf("Name", &library.name).raw("\n");

        out.raw("<FeatureTypeStyleLib>");
        for sheet in library.sheets.iter().filter(|sheet| !sheet.for_coverage) {
            self.write_sheet(sheet, out);
        }
        out.raw("</FeatureTypeStyleLib>\n");

        out.raw("<CoverageStyleLib>");
        for sheet in library.sheets.iter().filter(|sheet| sheet.for_coverage) {
            self.write_sheet(sheet, out);
        }
        out.raw("</CoverageStyleLib>\n");

        for list in library::write(library, self.version) {
            out.element(&list).raw("\n");
        }
        out.elements(&library.extras).raw("</Geo3DStyleLib>");
    }
}
