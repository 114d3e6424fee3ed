//! Shapes that list vertices and then cells (clauses 8.2 and 8.3).
//!
//! This file reads the vertices, which all have. `cells` reads cells with a fixed number of corners, and
//! `polyhedra` those that are made of faces. Lists name vertices and faces by `IndexNo`, which `indexes`
//! turns into positions.

mod cells;
mod indexes;
mod noted_numbers;
mod polyhedra;

use super::coordinates::{DirectPosition, MIXED_DIMENSIONS};
use super::{Reader, ShapeContext};
use crate::format::xml::{Item, ItemForm, numbers};
use crate::geometry::Geometry;
use crate::geometry::mesh::{Mesh, MeshKind, NONE, NumberLookup, Polyhedra, Vertices};
use crate::model::finding::{Code, Location};

const CELL_LISTS: [&str; 6] = ["Triangles", "Tetrahedrons", "Cuboids", "Prisms", "Polyhedrons", "Cells"];
const VERTEX: ItemForm = ItemForm {
    name: "Vertex",
    number_attribute: "IndexNo",
    children: &[],
    ignored_attributes: &["srsDimension"],
};

/// What a mesh's element says about its cells.
#[derive(Clone, Copy, PartialEq)]
pub enum MeshElement {
    Fixed(MeshKind),
    /// `GeoVolume`, whose cells may be of any one kind.
    AnyVolume,
    Polyhedra,
    TruncatedGrid,
}

impl MeshElement {
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "GeoVolume" => Some(Self::AnyVolume),
            // The standard spells it so.
            "GeoPolyhedronVolum" => Some(Self::Polyhedra),
            "GeoTruncatedRegularGrid" => Some(Self::TruncatedGrid),
            _ => MeshKind::ALL.into_iter().find(|kind| kind.name() == name).map(Self::Fixed),
        }
    }
}

/// The items that lists refer to by `IndexNo`.
#[derive(Clone, Copy)]
enum IndexedItem {
    Vertex,
    Face,
}

/// A mesh while it is read.
#[derive(Default)]
struct MeshBuilder {
    vertices: Vertices,
    /// Made when cells follow the vertices, as they should, so that a bad index is reported at its cell.
    vertex_lookup: Option<NumberLookup>,
    has_flat_vertex: bool,
    /// Whether any vertex, face or cell has no `IndexNo`.
    lacks_numbers: bool,

    /// The cells with a fixed number of corners, once their kind is known.
    fixed: Option<Mesh>,
    /// How many of their corners came before any vertex, and are still `IndexNo`s.
    unresolved_corners: usize,
    /// The neighbours of the cell that is being read. Kept for its capacity.
    neighbours: Vec<u32>,

    /// The faces, and the cells that are made of them. Their lists hold `IndexNo`s until the end.
    polyhedra: Polyhedra,
    face_locations: Vec<Location>,
    polyhedron_locations: Vec<Location>,
}

impl MeshBuilder {
    /// The number of a vertex, a face or a polyhedron: its `IndexNo`, or else its position.
    #[inline]
    fn number_or_position(&mut self, index_no: Option<u32>, position: usize) -> u32 {
        self.lacks_numbers |= index_no.is_none();
        index_no.unwrap_or(position as u32)
    }

    #[inline]
    fn push_vertex(&mut self, index_no: Option<u32>, position: DirectPosition) {
        let count = self.vertices.points.len();
        let number = self.number_or_position(index_no, count);
        self.has_flat_vertex |= position.is_flat;
        self.vertices.flat = position.is_flat && (self.vertices.flat || count == 0);
        self.vertices.push(number, position.xyz);
    }

    /// Adds a vertex, unless it has a fault. `coordinates` is scratch space.
    #[inline]
    fn take_vertex(&mut self, item: &Item, coordinates: &mut Vec<f64>) -> bool {
        coordinates.clear();
        if item.number == Some(NONE) || numbers::doubles(item.texts[0], coordinates).is_err() {
            return false;
        }
        let Some(position) = DirectPosition::from_numbers(coordinates) else {
            return false;
        };
        self.push_vertex(item.number, position);
        true
    }

    fn has_polyhedra(&self) -> bool {
        !self.polyhedron_locations.is_empty() || !self.face_locations.is_empty()
    }
}

impl Reader<'_> {
    pub(super) fn read_mesh(&mut self, element: MeshElement, shape: &mut ShapeContext) -> Geometry {
        let mut builder = MeshBuilder::default();
        if let MeshElement::Fixed(kind) = element {
            builder.fixed = Some(Mesh::new(kind));
        }
        while self.xml.child() {
            match self.xml.name() {
                "Vertices" => self.read_vertices(&mut builder, shape),
                "PlaneGrid" => builder.polyhedra.plane = self.read_plane_grid(),
                "Faces" => self.members(&[], &["Face"], &mut |reader| reader.read_face(&mut builder)),
                name if CELL_LISTS.contains(&name) => self.read_cell_list(&mut builder),
                _ => self.object_child(&mut shape.object),
            }
        }
        if builder.lacks_numbers {
            self.assume(shape.at, "Vertices or cells have no IndexNo, and were numbered from 0");
        }
        if builder.has_flat_vertex && !builder.vertices.flat {
            self.assume(shape.at, MIXED_DIMENSIONS);
        }
        let mut geometry = self.finish_mesh(builder, element, shape);
        noted_numbers::restore(&mut geometry, &mut shape.object);
        geometry
    }

    fn read_vertices(&mut self, builder: &mut MeshBuilder, shape: &mut ShapeContext) {
        if builder.vertex_lookup.is_some() {
            let message = "More Vertices follow the cells. Put all of them in one list, before the cells.";
            self.xml.findings.add(Code::GeometryCount, self.xml.at(), message);
        }
        let mut list = self.xml.repeated_items();
        while self.xml.child() {
            if self.xml.name() != VERTEX.name {
                self.keep();
                continue;
            }
            let index_no = self.index_attribute("IndexNo");
            self.adopt_current_srs_name(shape);
            // A vertex with an error still takes its place, so that no cell is reported for naming it.
            let stand_in = DirectPosition { xyz: [0.0; 3], is_flat: builder.vertices.flat };
            builder.push_vertex(index_no, self.read_position().unwrap_or(stand_in));
            self.xml.take_repeats(&mut list, &VERTEX, |item| builder.take_vertex(item, &mut self.numbers));
        }
    }

    fn read_cell_list(&mut self, builder: &mut MeshBuilder) {
        // The 2024 schema has IndexNo on the list of prisms, by mistake.
        self.xml.ignore_attribute("IndexNo");
        if builder.vertex_lookup.is_none() && !builder.vertices.points.is_empty() {
            builder.vertex_lookup = Some(builder.vertices.lookup());
        }
        let mut list = self.xml.repeated_items();
        while self.xml.child() {
            match self.xml.name() {
                name if let Some(kind) = cells::kind_of_cell(name) => {
                    self.read_fixed_cell(kind, builder);
                    self.xml
                        .take_repeats(&mut list, &cells::form(kind), |item| builder.take_cell(kind, item));
                }
                "Polyhedron" | "Cell" => self.read_polyhedron(builder),
                _ => self.keep(),
            }
        }
    }

    fn finish_mesh(
        &mut self,
        mut builder: MeshBuilder,
        element: MeshElement,
        shape: &ShapeContext,
    ) -> Geometry {
        let vertex_lookup = builder.vertex_lookup.take().unwrap_or_else(|| builder.vertices.lookup());
        self.check_numbers_are_unique(&vertex_lookup, IndexedItem::Vertex, shape.at);
        if element == MeshElement::AnyVolume && builder.fixed.is_none() && !builder.has_polyhedra() {
            // It has no cells to tell its kind by.
            builder.fixed = Some(Mesh::new(MeshKind::Tetrahedron));
        }
        if let Some(mut mesh) = builder.fixed.take() {
            if builder.has_polyhedra() {
                let message = "The shape mixes kinds of cell. Give each kind a shape of its own.";
                return self.reject_shape(Code::GeometryCount, shape.at, message);
            }
            let unresolved = &mut mesh.corners[..builder.unresolved_corners];
            self.resolve_indexes(unresolved, &vertex_lookup, IndexedItem::Vertex, |_| shape.at);
            mesh.vertices = builder.vertices;
            return Geometry::Mesh(Box::new(mesh));
        }
        if element == MeshElement::TruncatedGrid && builder.polyhedra.plane.is_none() {
            let message = "The truncated grid needs a PlaneGrid with Origin, Azimuth, two Steps and \
                           two Dimensions. Complete it.";
            return self.reject_shape(Code::GeometryCount, shape.at, message);
        }
        self.finish_polyhedra(builder, &vertex_lookup, shape.at)
    }
}
