//! Delivered boreholes as JSON.

use serde::Serialize;

use super::index::DeliveredHole;
use super::load::LoadedHole;
use crate::api::access::ProjectContext;
use crate::api::analysis::borehole::FeatureHit;
use crate::api::analysis::log_content::{LogContent, Piece, Reading};
use crate::api::links::{Link, json_link};
use crate::model::field;

#[derive(Serialize, utoipa::ToSchema)]
pub struct Logs {
    pub logs: Vec<LogSummary>,
    #[serde(rename = "numberMatched")]
    pub matched: usize,
    pub links: Vec<Link>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct LogSummary {
    id: String,
    name: String,
    /// The id of the model that it is in.
    model: String,
    /// The collar, in the stored coordinates.
    x: f64,
    y: f64,
    z: f64,
    /// The least elevation that it reaches.
    bottom: f64,
    links: Vec<Link>,
}

impl LogSummary {
    pub fn new(project: &ProjectContext, DeliveredHole { model, hole }: &DeliveredHole) -> Self {
        let [x, y, z] = hole.collar.unwrap_or_default();
        Self {
            id: hole.id.clone(),
            name: hole.name.clone(),
            model: project.snapshot.project().models[model.index()].id.clone(),
            x,
            y,
            z,
            bottom: hole.bounds.min[2],
            links: vec![json_link("self", project.url(&["logs", &hole.id]))],
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct LoggedInterval {
    #[serde(flatten)]
    hit: FeatureHit,
    /// Elevations.
    top: f64,
    bottom: f64,
    /// Depths along the hole.
    from: f64,
    to: f64,
    /// In a prediction: whether the body's shell has gaps, or the hole is not vertical.
    approximate: bool,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct LoggedContact {
    #[serde(flatten)]
    hit: FeatureHit,
    z: f64,
    depth: f64,
}

/// Each list runs from the collar down.
#[derive(Default, Serialize, utoipa::ToSchema)]
pub struct LoggedPieces {
    intervals: Vec<LoggedInterval>,
    contacts: Vec<LoggedContact>,
}

impl LoggedPieces {
    fn new<'a>(project: &ProjectContext, pieces: impl Iterator<Item = Piece<'a>>) -> Self {
        let mut lists = Self::default();
        for piece in pieces {
            let hit = FeatureHit::new(project, piece.feature);
            let Piece { from, to, approximate, .. } = piece;
            if piece.is_interval() {
                lists.intervals.push(LoggedInterval {
                    hit,
                    top: piece.top(),
                    bottom: piece.bottom(),
                    from,
                    to,
                    approximate,
                });
            } else {
                lists.contacts.push(LoggedContact { hit, z: piece.top(), depth: from });
            }
        }
        lists
    }
}

/// One cell's stretch of the hole, or of a step along it.
#[derive(Serialize, utoipa::ToSchema)]
pub struct PredictedSample {
    collection: String,
    feature: String,
    /// Depths along the hole.
    from: f64,
    to: f64,
    /// By property field.
    #[schema(value_type = crate::api::openapi::Properties)]
    values: field::Value,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Prediction {
    #[serde(flatten)]
    pieces: LoggedPieces,
    samples: Vec<PredictedSample>,
}

impl Prediction {
    fn new(project: &ProjectContext, content: &LogContent) -> Self {
        let mut samples = Vec::new();
        for Reading { feature, depths: [from, to], values } in &content.readings {
            samples.push(PredictedSample {
                collection: feature.class(project).object.id.clone(),
                feature: feature.id().into(),
                from: *from,
                to: *to,
                values: field::Value::Record(values.clone()),
            });
        }
        Self { pieces: LoggedPieces::new(project, content.pieces.iter().copied()), samples }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct BoreholeLog {
    #[serde(flatten)]
    summary: LogSummary,
    /// The length of its trace.
    depth: f64,
    /// Its path from the collar on, in the stored coordinates.
    #[schema(value_type = Vec<Vec<f64>>)]
    trace: Vec<[f64; 3]>,
    #[serde(flatten)]
    logged: LoggedPieces,
    /// What the model has along the hole, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    prediction: Option<Prediction>,
}

impl BoreholeLog {
    pub fn new(
        project: &ProjectContext,
        hole: &DeliveredHole,
        loaded: &LoadedHole,
        prediction: Option<&LogContent>,
    ) -> Self {
        Self {
            summary: LogSummary::new(project, hole),
            depth: loaded.trace().length(),
            trace: loaded.trace().points.clone(),
            logged: LoggedPieces::new(project, loaded.pieces()),
            prediction: prediction.map(|content| Prediction::new(project, content)),
        }
    }
}
