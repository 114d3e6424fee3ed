//! What lies under a point.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};

use super::{Candidate, SVG};
use crate::analysis::borehole::{Log, drill};
use crate::analysis::fullest;
use crate::api::access::{Opened, Project};
use crate::api::links::JSON;
use crate::api::params::{Params, parameters};
use crate::api::problem::{ApiError, Result};
use crate::api::stream::{sandboxed, stream};
use crate::format::svg::log::{self, Band, Curve};
use crate::geometry::Bounds;
use crate::geometry::intersect::Nudge;
use crate::model::field;
use crate::model::style::Rgba;

parameters!(
    BoreholeParams,
    ["json", "svg"],
    ["revision", "x", "y", "crs#input", "collection", "map", "filter", "filter-lang", "filter-crs"]
);

/// The feature that was met.
#[derive(Clone, Serialize, utoipa::ToSchema)]
pub struct Met {
    collection: String,
    feature: String,
    #[schema(value_type = Vec<f64>)]
    color: Rgba,
    #[schema(value_type = Object)]
    properties: Map<String, Value>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Interval {
    #[serde(flatten)]
    met: Met,
    top: f64,
    bottom: f64,
    /// Whether the body's shell has gaps.
    approximate: bool,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Contact {
    #[serde(flatten)]
    met: Met,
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
    #[schema(value_type = Object)]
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

/// A virtual borehole
///
/// The intervals inside solids, the contacts with open surfaces, and property values down the hole.
#[utoipa::path(get, path = "/projects/{project}/borehole", tag = "Analysis", params(BoreholeParams), responses((status = 200, description = "The log; empty outside the model", content((Borehole = "application/json"), ("image/svg+xml")))))]
pub async fn borehole(project: Project, Params(params, _): Params<BoreholeParams>) -> Result {
    let required = |name| params.number(name)?.ok_or_else(|| ApiError::parameter(name, "it is required"));
    let given = [required("x")?, required("y")?];
    let at @ [x, y] = project.locate(&given, "x", &params)?.0[0];
    let reach = Bounds { min: [x, y, f64::NEG_INFINITY], max: [x, y, f64::INFINITY] };
    let candidates = project.candidates(reach, |_| true, &params).await?;
    let (opened, is_svg) = (Arc::clone(&project), params.format == "svg");
    let response = stream(&project.app, if is_svg { SVG } else { JSON }, move |sink| {
        let mut ways: [Vec<(&Candidate, Log)>; 4] = Default::default();
        for candidate in &candidates {
            let body = opened.body(&candidate.record)?;
            for (logs, nudge) in ways.iter_mut().zip(Nudge::ALL) {
                logs.extend(Some((candidate, drill(&body, at, nudge))).filter(|(_, log)| !log.is_empty()));
            }
        }
        let way = fullest(ways.iter().map(|logs| {
            [
                logs.iter().map(|(_, log)| log.thickness()).sum(),
                logs.iter().map(|(_, log)| log.contacts.len() as f64).sum(),
            ]
        }));
        let logs = ways.into_iter().nth(way).unwrap_or_default();
        if is_svg {
            sink.write_all(&draw(&opened, given, &logs))
        } else {
            Ok(serde_json::to_writer(sink, &describe(&opened, at, logs))?)
        }
    });
    Ok(sandboxed(response.await?))
}

fn describe(project: &Opened, [x, y]: [f64; 2], logs: Vec<(&Candidate, Log)>) -> Borehole {
    let mut hole = Borehole { x, y, ..Borehole::default() };
    for (candidate, log) in logs {
        let (collection, feature) =
            (&project.class_of(candidate).object.id, &candidate.record.feature.object.id);
        let met = Met {
            collection: collection.clone(),
            feature: feature.clone(),
            color: candidate.color,
            properties: project.properties(candidate),
        };
        hole.intervals.extend(log.intervals.iter().map(|each| Interval {
            met: met.clone(),
            top: each.top,
            bottom: each.bottom,
            approximate: each.approximate,
        }));
        hole.contacts.extend(log.contacts.iter().map(|&z| Contact { met: met.clone(), z }));
        hole.samples.extend(log.samples.into_iter().map(|each| Sample {
            collection: collection.clone(),
            feature: feature.clone(),
            top: each.top,
            bottom: each.bottom,
            values: field::Value::Record(each.values),
        }));
    }
    hole.intervals.sort_by(|a, b| b.top.total_cmp(&a.top));
    hole.contacts.sort_by(|a, b| b.z.total_cmp(&a.z));
    hole.samples.sort_by(|a, b| b.top.total_cmp(&a.top));
    hole
}

fn draw(project: &Opened, [x, y]: [f64; 2], logs: &[(&Candidate, Log)]) -> Vec<u8> {
    let (mut bands, mut curves) = (Vec::new(), Vec::<Curve>::new());
    for (candidate, log) in logs {
        let class = &project.class_of(candidate).object;
        let fields = &project.class_of(candidate).property_fields;
        let unit_of = |name: &str| fields.iter().find(|field| field.name == name)?.unit.clone();
        let band = |top, bottom, approximate| Band {
            collection: class.id.clone(),
            heading: class.name.as_ref().unwrap_or(&class.id).clone(),
            label: candidate.label.clone(),
            color: candidate.color,
            top,
            bottom,
            approximate,
        };
        bands.extend(
            log.intervals
                .iter()
                .map(|each| band(each.top, each.bottom, each.approximate))
                .chain(log.contacts.iter().map(|&z| band(z, z, false))),
        );
        for (sample, (name, value)) in
            log.samples.iter().flat_map(|sample| sample.values.iter().map(move |value| (sample, value)))
        {
            let crate::filter::Scalar::Number(value) = value.as_scalar() else { continue };
            match curves.iter_mut().find(|curve| curve.name == *name).filter(|_| value.is_finite()) {
                Some(curve) => curve.steps.push([sample.top, sample.bottom, value]),
                None => curves.extend(value.is_finite().then(|| Curve {
                    name: name.clone(),
                    unit: unit_of(name),
                    steps: vec![[sample.top, sample.bottom, value]],
                })),
            }
        }
    }
    log::draw(&project.view.project().header.name, &format!("Virtual borehole at {x}, {y}"), bands, &curves)
}
