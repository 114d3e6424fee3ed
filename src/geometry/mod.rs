//! Shapes and their mathematics. Nothing here knows of XML, ids or the database.

pub mod bounds;
pub mod cells;
pub mod codec;
pub mod crs;
pub mod facets;
pub mod grid;
pub mod intersect;
pub mod measure;
pub mod mesh;
pub mod pieces;
pub mod rings;
pub mod shell;
pub mod simple;
pub mod solids;
pub mod tree;
pub mod vector;
pub mod wkb;

use serde::{Deserialize, Serialize};

pub use bounds::Bounds;
use grid::{CornerPointGrid, Grid};
use mesh::{Mesh, MeshKind, Polyhedra};

/// East, north, up.
pub type Xyz = [f64; 3];

/// A run of positions. `flat` ones came with two coordinates, and have a z of 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Path {
    pub points: Vec<Xyz>,
    pub flat: bool,
}

/// A polygon of a GML surface: its outer ring, then its holes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Patch {
    pub kind: PatchKind,
    pub rings: Vec<Path>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PatchKind {
    Polygon,
    Triangle,
    Rectangle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SurfaceKind {
    Surface,
    Triangulated,
    Polyhedral,
}

/// Any shape of the standard, of GML or of OGC 07-001r3.
///
/// The order of variants and fields here and in the types below is the storage format (see [`codec`]):
/// add variants at the end, and change nothing else.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    Surface(SurfaceKind, Vec<Patch>),
    Group(GroupKind, Vec<Geometry>),
    Mesh(Box<Mesh>),
    Polyhedra(Box<Polyhedra>),
    CornerPoint(Box<CornerPointGrid>),
    Grid(Box<Grid>),
    /// An endless line through a point.
    Line {
        through: Box<Geometry>,
        direction: Xyz,
    },
    /// An endless plane through a point.
    Plane {
        through: Box<Geometry>,
        normal: Xyz,
    },
}

macro_rules! group_kinds {
    ($($kind:ident),*) => {
        /// Shapes that are made of other shapes. The simple solids are made of their corner points.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        pub enum GroupKind { $($kind),* }

        impl GroupKind {
            pub fn name(self) -> &'static str {
                match self { $(Self::$kind => stringify!($kind)),* }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name { $(stringify!($kind) => Some(Self::$kind),)* _ => None }
            }
        }
    };
}

group_kinds!(
    MultiPoint,
    MultiCurve,
    MultiSurface,
    MultiSolid,
    MultiGeometry,
    CompositeCurve,
    CompositeSurface,
    CompositeSolid,
    GeometricComplex,
    OrientableCurve,
    OrientableSurface,
    Solid,
    Shell,
    GeoAnnotation,
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
    ConvexPolyhedron,
    MultiConvexPolyhedron
);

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

    pub fn depth(&self) -> usize {
        1 + self.members().iter().map(Geometry::depth).max().unwrap_or(0)
    }

    pub fn as_point(&self) -> Option<Xyz> {
        match self {
            Self::Point { at, .. } => Some(*at),
            _ => None,
        }
    }

    pub fn is_endless(&self) -> bool {
        self.any(&|shape| matches!(shape, Self::Line { .. } | Self::Plane { .. }))
    }

    /// The box around the points that its endless lines and planes go through.
    pub fn anchors(&self) -> Bounds {
        let own = |member: &Geometry| {
            if matches!(self, Self::Group(..)) { member.anchors() } else { member.bounds() }
        };
        self.members().iter().fold(Bounds::EMPTY, |all, member| all.union(&own(member)))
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
            other => matches!(other, Self::Polyhedra(_)),
        })
    }

    /// The box around the shape. Endless lines and planes add nothing to it.
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Unknown | Self::Line { .. } | Self::Plane { .. } => Bounds::EMPTY,
            Self::Point { at, .. } => Bounds::around([at]),
            Self::LineString(path) => Bounds::around(&path.points),
            Self::Curve(paths) | Self::Polygon(paths) => Bounds::around(paths.iter().flat_map(|p| &p.points)),
            Self::Surface(_, patches) => {
                Bounds::around(patches.iter().flat_map(|patch| &patch.rings).flat_map(|ring| &ring.points))
            }
            Self::Group(_, members) => members.iter().fold(Bounds::EMPTY, |all, m| all.union(&m.bounds())),
            Self::Mesh(mesh) => mesh.vertices.bounds_of(&mesh.corners),
            Self::Polyhedra(volume) => volume.vertices.bounds_of(volume.faces.items()),
            Self::CornerPoint(grid) => grid.bounds(),
            Self::Grid(grid) => Bounds::around(&grid.hull()),
        }
    }
}
