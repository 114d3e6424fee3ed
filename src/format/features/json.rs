//! A feature or a collection of features as a GeoJSON or JSON-FG document.

use std::io;

use super::serializer::{Container, FeatureOutput, FeatureSerializer, OutputFeature};
use crate::format::OutputCrs;
use crate::format::geojson::{Axes, GeoJsonProfile, GeoJsonWriter, GeometryDetail, JSON_FG_CLASSES};
use crate::format::output::Output;
use crate::geometry::crs::{Crs, Placement, Transform};

const ENGINEERING_2D_URI: &str = "http://www.opengis.net/def/crs/OGC/0/Engineering2D";
// Heights above mean sea level, which stand for a vertical system that a project does not name.
const SEA_LEVEL_METRES: u16 = 5714;
const SEA_LEVEL_FEET: u16 = 8050;
const SEA_LEVEL_SURVEY_FEET: u16 = 8052;
const METRES_PER_FOOT: f64 = 0.3048;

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
        let wgs84 = to_crs84.map(|transform| OutputCrs { transform: Some(transform), ..output.crs() });
        let place_is_wgs84 = matches!(output.options.crs, Crs::Crs84 | Crs::Crs84h);
        let mut serializer = Self::geojson(output);
        serializer.writer.profile =
            GeoJsonProfile::JsonFg { wgs84, place_is_wgs84, place_axes: place_axes(output) };
        serializer
    }
}

/// A collection has one `coordRefSys`, so all its places have as many coordinates.
fn place_axes(output: &FeatureOutput) -> Axes {
    let bounds = output.class.bounds();
    let has_heights = bounds.min[2] != 0.0 || bounds.max[2] != 0.0;
    let is_in_plan = matches!(output.options.detail, GeometryDetail::Footprint | GeometryDetail::Bbox);
    if has_heights && !is_in_plan { Axes::Xyz } else { Axes::Xy }
}

/// A URI, or those of a horizontal and a vertical system.
fn coord_ref_sys(output: &FeatureOutput, axes: Axes) -> serde_json::Value {
    match (output.options.crs, axes) {
        (Crs::Native, Axes::Xy) => ENGINEERING_2D_URI.into(),
        (Crs::Crs84 | Crs::Crs84h, Axes::Xy) => Crs::Crs84.uri().into(),
        (Crs::Crs84 | Crs::Crs84h, Axes::Xyz) => Crs::Crs84h.uri().into(),
        (horizontal @ Crs::Epsg(_), Axes::Xyz) => {
            let vertical = output.placement.map_or(SEA_LEVEL_METRES, vertical_code);
            vec![horizontal.uri(), Crs::Epsg(vertical).uri()].into()
        }
        (crs, _) => crs.uri().into(),
    }
}

fn vertical_code(placement: &Placement) -> u16 {
    let unit = placement.vertical_unit();
    match placement.vertical {
        Some(code) => code,
        None if unit == METRES_PER_FOOT => SEA_LEVEL_FEET,
        None if (unit - METRES_PER_FOOT).abs() < 1e-5 => SEA_LEVEL_SURVEY_FEET,
        None => SEA_LEVEL_METRES,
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
        if let GeoJsonProfile::JsonFg { place_axes, .. } = self.writer.profile {
            out.raw("\"conformsTo\":").json(&JSON_FG_CLASSES).raw(",");
            out.raw("\"featureType\":").json(&output.class.object.id).raw(",");
            out.raw("\"coordRefSys\":").json(&coord_ref_sys(output, place_axes)).raw(",");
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
