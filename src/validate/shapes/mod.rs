//! Faults in a shape that still let it be stored. Each is reported once a shape, with a count and an example.

mod reporter;
mod tin;
mod volume;

use crate::geometry::cells::Cells;
use crate::geometry::measure::Measurement;
use crate::geometry::mesh::MeshKind;
use crate::geometry::pieces::{Piece, has_gap};
use crate::geometry::solid::Gap;
use crate::geometry::vector::{norm, spanning_normal};
use crate::geometry::{Bounds, Geometry, GroupKind, Path};
use crate::model::finding::{Code, Findings, Location};
pub use reporter::position;
use reporter::{Occurrences, Reporter};

/// Checks a shape, and measures it on the way.
pub fn check(geometry: &Geometry, at: Location, findings: &mut Findings) -> Measurement {
    let mut reporter = Reporter { at, findings };
    check_parts(geometry, &mut reporter);
    let measurement = geometry.measure();
    // An open polyhedron has been reported by its number.
    if let Some(gap) = measurement.gap
        && !matches!(geometry, Geometry::Polyhedra(_))
    {
        let message = format_args!(
            "The body has {} edge(s) with no face beyond, the longest at {}. The gaps are bridged, and its \
             volume is approximate; add the missing faces.",
            gap.open_edges,
            position(gap.at)
        );
        reporter.warn(Code::GeometrySolidOpen, message);
    } else if measurement.measures.volume.is_none() {
        check_declared_solid(geometry, &measurement, &mut reporter);
    }
    report_overlaps(&measurement, at, reporter.findings);
    measurement
}

/// Reports where a shape runs into itself.
pub fn report_overlaps(measurement: &Measurement, at: Location, findings: &mut Findings) {
    let mut reporter = Reporter { at, findings };
    if let Some(point) = measurement.overlaps.doubled {
        let message = format_args!(
            "Shells or cells of the shape overlap, as at {}. What they share counts once; cut them at their \
             contact.",
            position(point)
        );
        reporter.warn(Code::GeometryOverlap, message);
    }
    if let Some(point) = measurement.overlaps.inverted {
        let message = format_args!(
            "The body's faces pass through one another, as a top through its base, near {}. Both lobes count \
             as rock; make the faces meet there.",
            position(point)
        );
        reporter.warn(Code::GeometrySelfCrossing, message);
    }
    if let Some(point) = measurement.crossed_outline {
        let message = format_args!(
            "An outline crosses itself at {}. Both lobes count; split the polygon there.",
            position(point)
        );
        reporter.warn(Code::GeometrySelfCrossing, message);
    }
}

fn check_parts(geometry: &Geometry, reporter: &mut Reporter) {
    for member in geometry.members() {
        check_parts(member, reporter);
    }
    match geometry {
        Geometry::Point { .. } | Geometry::Unknown | Geometry::Line { .. } | Geometry::Plane { .. } => {}
        _ if has_no_positions(geometry) => {
            let message = format_args!("The {} has no positions. Fill it, or remove it.", geometry.kind());
            reporter.warn(Code::GeometryEmpty, message);
        }
        Geometry::LineString(path) if path.points.windows(2).all(|pair| pair[0] == pair[1]) => {
            let message = "The line has no length. Give it two different positions, or make it a point.";
            reporter.warn(Code::GeometryDegenerate, message);
        }
        Geometry::Curve(segments) if has_gap(segments) => {
            let message = "The curve's segments do not all meet, and are joined by straight lines. Make it a \
                           MultiCurve if the gaps are meant.";
            reporter.warn(Code::GeometryAssumed, message);
        }
        Geometry::Polygon(rings) => check_rings(rings.iter(), reporter),
        Geometry::Surface(_, patches) => check_rings(patches.iter().flat_map(|patch| &patch.rings), reporter),
        Geometry::Group(kind, _) if kind.is_simple_solid() => check_simple_solid(geometry, reporter),
        Geometry::Mesh(mesh) if mesh.corners.is_empty() => {
            let message = "The mesh has vertices but no cells, and is served as points. Add its cells.";
            reporter.warn(Code::GeometryEmpty, message);
        }
        Geometry::Mesh(mesh) if mesh.kind == MeshKind::Tin => tin::check(mesh, reporter),
        Geometry::Mesh(_) | Geometry::CornerPoint(_) => volume::check_cells(geometry, reporter),
        Geometry::Polyhedra(polyhedra) => volume::check_polyhedra(polyhedra, reporter),
        Geometry::Grid(grid) if grid.is_solid() && grid.locate([0.0; 3]).is_none() => {
            let message = "The grid's axes span no volume. Correct its offset vectors.";
            reporter.warn(Code::GeometryDegenerate, message);
        }
        _ => {}
    }
}

fn has_no_positions(geometry: &Geometry) -> bool {
    !geometry.is_unbounded()
        && geometry.bounds().is_empty()
        && !geometry.any(&|part| *part == Geometry::Unknown)
}

fn check_rings<'a>(rings: impl Iterator<Item = &'a Path>, reporter: &mut Reporter) {
    let mut open = Occurrences::default();
    let mut flat = Occurrences::default();
    for (index, ring) in rings.enumerate() {
        if ring.points.first() != ring.points.last() {
            open.add(index);
        }
        if norm(spanning_normal(&ring.points)) == 0.0 {
            flat.add(index);
        }
    }
    if let Some(first) = open.first {
        let message = format_args!(
            "{} ring(s), first number {}, do not end where they start. They are drawn closed; repeat the \
             first position.",
            open.count,
            first + 1
        );
        reporter.warn(Code::GeometryRingOpen, message);
    }
    if let Some(first) = flat.first {
        let message =
            format_args!("{} ring(s), first number {}, enclose no area. Remove them.", flat.count, first + 1);
        reporter.warn(Code::GeometryDegenerate, message);
    }
}

fn check_simple_solid(geometry: &Geometry, reporter: &mut Reporter) {
    if !matches!(geometry.pieces(&Bounds::EMPTY).last(), Some(Piece::Faces(_))) {
        return reporter.warn(Code::GeometryDegenerate, "The solid's vertices span no volume. Correct them.");
    }
    let Some(cell) = Cells::of_simple_solid(geometry) else { return };
    let volume = cell.signed_volume(0);
    if volume <= 0.0 {
        let code = if volume == 0.0 { Code::GeometryDegenerate } else { Code::GeometryInverted };
        let message = format_args!(
            "The {} is flat or inside out. List its vertices as figure 2 of OGC 07-001r3 does.",
            geometry.kind()
        );
        reporter.warn(code, message);
    }
}

/// For a shape that has no volume.
fn check_declared_solid(geometry: &Geometry, measurement: &Measurement, reporter: &mut Reporter) {
    if !geometry.any(&|part| matches!(part, Geometry::Group(GroupKind::Solid, _))) {
        return;
    }
    if let Some(body) = &measurement.body
        && let Some(gap) = body.surfaces.iter().find_map(Gap::of_surface)
    {
        let message = format_args!(
            "The solid has {} edge(s) with no face beyond, the longest at {}. Too much is missing for it to \
             enclose anything, and it is served as a surface; add the missing faces.",
            gap.open_edges,
            position(gap.at)
        );
        reporter.warn(Code::GeometrySolidOpen, message);
    }
}
