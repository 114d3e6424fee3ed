//! Which simple-features type a shape takes in GeoJSON and in ISO WKB.

use super::pieces::Piece;
use super::{Geometry, GroupKind};

/// In the order of their WKB codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SimpleType {
    Point,
    LineString,
    Polygon,
    MultiPoint,
    MultiLineString,
    MultiPolygon,
    GeometryCollection,
}

impl SimpleType {
    pub fn of(geometry: &Geometry, pieces: &[Piece]) -> Self {
        let is_multi = matches!(
            geometry,
            Geometry::Group(GroupKind::MultiPoint | GroupKind::MultiCurve | GroupKind::GeoAnnotation, _)
        );
        let all = |test: fn(&Piece) -> bool| pieces.iter().all(test);
        match pieces {
            [] => Self::GeometryCollection,
            _ if matches!(geometry, Geometry::Group(GroupKind::MultiGeometry, _)) => Self::GeometryCollection,
            [Piece::Point(_)] if !is_multi => Self::Point,
            [Piece::Line(_)] if !is_multi => Self::LineString,
            [Piece::Faces(_)] if matches!(geometry, Geometry::Polygon(_) | Geometry::Plane { .. }) => {
                Self::Polygon
            }
            _ if all(|piece| matches!(piece, Piece::Point(_))) => Self::MultiPoint,
            _ if all(|piece| matches!(piece, Piece::Line(_))) => Self::MultiLineString,
            _ if all(|piece| matches!(piece, Piece::Faces(_))) => Self::MultiPolygon,
            _ => Self::GeometryCollection,
        }
    }

    pub fn of_piece(piece: &Piece) -> Self {
        match piece {
            Piece::Point(_) => Self::Point,
            Piece::Line(_) => Self::LineString,
            Piece::Faces(_) => Self::MultiPolygon,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "Point",
            Self::LineString => "LineString",
            Self::Polygon => "Polygon",
            Self::MultiPoint => "MultiPoint",
            Self::MultiLineString => "MultiLineString",
            Self::MultiPolygon => "MultiPolygon",
            Self::GeometryCollection => "GeometryCollection",
        }
    }

    pub fn wkb_code(self) -> u32 {
        self as u32 + 1
    }
}
