//! The route that says what lies under a point.

mod drawing;
mod json;

use std::io;
use std::sync::Arc;

use super::candidates::find_candidates;
use super::compute::drill_all;
use super::drawing::{DrawingFormat, DrawingParams, guarded};
use super::params::{AnalysisParams, to_native};
use crate::api::access::CurrentProject;
use crate::api::parameters::{FromQuery, Parameter, Parameters, QueryReader, REVISION, parse, schema};
use crate::api::problem::Result;
use crate::api::stream::stream;
use crate::format::OutputFormat;
use crate::geometry::Bounds;
use json::Borehole;
pub(super) use json::FeatureHit;

#[derive(Clone, Copy)]
enum BoreholeFormat {
    Json,
    Drawing(DrawingFormat),
}

impl From<BoreholeFormat> for OutputFormat {
    fn from(format: BoreholeFormat) -> Self {
        match format {
            BoreholeFormat::Json => Self::Json,
            BoreholeFormat::Drawing(format) => format.into(),
        }
    }
}

const X: Parameter<f64> = Parameter {
    name: "x",
    description: "A coordinate of the point",
    schema: schema::number,
    parse: parse::number,
};

const Y: Parameter<f64> = Parameter { name: "y", ..X };

const Z: Parameter<f64> = Parameter { name: "z", description: "Sample volumes only at this height", ..X };

pub struct BoreholeParams {
    z: Option<f64>,
    format: BoreholeFormat,
    point: [f64; 2],
    analysis: AnalysisParams,
    drawing: DrawingParams,
}

impl FromQuery for BoreholeParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self {
            format: query.format(&[
                BoreholeFormat::Json,
                BoreholeFormat::Drawing(DrawingFormat::Svg),
                BoreholeFormat::Drawing(DrawingFormat::Pdf),
            ]),
            point: [query.required(&X), query.required(&Y)],
            z: query.optional(&Z),
            analysis: AnalysisParams::read(query),
            drawing: DrawingParams::read(query),
        }
    }
}

/// A virtual borehole
///
/// The intervals inside solids, the contacts with open surfaces, and property values down the hole.
#[utoipa::path(
    get,
    path = "/projects/{project}/borehole",
    operation_id = "drill_borehole",
    tag = "Analysis",
    params(Parameters<BoreholeParams>),
    responses((status = 200, description = "The log; empty outside the model", content(
        (Borehole = "application/json"),
        ("image/svg+xml"),
        ("application/pdf"),
    )))
)]
pub async fn borehole(project: CurrentProject, params: Parameters<BoreholeParams>) -> Result {
    let crs = params.analysis.input_crs(&project, &[params.point])?;
    let native_point = to_native(params.point, &crs, &X)?;
    let hole = Bounds::of_vertical_line(native_point);
    let candidates = find_candidates(&project, &params.analysis, hole, |_| true).await?;

    let format = OutputFormat::from(params.format);
    let context = Arc::clone(&project);
    let response = stream(&project.app, format.media_type(), move |sink| -> Result<()> {
        let logs = drill_all(&context, &candidates, native_point, params.z)?;
        match params.format {
            BoreholeFormat::Json => {
                let borehole = Borehole::new(&context, native_point, logs);
                serde_json::to_writer(sink, &borehole).map_err(io::Error::from)?;
            }
            BoreholeFormat::Drawing(format) => {
                let drawing = drawing::draw(&context, params.drawing, params.point, native_point, &logs);
                params.drawing.write(&context, &drawing, format, sink)?;
            }
        }
        Ok(())
    });
    Ok(guarded(response.await?, format))
}
