//! The route that says what a cut looks like.

mod drawing;
mod geojson;
mod holes;
mod schemas;
mod values;

use std::ops::RangeInclusive;
use std::sync::Arc;

use serde_json::json;

use super::candidates::find_candidates;
use super::compute::cut_all;
use super::drawing::{DrawingFormat, DrawingParams, guarded};
use super::params::{AnalysisParams, INPUT_CRS, to_native};
use crate::analysis::section::Panel;
use crate::api::access::{CurrentProject, ProjectContext};
use crate::api::parameters::{FromQuery, Parameter, Parameters, QueryReader, REVISION, parse, schema};
use crate::api::problem::Result;
use crate::api::select::{ResolvedCrs, with_content_crs};
use crate::api::stream::stream;
use crate::format::OutputFormat;
use crate::format::output::Output;
use crate::format::svg::section::Exaggeration;
use crate::geometry::Bounds;
use crate::geometry::crs::Crs;
use holes::{BUFFER, holes_within};
use values::{ValuePainter, ValueParams};

const MAX_LINE_POINTS: usize = 1000;
const EXAGGERATIONS: RangeInclusive<f64> = 0.01..=1000.0;

#[derive(Clone, Copy)]
enum SectionFormat {
    GeoJson,
    Drawing(DrawingFormat),
}

impl From<SectionFormat> for OutputFormat {
    fn from(format: SectionFormat) -> Self {
        match format {
            SectionFormat::GeoJson => Self::GeoJson,
            SectionFormat::Drawing(format) => format.into(),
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

const EXAGGERATION: Parameter<Exaggeration> = Parameter {
    name: "exaggeration",
    description: "For a drawing: how much heights are stretched. `auto` stretches a flat cut",
    schema: || {
        let factor = json!({ "type": "number", "minimum": 0.01, "maximum": 1000 });
        json!({ "anyOf": [factor, { "type": "string", "enum": ["auto"] }] })
    },
    parse: |text| {
        if text == "auto" {
            return Ok(Exaggeration::Automatic);
        }
        let factor = parse::number(text)?;
        if !EXAGGERATIONS.contains(&factor) {
            return Err("it must lie between 0.01 and 1000".into());
        }
        Ok(Exaggeration::Factor(factor))
    },
};

pub struct SectionParams {
    format: SectionFormat,
    line: Option<Vec<f64>>,
    z: Option<f64>,
    exaggeration: Exaggeration,
    buffer: Option<f64>,
    coloring: ValueParams,
    analysis: AnalysisParams,
    drawing: DrawingParams,
}

impl FromQuery for SectionParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        let [svg, pdf] = [DrawingFormat::Svg, DrawingFormat::Pdf].map(SectionFormat::Drawing);
        Self {
            format: query.format(&[SectionFormat::GeoJson, svg, pdf]),
            line: query.optional(&LINE),
            z: query.optional(&Z),
            exaggeration: query.optional(&EXAGGERATION).unwrap_or(Exaggeration::Factor(1.0)),
            analysis: AnalysisParams::read(query),
            buffer: query.optional(&BUFFER),
            coloring: ValueParams::read(query),
            drawing: DrawingParams::read(query),
        }
    }
}

/// Where a request cuts the model.
struct SectionPlan {
    /// In the stored coordinates.
    panels: Vec<Panel>,
    /// The system of the request and of the answer.
    crs: ResolvedCrs,
}

impl SectionPlan {
    fn new(project: &ProjectContext, params: &SectionParams) -> Result<Self> {
        match (&params.line, params.z) {
            (Some(numbers), None) => Self::along_line(project, numbers, params),
            (None, Some(_)) if params.buffer.is_some() => Err(BUFFER.error("it needs a `line`")),
            (None, Some(z)) => Ok(Self {
                panels: vec![Panel::level(z)],
                crs: ResolvedCrs::named_or_default(project, params.analysis.crs, &INPUT_CRS)?,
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
        Ok(Self { panels, crs })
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
        ("application/pdf"),
    )))
)]
pub async fn section(project: CurrentProject, params: Parameters<SectionParams>) -> Result {
    let plan = SectionPlan::new(&project, &params)?;
    let is_in_the_way = |envelope: &Bounds| plan.intersects(envelope);
    let candidates = find_candidates(&project, &params.analysis, plan.bounds(), is_in_the_way).await?;

    let is_drawing = matches!(params.format, SectionFormat::Drawing(_));
    let painter = ValuePainter::new(&project, &params.coloring, &candidates, is_drawing).await?;
    let holes = match params.buffer {
        Some(metres) => Some(holes_within(&project, &params.analysis, &plan.panels, metres).await?),
        None => None,
    };

    // A drawing's scales have the stored numbers.
    let crs = if is_drawing { Crs::Native } else { plan.crs.crs };
    let format = OutputFormat::from(params.format);
    let context = Arc::clone(&project);
    let response = stream(&project.app, format.media_type(), move |sink| -> Result<()> {
        let cuts = cut_all(&context, &candidates, &plan.panels)?;
        let cuts: Vec<_> = cuts.iter().zip(painter.paint(&context, &cuts)?).collect();
        match params.format {
            SectionFormat::GeoJson => {
                geojson::write(&context, &plan, &cuts, holes.as_deref(), &mut Output::to(sink))?
            }
            SectionFormat::Drawing(format) => {
                let drawing = drawing::draw(&context, &params, &plan, cuts, holes.unwrap_or_default())?;
                params.drawing.write(&context, &drawing, format, sink)?;
            }
        }
        Ok(())
    });
    Ok(guarded(with_content_crs(response.await?, crs), format))
}
