//! A virtual borehole as a drawn log.

use crate::analysis::borehole::Log;
use crate::api::access::ProjectContext;
use crate::api::analysis::compute::CandidateLog;
use crate::filter::Scalar;
use crate::format::svg::Units;
use crate::format::svg::log::{self, Band, Curve};
use crate::model::feature::FeatureClass;

/// `given_point` is as the request has it, for the caption.
pub fn draw(project: &ProjectContext, given_point: [f64; 2], logs: &[CandidateLog]) -> Vec<u8> {
    let mut bands = Vec::new();
    let mut curves = Vec::new();
    for found in logs {
        let class = found.key.class(project);
        add_bands(found, class, &mut bands);
        add_curve_steps(&found.log, class, &mut curves);
    }
    let [x, y] = given_point;
    let subheading = format!("Virtual borehole at {x}, {y}");
    log::draw(
        &project.snapshot.project().header.name,
        &subheading,
        Units::of(project.placement()),
        bands,
        &curves,
    )
}

fn add_bands(found: &CandidateLog, class: &FeatureClass, bands: &mut Vec<Band>) {
    let object = &class.object;
    let band = |top, bottom| Band {
        collection: object.id.clone(),
        heading: object.name.as_ref().unwrap_or(&object.id).clone(),
        label: found.key.label.clone(),
        color: found.key.color,
        top,
        bottom,
        approximate: false,
    };
    for interval in &found.log.intervals {
        bands.push(Band { approximate: found.log.is_approximate, ..band(interval.top, interval.bottom) });
    }
    for &z in &found.log.contacts {
        bands.push(band(z, z));
    }
}

/// There is one curve for each name of a numeric property, whichever features have it.
fn add_curve_steps(log: &Log, class: &FeatureClass, curves: &mut Vec<Curve>) {
    for sample in &log.samples {
        for (name, value) in &sample.values {
            let Scalar::Number(number) = value.as_scalar() else { continue };
            if !number.is_finite() {
                continue;
            }
            let step = [sample.top, sample.bottom, number];
            match curves.iter_mut().find(|curve| curve.name == *name) {
                Some(curve) => curve.steps.push(step),
                None => curves.push(Curve { name: name.clone(), unit: unit(class, name), steps: vec![step] }),
            }
        }
    }
}

fn unit(class: &FeatureClass, field_name: &str) -> Option<String> {
    class.property_fields.iter().find(|field| field.name == field_name)?.unit.clone()
}
