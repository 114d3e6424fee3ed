//! Whether a deliverable's coordinates belong to the system that it names, and how they are written in it.

use proj4rs::Proj;

use super::Crs;
use super::epsg::{self, ZONE_PREFIX_METRES};
use super::projection::Projection;
use super::tables::{Area, System, VERTICALS};
use super::transform::Transform;
use crate::geometry::{Bounds, Xyz};

/// Sites are mapped in one zone even where they reach into the next, so areas of use are taken loosely.
const MARGIN_DEGREES: f64 = 4.0;
/// How far from its central meridian a transverse Mercator is accepted, if it has no area of use.
const TRANSVERSE_MERCATOR_REACH_DEGREES: f64 = 10.0;
/// How far from the equator a system is accepted, if it has no area of use.
const DEFAULT_MAX_LATITUDE: f64 = 85.0;
/// How closely a position must come back from longitude and latitude.
const ROUND_TRIP_TOLERANCE_METRES: f64 = 1.0;
const ROUND_TRIP_TOLERANCE_DEGREES: f64 = 1e-5;
/// The easting of a Gauss-Krüger zone's central meridian, without a zone prefix.
const FALSE_EASTING: f64 = 500_000.0;

const WGS84_SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const WGS84_ECCENTRICITY_SQUARED: f64 = 0.006_694_38;

/// How stored coordinates lie on the Earth.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Placement {
    /// `EPSG:4527`, or a PROJ string.
    pub definition: String,
    /// Whether the first stored number is the northing.
    pub north_first: bool,
    /// What the stored eastings lack: the zone prefix, or its negative if the system has none and they do.
    pub easting_shift: f64,
    /// The EPSG code of the heights, if a compound system names it.
    pub vertical: Option<u16>,
    /// The longitude and latitude of the project's middle, which decide the datum shift. See [`Self::sited`].
    pub site: Option<[f64; 2]>,
}

/// How well positions are placed on WGS 84.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accuracy {
    Good,
    /// EPSG has no datum shift for the site, so none is made, as in PROJ. That may be 200 m off.
    Unshifted,
    /// PROJ may choose another datum shift, which differs by this much.
    Disputed {
        metres: u32,
    },
}

impl Placement {
    /// The first axis order and zone prefix that put the extent in the system's area of use.
    ///
    /// Easting first is tried first, unless `in_epsg_order` is set and EPSG has the northing first.
    pub fn fit(definition: &str, extent: &Bounds, in_epsg_order: bool) -> Option<Self> {
        let mut candidate = Self { definition: definition.into(), ..Self::default() };
        let proj = candidate.projection()?.proj;
        if extent.is_empty() {
            return Some(candidate);
        }
        let expects_north_first =
            in_epsg_order && candidate.system().is_some_and(|system| system.north_first);
        for easting_shift in possible_easting_shifts(&proj) {
            for north_first in [expects_north_first, !expects_north_first] {
                candidate.easting_shift = easting_shift;
                candidate.north_first = north_first;
                if candidate.is_plausible_for(extent) {
                    return candidate.sited(extent);
                }
            }
        }
        None
    }

    /// With the site of a project of this extent. One shift serves all of it, so that no shape is torn where
    /// the areas of two shifts meet. None if the system is not supported.
    pub fn sited(mut self, extent: &Bounds) -> Option<Self> {
        self.site = None;
        let transform = self.transform(Crs::Crs84)?;
        if !extent.is_empty() {
            self.site =
                transform.forward(extent.center()).map(|[longitude, latitude, _]| [longitude, latitude]);
        }
        Some(self)
    }

    pub fn accuracy(&self) -> Accuracy {
        let Some(system) = self.system() else { return Accuracy::Good };
        let Some(site) = self.site else { return Accuracy::Good };
        let metres = system.departure_at(site);
        if metres > 0 {
            Accuracy::Disputed { metres }
        } else if system.shift_at(site).is_none() {
            Accuracy::Unshifted
        } else {
            Accuracy::Good
        }
    }

    /// Whether each corner of the extent lies in the area of use, and transforms there and back.
    fn is_plausible_for(&self, extent: &Bounds) -> bool {
        let Some(transform) = self.transform(Crs::Crs84) else { return false };
        let area = match self.system() {
            Some(system) => system.area,
            None => default_area_of_use(&transform.native.proj),
        };
        let tolerance = if transform.native.is_geographic() {
            ROUND_TRIP_TOLERANCE_DEGREES
        } else {
            ROUND_TRIP_TOLERANCE_METRES
        };
        let is_plausible = |corner: Xyz| {
            let Some(degrees) = transform.forward(corner) else { return false };
            let [longitude, latitude, _] = degrees;
            if !area.is_near([longitude, latitude], MARGIN_DEGREES) || latitude.abs() > 90.0 {
                return false;
            }
            let Some(back) = transform.inverse(degrees) else { return false };
            (back[0] - corner[0]).abs() < tolerance && (back[1] - corner[1]).abs() < tolerance
        };
        (0..4).all(|corner| is_plausible(extent.corner(corner)))
    }

    /// Whether the stored numbers are degrees.
    pub fn is_geographic(&self) -> bool {
        match self.system() {
            Some(system) => system.is_geographic(),
            None => self.projection().is_some_and(|projection| projection.is_geographic()),
        }
    }

    /// One unit of the stored x and y: in metres, or in degrees if the system is geographic.
    pub fn horizontal_unit(&self) -> f64 {
        match self.system() {
            Some(system) => system.unit,
            None => self.projection().map_or(1.0, |projection| projection.proj.to_meter()),
        }
    }

    /// One unit of the stored z, in metres. With no vertical system it is that of a projected x and y.
    pub fn vertical_unit(&self) -> f64 {
        match self.vertical.and_then(|code| VERTICALS.get(&code)) {
            Some(system) => system.metres_per_unit,
            None if self.is_geographic() => 1.0,
            None => self.horizontal_unit(),
        }
    }

    /// Whether the stored x and y are a mirror image of east and north.
    pub fn is_mirrored(&self) -> bool {
        let definition = self.system().map_or(self.definition.as_str(), |system| system.definition);
        let starts_along_meridian = definition.contains("+axis=sw") || definition.contains("+axis=ne");
        self.north_first != starts_along_meridian
    }

    /// The distance over the ellipsoid between two nearby stored positions. None unless they are degrees.
    pub fn metres_between(&self, from: [f64; 2], to: [f64; 2]) -> Option<f64> {
        if !self.is_geographic() {
            return None;
        }
        let [from, to] = [from, to].map(|position| position.map(|angle| angle * self.horizontal_unit()));
        let longitude = if self.north_first { 1 } else { 0 };
        let latitude = 1 - longitude;
        // The ellipsoid is taken as flat, with its radii of curvature at the middle latitude.
        let (sine, cosine) = from[latitude].midpoint(to[latitude]).to_radians().sin_cos();
        let w_squared = 1.0 - WGS84_ECCENTRICITY_SQUARED * sine * sine;
        let prime_vertical_radius = WGS84_SEMI_MAJOR_AXIS / w_squared.sqrt();
        let east = (to[longitude] - from[longitude]).to_radians() * cosine;
        let north =
            (to[latitude] - from[latitude]).to_radians() * (1.0 - WGS84_ECCENTRICITY_SQUARED) / w_squared;
        Some(prime_vertical_radius * east.hypot(north))
    }

    pub fn epsg(&self) -> Option<u16> {
        self.definition.strip_prefix("EPSG:")?.parse().ok()
    }

    fn system(&self) -> Option<&'static System> {
        epsg::system(self.epsg()?)
    }

    fn projection(&self) -> Option<Projection> {
        let projection = match self.epsg() {
            Some(code) => Projection::of(Crs::Epsg(code), self.site)?,
            None => Projection::of_proj_string(&self.definition)?,
        };
        Some(Projection { north_first: self.north_first, easting_shift: self.easting_shift, ..projection })
    }

    /// None for [`Crs::Native`].
    pub fn transform(&self, to: Crs) -> Option<Transform> {
        let native = self.projection()?;
        let target = Projection::of(to, self.site)?;
        let same_projection = self.epsg().map(Crs::Epsg) == Some(to) || native.has_same_degrees(&target);
        Some(Transform { native, target, same_projection })
    }
}

/// No shift first. Then, for Gauss-Krüger, those that add the zone prefix or take it away.
fn possible_easting_shifts(proj: &Proj) -> Vec<f64> {
    let mut shifts = vec![0.0];
    if !matches!(proj.projname(), "tmerc" | "etmerc") {
        return shifts;
    }
    let prefix = proj.false_easting() - FALSE_EASTING;
    if prefix == 0.0 {
        let meridian = proj.longitude_of_origin().to_degrees();
        let three_degree_zone = meridian / 3.0;
        let six_degree_zone = (meridian + 3.0) / 6.0;
        for zone in [three_degree_zone, six_degree_zone] {
            let is_whole = (zone - zone.round()).abs() < 1e-6;
            if is_whole {
                shifts.push(-ZONE_PREFIX_METRES * zone.round());
            }
        }
    } else if prefix % ZONE_PREFIX_METRES == 0.0 {
        shifts.push(prefix);
    }
    shifts
}

/// For a system that is given as a PROJ string.
fn default_area_of_use(proj: &Proj) -> Area {
    let mut area =
        Area { west: -180.0, south: -DEFAULT_MAX_LATITUDE, east: 180.0, north: DEFAULT_MAX_LATITUDE };
    if matches!(proj.projname(), "tmerc" | "etmerc" | "utm") {
        let meridian = proj.longitude_of_origin().to_degrees();
        area.west = meridian - TRANSVERSE_MERCATOR_REACH_DEGREES;
        area.east = meridian + TRANSVERSE_MERCATOR_REACH_DEGREES;
    }
    area
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(definition: &str, x: f64, y: f64) -> Option<Placement> {
        Placement::fit(definition, &Bounds::around(&[[x, y, 0.0]]), false)
    }

    #[test]
    fn a_site_is_placed_whatever_its_axis_order_and_zone_prefix() {
        // EPSG:4527 has the prefix 39, and EPSG:4548 is the same zone without it.
        let writings = [
            ("EPSG:4527", 39_450_000.0, 4_400_000.0),
            ("EPSG:4527", 4_400_000.0, 39_450_000.0),
            ("EPSG:4527", 450_000.0, 4_400_000.0),
            ("EPSG:4548", 4_400_000.0, 39_450_000.0),
            ("+proj=tmerc +lon_0=117 +x_0=500000 +ellps=GRS80", 20_450_000.0, 4_400_000.0),
        ];
        for (definition, x, y) in writings {
            let transform = fit(definition, x, y).unwrap().transform(Crs::Crs84).unwrap();
            let [longitude, latitude, _] = transform.forward([x, y, 0.0]).unwrap();
            // From pyproj.
            assert!((longitude - 116.416_748_471).abs() < 1e-8, "{definition} {x} {y}: {longitude}");
            assert!((latitude - 39.732_584_405).abs() < 1e-8, "{definition} {x} {y}: {latitude}");
        }
    }

    #[test]
    fn coordinates_outside_the_area_of_use_are_not_placed() {
        assert_eq!(fit("EPSG:4527", 100.0, 200.0), None);
        assert_eq!(fit("EPSG:4326", 450_000.0, 4_400_000.0), None);
    }

    #[test]
    fn the_order_of_epsg_decides_only_where_both_orders_fit() {
        let is_north_first = |at: Xyz, in_epsg_order| {
            Placement::fit("EPSG:4326", &Bounds::around(&[at]), in_epsg_order).unwrap().north_first
        };
        assert!(!is_north_first([40.0, 80.0, 0.0], false));
        assert!(is_north_first([40.0, 80.0, 0.0], true));
        assert!(!is_north_first([116.0, 40.0, 0.0], true));
    }

    #[test]
    fn a_transform_to_the_same_system_loses_no_digit() {
        let placement = fit("EPSG:4527", 450_000.25, 4_400_000.1).unwrap();
        let transform = placement.transform(Crs::Epsg(4527)).unwrap();
        assert_eq!(
            transform.forward([450_000.25, 4_400_000.1, 0.3]),
            Some([4_400_000.1, 39_450_000.25, 0.3])
        );
    }

    #[test]
    fn a_distance_between_degrees_is_the_geodesic() {
        let placement = fit("EPSG:4326", 116.4, 39.7).unwrap();
        let metres = placement.metres_between([116.4, 39.7], [116.45, 39.73]).unwrap();
        // From pyproj's Geod.
        assert!((metres - 5_429.221_2).abs() < 0.001, "{metres}");
    }
}
