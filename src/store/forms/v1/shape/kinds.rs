//! The kinds within a stored shape. Each is stored as its position in its enum, so add only at the end.

use serde::{Deserialize, Serialize};

use crate::geometry::{self, mesh};
use crate::store::forms::Stored;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum SurfaceKind {
    Surface,
    Triangulated,
    Polyhedral,
}

impl Stored for geometry::SurfaceKind {
    type Form = SurfaceKind;

    fn to_form(&self) -> SurfaceKind {
        match self {
            Self::Surface => SurfaceKind::Surface,
            Self::Triangulated => SurfaceKind::Triangulated,
            Self::Polyhedral => SurfaceKind::Polyhedral,
        }
    }

    fn from_form(form: SurfaceKind) -> Self {
        match form {
            SurfaceKind::Surface => Self::Surface,
            SurfaceKind::Triangulated => Self::Triangulated,
            SurfaceKind::Polyhedral => Self::Polyhedral,
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum PatchKind {
    Polygon,
    Triangle,
    Rectangle,
}

impl Stored for geometry::PatchKind {
    type Form = PatchKind;

    fn to_form(&self) -> PatchKind {
        match self {
            Self::Polygon => PatchKind::Polygon,
            Self::Triangle => PatchKind::Triangle,
            Self::Rectangle => PatchKind::Rectangle,
        }
    }

    fn from_form(form: PatchKind) -> Self {
        match form {
            PatchKind::Polygon => Self::Polygon,
            PatchKind::Triangle => Self::Triangle,
            PatchKind::Rectangle => Self::Rectangle,
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum MeshKind {
    Tin,
    Tetrahedron,
    Cuboid,
    Prism,
}

impl Stored for mesh::MeshKind {
    type Form = MeshKind;

    fn to_form(&self) -> MeshKind {
        match self {
            Self::Tin => MeshKind::Tin,
            Self::Tetrahedron => MeshKind::Tetrahedron,
            Self::Cuboid => MeshKind::Cuboid,
            Self::Prism => MeshKind::Prism,
        }
    }

    fn from_form(form: MeshKind) -> Self {
        match form {
            MeshKind::Tin => Self::Tin,
            MeshKind::Tetrahedron => Self::Tetrahedron,
            MeshKind::Cuboid => Self::Cuboid,
            MeshKind::Prism => Self::Prism,
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum GroupKind {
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
    MultiConvexPolyhedron,
}

impl Stored for geometry::GroupKind {
    type Form = GroupKind;

    fn to_form(&self) -> GroupKind {
        match self {
            Self::MultiPoint => GroupKind::MultiPoint,
            Self::MultiCurve => GroupKind::MultiCurve,
            Self::MultiSurface => GroupKind::MultiSurface,
            Self::MultiSolid => GroupKind::MultiSolid,
            Self::MultiGeometry => GroupKind::MultiGeometry,
            Self::CompositeCurve => GroupKind::CompositeCurve,
            Self::CompositeSurface => GroupKind::CompositeSurface,
            Self::CompositeSolid => GroupKind::CompositeSolid,
            Self::GeometricComplex => GroupKind::GeometricComplex,
            Self::OrientableCurve => GroupKind::OrientableCurve,
            Self::OrientableSurface => GroupKind::OrientableSurface,
            Self::Solid => GroupKind::Solid,
            Self::Shell => GroupKind::Shell,
            Self::GeoAnnotation => GroupKind::GeoAnnotation,
            Self::Tetrahedron => GroupKind::Tetrahedron,
            Self::Pyramid => GroupKind::Pyramid,
            Self::Wedge => GroupKind::Wedge,
            Self::Hexahedron => GroupKind::Hexahedron,
            Self::ConvexPolyhedron => GroupKind::ConvexPolyhedron,
            Self::MultiConvexPolyhedron => GroupKind::MultiConvexPolyhedron,
        }
    }

    fn from_form(form: GroupKind) -> Self {
        match form {
            GroupKind::MultiPoint => Self::MultiPoint,
            GroupKind::MultiCurve => Self::MultiCurve,
            GroupKind::MultiSurface => Self::MultiSurface,
            GroupKind::MultiSolid => Self::MultiSolid,
            GroupKind::MultiGeometry => Self::MultiGeometry,
            GroupKind::CompositeCurve => Self::CompositeCurve,
            GroupKind::CompositeSurface => Self::CompositeSurface,
            GroupKind::CompositeSolid => Self::CompositeSolid,
            GroupKind::GeometricComplex => Self::GeometricComplex,
            GroupKind::OrientableCurve => Self::OrientableCurve,
            GroupKind::OrientableSurface => Self::OrientableSurface,
            GroupKind::Solid => Self::Solid,
            GroupKind::Shell => Self::Shell,
            GroupKind::GeoAnnotation => Self::GeoAnnotation,
            GroupKind::Tetrahedron => Self::Tetrahedron,
            GroupKind::Pyramid => Self::Pyramid,
            GroupKind::Wedge => Self::Wedge,
            GroupKind::Hexahedron => Self::Hexahedron,
            GroupKind::ConvexPolyhedron => Self::ConvexPolyhedron,
            GroupKind::MultiConvexPolyhedron => Self::MultiConvexPolyhedron,
        }
    }
}
