//! Makes a body from the lines or surfaces around it, and an aggregate from its parts.

use crate::geometry::pieces::Piece;
use crate::geometry::rings::{self, Joined};
use crate::geometry::solid::{Body, Gap};
use crate::geometry::vector::{lerp, norm, position_key, ring_normal};
use crate::geometry::{Bounds, Geometry, GroupKind, Path, Xyz};

/// The widest gap in an outline that is closed by a straight line, as a share of the outline's size.
const MAX_OUTLINE_GAP: f64 = 0.02;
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

fn from_segments(mut segments: Vec<[Xyz; 2]>) -> Assembly {
    let mut joined = rings::join(&segments);
    let mut opening = None;
    if !has_only_spurs(&joined) {
        opening = joined.chains.first().map(|chain| Opening { count: 2 * joined.chains.len(), at: chain[0] });
        let size = norm(Bounds::around(segments.as_flattened()).size());
        segments.extend(joined.bridges(MAX_OUTLINE_GAP * size));
        joined = rings::join(&segments);
    }
    let path = |points| Path { points, flat: false };
    if has_only_spurs(&joined)
        && let Some(nested) = rings::nest(joined.rings.clone())
    {
        let mut polygons: Vec<Geometry> = nested
            .into_iter()
            .map(|rings| Geometry::Polygon(rings.into_iter().map(path).collect()))
            .collect();
        let geometry = match polygons.len() {
            0 | 1 => polygons.pop(),
            _ => Some(Geometry::Group(GroupKind::MultiSurface, polygons)),
        };
        return Assembly { is_body: geometry.is_some(), geometry, opening };
    }
    let lines = joined.rings.into_iter().chain(joined.chains).map(|line| Geometry::LineString(path(line)));
    Assembly {
        geometry: Some(Geometry::Group(GroupKind::MultiCurve, lines.collect())),
        is_body: false,
        opening,
    }
}

/// Whether every chain lies inside a ring, or hangs on one by a single end: a fault's trace, or an overshoot.
/// Such lines bound nothing.
fn has_only_spurs(joined: &Joined) -> bool {
    if joined.chains.is_empty() || joined.chains.len() > MAX_SPURS {
        return joined.chains.is_empty();
    }
    let on_rings: foldhash::HashSet<[u64; 3]> = joined.rings.concat().into_iter().map(position_key).collect();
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
