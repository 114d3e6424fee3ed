//! A section or a level cut as GeoJSON.

use std::io;

use super::SectionPlan;
use super::holes::ProjectedHole;
use super::values::CutValues;
use crate::analysis::section::Panel;
use crate::api::access::ProjectContext;
use crate::api::analysis::compute::CandidateCut;
use crate::format::output::Output;
use crate::geometry::Xyz;
use crate::geometry::crs::Transform;
use crate::geometry::planar::{self, Polygon, WindingRule, Xy};
use crate::model::portrayal::Appearance;

/// A feature's polygons or its lines, from all panels. `P` is the type of a position.
enum CutShape<P> {
    Polygons(Vec<Vec<Vec<P>>>),
    Lines(Vec<Vec<P>>),
}

#[derive(Clone, Copy)]
enum ShapeKind {
    Polygons,
    Lines,
}

/// A feature that is cut in both polygons and lines is written twice, once for each.
pub fn write(
    project: &ProjectContext,
    plan: &SectionPlan,
    cuts: &[(&CandidateCut, Option<CutValues>)],
    holes: Option<&[ProjectedHole]>,
    out: &mut Output,
) -> io::Result<()> {
    let mut features = Vec::new();
    for (found, values) in cuts {
        if found.panels.iter().any(|(_, cut)| !cut.polygons.is_empty()) {
            features.push((found, ShapeKind::Polygons, values.as_ref()));
        }
        if found.panels.iter().any(|(_, cut)| !cut.lines.is_empty()) {
            features.push((found, ShapeKind::Lines, None));
        }
    }
    let length = plan.stations().pop();
    let transform = plan.crs.transform.as_ref();
    out.raw("{\"type\":\"FeatureCollection\",\"length\":").json(&length);
    if let Some(holes) = holes {
        out.raw(",\"logs\":").json(&holes.iter().map(|hole| &hole.log).collect::<Vec<_>>());
    }
    out.raw(",\"features\":[");
    out.joined(",\n", features, |out, (found, kind, values)| {
        let candidate = found.key;
        out.raw("{\"type\":\"Feature\",\"id\":").json(candidate.id());
        out.raw(",\"collection\":").json(&candidate.class(project).object.id);
        out.raw(",\"label\":").json(&candidate.look.name.label);
        out.raw(",\"approximate\":").json(&found.is_approximate);
        out.raw(",\"style\":").json(&Appearance::plain(candidate.look.color));
        out.raw(",\"geometry\":");
        write_shape(in_space(found, kind, transform), out);
        if length.is_some() {
            out.raw(",\"profile\":");
            write_shape(Some(profile(found, kind)), out);
        }
        if let Some(values) = values {
            write_values(values, out.raw(",\"values\":"));
        }
        out.raw(",\"properties\":").json(&candidate.properties(project)).raw("}");
    });
    out.raw("]}\n").finish()
}

fn write_values(CutValues { raster, bar }: &CutValues, out: &mut Output) {
    out.raw("{\"field\":").json(&bar.field).raw(",\"unit\":").json(&bar.unit);
    out.raw(",\"ramp\":").json(&bar.ramp).raw(",\"categories\":").json(&bar.categories);
    out.raw(",\"origin\":").json(&raster.origin).raw(",\"step\":").json(&raster.step);
    out.raw(",\"rows\":[");
    // As JSON, NaN is null.
    out.joined(",\n", raster.values.chunks(raster.size[0]), |out, row| {
        out.json(row);
    });
    out.raw("]}");
}

fn profile(found: &CandidateCut, kind: ShapeKind) -> CutShape<Xy> {
    match kind {
        ShapeKind::Polygons => CutShape::Polygons(found.joined_polygons()),
        ShapeKind::Lines => CutShape::Lines(found.lines()),
    }
}

/// None if a point has no place in the system of the answer.
fn in_space(found: &CandidateCut, kind: ShapeKind, transform: Option<&Transform>) -> Option<CutShape<Xyz>> {
    let mut polygons = Vec::new();
    let mut lines = Vec::new();
    for (panel, cut) in &found.panels {
        match kind {
            ShapeKind::Polygons => polygons.extend(place_polygons(&cut.polygons, panel, transform)?),
            ShapeKind::Lines => lines.extend(place_paths(&cut.lines, panel, transform)?),
        }
    }
    Some(match kind {
        ShapeKind::Polygons => CutShape::Polygons(polygons),
        ShapeKind::Lines => CutShape::Lines(lines),
    })
}

fn place_paths(paths: &[Vec<Xy>], panel: &Panel, transform: Option<&Transform>) -> Option<Vec<Vec<Xyz>>> {
    let place = |&spot: &Xy| match transform {
        Some(transform) => transform.forward(panel.position(spot)),
        None => Some(panel.position(spot)),
    };
    paths.iter().map(|path| path.iter().map(place).collect()).collect()
}

fn place_polygons(
    polygons: &[Polygon],
    panel: &Panel,
    transform: Option<&Transform>,
) -> Option<Vec<Vec<Vec<Xyz>>>> {
    let placed: Vec<Vec<Vec<Xyz>>> =
        polygons.iter().map(|rings| place_paths(rings, panel, transform)).collect::<Option<_>>()?;
    if transform.is_none() || panel.span.is_some() {
        return Some(placed);
    }
    // Only vertices are transformed, so rings that were close may cross now. A level cut is made valid again.
    let [_, _, z] = panel.position([0.0; 2]);
    let flatten = |ring: &Vec<Xyz>| ring.iter().map(|&[x, y, _]| [x, y]).collect();
    let raise = |ring: &Vec<Xy>| ring.iter().map(|&[x, y]| [x, y, z]).collect();
    let rings: Vec<Vec<Xy>> = placed.iter().flatten().map(flatten).collect();
    let valid = planar::fill(&rings, WindingRule::NonZero);
    Some(valid.iter().map(|rings| rings.iter().map(raise).collect()).collect())
}

fn close_rings<P: Copy>(mut rings: Vec<Vec<P>>) -> Vec<Vec<P>> {
    for ring in &mut rings {
        if let Some(&first) = ring.first() {
            ring.push(first);
        }
    }
    rings
}

/// A shape that has no place in the system of the answer is null, as it is among a collection's items.
fn write_shape<const N: usize>(shape: Option<CutShape<[f64; N]>>, out: &mut Output) {
    match shape {
        None => {
            out.raw("null");
        }
        Some(CutShape::Polygons(polygons)) => {
            out.raw("{\"type\":\"MultiPolygon\",\"coordinates\":[");
            out.joined(",", polygons, |out, rings| write_paths(&close_rings(rings), out));
            out.raw("]}");
        }
        Some(CutShape::Lines(lines)) => {
            out.raw("{\"type\":\"MultiLineString\",\"coordinates\":");
            write_paths(&lines, out);
            out.raw("}");
        }
    }
}

fn write_paths<const N: usize>(paths: &[Vec<[f64; N]>], out: &mut Output) {
    out.raw("[");
    out.joined(",", paths, |out, path| {
        out.raw("[");
        out.joined(",", path, |out, position| {
            out.raw("[").numbers(",", position).raw("]");
        });
        out.raw("]");
    });
    out.raw("]");
}
