//! A shape as lists of points, segments and triangles, coloured by a coverage if one applies.

use super::material::linear;
use crate::geometry::pieces::{Piece, cell_faces};
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::coverage::Target;
use crate::model::portrayal::{Coloring, DEFAULT_COLOR};

#[derive(Default)]
pub struct Primitive {
    /// 1 for points, 2 for segments and 3 for triangles.
    pub corners: usize,
    pub positions: Vec<Xyz>,
    /// Empty, or one for each position.
    pub colors: Vec<[f32; 3]>,
    pub indexes: Vec<u32>,
}

/// Which place of the coverage colours what.
#[derive(Clone, Copy)]
enum Paint<'a> {
    None,
    /// Each vertex has its own: the one at its position in this list, or else at its own position.
    Vertices(&'a [u64]),
    /// Each point, segment, face or cell has its own.
    Elements,
    /// All of it has this one.
    Whole(usize),
}

struct Builder<'a> {
    primitives: [Primitive; 3],
    coloring: Option<&'a Coloring<'a>>,
    /// How many vertices and elements the earlier pieces had.
    vertices: usize,
    elements: usize,
}

pub fn of(geometry: &Geometry, coloring: Option<&Coloring>, clip: &Bounds) -> Vec<Primitive> {
    let primitives = [1, 2, 3].map(|corners| Primitive { corners, ..Primitive::default() });
    let mut builder = Builder { primitives, coloring, vertices: 0, elements: 0 };
    let coverage = coloring.map(|coloring| coloring.coverage).filter(|coverage| coverage.frame.is_none());
    let target =
        coverage.and_then(|coverage| coverage.target).filter(|target| target.count_in(geometry).is_some());
    let places =
        coverage.and_then(|coverage| coverage.domain.as_ref()).map(|domain| domain.geometry.members());
    match (places, target, geometry) {
        (Some(places @ [_, ..]), ..) => {
            for (place, member) in places.iter().enumerate() {
                member.pieces(clip).iter().for_each(|piece| builder.add(piece, Paint::Whole(place)));
            }
        }
        (_, Some(target), Geometry::Grid(grid))
            if let Some((faces, nodes)) = cell_faces(grid).filter(|faces| faces.0.len() > 0) =>
        {
            builder.add(
                &Piece::Faces(faces),
                if target == Target::Vertex { Paint::Vertices(&nodes) } else { Paint::Elements },
            );
        }
        _ => {
            let paint = match (target, geometry) {
                (None, _) | (_, Geometry::Grid(_)) | (Some(Target::Face), Geometry::Polyhedra(_)) => {
                    Paint::None
                }
                (Some(Target::Vertex), _) => Paint::Vertices(&[]),
                _ => Paint::Elements,
            };
            geometry.pieces(clip).iter().for_each(|piece| builder.add(piece, paint));
        }
    }
    builder.primitives.into_iter().filter(|primitive| !primitive.indexes.is_empty()).collect()
}

impl Builder<'_> {
    fn add(&mut self, piece: &Piece, paint: Paint) {
        let (corners, points) = match piece {
            Piece::Point(at) => (1, std::slice::from_ref(at)),
            Piece::Line(points) => (2, &points[..]),
            Piece::Faces(faces) => (3, &faces.vertices[..]),
        };
        let color = |place: usize| {
            let [r, g, b, _] =
                self.coloring.and_then(|coloring| coloring.color_at(place)).unwrap_or(DEFAULT_COLOR);
            [r, g, b].map(|part| linear(part) as f32)
        };
        let (primitive, mut elements) = (&mut self.primitives[corners - 1], 0);
        // A volume's outer faces use few of its vertices, and only those are sent. Texture coordinates go by
        // a surface's own order of vertices, so that is kept.
        let keeps_all = matches!(paint, Paint::None) && !matches!(piece, Piece::Faces(faces) if faces.solid);
        let start = primitive.positions.len() as u32;
        let mut sent = vec![u32::MAX; if keeps_all { 0 } else { points.len() }];
        primitive.positions.extend(if keeps_all { points } else { &[] });
        let mut element = |vertices: &[u32], owner: usize| {
            elements = elements.max(owner + 1);
            for &vertex in vertices {
                let (at, is_shared) = (vertex as usize, !matches!(paint, Paint::Elements));
                if !keeps_all && (sent[at] == u32::MAX || !is_shared) {
                    sent[at] = primitive.positions.len() as u32;
                    primitive.positions.push(points[at]);
                    primitive.colors.extend(match paint {
                        Paint::None => None,
                        Paint::Vertices(nodes) => {
                            Some(color(nodes.get(at).map_or(self.vertices + at, |&node| node as usize)))
                        }
                        Paint::Elements => Some(color(self.elements + owner)),
                        Paint::Whole(place) => Some(color(place)),
                    });
                }
                primitive.indexes.push(if keeps_all { start + vertex } else { sent[at] });
            }
        };
        match piece {
            Piece::Point(_) => element(&[0], 0),
            Piece::Line(points) => {
                (0..points.len() as u32 - 1).for_each(|edge| element(&[edge, edge + 1], edge as usize))
            }
            Piece::Faces(faces) => {
                faces.for_each_triangle(|triangle, owner| element(&triangle, owner as usize))
            }
        }
        self.vertices += points.len();
        self.elements += elements;
    }
}
