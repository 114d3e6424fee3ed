//! A section or a level cut as GeoJSON.

use std::io;

use super::SectionPlan;
use crate::api::access::ProjectContext;
use crate::api::analysis::compute::{FeatureCut, Panel, Spot};
use crate::format::output::Output;
use crate::geometry::Xyz;
use crate::geometry::crs::Transform;
use crate::model::portrayal::Appearance;

/// A feature's polygons or its lines, from all panels. `P` is the type of a position.
enum CutShape<P> {
    /// Each ring ends with its first position.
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
    cuts: &[FeatureCut],
    out: &mut Output,
) -> io::Result<()> {
    let mut features = Vec::new();
    for found in cuts {
        if found.parts.iter().any(|part| !part.cut.polygons.is_empty()) {
            features.push((found, ShapeKind::Polygons));
        }
        if found.parts.iter().any(|part| !part.cut.lines.is_empty()) {
            features.push((found, ShapeKind::Lines));
        }
    }
    let length = plan.stations().pop();
    let transform = plan.crs.transform.as_ref();
    out.raw("{\"type\":\"FeatureCollection\",\"length\":").json(&length).raw(",\"features\":[");
    out.joined(",\n", features, |out, (found, kind)| {
        let candidate = found.candidate;
        out.raw("{\"type\":\"Feature\",\"id\":").json(candidate.id());
        out.raw(",\"collection\":").json(&candidate.class(project).object.id);
        out.raw(",\"approximate\":").json(&found.parts.iter().any(|part| part.cut.approximate));
        out.raw(",\"style\":").json(&Appearance::plain(candidate.color));
        out.raw(",\"geometry\":");
        write_shape(cut_shape(found, kind, |panel, spot| place(panel, spot, transform)), out);
        if length.is_some() {
            out.raw(",\"profile\":");
            write_shape(cut_shape(found, kind, |_, spot| Some(spot)), out);
        }
        out.raw(",\"properties\":").json(&candidate.properties(project)).raw("}");
    });
    out.raw("]}\n").finish()
}

/// None if the point has no place in the system of the answer.
fn place(panel: &Panel, spot: Spot, transform: Option<&Transform>) -> Option<Xyz> {
    let native = panel.position(spot);
    match transform {
        Some(transform) => transform.forward(native),
        None => Some(native),
    }
}

/// None if `position` gives none for any of the points.
fn cut_shape<P: Copy>(
    found: &FeatureCut,
    kind: ShapeKind,
    position: impl Fn(&Panel, Spot) -> Option<P>,
) -> Option<CutShape<P>> {
    let path = |panel: &Panel, spots: &[Spot]| -> Option<Vec<P>> {
        spots.iter().map(|&spot| position(panel, spot)).collect()
    };
    match kind {
        ShapeKind::Polygons => {
            let mut polygons = Vec::new();
            for part in &found.parts {
                for rings in &part.cut.polygons {
                    let placed = rings.iter().map(|ring| path(part.panel, ring).map(close_ring));
                    polygons.push(placed.collect::<Option<_>>()?);
                }
            }
            Some(CutShape::Polygons(polygons))
        }
        ShapeKind::Lines => {
            let mut lines = Vec::new();
            for part in &found.parts {
                for line in &part.cut.lines {
                    lines.push(path(part.panel, line)?);
                }
            }
            Some(CutShape::Lines(lines))
        }
    }
}

fn close_ring<P: Copy>(mut ring: Vec<P>) -> Vec<P> {
    if let Some(&first) = ring.first() {
        ring.push(first);
    }
    ring
}

/// A shape that has no place in the system of the answer is null, as it is among a collection's items.
fn write_shape<const N: usize>(shape: Option<CutShape<[f64; N]>>, out: &mut Output) {
    match shape {
        None => {
            out.raw("null");
        }
        Some(CutShape::Polygons(polygons)) => {
            out.raw("{\"type\":\"MultiPolygon\",\"coordinates\":[");
            out.joined(",", &polygons, |out, rings| write_paths(rings, out));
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
