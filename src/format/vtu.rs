//! A shape with its property fields as a VTK unstructured grid, for ParaView. Numbers are text, and exact.

use super::output::Output;
use crate::geometry::cells::Cells;
use crate::geometry::grid::Grid;
use crate::geometry::mesh::{Lists, MeshKind, Polyhedra};
use crate::geometry::pieces::Piece;
use crate::geometry::solids::FROM_LATTICE;
use crate::geometry::vector::{cross, dot};
use crate::geometry::{Bounds, Geometry, Xyz};
use crate::model::coverage::{Column, Coverage, Target};

/// A regular grid's cells are listed one by one, and a few bytes can declare any number of them.
pub const MOST_GRID_NODES: u64 = 20_000_000;

const VERTEX: u8 = 1;
const POLY_LINE: u8 = 4;
const TRIANGLE: u8 = 5;
const QUAD: u8 = 9;
const TETRA: u8 = 10;
const HEXAHEDRON: u8 = 12;
const WEDGE: u8 = 13;
const POLYHEDRON: u8 = 42;

#[derive(Default)]
struct Model {
    points: Vec<Xyz>,
    cells: Lists,
    types: Vec<u8>,
    /// Each cell's place in a coverage.
    places: Vec<u32>,
    /// The target whose places those are.
    cell_target: Option<Target>,
    /// For polyhedra: the number of faces, then each one's size and vertices.
    faces: Lists,
}

impl Model {
    fn push(&mut self, kind: u8, vertices: impl IntoIterator<Item = u32>, place: u32) {
        self.cells.push(vertices);
        self.types.push(kind);
        self.places.push(place);
    }

    fn add_cells(&mut self, cells: &Cells) {
        self.points = cells.vertices.to_vec();
        for cell in 0..cells.len() {
            // VTK wants each cell right way out.
            let (kind, order): (u8, &[usize]) =
                match (cells.cell(cell).len(), cells.signed_volume(cell) >= 0.0) {
                    (4, true) => (TETRA, &[0, 1, 2, 3]),
                    (4, false) => (TETRA, &[0, 2, 1, 3]),
                    (6, true) => (WEDGE, &[0, 1, 2, 3, 4, 5]),
                    (6, false) => (WEDGE, &[3, 4, 5, 0, 1, 2]),
                    (_, true) => (HEXAHEDRON, &[0, 1, 2, 3, 4, 5, 6, 7]),
                    (_, false) => (HEXAHEDRON, &[4, 5, 6, 7, 0, 1, 2, 3]),
                };
            self.push(kind, order.iter().map(|&corner| cells.cell(cell)[corner]), cells.source(cell));
        }
    }

    fn add_polyhedra(&mut self, volume: &Polyhedra) {
        self.points.clone_from(&volume.vertices.points);
        for (faces, cell) in volume.cells.iter().zip(0..) {
            let rings = || faces.iter().map(|&face| volume.faces.get(face as usize));
            let mut vertices: Vec<u32> = rings().flatten().copied().collect();
            vertices.sort_unstable();
            vertices.dedup();
            self.push(POLYHEDRON, vertices, cell);
            self.faces.push(
                [faces.len() as u32].into_iter().chain(
                    rings().flat_map(|ring| [ring.len() as u32].into_iter().chain(ring.iter().copied())),
                ),
            );
        }
    }

    fn add_grid(&mut self, grid: &Grid) {
        let lattice = |[i, j, k]: [u32; 3]| {
            (0..k).flat_map(move |k| (0..j).flat_map(move |j| (0..i).map(move |i| [i, j, k])))
        };
        self.points = lattice(grid.cells.map(|size| size + 1)).map(|node| grid.node(node)).collect();
        let axes: Vec<usize> = (0..3).filter(|&axis| grid.cells[axis] > 0).collect();
        // VTK wants each cell right way out, also where the third axis counts downward.
        let (_, [u, v, w]) = grid.frame();
        let mirror = if axes.len() == 3 && dot(u, cross(v, w)) < 0.0 { 4 } else { 0 };
        for cell in lattice(grid.cells.map(|size| size.max(1))).filter(|&cell| !grid.is_blank(cell)) {
            let corners = FROM_LATTICE[..1 << axes.len()].iter().map(|bits| {
                let mut node = cell;
                axes.iter()
                    .enumerate()
                    .for_each(|(bit, &axis)| node[axis] += ((bits ^ mirror) >> bit & 1) as u32);
                grid.node_index(node) as u32
            });
            self.push(
                [VERTEX, POLY_LINE, QUAD, HEXAHEDRON][axes.len()],
                corners,
                grid.cell_index(cell) as u32,
            );
        }
    }

    fn add_piece(&mut self, piece: &Piece) {
        let (start, place) = (self.points.len() as u32, self.types.len() as u32);
        match piece {
            Piece::Point(at) => {
                self.points.push(*at);
                self.push(VERTEX, [start], place);
            }
            Piece::Line(points) => {
                self.points.extend(points.iter());
                self.cell_target = Some(Target::Edge);
                // One cell for each edge, which is VTK's type 3, so that each can have a value.
                (0..points.len() as u32 - 1)
                    .for_each(|edge| self.push(3, [start + edge, start + edge + 1], place + edge));
            }
            Piece::Faces(faces) => {
                self.points.extend(faces.vertices.iter());
                self.cell_target = Some(if faces.solid { Target::Voxel } else { Target::Face });
                faces.for_each_triangle(|corners, owner| {
                    self.push(TRIANGLE, corners.map(|corner| start + corner), owner)
                });
            }
        }
    }
}

pub fn write(geometry: &Geometry, coverages: &[Coverage], clip: &Bounds, out: &mut Output) {
    let mut model = Model { cell_target: Some(Target::Voxel), ..Model::default() };
    match geometry {
        Geometry::Grid(grid) => model.add_grid(grid),
        Geometry::Polyhedra(volume) => model.add_polyhedra(volume),
        _ if let Some(cells) = Cells::of(geometry) => model.add_cells(&cells),
        _ => geometry.pieces(clip).iter().for_each(|piece| model.add_piece(piece)),
    }
    let is_tin = matches!(geometry, Geometry::Mesh(mesh) if mesh.kind == MeshKind::Tin);
    let columns = |wanted: Option<Target>| {
        let fits = move |coverage: &&Coverage| {
            let target = coverage
                .target
                .map(|target| if is_tin && target == Target::Voxel { Target::Face } else { target });
            coverage.frame.is_none()
                && target == wanted
                && coverage.target.and_then(|target| target.count_in(geometry)).is_some_and(|count| {
                    coverage.domain.is_none() || coverage.columns.iter().all(|column| column.count == count)
                })
        };
        coverages.iter().filter(fits).flat_map(|coverage| &coverage.columns).filter(|column| column.count > 0)
    };
    out.raw("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\">\n");
    out.raw("<UnstructuredGrid><Piece NumberOfPoints=\"")
        .integer(model.points.len())
        .raw("\" NumberOfCells=\"")
        .integer(model.types.len());
    out.raw("\">\n<Points><DataArray type=\"Float64\" NumberOfComponents=\"3\" format=\"ascii\">\n");
    out.joined("\n", &model.points, |out, at| _ = out.numbers(" ", at))
        .raw("\n</DataArray></Points>\n<Cells>\n");
    lists("connectivity", "offsets", &model.cells, out);
    integers("types", "UInt8", model.types.iter().map(|&kind| kind.into()), out);
    if !model.faces.is_empty() {
        lists("faces", "faceoffsets", &model.faces, out);
    }
    out.raw("</Cells>\n<PointData>\n");
    columns(Some(Target::Vertex)).for_each(|column| values(column, 0..model.points.len(), out));
    out.raw("</PointData>\n<CellData>\n");
    columns(model.cell_target)
        .for_each(|column| values(column, model.places.iter().map(|&place| place as usize), out));
    out.raw("</CellData>\n</Piece></UnstructuredGrid>\n</VTKFile>\n");
}

fn integers(name: &str, kind: &str, items: impl Iterator<Item = u64>, out: &mut Output) {
    out.raw("<DataArray").attribute("type", kind).attribute("Name", name).raw(" format=\"ascii\">\n");
    out.joined(" ", items, |out, item| _ = out.integer(item)).raw("\n</DataArray>\n");
}

fn lists(items: &str, ends: &str, lists: &Lists, out: &mut Output) {
    integers(items, "Int64", lists.items().iter().map(|&item| item.into()), out);
    integers(
        ends,
        "Int64",
        lists.iter().scan(0, |end, list| Some(*end + list.len() as u64).inspect(|next| *end = *next)),
        out,
    );
}

/// A missing value is NaN. A category is its position in the array's `Categories`.
fn values(column: &Column, places: impl Iterator<Item = usize>, out: &mut Output) {
    let width = column.width().max(1);
    out.raw("<DataArray type=\"Float64\"").attribute("Name", &column.definition.name);
    if width > 1 {
        out.attribute("NumberOfComponents", &width.to_string());
    }
    if !column.values.categories.is_empty() {
        out.attribute("Categories", &serde_json::to_string(&column.values.categories).unwrap_or_default());
    }
    out.raw(" format=\"ascii\">\n").joined("\n", places, |out, place| {
        let words = column.words_at(place).unwrap_or_default();
        out.joined(" ", 0..width, |out, at| {
            _ = out.number(words.get(at).and_then(|word| column.number(*word)).unwrap_or(f64::NAN))
        });
    });
    out.raw("\n</DataArray>\n");
}
