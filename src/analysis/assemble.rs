//! Makes a body from the lines or surfaces around it, and an aggregate from its parts.

use foldhash::HashSet;

use crate::geometry::pieces::Piece;
use crate::geometry::rings::{self, Joined};
use crate::geometry::solid::{Body, Gap};
use crate::geometry::vector::{lerp, norm, position_key, ring_normal};
use crate::geometry::{Bounds, Geometry, GroupKind, Path, Xyz, polygon};

/// The widest gap in an outline that is closed by a straight line, as a share of the outline's size.
const MAX_OUTLINE_GAP: f64 = 0.02;
/// Lines close if they enclose this share of what they would with their gaps bridged.
const MIN_CLOSED_SHARE: f64 = 0.95;
/// What crossing lines enclose must have this share of their size.
const MIN_REGION_SIZE: f64 = 0.5;
/// Each spur is tried against every ring.
const MAX_SPURS: usize = 400;

pub struct Assembly {
    pub geometry: Option<Geometry>,
    /// Whether the geometry has an inside, as a solid or a polygon does.
    pub is_body: bool,
    pub opening: Option<Opening>,
}

/// Where a boundary does not close.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Opening {
    /// How many ends or edges are loose.
    pub count: usize,
    pub at: Xyz,
}

/// Surfaces make a shell, and lines make polygons. If there are both, the lines are only the surfaces' edges.
pub fn from_boundary(mut members: Vec<Geometry>) -> Assembly {
    if members.iter().any(has_faces) {
        members.retain(has_faces);
        return from_surfaces(members);
    }
    from_segments(members.iter().flat_map(segments_of).collect())
}

pub(super) fn has_faces(shape: &Geometry) -> bool {
    shape.pieces(&Bounds::EMPTY).iter().any(|piece| matches!(piece, Piece::Faces(_)))
}

pub(super) fn segments_of(shape: &Geometry) -> Vec<[Xyz; 2]> {
    let mut segments = Vec::new();
    for piece in shape.pieces(&Bounds::EMPTY) {
        if let Piece::Line(points) = piece {
            segments.extend(points.windows(2).map(|ends| [ends[0], ends[1]]));
        }
    }
    segments
}

fn from_surfaces(members: Vec<Geometry>) -> Assembly {
    let surfaces = Geometry::Group(GroupKind::MultiSurface, members);
    let body = Body::of_boundary(&surfaces);
    let gap = match &body.solid {
        Some(solid) => solid.gap.filter(Gap::matters),
        None => body.surfaces.iter().find_map(Gap::of_surface),
    };
    let geometry = match surfaces {
        Geometry::Group(_, members) if body.solid.is_some() => {
            Geometry::Group(GroupKind::Solid, vec![Geometry::Group(GroupKind::Shell, members)])
        }
        // Exporters list a fault's patches in a boundary relation too.
        open => open,
    };
    let opening = gap.map(|gap| Opening { count: gap.open_edges, at: gap.at });
    Assembly { geometry: Some(geometry), is_body: body.solid.is_some(), opening }
}

fn from_segments(segments: Vec<[Xyz; 2]>) -> Assembly {
    // A line that is listed twice counts once, unless only with both copies the lines close.
    let mut seen = HashSet::default();
    let mut distinct = segments.clone();
    distinct.retain(|ends| {
        let [a, b] = ends.map(position_key);
        seen.insert([a.min(b), a.max(b)])
    });
    let has_copies = distinct.len() < segments.len();
    let assembly = from_distinct_segments(distinct);
    if has_copies && !assembly.is_body { from_distinct_segments(segments) } else { assembly }
}

fn from_distinct_segments(mut segments: Vec<[Xyz; 2]>) -> Assembly {
    let as_given = rings::join(&segments);
    if has_only_spurs(&as_given) {
        return from_rings(as_given, None);
    }
    let opening =
        as_given.chains.first().map(|chain| Opening { count: 2 * as_given.chains.len(), at: chain[0] });
    let size = norm(Bounds::around(segments.as_flattened()).size());
    segments.extend(as_given.bridges(MAX_OUTLINE_GAP * size));
    let bridged = rings::join(&segments);

    let exact = enclosed_regions(&as_given, size);
    let with_bridges = enclosed_regions(&bridged, size);
    if !exact.is_empty() && total_area(&exact) >= MIN_CLOSED_SHARE * total_area(&with_bridges) {
        return from_rings(Joined { rings: exact, chains: Vec::new() }, None);
    }
    if has_only_spurs(&bridged) {
        return from_rings(bridged, opening);
    }
    if !with_bridges.is_empty() {
        return from_rings(Joined { rings: with_bridges, chains: Vec::new() }, opening);
    }
    as_lines(bridged, opening)
}

/// The outlines of what lines enclose although they cross or overshoot. There are none if those are small
/// beside `size`, as a closed hole in an open outline is.
fn enclosed_regions(lines: &Joined, size: f64) -> Vec<Vec<Xyz>> {
    if lines.chains.len() + lines.rings.len() > MAX_SPURS {
        return Vec::new();
    }
    let mut outlines = polygon::outlines(&lines.rings, &lines.chains);
    if outlines.is_empty() || norm(Bounds::around(outlines.iter().flatten()).size()) < MIN_REGION_SIZE * size
    {
        outlines.clear();
    }
    outlines
}

fn total_area(rings: &[Vec<Xyz>]) -> f64 {
    rings.iter().map(|ring| norm(ring_normal(ring.iter().copied())) / 2.0).sum()
}

/// The chains are spurs.
fn from_rings(joined: Joined, opening: Option<Opening>) -> Assembly {
    let Some(nested) = rings::nest(joined.rings.clone()) else { return as_lines(joined, opening) };
    let mut polygons: Vec<Geometry> =
        nested.into_iter().map(|rings| Geometry::Polygon(rings.into_iter().map(path).collect())).collect();
    let geometry = match polygons.len() {
        0 | 1 => polygons.pop(),
        _ => Some(Geometry::Group(GroupKind::MultiSurface, polygons)),
    };
    Assembly { is_body: geometry.is_some(), geometry, opening }
}

fn as_lines(joined: Joined, opening: Option<Opening>) -> Assembly {
    let lines = joined.rings.into_iter().chain(joined.chains).map(|line| Geometry::LineString(path(line)));
    Assembly {
        geometry: Some(Geometry::Group(GroupKind::MultiCurve, lines.collect())),
        is_body: false,
        opening,
    }
}

fn path(points: Vec<Xyz>) -> Path {
    Path { points, flat: false }
}

/// Whether every chain lies inside a ring, or hangs on one by a single end: a fault's trace, or an overshoot.
/// Such lines bound nothing.
fn has_only_spurs(joined: &Joined) -> bool {
    if joined.chains.is_empty() || joined.chains.len() > MAX_SPURS {
        return joined.chains.is_empty();
    }
    let on_rings: HashSet<[u64; 3]> = joined.rings.concat().into_iter().map(position_key).collect();
    let rings_box = Bounds::around(joined.rings.iter().flatten());
    joined.chains.iter().all(|chain| {
        let ends = [chain[0], chain[chain.len() - 1]];
        let attached_ends = ends.iter().filter(|&&end| on_rings.contains(&position_key(end))).count();
        let is_shorter = norm(Bounds::around(chain).size()) < norm(rings_box.size());
        let probe = lerp(chain[0], chain[1], 0.5);
        let surrounds = |ring: &Vec<Xyz>| rings::encloses(ring, ring_normal(ring.iter().copied()), probe);
        attached_ends == 1 && is_shorter || joined.rings.iter().any(surrounds)
    })
}

pub fn from_parts(parts: Vec<Geometry>) -> Option<Geometry> {
    if parts.is_empty() {
        return None;
    }
    let are_all = |kinds: &[&str]| parts.iter().all(|part| kinds.contains(&part.kind()));
    let kind = if are_all(&["Point"]) {
        GroupKind::MultiPoint
    } else if are_all(&["LineString", "Curve", "MultiCurve"]) {
        GroupKind::MultiCurve
    } else if are_all(&["Polygon", "MultiSurface"]) {
        GroupKind::MultiSurface
    } else {
        // Each part of this keeps its own inside.
        GroupKind::MultiGeometry
    };
    Some(Geometry::Group(kind, parts))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::test_shapes::{block_sides, tin};

    fn line(points: &[[f64; 2]]) -> Geometry {
        Geometry::LineString(Path { points: points.iter().map(|&[x, z]| [x, 0.0, z]).collect(), flat: false })
    }

    const BED: [[f64; 2]; 6] = [[0., 0.], [10., 0.], [10., 5.], [5., 5.], [0., 5.], [0., 0.]];

    #[test]
    fn a_spur_does_not_open_an_outline() {
        for spur in [[[5., 5.], [6., 2.]], [[5., 5.], [6., 8.]], [[2., 1.], [3., 4.]]] {
            let assembly = from_boundary(vec![line(&spur), line(&BED)]);
            assert_eq!(assembly.opening, None);
            assert_eq!(assembly.geometry.unwrap().measure().measures.area, Some(50.0));
        }
    }

    #[test]
    fn lines_that_overshoot_cross_or_repeat_enclose_the_same_bed() {
        let horizons = [line(&[[0., 0.], [10., 0.]]), line(&[[-0.1, 5.], [10.1, 5.]])];
        let faults = [0., 10.].map(|x| line(&[[x, -2.], [x, 7.]]));
        let chord = vec![line(&BED), line(&[[0., 0.], [5., 5.]])];
        for members in [[horizons, faults].concat(), chord, vec![line(&BED), line(&BED)]] {
            let assembly = from_boundary(members);
            assert_eq!(assembly.opening, None);
            let area = assembly.geometry.unwrap().measure().measures.area.unwrap();
            assert!((area - 50.0).abs() < 1e-9, "{area}");
        }
    }

    #[test]
    fn an_open_outline_round_a_closed_hole_stays_lines() {
        let hole = line(&[[1., 1.], [2., 1.], [2., 2.], [1., 1.]]);
        let assembly = from_boundary(vec![hole, line(&BED[..5])]);
        assert_eq!(assembly.opening.map(|opening| opening.count), Some(2));
        assert_eq!(assembly.geometry.unwrap().kind(), "MultiCurve");
    }

    #[test]
    fn a_top_and_a_base_are_a_solid_and_a_top_alone_is_not() {
        let sides = block_sides([0.0; 3], [10.0; 3], 1);
        let kinds = [4, 5].map(|first| {
            let assembly = from_boundary(sides[first..].iter().map(tin).collect());
            assert!(assembly.opening.is_some());
            assembly.geometry.unwrap().kind()
        });
        assert_eq!(kinds, ["Solid", "MultiSurface"]);
    }
}
