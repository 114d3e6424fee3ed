//! Any shape as points, lines and faces: the form that is drawn, measured and intersected.

mod endless;
mod fence;
mod lattice;

use std::borrow::Cow;

use super::cells::{Cells, split_quad};
use super::mesh::{Lists, MeshKind};
use super::shell::Shell;
use super::vector::{dot, facing_axes, normal, ring_normal, sub};
use super::{Bounds, Geometry, GroupKind, Path, Xyz, solids};

pub use endless::{line_meets, plane_meets};
pub use lattice::cell_faces;

/// Each body of a collection is tried against every other.
const MOST_BODIES: usize = 1024;

pub enum Piece<'a> {
    Point(Xyz),
    Line(Cow<'a, [Xyz]>),
    Faces(Faces<'a>),
}

/// Polygons over shared vertices. Rings do not repeat their first vertex.
#[derive(Default)]
pub struct Faces<'a> {
    pub vertices: Cow<'a, [Xyz]>,
    rings: Lists,
    /// For each polygon, its first ring and the face or cell of the shape that it belongs to.
    polygons: Vec<(u32, u32)>,
    /// Whether these are the boundary of something that the shape declares to be a solid.
    pub solid: bool,
}

impl<'a> Faces<'a> {
    pub(super) fn of_solid(vertices: Cow<'a, [Xyz]>) -> Self {
        Self { vertices, solid: true, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.polygons.len()
    }

    /// Adds a polygon with no holes, unless it has under three corners.
    pub(super) fn push(&mut self, ring: impl ExactSizeIterator<Item = u32>, owner: u32) {
        if ring.len() >= 3 {
            self.polygons.push((self.rings.len() as u32, owner));
            self.rings.push(ring);
        }
    }

    fn push_paths(&mut self, rings: &[Path]) {
        for (index, ring) in rings.iter().enumerate() {
            let closed = ring.points.len() > 1 && ring.points.first() == ring.points.last();
            let (start, corners) = (self.vertices.len() as u32, ring.points.len() - usize::from(closed));
            self.vertices.to_mut().extend(&ring.points);
            match (index, corners) {
                (0, ..3) => return,
                (0, _) => self.push(start..start + corners as u32, self.len() as u32),
                (_, ..3) => {}
                _ => self.rings.push(start..start + corners as u32),
            }
        }
    }

    pub fn append(&mut self, other: &Faces) {
        let (vertices, rings, owners) =
            (self.vertices.len() as u32, self.rings.len() as u32, self.len() as u32);
        self.vertices.to_mut().extend_from_slice(&other.vertices);
        other.rings.iter().for_each(|ring| self.rings.push(ring.iter().map(|vertex| vertex + vertices)));
        self.polygons.extend(other.polygons.iter().map(|(ring, owner)| (ring + rings, owner + owners)));
    }

    /// The outer ring of a polygon, then its holes.
    pub fn polygon(&self, polygon: usize) -> impl ExactSizeIterator<Item = &[u32]> {
        let end = self.polygons.get(polygon + 1).map_or(self.rings.len(), |next| next.0 as usize);
        (self.polygons[polygon].0 as usize..end).map(|ring| self.rings.get(ring))
    }

    pub fn is_triangulated(&self) -> bool {
        self.rings.len() == self.len() && self.rings.items().len() == 3 * self.len()
    }

    /// Calls `visit` with each triangle and the face or cell that it belongs to.
    pub fn for_each_triangle(&self, mut visit: impl FnMut([u32; 3], u32)) {
        let mut rings = Vec::new();
        for (polygon, &(_, owner)) in self.polygons.iter().enumerate() {
            rings.clear();
            rings.extend(self.polygon(polygon));
            triangulate(&rings, &self.vertices, &mut |triangle| visit(triangle, owner));
        }
    }

    pub fn triangles(&self) -> Cow<'_, [[u32; 3]]> {
        if self.is_triangulated() {
            return self.rings.items().as_chunks().0.into();
        }
        let mut triangles = Vec::with_capacity(self.len() * 2);
        self.for_each_triangle(|triangle, _| triangles.push(triangle));
        triangles.into()
    }
}

/// Cuts a polygon into triangles that wind as its outer ring does.
pub(super) fn triangulate(rings: &[&[u32]], vertices: &[Xyz], visit: &mut impl FnMut([u32; 3])) {
    let is_upright = |a: &u32, b: &u32| vertices[*a as usize][..2] == vertices[*b as usize][..2];
    let panels = match rings {
        [[_, _, _]] => None,
        [[a, b, c, d]] if !is_upright(a, c) && !is_upright(b, d) => None,
        _ => fence::panels(rings, vertices),
    };
    let Some(panels) = panels else { return triangulate_flat(rings, vertices, visit) };
    for panel in panels {
        triangulate_flat(&panel.iter().map(Vec::as_slice).collect::<Vec<_>>(), vertices, visit);
    }
}

fn triangulate_flat(rings: &[&[u32]], vertices: &[Xyz], visit: &mut impl FnMut([u32; 3])) {
    let point = |vertex: &u32| vertices[*vertex as usize];
    let normal_of = |triangle: &[u32; 3]| normal(triangle.each_ref().map(point));
    match rings {
        [] | [[] | [_] | [_, _], ..] => return,
        [[a, b, c]] => return visit([*a, *b, *c]),
        [[a, b, c, d]] => {
            let halves = split_quad([*a, *b, *c, *d], vertices);
            if dot(normal_of(&halves[0]), normal_of(&halves[1])) >= 0.0 {
                return halves.into_iter().for_each(visit);
            }
        }
        _ => {}
    }
    let (facing, origin) = (ring_normal(rings[0].iter().map(point)), point(&rings[0][0]));
    let axes = facing_axes(facing);
    let all = rings.concat();
    let flat = all.iter().map(|vertex| axes.map(|axis| sub(point(vertex), origin)[axis]));
    if flat.clone().flatten().any(|value| !value.is_finite() || value.abs() > 1e100) {
        return;
    }
    let mut start = 0;
    let ends = rings[..rings.len() - 1].iter().map(|ring| {
        start += ring.len() as u32;
        start
    });
    let mut indexes: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat, &ends.collect::<Vec<_>>(), &mut indexes);
    for triangle in indexes.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| all[index as usize]);
        visit(if dot(normal_of(&[a, b, c]), facing) < 0.0 { [a, c, b] } else { [a, b, c] });
    }
}

impl Geometry {
    /// The shape's pieces. Endless lines and planes are cut to `clip`, and give nothing if that is empty.
    pub fn pieces(&self, clip: &Bounds) -> Vec<Piece<'_>> {
        let mut pieces = Vec::new();
        self.collect_pieces(clip, &mut pieces);
        pieces
    }

    /// The pieces, for asking what is inside them. Closed surfaces of a collection that run into each other stay
    /// apart, since as one shell they would cancel where they overlap. One that lies within another is a cavity.
    pub fn bodies(&self, clip: &Bounds) -> Vec<Piece<'_>> {
        let is_closed = |member: &Geometry| match &member.pieces(clip)[..] {
            [Piece::Faces(faces)] => {
                faces.len() >= 4 && Shell::new(&faces.vertices, &faces.triangles()).is_closed()
            }
            _ => false,
        };
        match self {
            Self::Group(GroupKind::MultiSurface, members)
                if (2..=MOST_BODIES).contains(&members.len()) && is_closed(&members[0]) =>
            {
                let boxes: Vec<Bounds> = members.iter().map(Self::bounds).collect();
                let is_within = |inner: &Bounds, outer: &Bounds| {
                    (0..3).all(|axis| outer.min[axis] < inner.min[axis] && inner.max[axis] < outer.max[axis])
                };
                if !boxes.iter().any(|inner| boxes.iter().any(|outer| is_within(inner, outer)))
                    && members[1..].iter().all(is_closed)
                {
                    members.iter().flat_map(|member| member.pieces(clip)).collect()
                } else {
                    self.pieces(clip)
                }
            }
            Self::Group(GroupKind::MultiGeometry, members) => {
                members.iter().flat_map(|member| member.bodies(clip)).collect()
            }
            _ => self.pieces(clip),
        }
    }

    fn collect_pieces<'a>(&'a self, clip: &Bounds, pieces: &mut Vec<Piece<'a>>) {
        let mut faces = Faces::default();
        match self {
            Self::Unknown => {}
            Self::Point { at, .. } => pieces.push(Piece::Point(*at)),
            Self::LineString(path) => pieces.extend(line(Cow::from(&path.points))),
            Self::Curve(segments) => pieces.extend(line(join(segments).into())),
            Self::Polygon(rings) => faces.push_paths(rings),
            Self::Surface(_, patches) => patches.iter().for_each(|patch| faces.push_paths(&patch.rings)),
            Self::Group(kind, members) if kind.is_simple_solid() => faces = simple_solid(*kind, members),
            Self::Group(
                kind @ (GroupKind::Solid
                | GroupKind::Shell
                | GroupKind::CompositeSurface
                | GroupKind::MultiSurface),
                members,
            ) => {
                for piece in members.iter().flat_map(|member| member.pieces(clip)) {
                    match piece {
                        Piece::Faces(more) => faces.append(&more),
                        other => pieces.push(other),
                    }
                }
                faces.solid = *kind == GroupKind::Solid;
            }
            Self::Group(_, members) => members.iter().for_each(|member| member.collect_pieces(clip, pieces)),
            Self::Mesh(mesh) if mesh.corners.is_empty() => {
                pieces.extend(mesh.vertices.points.iter().copied().map(Piece::Point));
            }
            Self::Mesh(mesh) if mesh.kind == MeshKind::Tin => {
                faces.vertices = Cow::from(&mesh.vertices.points);
                (0..mesh.len()).for_each(|cell| faces.push(mesh.cell(cell).iter().copied(), cell as u32));
            }
            Self::Mesh(_) | Self::CornerPoint(_) => faces = Cells::of(self).map_or(faces, Cells::outer_faces),
            Self::Polyhedra(volume) => faces = volume.outer_faces(),
            Self::Grid(grid) => pieces.push(lattice::outline(grid)),
            Self::Line { through, direction } => {
                pieces.extend(through.as_point().and_then(|at| endless::clip_line(at, *direction, clip)));
            }
            Self::Plane { through, normal } => {
                let ring = through.as_point().map(|at| endless::clip_plane(at, *normal, clip));
                faces.push_paths(&[Path { points: ring.unwrap_or_default(), flat: false }]);
            }
        }
        if faces.len() > 0 {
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

/// The positions of segments that follow one another, with each joint once.
pub fn join(segments: &[Path]) -> Vec<Xyz> {
    let mut points: Vec<Xyz> = Vec::new();
    for segment in segments {
        let joined = !points.is_empty() && points.last() == segment.points.first();
        points.extend(&segment.points[usize::from(joined)..]);
    }
    points
}

/// Whether one of these segments does not start where the one before it ends.
pub fn has_gap(segments: &[Path]) -> bool {
    segments.windows(2).any(|pair| {
        pair[0].points.last().zip(pair[1].points.first()).is_some_and(|(end, start)| end != start)
    })
}

fn simple_solid(kind: GroupKind, members: &[Geometry]) -> Faces<'static> {
    let points = solids::corner_points(members);
    let mut faces = Faces { solid: true, ..Faces::default() };
    match kind.fixed_solid() {
        Some((corners, table)) if corners == points.len() => {
            table.iter().for_each(|face| faces.push(face.iter().map(|&corner| corner.into()), 0));
        }
        Some(_) => {}
        None => solids::convex_hull(&points).into_iter().flatten().for_each(|t| faces.push(t.into_iter(), 0)),
    }
    faces.vertices = points.into();
    faces
}
