//! A map projection, with the axis order and zone prefix that its coordinates are written with.

use proj4rs::Proj;

use super::{Crs, epsg};
use crate::geometry::Xyz;

/// About half a millimetre on the ground.
const SAME_DATUM_TOLERANCE_DEGREES: f64 = 5e-9;

pub struct Projection {
    pub proj: Proj,
    pub north_first: bool,
    /// Added to a written easting to give the projection's.
    pub easting_shift: f64,
    /// One written unit in the units of proj4rs, which counts angles in radians and knows those of lengths.
    pub unit: f64,
}

impl Projection {
    /// With the datum shift that is best at `site`. None for [`Crs::Native`].
    pub fn of(crs: Crs, site: Option<[f64; 2]>) -> Option<Self> {
        let code = match crs {
            Crs::Native => return None,
            Crs::Crs84 | Crs::Crs84h => epsg::WGS84,
            Crs::Epsg(code) => code,
        };
        let system = epsg::system(code)?;
        Some(Self {
            proj: system.proj(site)?,
            north_first: system.north_first && matches!(crs, Crs::Epsg(_)),
            easting_shift: 0.0,
            unit: if system.is_geographic() { system.unit.to_radians() } else { 1.0 },
        })
    }

    pub fn of_proj_string(text: &str) -> Option<Self> {
        // A grid shift would make the library look for a file outside the upload.
        if text.contains("grids") {
            return None;
        }
        let proj = Proj::from_proj_string(text).ok()?;
        let unit = if proj.is_latlong() { 1f64.to_radians() } else { 1.0 };
        Some(Self { proj, north_first: false, easting_shift: 0.0, unit })
    }

    /// Whether its coordinates are degrees.
    pub fn is_geographic(&self) -> bool {
        self.proj.is_latlong()
    }

    /// Whether both are in degrees, with no datum shift between them that reaches a millimetre.
    pub fn has_same_degrees(&self, other: &Self) -> bool {
        if !self.is_geographic() || !other.is_geographic() {
            return false;
        }
        // Each probe has its latitude equal to its longitude, so that the axis order does not matter.
        let is_unmoved = |degrees: f64| match self.reproject(other, [degrees, degrees, 0.0]) {
            Some([x, y, _]) => (x - degrees).hypot(y - degrees) < SAME_DATUM_TOLERANCE_DEGREES,
            None => false,
        };
        is_unmoved(35.0) && is_unmoved(-60.0)
    }

    /// None if the position has no image in `target`. The height passes unchanged.
    pub fn reproject(&self, target: &Self, position: Xyz) -> Option<Xyz> {
        let [east, north, height] = self.swap_if_north_first(position);
        let mut point = ((east + self.easting_shift) * self.unit, north * self.unit, 0.0);
        proj4rs::transform::transform(&self.proj, &target.proj, &mut point).ok()?;
        let (x, y, _) = point;
        let east = x / target.unit - target.easting_shift;
        let north = y / target.unit;
        if !east.is_finite() || !north.is_finite() {
            return None;
        }
        Some(target.swap_if_north_first([east, north, height]))
    }

    /// Changes only the axis order and the zone prefix, for a `target` with the same projection.
    pub fn rewrite(&self, target: &Self, position: Xyz) -> Xyz {
        let [east, north, height] = self.swap_if_north_first(position);
        let east = east + (self.easting_shift - target.easting_shift);
        target.swap_if_north_first([east, north, height])
    }

    /// From the written order to east first, or back.
    fn swap_if_north_first(&self, position: Xyz) -> Xyz {
        let [first, second, height] = position;
        if self.north_first { [second, first, height] } else { position }
    }
}
