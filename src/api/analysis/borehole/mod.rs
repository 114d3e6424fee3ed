//! The route that says what lies under a point.

mod drawing;
mod json;

use std::io;
use std::sync::Arc;

use super::candidates::find_candidates;
use super::compute::drill_all;
use super::params::{AnalysisParams, to_native};
use crate::api::access::CurrentProject;
use crate::api::parameters::{FromQuery, Parameter, Parameters, QueryReader, REVISION, parse, schema};
use crate::api::problem::Result;
use crate::api::stream::{sandboxed, stream};
use crate::format::OutputFormat;
use crate::geometry::Bounds;
use json::Borehole;

#[derive(Clone, Copy)]
enum BoreholeFormat {
    Json,
    Svg,
}

impl From<BoreholeFormat> for OutputFormat {
    fn from(format: BoreholeFormat) -> Self {
        match format {
            BoreholeFormat::Json => Self::Json,
            BoreholeFormat::Svg => Self::Svg,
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

pub struct BoreholeParams {
    format: BoreholeFormat,
    point: [f64; 2],
    analysis: AnalysisParams,
}

impl FromQuery for BoreholeParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self {
            format: query.format(&[BoreholeFormat::Json, BoreholeFormat::Svg]),
            point: [query.required(&X), query.required(&Y)],
            analysis: AnalysisParams::read(query),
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
    )))
)]
pub async fn borehole(project: CurrentProject, params: Parameters<BoreholeParams>) -> Result {
    let crs = params.analysis.input_crs(&project, &[params.point])?;
    let native_point = to_native(params.point, &crs, &X)?;
    let hole = Bounds::of_vertical_line(native_point);
    let candidates = find_candidates(&project, &params.analysis, hole, |_| true).await?;

    let media_type = OutputFormat::from(params.format).media_type();
    let context = Arc::clone(&project);
    let response = stream(&project.app, media_type, move |sink| -> Result<()> {
        let logs = drill_all(&context, &candidates, native_point)?;
        match params.format {
            BoreholeFormat::Json => {
                let borehole = Borehole::new(&context, native_point, logs);
                serde_json::to_writer(sink, &borehole).map_err(io::Error::from)?;
            }
            BoreholeFormat::Svg => sink.write_all(&drawing::draw(&context, params.point, &logs))?,
        }
        Ok(())
    });
    Ok(sandboxed(response.await?))
}
