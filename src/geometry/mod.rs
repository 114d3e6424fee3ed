//! Shapes and their mathematics. Nothing here knows of XML, ids or the database.

pub mod blocks;
pub mod bounds;
mod box_test;
pub mod cells;
pub mod clip;
pub mod crs;
pub mod faces;
pub mod facets;
pub mod footprint;
pub mod grid;
mod group_kind;
mod intersect;
pub mod measure;
pub mod mesh;
mod orient;
pub mod pieces;
pub mod planar;
pub mod plane;
pub mod polygon;
pub mod raster;
pub mod ray;
pub mod rings;
pub mod simple;
pub mod simple_solids;
pub mod solid;
#[cfg(test)]
pub mod test_shapes;
pub mod topology;
pub mod tree;
pub mod triangles;
mod unbounded;
pub mod vector;
pub mod wkb;

pub use bounds::Bounds;
use grid::{CornerPointGrid, Grid};
pub use group_kind::GroupKind;
use mesh::{Mesh, MeshKind, Polyhedra};

/// East, north, up.
pub type Xyz = [f64; 3];

/// A run of positions. `flat` ones came with two coordinates, and have a z of 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    pub points: Vec<Xyz>,
    pub flat: bool,
}

/// A polygon of a GML surface: its outer ring, then its holes.
#[derive(Clone, Debug, PartialEq)]
pub struct SurfacePatch {
    pub kind: PatchKind,
    pub rings: Vec<Path>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatchKind {
    Polygon,
    Triangle,
    Rectangle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfaceKind {
    Surface,
    Triangulated,
    Polyhedral,
}

/// Any shape of the standard, of GML or of OGC 07-001r3.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Geometry {
    /// A form that is kept as markup and not interpreted, such as an arc.
    #[default]
    Unknown,
    Point {
        at: Xyz,
        flat: bool,
    },
    LineString(Path),
    Curve(Vec<Path>),
    Polygon(Vec<Path>),
    Surface(SurfaceKind, Vec<SurfacePatch>),
    Group(GroupKind, Vec<Geometry>),
    Mesh(Box<Mesh>),
    Polyhedra(Box<Polyhedra>),
    CornerPoint(Box<CornerPointGrid>),
    Grid(Box<Grid>),
    /// An infinite line through a point.
    Line {
        through: Box<Geometry>,
        direction: Xyz,
    },
    /// An infinite plane through a point.
    Plane {
        through: Box<Geometry>,
        normal: Xyz,
    },
}

impl Geometry {
    /// The name of the element that holds this shape in the newest version of the standard.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Unknown => "Unknown",
            Self::Point { .. } => "Point",
            Self::LineString(_) => "LineString",
            Self::Curve(_) => "Curve",
            Self::Polygon(_) => "Polygon",
            Self::Surface(SurfaceKind::Surface, _) => "Surface",
            Self::Surface(SurfaceKind::Triangulated, _) => "TriangulatedSurface",
            Self::Surface(SurfaceKind::Polyhedral, _) => "PolyhedralSurface",
            Self::Group(kind, _) => kind.name(),
            Self::Mesh(mesh) => mesh.kind.name(),
            Self::Polyhedra(volume) if volume.plane.is_some() => "GeoTruncatedRegularGrid",
            Self::Polyhedra(_) => "GeoPolyhedronVolum",
            Self::CornerPoint(_) => "GeoCornerPointGrid",
            Self::Grid(_) => "RectifiedGrid",
            Self::Line { .. } => "LineByVector",
            Self::Plane { .. } => "PlaneByVector",
        }
    }

    /// The shapes directly inside it. A line or a plane has the point that it goes through.
    pub fn members(&self) -> &[Geometry] {
        match self {
            Self::Group(_, members) => members,
            Self::Line { through, .. } | Self::Plane { through, .. } => std::slice::from_ref(through),
            _ => &[],
        }
    }

    /// Whether this shape, or one inside it, passes `test`.
    pub fn any(&self, test: &impl Fn(&Geometry) -> bool) -> bool {
        test(self) || self.members().iter().any(|member| member.any(test))
    }

    /// How many shapes this is: itself and all those inside it.
    pub fn node_count(&self) -> usize {
        1 + self.members().iter().map(Geometry::node_count).sum::<usize>()
    }

    /// How deep shapes nest in it: 1 if it has no members.
    pub fn depth(&self) -> usize {
        1 + self.members().iter().map(Geometry::depth).max().unwrap_or(0)
    }

    pub fn as_point(&self) -> Option<Xyz> {
        match self {
            Self::Point { at, .. } => Some(*at),
            _ => None,
        }
    }

    /// Whether it has an infinite line or plane in it.
    pub fn is_unbounded(&self) -> bool {
        self.any(&|shape| matches!(shape, Self::Line { .. } | Self::Plane { .. }))
    }

    /// The box around the points that its infinite lines and planes go through.
    pub fn anchor_bounds(&self) -> Bounds {
        match self {
            Self::Line { through, .. } | Self::Plane { through, .. } => through.bounds(),
            Self::Group(_, members) => Bounds::union_of(members.iter().map(Self::anchor_bounds)),
            _ => Bounds::EMPTY,
        }
    }

    /// Whether every position came with two coordinates.
    pub fn is_flat(&self) -> bool {
        match self {
            Self::Point { flat, .. } => *flat,
            Self::LineString(path) => path.flat,
            Self::Curve(paths) | Self::Polygon(paths) => paths.iter().all(|path| path.flat),
            Self::Surface(_, patches) => patches.iter().flat_map(|patch| &patch.rings).all(|ring| ring.flat),
            Self::Group(_, members) => !members.is_empty() && members.iter().all(Self::is_flat),
            Self::Mesh(mesh) => mesh.vertices.flat,
            _ => false,
        }
    }

    /// Whether version 1.0 of the standard has no element for this shape.
    pub fn needs_2024(&self) -> bool {
        self.any(&|shape| match shape {
            Self::Mesh(mesh) => mesh.kind == MeshKind::Prism,
            Self::Polyhedra(_) => true,
            _ => false,
        })
    }

    /// The box around the shape. Infinite lines and planes add nothing to it.
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Unknown | Self::Line { .. } | Self::Plane { .. } => Bounds::EMPTY,
            Self::Point { at, .. } => Bounds::around([at]),
            Self::LineString(path) => Bounds::around(&path.points),
            Self::Curve(paths) | Self::Polygon(paths) => {
                Bounds::around(paths.iter().flat_map(|path| &path.points))
            }
            Self::Surface(_, patches) => {
                Bounds::around(patches.iter().flat_map(|patch| &patch.rings).flat_map(|ring| &ring.points))
            }
            Self::Group(_, members) => Bounds::union_of(members.iter().map(Self::bounds)),
            Self::Mesh(mesh) => mesh.vertices.bounds_of(&mesh.corners),
            Self::Polyhedra(volume) => volume.vertices.bounds_of(volume.faces.items()),
            Self::CornerPoint(grid) => grid.bounds(),
            Self::Grid(grid) => Bounds::around(&grid.hull()),
        }
    }
}
