//! A virtual borehole as JSON.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::api::access::ProjectContext;
use crate::api::analysis::compute::CandidateLog;
use crate::api::analysis::portray::PortrayedFeature;
use crate::model::field;
use crate::model::style::Rgba;

/// The feature that was met.
#[derive(Clone, Serialize, utoipa::ToSchema)]
#[schema(as = Met)] // Its name in the released interface.
pub struct FeatureHit {
    collection: String,
    feature: String,
    /// The name of its unit, as drawings have it.
    label: String,
    #[schema(value_type = Vec<f64>)]
    color: Rgba,
    #[schema(value_type = crate::api::openapi::Properties)]
    properties: Map<String, Value>,
}

impl FeatureHit {
    pub fn new(project: &ProjectContext, feature: &PortrayedFeature) -> Self {
        Self {
            collection: feature.class(project).object.id.clone(),
            feature: feature.id().to_owned(),
            label: feature.look.name.label.clone(),
            color: feature.look.color,
            properties: feature.properties(project),
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Interval {
    #[serde(flatten)]
    hit: FeatureHit,
    top: f64,
    bottom: f64,
    /// Whether the body's shell has gaps.
    approximate: bool,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Contact {
    #[serde(flatten)]
    hit: FeatureHit,
    z: f64,
}

/// One cell's stretch of the hole.
#[derive(Serialize, utoipa::ToSchema)]
pub struct Sample {
    collection: String,
    feature: String,
    top: f64,
    bottom: f64,
    /// By property field. Values on vertices are interpolated to the middle of the stretch.
    #[schema(value_type = crate::api::openapi::Properties)]
    values: field::Value,
}

/// Each list is top first.
#[derive(Default, Serialize, utoipa::ToSchema)]
pub struct Borehole {
    /// The point, in the stored coordinates.
    x: f64,
    y: f64,
    intervals: Vec<Interval>,
    contacts: Vec<Contact>,
    samples: Vec<Sample>,
}

impl Borehole {
    pub fn new(project: &ProjectContext, native_point: [f64; 2], logs: Vec<CandidateLog>) -> Self {
        let [x, y] = native_point;
        let mut borehole = Self { x, y, ..Self::default() };
        for found in logs {
            borehole.add(project, found);
        }
        borehole.intervals.sort_by(|a, b| b.top.total_cmp(&a.top));
        borehole.contacts.sort_by(|a, b| b.z.total_cmp(&a.z));
        borehole.samples.sort_by(|a, b| b.top.total_cmp(&a.top));
        borehole
    }

    fn add(&mut self, project: &ProjectContext, found: CandidateLog) {
        let CandidateLog { key: candidate, log } = found;
        let hit = FeatureHit::new(project, candidate);
        for interval in log.intervals {
            self.intervals.push(Interval {
                hit: hit.clone(),
                top: interval.top,
                bottom: interval.bottom,
                approximate: log.is_approximate,
            });
        }
        for z in log.contacts {
            self.contacts.push(Contact { hit: hit.clone(), z });
        }
        for sample in log.samples {
            self.samples.push(Sample {
                collection: hit.collection.clone(),
                feature: hit.feature.clone(),
                top: sample.top,
                bottom: sample.bottom,
                values: field::Value::Record(sample.values),
            });
        }
    }
}
