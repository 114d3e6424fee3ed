//! What a cut looks like.

use std::io;
use std::sync::Arc;

use super::{Candidate, SVG};
use crate::analysis::fullest;
use crate::analysis::section::{Cut, Panel, Spot};
use crate::api::access::{Opened, Project};
use crate::api::links::GEOJSON;
use crate::api::params::{Params, parameters};
use crate::api::problem::{ApiError, Result};
use crate::api::select::System;
use crate::api::stream::{sandboxed, stream, with_header};
use crate::format::output::Output;
use crate::format::svg::section::{self, Figure, Sheet};
use crate::geometry::Bounds;
use crate::model::feature::Derivation;
use crate::model::portrayal::Appearance;

parameters!(
    SectionParams,
    ["json", "svg"],
    [
        "revision",
        "line",
        "z",
        "exaggeration",
        "crs#input",
        "collection",
        "map",
        "filter",
        "filter-lang",
        "filter-crs"
    ]
);

const MOST_POINTS: usize = 1000;

/// What is cut from one feature, panel by panel.
type Cuts<'a> = (&'a Candidate, Vec<(&'a Panel, Cut)>);

/// A section along a line, or a level cut
///
/// Surfaces give lines and solids give polygons. Each feature's `geometry` is in space, and its `profile` is the same
/// shape as distance along the line and height.
#[utoipa::path(get, path = "/projects/{project}/section", tag = "Analysis", params(SectionParams), responses((status = 200, description = "The cut; empty outside the model", content((Object = "application/geo+json"), ("image/svg+xml")))))]
pub async fn section(project: Project, Params(params, _): Params<SectionParams>) -> Result {
    let exaggeration =
        Some(params.number("exaggeration")?.unwrap_or(1.0)).filter(|factor| (0.01..=1000.0).contains(factor));
    let exaggeration = exaggeration
        .ok_or_else(|| ApiError::parameter("exaggeration", "it must lie between 0.01 and 1000"))?;
    let placement = project.view.revision.summary.placement.as_ref();
    let (panels, system, subheading) = match (params.numbers("line")?, params.number("z")?) {
        (None, Some(z)) => {
            (vec![Panel::level(z)], project.system(&params, "crs")?, format!("Level cut at elevation {z}"))
        }
        (Some(numbers), None) if numbers.len() % 2 == 0 && (4..=2 * MOST_POINTS).contains(&numbers.len()) => {
            let ((line, system), last) = (project.locate(&numbers, "line", &params)?, numbers.len() - 2);
            let subheading = format!(
                "Section from {}, {} to {}, {}. Vertical exaggeration {exaggeration}×",
                numbers[0],
                numbers[1],
                numbers[last],
                numbers[last + 1]
            );
            (
                Some(Panel::along(&line, |a, b| placement?.metres_between(a, b)))
                    .filter(|panels| !panels.is_empty())
                    .ok_or_else(|| ApiError::parameter("line", "it has no length"))?,
                system,
                subheading,
            )
        }
        (Some(_), None) => {
            return Err(ApiError::parameter(
                "line",
                format!("it takes x and y for each of 2 to {MOST_POINTS} points"),
            ));
        }
        _ => return Err(ApiError::parameter("line", "give either `line` or `z`")),
    };
    let reach = panels.iter().fold(Bounds::EMPTY, |reach, panel| reach.union(&panel.bounds()));
    let candidates =
        project.candidates(reach, |bounds| panels.iter().any(|panel| panel.meets(bounds)), &params).await?;
    let (opened, is_svg, crs) = (Arc::clone(&project), params.format == "svg", format!("<{}>", system.uri));
    let response = stream(&project.app, if is_svg { SVG } else { GEOJSON }, move |sink| {
        let cuts = cut(&opened, &candidates, &panels)?;
        if !is_svg {
            return write_geojson(&opened, &cuts, &panels, &system, &mut Output::to(sink));
        }
        let stations: Vec<f64> = panels
            .iter()
            .filter_map(|panel| panel.span)
            .enumerate()
            .flat_map(|(leg, span)| span.into_iter().skip(leg.min(1)))
            .collect();
        let sheet = Sheet {
            heading: &opened.view.project().header.name,
            subheading: &subheading,
            stations: &stations,
            exaggeration,
        };
        let north_first = stations.is_empty()
            && opened.view.revision.summary.placement.as_ref().is_some_and(|placement| placement.north_first);
        sink.write_all(&section::draw(
            &sheet,
            &cuts.into_iter().map(|cuts| figure(cuts, north_first)).collect::<Vec<_>>(),
        ))
    });
    Ok(sandboxed(with_header(response.await?, "content-crs", &crs)))
}

fn cut<'a>(project: &Opened, candidates: &'a [Candidate], panels: &'a [Panel]) -> io::Result<Vec<Cuts<'a>>> {
    // For each panel, what the bodies that it grazes yield to each side.
    let (mut found, mut yields) = (Vec::new(), vec![[[0.0; 2]; 2]; panels.len()]);
    for candidate in candidates {
        let (body, mut own) = (project.body(&candidate.record)?, Vec::new());
        for (position, (panel, yields)) in panels.iter().zip(&mut yields).enumerate() {
            let first = panel.cut(&body, 1.0);
            let second = first.grazes.then(|| panel.cut(&body, -1.0));
            for (total, cut) in yields.iter_mut().zip(second.iter().flat_map(|second| [&first, second])) {
                let [area, length] = cut.size();
                *total = [total[0] + area, total[1] + length];
            }
            own.extend((first.grazes || !first.is_empty()).then_some((position, first, second)));
        }
        found.push((candidate, own));
    }
    let sides: Vec<usize> = yields.into_iter().map(fullest).collect();
    let chosen = found.into_iter().map(|(candidate, own)| {
        let cuts = own.into_iter().map(|(position, first, second)| {
            let mut cut = second.filter(|_| sides[position] == 1).unwrap_or(first);
            cut.approximate |= candidate.record.feature.derivation == Some(Derivation::Approximate);
            (&panels[position], cut)
        });
        (candidate, cuts.filter(|(_, cut)| !cut.is_empty()).collect::<Vec<_>>())
    });
    Ok(chosen.filter(|(_, cuts)| !cuts.is_empty()).collect())
}

fn figure((candidate, cuts): Cuts, north_first: bool) -> Figure {
    let mut figure = Figure {
        label: candidate.label.clone(),
        color: candidate.color,
        rings: Vec::new(),
        lines: Vec::new(),
        approximate: false,
    };
    for (_, cut) in cuts {
        figure.rings.extend(cut.polygons.into_iter().flatten());
        figure.lines.extend(cut.lines);
        figure.approximate |= cut.approximate;
    }
    figure
        .rings
        .iter_mut()
        .chain(&mut figure.lines)
        .flatten()
        .filter(|_| north_first)
        .for_each(|spot| spot.reverse());
    figure
}

fn write_geojson(
    project: &Opened,
    all: &[Cuts],
    panels: &[Panel],
    system: &System,
    out: &mut Output,
) -> io::Result<()> {
    let length = panels.last().and_then(|panel| panel.span).map(|span| span[1]);
    let parts =
        all.iter().flat_map(|(candidate, cuts)| [true, false].map(|is_filled| (candidate, cuts, is_filled)));
    let parts = parts.filter(|(_, cuts, is_filled)| {
        cuts.iter().any(|(_, cut)| if *is_filled { !cut.polygons.is_empty() } else { !cut.lines.is_empty() })
    });
    out.raw("{\"type\":\"FeatureCollection\",\"length\":").json(&length).raw(",\"features\":[");
    out.joined(",\n", parts, |out, (candidate, cuts, is_filled)| {
        out.raw("{\"type\":\"Feature\",\"id\":")
            .json(&candidate.record.feature.object.id)
            .raw(",\"collection\":")
            .json(&project.class_of(candidate).object.id);
        out.raw(",\"approximate\":")
            .json(&cuts.iter().any(|(_, cut)| cut.approximate))
            .raw(",\"style\":")
            .json(&Appearance::plain(candidate.color));
        write_shape(cuts, is_filled, out.raw(",\"geometry\":"), &|panel, spot, out| {
            let at = panel.position(spot);
            out.numbers(
                ",",
                &system.transform.as_ref().and_then(|transform| transform.forward(at)).unwrap_or(at),
            );
        });
        length.into_iter().for_each(|_| {
            write_shape(cuts, is_filled, out.raw(",\"profile\":"), &|_, spot, out| {
                _ = out.numbers(",", &spot)
            })
        });
        out.raw(",\"properties\":").json(&project.properties(candidate)).raw("}");
    });
    out.raw("]}\n").finish()
}

fn write_shape(
    cuts: &[(&Panel, Cut)],
    is_filled: bool,
    out: &mut Output,
    position: &dyn Fn(&Panel, Spot, &mut Output),
) {
    let path = |out: &mut Output, panel: &Panel, spots: &[Spot]| {
        out.raw("[").joined(",", spots.iter().chain(spots.first().filter(|_| is_filled)), |out, spot| {
            position(panel, *spot, out.raw("["));
            out.raw("]");
        });
        out.raw("]");
    };
    out.raw(if is_filled { "{\"type\":\"MultiPolygon\"" } else { "{\"type\":\"MultiLineString\"" })
        .raw(",\"coordinates\":[");
    if is_filled {
        let polygons =
            cuts.iter().flat_map(|(panel, cut)| cut.polygons.iter().map(move |rings| (panel, rings)));
        out.joined(",", polygons, |out, (panel, rings)| {
            _ = out.raw("[").joined(",", rings, |out, ring| path(out, panel, ring)).raw("]")
        });
    } else {
        let lines = cuts.iter().flat_map(|(panel, cut)| cut.lines.iter().map(move |line| (panel, line)));
        out.joined(",", lines, |out, (panel, line)| path(out, panel, line));
    }
    out.raw("]}");
}
