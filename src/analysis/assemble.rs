//! Makes a body from the lines or surfaces around it, and an aggregate from its parts.

use super::body::Sheet;
use crate::geometry::pieces::{Faces, Piece};
use crate::geometry::shell::Shell;
use crate::geometry::vector::norm;
use crate::geometry::{Bounds, Geometry, GroupKind, Path, Xyz, rings};

/// The widest gap in an outline that is closed by a straight line, as a share of the outline's size.
pub const WIDEST_GAP: f64 = 0.02;

pub struct Assembly {
    pub geometry: Option<Geometry>,
    /// How many ends or edges are loose, and where one of them is.
    pub opening: Option<(usize, Xyz)>,
}

/// Surfaces make a shell, and lines make polygons. If there are both, the lines are only the surfaces' edges.
pub fn from_boundary(mut members: Vec<Geometry>) -> Assembly {
    let (mut faces, mut segments, mut has_faces) = (Faces::default(), Vec::new(), Vec::new());
    for member in &members {
        let before = faces.len();
        for piece in member.pieces(&Bounds::EMPTY) {
            match piece {
                Piece::Faces(more) => faces.append(&more),
                Piece::Line(points) => segments.extend(points.windows(2).map(|ends| [ends[0], ends[1]])),
                Piece::Point(_) => {}
            }
        }
        has_faces.push(faces.len() > before);
    }
    if faces.len() == 0 {
        return polygons(segments);
    }
    let mut has_faces = has_faces.into_iter();
    members.retain(|_| has_faces.next() == Some(true));
    let triangles = faces.triangles();
    let shell = Shell::new(&faces.vertices, &triangles);
    let opening = shell.open_edges.first().map(|&edge| (shell.open_edges.len(), shell.edge_start(edge)));
    // Exporters list a fault's patches in a boundary relation too. Those enclose nothing, and stay a surface.
    let geometry = if opening.is_none() || Sheet::new(&faces).is_nearly_closed() {
        Geometry::Group(GroupKind::Solid, vec![Geometry::Group(GroupKind::Shell, members)])
    } else {
        Geometry::Group(GroupKind::MultiSurface, members)
    };
    Assembly { geometry: Some(geometry), opening }
}

fn polygons(mut segments: Vec<[Xyz; 2]>) -> Assembly {
    let path = |points| Path { points, flat: false };
    let mut joined = rings::join(&segments);
    let opening = joined.chains.first().map(|chain| (2 * joined.chains.len(), chain[0]));
    if opening.is_some()
        && let Some(bridges) =
            joined.bridges(WIDEST_GAP * norm(Bounds::around(segments.as_flattened()).size()))
    {
        segments.extend(bridges);
        joined = rings::join(&segments);
    }
    let Some(nested) = joined.chains.is_empty().then(|| rings::nest(joined.rings.clone())).flatten() else {
        let lines =
            joined.rings.into_iter().chain(joined.chains).map(|points| Geometry::LineString(path(points)));
        return Assembly { geometry: Some(Geometry::Group(GroupKind::MultiCurve, lines.collect())), opening };
    };
    let mut all: Vec<Geometry> =
        nested.into_iter().map(|rings| Geometry::Polygon(rings.into_iter().map(path).collect())).collect();
    Assembly {
        geometry: if all.len() > 1 { Some(Geometry::Group(GroupKind::MultiSurface, all)) } else { all.pop() },
        opening,
    }
}

pub fn from_parts(parts: Vec<Geometry>) -> Option<Geometry> {
    let all = |kinds: &[&str]| parts.iter().all(|part| kinds.contains(&part.kind()));
    let kind = match () {
        () if parts.is_empty() => return None,
        () if all(&["Point"]) => GroupKind::MultiPoint,
        () if all(&["LineString", "Curve", "MultiCurve"]) => GroupKind::MultiCurve,
        () if all(&["Polygon", "MultiSurface"]) => GroupKind::MultiSurface,
        // Each part of these keeps its own inside.
        () => GroupKind::MultiGeometry,
    };
    Some(Geometry::Group(kind, parts))
}
