//! Writes a shape as postcard, field by field. `read` has the same fields in the same order.

use postcard::ser_flavors::Flavor;
use serde::Serialize;

use super::ShapeTag;
use crate::geometry::grid::{CornerPointGrid, Grid};
use crate::geometry::mesh::{IndexLists, Mesh, PlaneGrid, Polyhedra, Vertices};
use crate::geometry::{Geometry, Path, SurfacePatch};
use crate::store::forms::Stored;

/// `F` takes the bytes, and never fails.
pub struct ShapeEncoder<F: Flavor> {
    serializer: postcard::Serializer<F>,
}

impl<F: Flavor> ShapeEncoder<F> {
    pub fn new(output: F) -> Self {
        Self { serializer: postcard::Serializer { output } }
    }

    pub fn into_output(self) -> F {
        self.serializer.output
    }

    /// Writes a number, a text, a form, or an array of those.
    pub fn put<T: Serialize + ?Sized>(&mut self, value: &T) {
        value.serialize(&mut self.serializer).expect("the output does not fail");
    }

    fn list<T>(&mut self, items: &[T], write_item: impl Fn(&mut Self, &T)) {
        self.put(&items.len());
        for item in items {
            write_item(self, item);
        }
    }

    pub fn geometry(&mut self, geometry: &Geometry) {
        self.put(&tag_of(geometry));
        match geometry {
            Geometry::Unknown => {}
            Geometry::Point { at, flat } => {
                self.put(at);
                self.put(flat);
            }
            Geometry::LineString(path) => self.path(path),
            Geometry::Curve(paths) | Geometry::Polygon(paths) => self.list(paths, Self::path),
            Geometry::Surface(kind, patches) => {
                self.put(&kind.to_form());
                self.list(patches, Self::patch);
            }
            Geometry::Group(kind, members) => {
                self.put(&kind.to_form());
                self.list(members, Self::geometry);
            }
            Geometry::Mesh(mesh) => self.mesh(mesh),
            Geometry::Polyhedra(volume) => self.polyhedra(volume),
            Geometry::CornerPoint(grid) => self.corner_point_grid(grid),
            Geometry::Grid(grid) => self.grid(grid),
            Geometry::Line { through, direction: vector } | Geometry::Plane { through, normal: vector } => {
                self.geometry(through);
                self.put(vector);
            }
        }
    }

    fn path(&mut self, path: &Path) {
        let Path { points, flat } = path;
        self.put(points);
        self.put(flat);
    }

    fn patch(&mut self, patch: &SurfacePatch) {
        let SurfacePatch { kind, rings } = patch;
        self.put(&kind.to_form());
        self.list(rings, Self::path);
    }

    fn vertices(&mut self, vertices: &Vertices) {
        let Vertices { points, numbers, flat } = vertices;
        self.put(points);
        self.put(numbers.listed());
        self.put(flat);
    }

    fn mesh(&mut self, mesh: &Mesh) {
        let Mesh { kind, vertices, corners, numbers, neighbours } = mesh;
        self.put(&kind.to_form());
        self.vertices(vertices);
        self.put(corners);
        self.put(numbers.listed());
        self.put(neighbours);
    }

    fn index_lists(&mut self, lists: &IndexLists) {
        self.put(lists.items());
        self.put(lists.ends());
    }

    fn polyhedra(&mut self, volume: &Polyhedra) {
        let Polyhedra { vertices, faces, face_numbers, cells, cell_numbers, plane, ijk } = volume;
        self.vertices(vertices);
        self.index_lists(faces);
        self.put(face_numbers.listed());
        self.index_lists(cells);
        self.put(cell_numbers.listed());
        self.put(&plane.is_some());
        if let Some(plane) = plane {
            self.plane_grid(plane);
        }
        self.put(ijk);
    }

    fn plane_grid(&mut self, plane: &PlaneGrid) {
        let PlaneGrid { origin, flat_origin, azimuth, steps, dimensions } = plane;
        self.put(origin);
        self.put(flat_origin);
        self.put(azimuth);
        self.put(steps);
        self.put(dimensions);
    }

    fn corner_point_grid(&mut self, grid: &CornerPointGrid) {
        let CornerPointGrid { dimensions, pillars, depths, valid, along_pillar } = grid;
        self.put(dimensions);
        self.put(pillars);
        self.put(depths);
        self.put(valid);
        self.put(along_pillar);
    }

    fn grid(&mut self, grid: &Grid) {
        let Grid { dimension, low, cells, origin, axes, matrix, axis_labels, blank } = grid;
        self.put(dimension);
        self.put(low);
        self.put(cells);
        self.put(origin);
        self.put(axes);
        self.put(matrix);
        self.put(axis_labels);
        self.put(blank);
    }
}

fn tag_of(geometry: &Geometry) -> ShapeTag {
    match geometry {
        Geometry::Unknown => ShapeTag::Unknown,
        Geometry::Point { .. } => ShapeTag::Point,
        Geometry::LineString(_) => ShapeTag::LineString,
        Geometry::Curve(_) => ShapeTag::Curve,
        Geometry::Polygon(_) => ShapeTag::Polygon,
        Geometry::Surface(..) => ShapeTag::Surface,
        Geometry::Group(..) => ShapeTag::Group,
        Geometry::Mesh(_) => ShapeTag::Mesh,
        Geometry::Polyhedra(_) => ShapeTag::Polyhedra,
        Geometry::CornerPoint(_) => ShapeTag::CornerPoint,
        Geometry::Grid(_) => ShapeTag::Grid,
        Geometry::Line { .. } => ShapeTag::Line,
        Geometry::Plane { .. } => ShapeTag::Plane,
    }
}
