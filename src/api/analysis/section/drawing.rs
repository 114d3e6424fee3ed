//! A section or a level cut as a drawing.

use super::SectionPlan;
use crate::api::access::ProjectContext;
use crate::api::analysis::compute::FeatureCut;
use crate::format::svg::section::{self, Figure, SectionOptions};

pub fn draw(
    project: &ProjectContext,
    plan: &SectionPlan,
    exaggeration: f64,
    cuts: Vec<FeatureCut>,
) -> Vec<u8> {
    let stations = plan.stations();
    let mut figures: Vec<Figure> = cuts.into_iter().map(figure).collect();
    // A level cut is a map, with east to the right.
    let is_level = stations.is_empty();
    if is_level && project.placement().is_some_and(|placement| placement.north_first) {
        for figure in &mut figures {
            swap_axes(figure);
        }
    }
    let options = SectionOptions {
        heading: &project.view.project().header.name,
        subheading: &plan.caption,
        stations: &stations,
        exaggeration,
    };
    section::draw(&options, &figures)
}

fn figure(found: FeatureCut) -> Figure {
    let mut figure = Figure {
        label: found.candidate.label.clone(),
        color: found.candidate.color,
        rings: Vec::new(),
        lines: Vec::new(),
        approximate: false,
    };
    for part in found.parts {
        figure.rings.extend(part.cut.polygons.into_iter().flatten());
        figure.lines.extend(part.cut.lines);
        figure.approximate |= part.cut.approximate;
    }
    figure
}

fn swap_axes(figure: &mut Figure) {
    for path in figure.rings.iter_mut().chain(&mut figure.lines) {
        for point in path {
            point.reverse();
        }
    }
}
