//! A feature or a collection of features as a GeoJSON or JSON-FG document.

use std::io;

use super::serializer::{Container, FeatureOutput, FeatureSerializer, OutputFeature};
use crate::format::OutputCrs;
use crate::format::geojson::{GeoJsonProfile, GeoJsonWriter, JSON_FG_CLASSES};
use crate::format::output::Output;
use crate::geometry::crs::{Crs, Placement, Transform};

pub struct JsonSerializer<'a> {
    output: &'a FeatureOutput<'a>,
    writer: GeoJsonWriter<'a>,
    is_first: bool,
}

impl<'a> JsonSerializer<'a> {
    pub fn geojson(output: &'a FeatureOutput<'a>) -> Self {
        let options = output.options;
        let writer = GeoJsonWriter {
            class: output.class,
            selection: &options.selection,
            detail: options.detail,
            crs: output.crs(),
            profile: GeoJsonProfile::Plain,
            // Longitudes and latitudes do not add up with heights.
            has_measures: !output.placement.is_some_and(Placement::is_geographic),
        };
        Self { output, writer, is_first: true }
    }

    /// `to_crs84` is None if the project is not on the Earth.
    pub fn json_fg(output: &'a FeatureOutput<'a>, to_crs84: Option<&'a Transform>) -> Self {
        let wgs84 = to_crs84.map(|transform| OutputCrs { transform: Some(transform), clip: output.clip });
        let place_is_wgs84 = matches!(output.options.crs, Crs::Crs84 | Crs::Crs84h);
        let mut serializer = Self::geojson(output);
        serializer.writer.profile = GeoJsonProfile::JsonFg { wgs84, place_is_wgs84 };
        serializer
    }
}

impl FeatureSerializer for JsonSerializer<'_> {
    type Error = io::Error;

    fn start(&mut self, out: &mut Output) {
        let output = self.output;
        out.raw("{");
        if let Container::Collection { returned, matched } = output.container {
            out.raw("\"type\":\"FeatureCollection\",");
            out.raw("\"numberReturned\":").integer(returned).raw(",");
            if let Some(matched) = matched {
                out.raw("\"numberMatched\":").integer(matched).raw(",");
            }
        }
        if let GeoJsonProfile::JsonFg { .. } = self.writer.profile {
            out.raw("\"conformsTo\":").json(&JSON_FG_CLASSES).raw(",");
            out.raw("\"featureType\":").json(&output.class.object.id).raw(",");
            out.raw("\"coordRefSys\":").json(&output.options.crs.uri()).raw(",");
        }
        out.raw("\"links\":").json(output.links).raw(",");
        if let Container::Collection { .. } = output.container {
            out.raw("\"features\":[");
        }
    }

    fn feature(&mut self, feature: &OutputFeature, out: &mut Output) -> io::Result<()> {
        let record = &feature.record;
        let appearance = self.output.appearance(feature);
        match self.output.container {
            Container::Feature => self.writer.members(record, appearance.as_deref(), out),
            Container::Collection { .. } => {
                out.raw(if self.is_first { "\n{" } else { ",\n{" });
                self.writer.members(record, appearance.as_deref(), out);
                out.raw("}");
            }
        }
        self.is_first = false;
        Ok(())
    }

    fn finish(self, out: &mut Output) -> io::Result<()> {
        if let Container::Collection { .. } = self.output.container {
            out.raw("]");
        }
        out.raw("}\n");
        Ok(())
    }
}
