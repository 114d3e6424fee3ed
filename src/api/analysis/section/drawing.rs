//! A section or a level cut as a drawing.

use std::io;

use super::holes::ProjectedHole;
use super::values::CutValues;
use super::{SectionParams, SectionPlan};
use crate::api::access::ProjectContext;
use crate::api::analysis::compute::CandidateCut;
use crate::format::svg::section::{self, Cut, Figure};
use crate::format::svg::{Drawing, PlanMark, TitleBlock};
use crate::geometry::Bounds;
use crate::geometry::planar::{Xy, level};

pub fn draw(
    project: &ProjectContext,
    params: &SectionParams,
    plan: &SectionPlan,
    cuts: Vec<(&CandidateCut, Option<CutValues>)>,
    holes: Vec<ProjectedHole>,
) -> io::Result<Drawing> {
    let mut figures = Vec::new();
    for (found, values) in cuts {
        figures.push(Figure {
            look: found.key.look.clone(),
            class_name: found.key.class_name(project).into(),
            rings: found.joined_polygons().concat(),
            lines: found.lines(),
            approximate: found.is_approximate,
            values: values.map(|CutValues { raster, bar }| (raster, bar)),
        });
    }
    let (mut block, cut) = match params.z {
        Some(z) => level_cut(project, params, z, &mut figures),
        None => along_line(project, params, plan),
    };
    let mut drawn_fields = figures.iter().filter_map(|figure| Some(&figure.values.as_ref()?.1.field));
    if let Some(field) = &params.coloring.field
        && !drawn_fields.any(|drawn| drawn == field)
    {
        let english = format!("The cut has no values of {field}.");
        block.notes.push(block.language.choose(english, format!("剖切位置没有 {field} 的值。")));
    }
    if let Some(metres) = params.buffer {
        let count = holes.len();
        let unit = if block.units.are_known { " m" } else { "" };
        block.notes.push(block.language.choose(
            format!("{count} borehole(s) within {metres}{unit} of the line, projected onto it"),
            format!("剖面线两侧 {metres}{unit} 以内的 {count} 个钻孔已投影到剖面上"),
        ));
    }
    block.plan.collars = holes.iter().map(|hole| hole.collar).collect();
    let holes: Vec<_> = holes.into_iter().map(|hole| hole.figure).collect();
    section::draw(block, &cut, &figures, &holes)
}

fn along_line(project: &ProjectContext, params: &SectionParams, plan: &SectionPlan) -> (TitleBlock, Cut) {
    let axes = project.local_axes();
    let stations = plan.stations();
    let mut line: Vec<Xy> = Vec::new();
    for (position, &station) in stations.iter().enumerate() {
        line.push(axes.in_plan(plan.panels[position.saturating_sub(1)].position([station, 0.0])));
    }
    let bearing =
        |leg: &[Xy]| (leg[1][0] - leg[0][0]).atan2(leg[1][1] - leg[0][1]).to_degrees().rem_euclid(360.0);
    let bearings = line.windows(2).map(bearing).collect();

    let given = params.line.as_deref().unwrap_or_default();
    let [start, end] = [0, given.len() - 2].map(|first| format!("{}, {}", given[first], given[first + 1]));
    let subheading = params
        .drawing
        .language
        .choose(format!("Section from {start} to {end}"), format!("剖面：自 {start} 至 {end}"));
    let block = params.drawing.title_block(project, subheading, PlanMark::Line(line));
    (block, Cut::AlongLine { stations, bearings, exaggeration: params.exaggeration })
}

/// A level cut is a map, with east to the right.
fn level_cut(
    project: &ProjectContext,
    params: &SectionParams,
    z: f64,
    figures: &mut [Figure],
) -> (TitleBlock, Cut) {
    let axes = project.local_axes();
    let mut shown = Bounds::EMPTY;
    for &point in figures.iter().flat_map(|figure| figure.rings.iter().chain(&figure.lines)).flatten() {
        shown.include(level(point));
    }
    let mark = if shown.is_empty() {
        PlanMark::None
    } else {
        PlanMark::Area([shown.min, shown.max].map(|at| axes.in_plan(at)))
    };

    let [first, second, _] = axes.metres_per_unit();
    let mut metres_per_unit = [first, second];
    if project.placement().is_some_and(|placement| placement.north_first) {
        metres_per_unit.reverse();
        figures.iter_mut().for_each(swap_axes);
    }
    let subheading =
        params.drawing.language.choose(format!("Level cut at elevation {z}"), format!("水平切面：高程 {z}"));
    (params.drawing.title_block(project, subheading, mark), Cut::Level { metres_per_unit })
}

fn swap_axes(figure: &mut Figure) {
    for point in figure.rings.iter_mut().chain(&mut figure.lines).flatten() {
        point.reverse();
    }
    if let Some((raster, _)) = &mut figure.values {
        *raster = raster.transposed();
    }
}
