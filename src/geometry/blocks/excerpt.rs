//! Some of a shape's cells, as a shape of their own.
//!
//! An excerpt is a [`Mesh`] or [`Polyhedra`] in which the number of each vertex, face and cell is its
//! position in the whole shape. A corner-point grid gives cuboids, whose vertices have the numbers of their
//! nodes.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use super::Region;
use crate::geometry::cells::Cells;
use crate::geometry::grid::CornerPointGrid;
use crate::geometry::mesh::{Mesh, MeshKind, Numbering, Polyhedra, Vertices};
use crate::geometry::vector::position_key;
use crate::geometry::{Bounds, Geometry};

/// A shape to take excerpts from.
pub struct CellSource<'a> {
    shape: Cow<'a, Geometry>,
    /// Whether its numbers are positions in the whole shape already.
    is_excerpt: bool,
}

/// Where each item of an excerpt is in the whole shape.
#[derive(Default)]
pub struct ItemPositions {
    pub vertices: Vec<u32>,
    /// Only polyhedra list faces.
    pub faces: Vec<u32>,
    pub cells: Vec<u32>,
}

impl<'a> CellSource<'a> {
    /// None unless the shape lists cells.
    pub fn of_whole(geometry: &'a Geometry) -> Option<Self> {
        match geometry {
            Geometry::Mesh(mesh) if mesh.corners.is_empty() => None,
            Geometry::Mesh(_) | Geometry::Polyhedra(_) => {
                Some(Self { shape: Cow::Borrowed(geometry), is_excerpt: false })
            }
            Geometry::CornerPoint(grid) => Some(Self { shape: Cow::Owned(cuboids(grid)), is_excerpt: true }),
            _ => None,
        }
    }

    pub fn of_excerpt(excerpt: &'a Geometry) -> Self {
        Self { shape: Cow::Borrowed(excerpt), is_excerpt: true }
    }

    /// How many cells it has.
    pub fn len(&self) -> usize {
        match &*self.shape {
            Geometry::Mesh(mesh) => mesh.len(),
            Geometry::Polyhedra(volume) => volume.cells.len(),
            _ => 0,
        }
    }

    #[inline]
    pub fn bounds(&self, cell: usize) -> Bounds {
        match &*self.shape {
            Geometry::Mesh(mesh) => {
                Bounds::around(mesh.cell(cell).iter().map(|&vertex| &mesh.vertices.points[vertex as usize]))
            }
            Geometry::Polyhedra(volume) => volume.cell_bounds(cell),
            _ => Bounds::EMPTY,
        }
    }

    pub fn bounds_of_run(&self, cells: Range<usize>) -> Bounds {
        let Geometry::Mesh(mesh) = &*self.shape else {
            return Bounds::union_of(cells.map(|cell| self.bounds(cell)));
        };
        let corners = &mesh.corners[cells.start * mesh.kind.corners()..cells.end * mesh.kind.corners()];
        Bounds::around(corners.iter().map(|&vertex| &mesh.vertices.points[vertex as usize]))
    }

    /// The cells whose boxes the region may touch.
    pub fn excerpt_near(&self, region: Region) -> Geometry {
        let cells: Vec<u32> =
            (0..self.len() as u32).filter(|&cell| region(&self.bounds(cell as usize))).collect();
        self.excerpt(&cells)
    }

    pub fn excerpt(&self, cells: &[u32]) -> Geometry {
        let mut builder = ExcerptBuilder::like(&self.shape, cells.len());
        for &cell in cells {
            builder.add_cell(self, cell as usize);
        }
        builder.shape
    }

    #[inline]
    fn position(&self, numbers: &Numbering, item: usize) -> u32 {
        if self.is_excerpt { numbers.get(item) } else { item as u32 }
    }
}

/// The valid cells of a corner-point grid, as an excerpt.
fn cuboids(grid: &CornerPointGrid) -> Geometry {
    let cells = Cells::of_corner_points(grid);
    let mut mesh = Mesh::new(MeshKind::Cuboid);
    for cell in 0..cells.len() {
        mesh.numbers.push(cell, cells.source(cell));
        mesh.corners.extend_from_slice(cells.cell(cell));
    }
    let nodes = cells.lattice_nodes(grid.dimensions);
    mesh.vertices.numbers = Numbering::from_listed(nodes.into_iter().map(|node| node as u32).collect());
    mesh.vertices.points = cells.vertices.into_owned();
    Geometry::Mesh(Box::new(mesh))
}

impl Geometry {
    /// Excerpts of one shape as one, with its cells in the order of the whole. Unknown if there are none.
    pub fn merge_excerpts(excerpts: &[Geometry]) -> Geometry {
        let Some(first) = excerpts.first() else { return Geometry::Unknown };
        let sources: Vec<CellSource> = excerpts.iter().map(CellSource::of_excerpt).collect();
        let mut cells = Vec::new();
        for (excerpt, source) in sources.iter().enumerate() {
            let Some(numbers) = source.shape.cell_numbers() else { continue };
            cells.extend((0..source.len()).map(|cell| MergedCell {
                position: numbers.get(cell),
                excerpt: excerpt as u32,
                cell: cell as u32,
            }));
        }
        cells.sort_by_key(|cell| cell.position);
        let mut builder = ExcerptBuilder::like(first, cells.len());
        for cell in cells {
            builder.add_cell(&sources[cell.excerpt as usize], cell.cell as usize);
        }
        builder.shape
    }

    fn cell_numbers(&self) -> Option<&Numbering> {
        match self {
            Self::Mesh(mesh) => Some(&mesh.numbers),
            Self::Polyhedra(volume) => Some(&volume.cell_numbers),
            _ => None,
        }
    }

    /// Numbers the items of an excerpt from 0, and gives the numbers that they had.
    pub fn take_positions(&mut self) -> ItemPositions {
        let take = |numbers: &mut Numbering, count: usize| {
            let numbers = std::mem::take(numbers);
            (0..count).map(|item| numbers.get(item)).collect()
        };
        match self {
            Self::Mesh(mesh) => {
                let cell_count = mesh.len();
                ItemPositions {
                    vertices: take(&mut mesh.vertices.numbers, mesh.vertices.points.len()),
                    faces: Vec::new(),
                    cells: take(&mut mesh.numbers, cell_count),
                }
            }
            Self::Polyhedra(volume) => ItemPositions {
                vertices: take(&mut volume.vertices.numbers, volume.vertices.points.len()),
                faces: take(&mut volume.face_numbers, volume.faces.len()),
                cells: take(&mut volume.cell_numbers, volume.cells.len()),
            },
            _ => ItemPositions::default(),
        }
    }
}

struct MergedCell {
    position: u32,
    excerpt: u32,
    cell: u32,
}

struct ExcerptBuilder {
    shape: Geometry,
    vertices: VertexPlaces,
    /// The place of each face in the excerpt, by its position in the whole.
    faces: HashMap<u32, u32>,
}

/// Finds the place of a vertex in the excerpt.
struct VertexPlaces {
    /// By its position in the whole.
    first: HashMap<u32, u32>,
    /// The two sides of a fault in a corner-point grid have different vertices at one node.
    further: HashMap<(u32, [u64; 3]), u32>,
}

impl VertexPlaces {
    #[inline]
    fn place(&mut self, source: &CellSource, from: &Vertices, vertex: u32, into: &mut Vertices) -> u32 {
        let position = source.position(&from.numbers, vertex as usize);
        let point = from.points[vertex as usize];
        let next = into.points.len() as u32;
        let mut place = *self.first.entry(position).or_insert(next);
        if source.is_excerpt && place != next && into.points[place as usize] != point {
            place = *self.further.entry((position, position_key(point))).or_insert(next);
        }
        if place == next {
            into.push(position, point);
        }
        place
    }
}

impl ExcerptBuilder {
    /// Starts an excerpt of the same kind as `model`, which will have `cell_count` cells.
    fn like(model: &Geometry, cell_count: usize) -> Self {
        let shape = match model {
            Geometry::Mesh(whole) => {
                let mut mesh = Mesh::new(whole.kind);
                mesh.vertices.flat = whole.vertices.flat;
                mesh.corners.reserve(cell_count * whole.kind.corners());
                Geometry::Mesh(Box::new(mesh))
            }
            Geometry::Polyhedra(whole) => {
                let mut volume = Polyhedra { plane: whole.plane.clone(), ..Polyhedra::default() };
                volume.vertices.flat = whole.vertices.flat;
                Geometry::Polyhedra(Box::new(volume))
            }
            _ => Geometry::Unknown,
        };
        let first = HashMap::with_capacity_and_hasher(cell_count, Default::default());
        Self {
            shape,
            vertices: VertexPlaces { first, further: HashMap::default() },
            faces: HashMap::default(),
        }
    }

    #[inline]
    fn add_cell(&mut self, source: &CellSource, cell: usize) {
        match (&*source.shape, &mut self.shape) {
            (Geometry::Mesh(from), Geometry::Mesh(into)) => {
                into.numbers.push(into.len(), source.position(&from.numbers, cell));
                for &vertex in from.cell(cell) {
                    into.corners.push(self.vertices.place(
                        source,
                        &from.vertices,
                        vertex,
                        &mut into.vertices,
                    ));
                }
            }
            (Geometry::Polyhedra(from), Geometry::Polyhedra(into)) => {
                let mut places = Vec::new();
                for &face in from.cells.get(cell) {
                    let position = source.position(&from.face_numbers, face as usize);
                    let next = into.faces.len() as u32;
                    let place = *self.faces.entry(position).or_insert(next);
                    if place == next {
                        into.face_numbers.push(into.faces.len(), position);
                        let ring = from.faces.get(face as usize).iter();
                        let vertices = &mut into.vertices;
                        into.faces
                            .push(ring.map(|&v| self.vertices.place(source, &from.vertices, v, vertices)));
                    }
                    places.push(place);
                }
                into.cell_numbers.push(into.cells.len(), source.position(&from.cell_numbers, cell));
                into.cells.push(places);
                into.ijk.extend(from.ijk.get(cell));
            }
            _ => {}
        }
    }
}
