//! Any shape as points, lines and faces: the form that is drawn and written.

mod lattice;

use std::borrow::Cow;

use super::cells::Cells;
use super::faces::Faces;
use super::mesh::{Mesh, MeshKind};
use super::{Bounds, Geometry, GroupKind, Path, Xyz, simple_solids, unbounded};

pub use lattice::{cell_face_count, cell_faces, outline_face_count};

pub enum Piece<'a> {
    Point(Xyz),
    Line(Cow<'a, [Xyz]>),
    Faces(Faces<'a>),
}

impl Piece<'_> {
    /// Moves every position. False if one of them has nowhere to go.
    pub fn transform(&mut self, map: &impl Fn(Xyz) -> Option<Xyz>) -> bool {
        let points = match self {
            Self::Point(at) => std::slice::from_mut(at),
            Self::Line(points) => points.to_mut(),
            Self::Faces(faces) => faces.vertices.to_mut(),
        };
        for point in points {
            let Some(moved) = map(*point) else { return false };
            *point = moved;
        }
        true
    }
}

impl GroupKind {
    /// Whether the faces of its members make one surface together.
    pub fn joins_faces(self) -> bool {
        matches!(self, Self::Solid | Self::Shell | Self::CompositeSurface | Self::MultiSurface)
    }
}

impl Geometry {
    /// The shape's pieces. Unbounded lines and planes are cut to `clip`, and give nothing if that is empty.
    pub fn pieces(&self, clip: &Bounds) -> Vec<Piece<'_>> {
        let mut pieces = Vec::new();
        self.collect_pieces(clip, &mut pieces);
        pieces
    }

    fn collect_pieces<'a>(&'a self, clip: &Bounds, pieces: &mut Vec<Piece<'a>>) {
        let mut faces = Faces::default();
        match self {
            Self::Unknown => {}
            Self::Point { at, .. } => pieces.push(Piece::Point(*at)),
            Self::LineString(path) => pieces.extend(line(Cow::from(&path.points))),
            Self::Curve(segments) => pieces.extend(line(join(segments).into())),
            Self::Polygon(rings) => faces.push_paths(rings),
            Self::Surface(_, patches) => {
                for patch in patches {
                    faces.push_paths(&patch.rings);
                }
            }
            Self::Group(kind, members) if kind.is_simple_solid() => faces = simple_solid(*kind, members),
            Self::Group(kind, members) if kind.joins_faces() => {
                for piece in members.iter().flat_map(|member| member.pieces(clip)) {
                    match piece {
                        Piece::Faces(more) => faces.append(&more),
                        other => pieces.push(other),
                    }
                }
                faces.solid = *kind == GroupKind::Solid;
            }
            Self::Group(_, members) => {
                for member in members {
                    member.collect_pieces(clip, pieces);
                }
            }
            Self::Mesh(mesh) if mesh.corners.is_empty() => {
                pieces.extend(mesh.vertices.points.iter().copied().map(Piece::Point));
            }
            Self::Mesh(mesh) if mesh.kind == MeshKind::Tin => faces = tin(mesh),
            Self::Mesh(_) | Self::CornerPoint(_) => {
                if let Some(cells) = Cells::of(self) {
                    faces = cells.outer_faces();
                }
            }
            Self::Polyhedra(volume) => faces = volume.outer_faces(),
            Self::Grid(grid) => pieces.push(lattice::outline(grid)),
            Self::Line { through, direction } => {
                if let Some(at) = through.as_point()
                    && let Some(ends) = unbounded::clip_line(at, *direction, clip)
                {
                    pieces.push(Piece::Line(ends.to_vec().into()));
                }
            }
            Self::Plane { through, normal } => {
                if let Some(at) = through.as_point() {
                    faces.push_paths(&[Path {
                        points: unbounded::clip_plane(at, *normal, clip),
                        flat: false,
                    }]);
                }
            }
        }
        if !faces.is_empty() {
            pieces.push(Piece::Faces(faces));
        }
    }
}

fn line(points: Cow<'_, [Xyz]>) -> Option<Piece<'_>> {
    match *points {
        [] => None,
        [only] => Some(Piece::Point(only)),
        _ => Some(Piece::Line(points)),
    }
}

fn tin(mesh: &Mesh) -> Faces<'_> {
    Faces::of_triangles(Cow::from(&mesh.vertices.points), mesh.corners.as_chunks().0)
}

/// The positions of segments that follow one another, with each joint once.
pub fn join(segments: &[Path]) -> Vec<Xyz> {
    let mut points: Vec<Xyz> = Vec::new();
    for segment in segments {
        let is_joined = !points.is_empty() && points.last() == segment.points.first();
        points.extend(&segment.points[usize::from(is_joined)..]);
    }
    points
}

/// Whether one of these segments does not start where the one before it ends.
pub fn has_gap(segments: &[Path]) -> bool {
    segments.windows(2).any(|pair| match (pair[0].points.last(), pair[1].points.first()) {
        (Some(end), Some(start)) => end != start,
        _ => false,
    })
}

fn simple_solid(kind: GroupKind, members: &[Geometry]) -> Faces<'static> {
    let points = simple_solids::corner_points(members);
    let mut faces = Faces::of_solid(Cow::default());
    match kind.fixed_solid() {
        Some((corners, table)) if corners == points.len() => {
            for face in table {
                faces.push(face.iter().map(|&corner| corner.into()), 0);
            }
        }
        Some(_) => {}
        None => {
            for triangle in simple_solids::convex_hull(&points).unwrap_or_default() {
                faces.push(triangle.into_iter(), 0);
            }
        }
    }
    faces.vertices = points.into();
    faces
}
