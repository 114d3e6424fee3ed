//! A section or a level cut as a drawing.

use super::SectionPlan;
use crate::api::access::ProjectContext;
use crate::api::analysis::compute::CandidateCut;
use crate::format::svg::Units;
use crate::format::svg::section::{self, Figure, SectionOptions};

pub fn draw(
    project: &ProjectContext,
    plan: &SectionPlan,
    exaggeration: f64,
    cuts: &[CandidateCut],
) -> Vec<u8> {
    let stations = plan.stations();
    let mut figures: Vec<Figure> = cuts.iter().map(figure).collect();
    // A level cut is a map, with east to the right.
    let is_level = stations.is_empty();
    if is_level && project.placement().is_some_and(|placement| placement.north_first) {
        for figure in &mut figures {
            swap_axes(figure);
        }
    }
    let options = SectionOptions {
        heading: &project.snapshot.project().header.name,
        subheading: &plan.caption,
        stations: &stations,
        units: Units::of(project.placement()),
        exaggeration,
    };
    section::draw(&options, &figures)
}

fn figure(found: &CandidateCut) -> Figure {
    Figure {
        label: found.key.label.clone(),
        color: found.key.color,
        rings: found.joined_polygons().concat(),
        lines: found.lines(),
        approximate: found.is_approximate,
    }
}

fn swap_axes(figure: &mut Figure) {
    for path in figure.rings.iter_mut().chain(&mut figure.lines) {
        for point in path {
            point.reverse();
        }
    }
}
