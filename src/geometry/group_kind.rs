//! The kinds of shape that are made of other shapes.

/// The simple solids, from `Tetrahedron` to `ConvexPolyhedron`, are made of their corner points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

impl GroupKind {
    /// The name of its element, without a prefix.
    pub fn name(self) -> &'static str {
        match self {
            Self::MultiPoint => "MultiPoint",
            Self::MultiCurve => "MultiCurve",
            Self::MultiSurface => "MultiSurface",
            Self::MultiSolid => "MultiSolid",
            Self::MultiGeometry => "MultiGeometry",
            Self::CompositeCurve => "CompositeCurve",
            Self::CompositeSurface => "CompositeSurface",
            Self::CompositeSolid => "CompositeSolid",
            Self::GeometricComplex => "GeometricComplex",
            Self::OrientableCurve => "OrientableCurve",
            Self::OrientableSurface => "OrientableSurface",
            Self::Solid => "Solid",
            Self::Shell => "Shell",
            Self::GeoAnnotation => "GeoAnnotation",
            Self::Tetrahedron => "Tetrahedron",
            Self::Pyramid => "Pyramid",
            Self::Wedge => "Wedge",
            Self::Hexahedron => "Hexahedron",
            Self::ConvexPolyhedron => "ConvexPolyhedron",
            Self::MultiConvexPolyhedron => "MultiConvexPolyhedron",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "MultiPoint" => Some(Self::MultiPoint),
            "MultiCurve" => Some(Self::MultiCurve),
            "MultiSurface" => Some(Self::MultiSurface),
            "MultiSolid" => Some(Self::MultiSolid),
            "MultiGeometry" => Some(Self::MultiGeometry),
            "CompositeCurve" => Some(Self::CompositeCurve),
            "CompositeSurface" => Some(Self::CompositeSurface),
            "CompositeSolid" => Some(Self::CompositeSolid),
            "GeometricComplex" => Some(Self::GeometricComplex),
            "OrientableCurve" => Some(Self::OrientableCurve),
            "OrientableSurface" => Some(Self::OrientableSurface),
            "Solid" => Some(Self::Solid),
            "Shell" => Some(Self::Shell),
            "GeoAnnotation" => Some(Self::GeoAnnotation),
            "Tetrahedron" => Some(Self::Tetrahedron),
            "Pyramid" => Some(Self::Pyramid),
            "Wedge" => Some(Self::Wedge),
            "Hexahedron" => Some(Self::Hexahedron),
            "ConvexPolyhedron" => Some(Self::ConvexPolyhedron),
            "MultiConvexPolyhedron" => Some(Self::MultiConvexPolyhedron),
            _ => None,
        }
    }
}
