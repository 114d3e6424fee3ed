//! A shape as lists of points, segments and triangles, coloured by a coverage if one applies.

use std::io;

use super::material::srgb_to_linear;
use crate::geometry::pieces::{Piece, cell_faces};
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::coverage::{SamplingTarget, ValueLayout};
use crate::model::portrayal::{Coloring, DEFAULT_COLOR};

/// Marks a vertex of a piece that is not yet in the primitive.
const NOT_ADDED: u32 = u32::MAX;
/// How many vertices have their values read at once.
const COLOR_BATCH: usize = 1 << 16;

/// The numbers are glTF's, for `primitive.mode`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Mode {
    Points = 0,
    Lines = 1,
    Triangles = 4,
}

impl Mode {
    pub fn corner_count(self) -> usize {
        match self {
            Self::Points => 1,
            Self::Lines => 2,
            Self::Triangles => 3,
        }
    }
}

pub struct Primitive {
    pub mode: Mode,
    pub positions: Vec<Xyz>,
    /// Linear RGB. Empty, or one for each position.
    pub colors: Vec<[f32; 3]>,
    pub indices: Vec<u32>,
    /// The vertex, edge, face or cell that colours each position, until the colours have been looked up.
    items: Vec<usize>,
}

impl Primitive {
    fn new(mode: Mode) -> Self {
        Self { mode, positions: Vec::new(), colors: Vec::new(), indices: Vec::new(), items: Vec::new() }
    }

    /// Reverses the corners of each segment or triangle.
    pub fn reverse_winding(&mut self) {
        for corners in self.indices.chunks_mut(self.mode.corner_count()) {
            corners.reverse();
        }
    }
}

/// Which of the coverage's values colours each vertex of a piece.
#[derive(Clone, Copy)]
enum ColorBinding<'a> {
    /// The material's colour is used.
    None,
    /// The value at the vertex's own position in the shape.
    PerVertex,
    /// The value of the grid node that this list gives for the vertex.
    PerGridNode(&'a [u64]),
    /// The value of the point, segment, face or cell. Vertices are repeated for each one that they are in.
    PerElement,
    /// The value at this position, for the whole piece.
    Overall(usize),
}

/// At most one primitive of each mode, and none that is empty. An unbounded shape is cut to `clip`.
pub fn build(geometry: &Geometry, coloring: Option<&Coloring>, clip: &Bounds) -> io::Result<Vec<Primitive>> {
    let painter = coloring.and_then(|coloring| Painter::new(coloring, geometry));
    let mut builder = PrimitiveBuilder {
        points: Primitive::new(Mode::Points),
        lines: Primitive::new(Mode::Lines),
        triangles: Primitive::new(Mode::Triangles),
        painter: painter.as_ref(),
        vertices_before: 0,
        elements_before: 0,
    };
    builder.add_geometry(geometry, clip);
    let mut primitives = vec![builder.points, builder.lines, builder.triangles];
    primitives.retain(|primitive| !primitive.indices.is_empty());
    if let Some(painter) = &painter {
        for primitive in &mut primitives {
            painter.paint(primitive)?;
        }
    }
    Ok(primitives)
}

/// A colouring, and where its values lie.
struct Painter<'a> {
    coloring: &'a Coloring<'a>,
    layout: ValueLayout,
    /// The places that have values, if the coverage lists them.
    listed: &'a [Geometry],
}

impl<'a> Painter<'a> {
    /// None if the coverage samples another shape, or its values cannot be placed.
    fn new(coloring: &'a Coloring<'a>, geometry: &Geometry) -> Option<Self> {
        let coverage = coloring.coverage;
        if coverage.frame.is_some() {
            return None;
        }
        let listed = coverage.domain.as_ref().map(|domain| domain.geometry.members()).unwrap_or_default();
        let layout = match listed.len() {
            0 => ValueLayout::usable(coverage, geometry)?,
            count => ValueLayout::of_list(coverage, count as u64).ok()?,
        };
        Some(Self { coloring, layout, listed })
    }

    fn paint(&self, primitive: &mut Primitive) -> io::Result<()> {
        let items = std::mem::take(&mut primitive.items);
        primitive.colors.reserve_exact(items.len());
        for batch in items.chunks(COLOR_BATCH) {
            for color in self.coloring.colors(&self.layout, batch)? {
                let [red, green, blue, _] = color.unwrap_or(DEFAULT_COLOR);
                primitive.colors.push([red, green, blue].map(|channel| srgb_to_linear(channel) as f32));
            }
        }
        Ok(())
    }
}

struct PrimitiveBuilder<'a> {
    points: Primitive,
    lines: Primitive,
    triangles: Primitive,
    painter: Option<&'a Painter<'a>>,
    /// How many vertices and elements the earlier pieces had. A coverage counts on through all the pieces.
    vertices_before: usize,
    elements_before: usize,
}

impl PrimitiveBuilder<'_> {
    fn add_geometry(&mut self, geometry: &Geometry, clip: &Bounds) {
        let Some(painter) = self.painter else { return self.add_pieces(geometry, clip, ColorBinding::None) };
        // Listed places are drawn instead of the shape.
        for (position, member) in painter.listed.iter().enumerate() {
            self.add_pieces(member, clip, ColorBinding::Overall(position));
        }
        if painter.listed.is_empty()
            && let Some(target) = painter.coloring.coverage.target
        {
            self.add_sampled(geometry, target, clip);
        }
    }

    /// Adds a shape that has a value for each of its vertices, edges, faces or cells.
    fn add_sampled(&mut self, geometry: &Geometry, target: SamplingTarget, clip: &Bounds) {
        if let Geometry::Grid(grid) = geometry
            && let Some((faces, nodes)) = cell_faces(grid)
            && !faces.is_empty()
        {
            let binding = if target == SamplingTarget::Vertex {
                ColorBinding::PerGridNode(&nodes)
            } else {
                ColorBinding::PerElement
            };
            return self.add_piece(&Piece::Faces(faces), binding);
        }
        let binding = match (geometry, target) {
            // A grid's hull does not tell its cells, and the outer faces of polyhedra tell only their cells.
            (Geometry::Grid(_), _) | (Geometry::Polyhedra(_), SamplingTarget::Face) => ColorBinding::None,
            (_, SamplingTarget::Vertex) => ColorBinding::PerVertex,
            _ => ColorBinding::PerElement,
        };
        self.add_pieces(geometry, clip, binding);
    }

    fn add_pieces(&mut self, geometry: &Geometry, clip: &Bounds, binding: ColorBinding) {
        for mut piece in geometry.pieces(clip) {
            if let Piece::Faces(faces) = &mut piece
                && !geometry.is_uniform_volume()
            {
                faces.untangle();
            }
            self.add_piece(&piece, binding);
        }
    }

    fn add_piece(&mut self, piece: &Piece, binding: ColorBinding) {
        // A volume's outer faces use few of its vertices, and only those are sent. Texture coordinates go by
        // a surface's own order of vertices, so that is kept.
        let is_solid = matches!(piece, Piece::Faces(faces) if faces.solid);
        let element_count = if matches!(binding, ColorBinding::None) && !is_solid {
            self.add_all_vertices(piece)
        } else {
            self.add_used_vertices(piece, binding)
        };
        self.vertices_before += vertices_of(piece).len();
        self.elements_before += element_count;
    }

    /// Gives the number of the piece's elements.
    fn add_all_vertices(&mut self, piece: &Piece) -> usize {
        let primitive = self.primitive_for(piece);
        let first = primitive.positions.len() as u32;
        primitive.positions.extend_from_slice(vertices_of(piece));
        for_each_corner(piece, |vertex, _| primitive.indices.push(first + vertex as u32))
    }

    /// Gives the number of the piece's elements.
    fn add_used_vertices(&mut self, piece: &Piece, binding: ColorBinding) -> usize {
        let Self { vertices_before, elements_before, .. } = *self;
        let primitive = self.primitive_for(piece);
        let vertices = vertices_of(piece);
        let shares_vertices = !matches!(binding, ColorBinding::PerElement);
        let mut index_of = vec![NOT_ADDED; vertices.len()];
        for_each_corner(piece, |vertex, element| {
            if index_of[vertex] == NOT_ADDED || !shares_vertices {
                index_of[vertex] = primitive.positions.len() as u32;
                primitive.positions.push(vertices[vertex]);
                let item = match binding {
                    ColorBinding::None => None,
                    ColorBinding::PerVertex => Some(vertices_before + vertex),
                    ColorBinding::PerGridNode(nodes) => Some(nodes[vertex] as usize),
                    ColorBinding::PerElement => Some(elements_before + element),
                    ColorBinding::Overall(item) => Some(item),
                };
                primitive.items.extend(item);
            }
            primitive.indices.push(index_of[vertex]);
        })
    }

    fn primitive_for(&mut self, piece: &Piece) -> &mut Primitive {
        match piece {
            Piece::Point(_) => &mut self.points,
            Piece::Line(_) => &mut self.lines,
            Piece::Faces(_) => &mut self.triangles,
        }
    }
}

fn vertices_of<'a>(piece: &'a Piece) -> &'a [Xyz] {
    match piece {
        Piece::Point(at) => std::slice::from_ref(at),
        Piece::Line(points) => points,
        Piece::Faces(faces) => &faces.vertices,
    }
}

/// Visits each corner of each point, segment or triangle, with its vertex and the element of the shape that
/// it belongs to. Gives the number of elements.
fn for_each_corner(piece: &Piece, mut visit: impl FnMut(usize, usize)) -> usize {
    match piece {
        Piece::Point(_) => {
            visit(0, 0);
            1
        }
        Piece::Line(points) => {
            let edge_count = points.len() - 1;
            for edge in 0..edge_count {
                visit(edge, edge);
                visit(edge + 1, edge);
            }
            edge_count
        }
        Piece::Faces(faces) => {
            let mut element_count = 0;
            faces.for_each_triangle(|triangle, owner| {
                let element = owner as usize;
                element_count = element_count.max(element + 1);
                for vertex in triangle {
                    visit(vertex as usize, element);
                }
            });
            element_count
        }
    }
}
