//! The routes for the boreholes that a deliverable has logged.

mod drawing;
pub(super) mod index;
mod json;
pub(super) mod load;
mod table;

use std::io;
use std::sync::Arc;

use axum::Json;

use super::candidates::find_candidates;
use super::drawing::{DrawingFormat, DrawingParams, guarded};
use super::params::AnalysisParams;
use super::portray::LayerChoice;
use crate::api::access::{CurrentProject, ProjectContext};
use crate::api::links::json_link;
use crate::api::parameters::{
    FromQuery, Paging, Parameter, Parameters, QueryReader, REVISION, parse, schema,
};
use crate::api::problem::{ApiError, Result};
use crate::api::stream::stream;
use crate::format::OutputFormat;
use crate::format::output::Output;
use crate::model::position::Ordinal;
use index::DeliveredHole;
use json::{BoreholeLog, LogSummary, Logs};
use load::LoadedHole;

const SEARCH_TEXT: Parameter<String> = Parameter {
    name: "q",
    description: "Text that the hole's id or name must have",
    schema: schema::text,
    parse: parse::text,
};

const FEATURE: Parameter<String> = Parameter {
    name: "feature",
    description: "Only the hole that this feature of `collection` is part of",
    ..SEARCH_TEXT
};

const FEATURE_COLLECTION: Parameter<String> =
    Parameter { name: "collection", description: "The collection of `feature`", ..SEARCH_TEXT };

const PREDICTION: Parameter<bool> = Parameter {
    name: "prediction",
    description: "Whether to set what the model has along the hole beside the log. `collection` and `filter` \
                  choose the features of that",
    schema: schema::boolean,
    parse: parse::boolean,
};

pub struct LogsParams {
    text: String,
    collection: Option<String>,
    feature: Option<String>,
    paging: Paging,
}

impl FromQuery for LogsParams {
    fn read(query: &mut QueryReader) -> Self {
        query.format(&[OutputFormat::Json]);
        query.accept(&REVISION);
        Self {
            text: query.optional(&SEARCH_TEXT).unwrap_or_default().to_lowercase(),
            collection: query.optional(&FEATURE_COLLECTION),
            feature: query.optional(&FEATURE),
            paging: Paging::read(query),
        }
    }
}

impl LogsParams {
    async fn wanted_feature(&self, project: &ProjectContext) -> Result<Option<Ordinal>> {
        let (collection, id) = match (&self.collection, &self.feature) {
            (None, None) => return Ok(None),
            (Some(collection), Some(id)) => (collection, id),
            _ => return Err(FEATURE.error("give both `collection` and `feature`")),
        };
        let class = project.snapshot.revision.class_index(collection);
        let class = class.ok_or_else(|| ApiError::not_found("collection", collection))?;
        let record = project.snapshot.feature(class, id).await?;
        Ok(Some(record.ok_or_else(|| ApiError::not_found("feature", id))?.ordinal))
    }
}

/// The boreholes that were delivered
///
/// Those of `Drill` models and of borehole tables, in document order.
#[utoipa::path(
    get,
    path = "/projects/{project}/logs",
    operation_id = "list_logs",
    tag = "Analysis",
    params(Parameters<LogsParams>),
    responses((status = 200, description = "A page of boreholes", body = Logs)),
)]
pub async fn logs(project: CurrentProject, params: Parameters<LogsParams>) -> Result<Json<Logs>> {
    let holes = index::holes(&project).await?;
    let feature = params.wanted_feature(&project).await?;
    let matches = |DeliveredHole { hole, .. }: &&DeliveredHole| {
        feature.is_none_or(|ordinal| hole.own == Some(ordinal) || hole.members.contains(&ordinal))
            && [&hole.id, &hole.name].iter().any(|text| text.to_lowercase().contains(&params.text))
    };
    let found: Vec<&DeliveredHole> = holes.iter().filter(matches).collect();
    let Paging { limit, offset, cursor } = params.paging;
    let first = cursor as usize + offset as usize;

    let mut links = vec![json_link("self", project.base.request_url())];
    if first + limit < found.len() {
        let query =
            params.query.for_next_page(&(first + limit).to_string(), Some(project.snapshot.revision.number));
        links.push(json_link("next", project.base.with_query(&query)));
    }
    let logs = found.iter().skip(first).take(limit).map(|hole| LogSummary::new(&project, hole)).collect();
    Ok(Json(Logs { logs, matched: found.len(), links }))
}

#[derive(Clone, Copy)]
enum LogFormat {
    Json,
    Csv,
    Drawing(DrawingFormat),
}

impl From<LogFormat> for OutputFormat {
    fn from(format: LogFormat) -> Self {
        match format {
            LogFormat::Json => Self::Json,
            LogFormat::Csv => Self::Csv,
            LogFormat::Drawing(format) => format.into(),
        }
    }
}

pub struct LogParams {
    format: LogFormat,
    has_prediction: bool,
    analysis: AnalysisParams,
    drawing: DrawingParams,
}

impl FromQuery for LogParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        let [svg, pdf] = [DrawingFormat::Svg, DrawingFormat::Pdf].map(LogFormat::Drawing);
        Self {
            format: query.format(&[LogFormat::Json, LogFormat::Csv, svg, pdf]),
            has_prediction: query.optional(&PREDICTION).unwrap_or(false),
            analysis: AnalysisParams::without_crs(query),
            drawing: DrawingParams::read(query),
        }
    }
}

/// The log of a delivered borehole
#[utoipa::path(
    get,
    path = "/projects/{project}/logs/{log}",
    operation_id = "get_log",
    tag = "Analysis",
    params(Parameters<LogParams>),
    responses((status = 200, description = "The log", content(
        (BoreholeLog = "application/json"),
        (String = "text/csv"),
        ("image/svg+xml"),
        ("application/pdf"),
    )))
)]
pub async fn log(project: CurrentProject, params: Parameters<LogParams>) -> Result {
    let holes = index::holes(&project).await?;
    let id = project.path.get("log");
    let position =
        holes.iter().position(|each| each.hole.id == id).ok_or_else(|| ApiError::not_found("log", id))?;
    let layers = LayerChoice::new(project.snapshot.project(), &params.analysis)?;
    let loaded = LoadedHole::load(&project, &layers, &holes[position].hole).await?;
    let mut candidates = None;
    if params.has_prediction {
        candidates =
            Some(find_candidates(&project, &params.analysis, holes[position].hole.bounds, |_| true).await?);
    }

    let format = OutputFormat::from(params.format);
    let context = Arc::clone(&project);
    let response = stream(&project.app, format.media_type(), move |sink| -> Result<()> {
        let delivered = &holes[position];
        let prediction =
            candidates.as_ref().map(|all| load::predict(&context, all, loaded.trace())).transpose()?;
        match params.format {
            LogFormat::Json => {
                let log = BoreholeLog::new(&context, delivered, &loaded, prediction.as_ref());
                serde_json::to_writer(sink, &log).map_err(io::Error::from)?;
            }
            LogFormat::Csv => {
                let logged: Vec<_> = loaded.pieces().collect();
                table::write(
                    &context,
                    &delivered.hole.id,
                    &logged,
                    prediction.as_ref().map_or(&[], |content| &content.pieces),
                    &mut Output::to(sink),
                )?;
            }
            LogFormat::Drawing(format) => {
                let drawing = drawing::draw(
                    &context,
                    params.drawing,
                    &holes,
                    &delivered.hole.name,
                    &loaded,
                    prediction,
                );
                params.drawing.write(&context, &drawing, format, sink)?;
            }
        }
        Ok(())
    });
    Ok(guarded(response.await?, format))
}
