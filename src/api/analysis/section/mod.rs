//! The route that says what a cut looks like.

mod drawing;
mod geojson;
mod schemas;

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde_json::json;

use super::candidates::find_candidates;
use super::compute::cut_all;
use super::params::{AnalysisParams, INPUT_CRS, to_native};
use crate::analysis::section::Panel;
use crate::api::access::{CurrentProject, ProjectContext};
use crate::api::parameters::{FromQuery, Parameter, Parameters, QueryReader, REVISION, parse, schema};
use crate::api::problem::Result;
use crate::api::select::{ResolvedCrs, with_content_crs};
use crate::api::stream::{sandboxed, stream};
use crate::format::OutputFormat;
use crate::format::output::Output;
use crate::geometry::Bounds;
use crate::geometry::crs::Crs;

const MAX_LINE_POINTS: usize = 1000;
const EXAGGERATIONS: RangeInclusive<f64> = 0.01..=1000.0;

#[derive(Clone, Copy)]
enum SectionFormat {
    GeoJson,
    Svg,
}

impl From<SectionFormat> for OutputFormat {
    fn from(format: SectionFormat) -> Self {
        match format {
            SectionFormat::GeoJson => Self::GeoJson,
            SectionFormat::Svg => Self::Svg,
        }
    }
}

const LINE: Parameter<Vec<f64>> = Parameter {
    name: "line",
    description: "The points of the line: x1,y1,x2,y2 and so on",
    schema: || schema::numbers(4),
    parse: parse::numbers,
};

const Z: Parameter<f64> = Parameter {
    name: "z",
    description: "The height of a level cut",
    schema: schema::number,
    parse: parse::number,
};

const EXAGGERATION: Parameter<f64> = Parameter {
    name: "exaggeration",
    description: "For SVG: how much heights are stretched",
    schema: || json!({ "type": "number", "minimum": 0.01, "maximum": 1000 }),
    parse: |text| {
        let factor = parse::number(text)?;
        if !EXAGGERATIONS.contains(&factor) {
            return Err("it must lie between 0.01 and 1000".into());
        }
        Ok(factor)
    },
};

pub struct SectionParams {
    format: SectionFormat,
    line: Option<Vec<f64>>,
    z: Option<f64>,
    exaggeration: f64,
    analysis: AnalysisParams,
}

impl FromQuery for SectionParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self {
            format: query.format(&[SectionFormat::GeoJson, SectionFormat::Svg]),
            line: query.optional(&LINE),
            z: query.optional(&Z),
            exaggeration: query.optional(&EXAGGERATION).unwrap_or(1.0),
            analysis: AnalysisParams::read(query),
        }
    }
}

/// Where a request cuts the model.
struct SectionPlan {
    /// In the stored coordinates.
    panels: Vec<Panel>,
    /// The system of the request and of the answer.
    crs: ResolvedCrs,
    caption: String,
}

impl SectionPlan {
    fn new(project: &ProjectContext, params: &SectionParams) -> Result<Self> {
        match (&params.line, params.z) {
            (Some(numbers), None) => Self::along_line(project, numbers, params),
            (None, Some(z)) => Ok(Self {
                panels: vec![Panel::level(z)],
                crs: ResolvedCrs::named_or_default(project, params.analysis.crs, &INPUT_CRS)?,
                caption: format!("Level cut at elevation {z}"),
            }),
            _ => Err(LINE.error("give either `line` or `z`")),
        }
    }

    fn along_line(project: &ProjectContext, numbers: &[f64], params: &SectionParams) -> Result<Self> {
        let (points, rest) = numbers.as_chunks::<2>();
        if !rest.is_empty() || !(2..=MAX_LINE_POINTS).contains(&points.len()) {
            return Err(LINE.error(format!("it takes x and y for each of 2 to {MAX_LINE_POINTS} points")));
        }
        let crs = params.analysis.input_crs(project, points)?;
        let mut line = Vec::new();
        for &point in points {
            line.push(to_native(point, &crs, &LINE)?);
        }
        let panels = Panel::along(&line, |from, to| project.placement()?.metres_between(from, to));
        if panels.is_empty() {
            return Err(LINE.error("it has no length"));
        }
        let [x1, y1] = points[0];
        let [x2, y2] = points[points.len() - 1];
        let exaggeration = params.exaggeration;
        let caption = format!("Section from {x1}, {y1} to {x2}, {y2}. Vertical exaggeration {exaggeration}×");
        Ok(Self { panels, crs, caption })
    }

    fn bounds(&self) -> Bounds {
        self.panels.iter().fold(Bounds::EMPTY, |bounds, panel| bounds.union(&panel.bounds()))
    }

    fn intersects(&self, envelope: &Bounds) -> bool {
        self.panels.iter().any(|panel| panel.intersects(envelope))
    }

    /// The distance along the line of each of its points. Empty for a level cut.
    fn stations(&self) -> Vec<f64> {
        let mut stations = Vec::new();
        for [start, end] in self.panels.iter().filter_map(|panel| panel.span) {
            if stations.is_empty() {
                stations.push(start);
            }
            stations.push(end);
        }
        stations
    }
}

/// A section along a line, or a level cut
///
/// Surfaces give lines and bodies give polygons. Each feature's `geometry` is in space, with a part for each
/// leg of the line. Its `profile` is the cut as distance along the line and height, joined at the bends.
#[utoipa::path(
    get,
    path = "/projects/{project}/section",
    operation_id = "cut_section",
    tag = "Analysis",
    params(Parameters<SectionParams>),
    responses((status = 200, description = "The cut; empty outside the model", content(
        (schemas::Section = "application/geo+json"),
        ("image/svg+xml"),
    )))
)]
pub async fn section(project: CurrentProject, params: Parameters<SectionParams>) -> Result {
    let plan = SectionPlan::new(&project, &params)?;
    let is_in_the_way = |envelope: &Bounds| plan.intersects(envelope);
    let candidates = find_candidates(&project, &params.analysis, plan.bounds(), is_in_the_way).await?;

    let crs = match params.format {
        SectionFormat::GeoJson => plan.crs.crs,
        // A drawing's scales have the stored numbers.
        SectionFormat::Svg => Crs::Native,
    };
    let media_type = OutputFormat::from(params.format).media_type();
    let context = Arc::clone(&project);
    let response = stream(&project.app, media_type, move |sink| -> Result<()> {
        let cuts = cut_all(&context, &candidates, &plan.panels)?;
        match params.format {
            SectionFormat::GeoJson => geojson::write(&context, &plan, &cuts, &mut Output::to(sink))?,
            SectionFormat::Svg => {
                sink.write_all(&drawing::draw(&context, &plan, params.exaggeration, &cuts))?
            }
        }
        Ok(())
    });
    Ok(sandboxed(with_content_crs(response.await?, crs)))
}
