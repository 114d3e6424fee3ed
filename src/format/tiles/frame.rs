//! The coordinates of tiles: east, up and south, in metres from the middle of the project.
//!
//! On the Earth these are the axes of the plane that touches the ellipsoid there, so distant ground lies
//! lower.

use crate::format::glb::LocalAxes;
use crate::geometry::crs::{Crs, Placement, Transform, WGS84_ECCENTRICITY_SQUARED, WGS84_SEMI_MAJOR_AXIS};
use crate::geometry::vector::{dot, sub};
use crate::geometry::{Bounds, Xyz};

pub struct TileFrame {
    /// Those of a GLB.
    flat: LocalAxes,
    earth: Option<TangentPlane>,
    /// Whether stored faces must be reversed to keep looking out.
    pub(super) is_mirrored: bool,
}

struct TangentPlane {
    to_degrees: Transform,
    metres_per_height_unit: f64,
    /// Geocentric, as are the axes.
    origin: Xyz,
    east: Xyz,
    north: Xyz,
    up: Xyz,
}

impl TileFrame {
    /// The flat coordinates of the project's GLBs.
    pub fn local(extent: &Bounds, placement: Option<&Placement>) -> Self {
        let is_mirrored = placement.is_some_and(|placement| placement.north_first);
        Self { flat: LocalAxes::new(extent, placement), earth: None, is_mirrored }
    }

    /// On the Earth, if the project has a place there.
    pub fn placed(extent: &Bounds, placement: Option<&Placement>) -> Self {
        let mut frame = Self::local(extent, placement);
        if let Some(placement) = placement
            && let Some(plane) = TangentPlane::at(frame.flat.origin, placement)
        {
            frame.earth = Some(plane);
            frame.is_mirrored = placement.is_mirrored();
        }
        frame
    }

    /// From stored coordinates.
    pub(super) fn position(&self, stored: Xyz) -> Xyz {
        let on_earth = self.earth.as_ref().and_then(|plane| plane.position(stored));
        on_earth.unwrap_or_else(|| self.flat.offset(self.flat.origin, stored))
    }

    /// About how long a unit of each stored axis is.
    pub(super) fn metres_per_unit(&self) -> Xyz {
        let length = |step| crate::geometry::vector::norm(self.flat.offset([0.0; 3], step));
        [length([1.0, 0.0, 0.0]), length([0.0, 1.0, 0.0]), length([0.0, 0.0, 1.0])]
    }

    /// The matrix from east, north and up to geocentric coordinates, by columns.
    pub(super) fn to_earth(&self) -> Option<[f64; 16]> {
        let TangentPlane { origin, east, north, up, .. } = self.earth.as_ref()?;
        let mut matrix = [0.0; 16];
        for (column, vector) in [east, north, up, origin].into_iter().enumerate() {
            matrix[4 * column..][..3].copy_from_slice(vector);
        }
        matrix[15] = 1.0;
        Some(matrix)
    }
}

impl TangentPlane {
    fn at(stored: Xyz, placement: &Placement) -> Option<Self> {
        let to_degrees = placement.transform(Crs::Crs84)?;
        let metres_per_height_unit = placement.vertical_unit();
        let [longitude, latitude, height] = to_degrees.forward(stored)?;
        let (sin_longitude, cos_longitude) = longitude.to_radians().sin_cos();
        let (sin_latitude, cos_latitude) = latitude.to_radians().sin_cos();
        Some(Self {
            to_degrees,
            metres_per_height_unit,
            origin: geocentric([longitude, latitude, height * metres_per_height_unit]),
            east: [-sin_longitude, cos_longitude, 0.0],
            north: [-sin_latitude * cos_longitude, -sin_latitude * sin_longitude, cos_latitude],
            up: [cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude],
        })
    }

    fn position(&self, stored: Xyz) -> Option<Xyz> {
        let [longitude, latitude, height] = self.to_degrees.forward(stored)?;
        let offset =
            sub(geocentric([longitude, latitude, height * self.metres_per_height_unit]), self.origin);
        Some([dot(offset, self.east), dot(offset, self.up), -dot(offset, self.north)])
    }
}

/// The height is taken to be above the ellipsoid.
fn geocentric([longitude, latitude, height]: Xyz) -> Xyz {
    let (sin_longitude, cos_longitude) = longitude.to_radians().sin_cos();
    let (sin_latitude, cos_latitude) = latitude.to_radians().sin_cos();
    let radius =
        WGS84_SEMI_MAJOR_AXIS / (1.0 - WGS84_ECCENTRICITY_SQUARED * sin_latitude * sin_latitude).sqrt();
    let ring = (radius + height) * cos_latitude;
    [
        ring * cos_longitude,
        ring * sin_longitude,
        (radius * (1.0 - WGS84_ECCENTRICITY_SQUARED) + height) * sin_latitude,
    ]
}
