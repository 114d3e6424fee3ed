//! EPSG systems as projections, each with the datum shift that is best at a site.

use proj4rs::Proj;

use super::tables::{DatumShift, PROBE_SHARES, SHIFTS, SYSTEMS, System};
use crate::geometry::Bounds;

pub const WGS84: u16 = 4326;
/// A Gauss-Krüger easting may have the number of its zone in front, as a count of this many metres.
pub const ZONE_PREFIX_METRES: f64 = 1e6;

const PROBE_TOLERANCE_METRES: f64 = 0.5;
const PROBE_TOLERANCE_DEGREES: f64 = 5e-6;
/// A datum on one of these is a modern one, and within about two metres of WGS 84.
const GEOCENTRIC_ELLIPSOIDS: [&str; 4] =
    ["+ellps=WGS84", "+ellps=GRS80", "+ellps=GSK2011", "+nadgrids=@null"];

/// None unless the projection library puts the system's probe where PROJ does.
pub fn system(code: u16) -> Option<&'static System> {
    let system = SYSTEMS.get(&code)?;
    let is_reproduced = *system.is_reproduced.get_or_init(|| reproduces_probe(system) == Some(true));
    if is_reproduced { Some(system) } else { None }
}

fn reproduces_probe(system: &System) -> Option<bool> {
    // With no datum, so that none is shifted.
    let degrees = Proj::from_proj_string("+proj=longlat +ellps=WGS84").ok()?;
    let own = Proj::from_proj_string(system.definition).ok()?;
    let [longitude, latitude] = system.area.at(PROBE_SHARES);
    let mut point = (longitude.to_radians(), latitude.to_radians(), 0.0);
    proj4rs::transform::transform(&degrees, &own, &mut point).ok()?;
    let [x, y] = system.probe;
    if own.is_latlong() {
        let along = (point.0.to_degrees() - x * system.unit + 180.0).rem_euclid(360.0) - 180.0;
        return Some(along.hypot(point.1.to_degrees() - y * system.unit) < PROBE_TOLERANCE_DEGREES);
    }
    Some(own.has_inverse() && (point.0 - x).hypot(point.1 - y) * system.unit < PROBE_TOLERANCE_METRES)
}

impl System {
    pub fn is_geographic(&self) -> bool {
        self.definition.starts_with("+proj=longlat")
    }

    fn listed_shift(&self, site: [f64; 2]) -> Option<&'static DatumShift> {
        SHIFTS.get(&self.datum)?.iter().find(|shift| shift.area.is_near(site, 0.0))
    }

    pub fn departure_at(&self, site: [f64; 2]) -> u32 {
        if self.listed_shift(site).is_some() { self.departure } else { self.unshifted_departure }
    }

    /// The value of `+towgs84` at a longitude and latitude. None if EPSG has no shift there.
    pub fn shift_at(&self, site: [f64; 2]) -> Option<&'static str> {
        if let Some(shift) = self.listed_shift(site) {
            return Some(shift.helmert);
        }
        let is_geocentric = GEOCENTRIC_ELLIPSOIDS.iter().any(|name| self.definition.contains(name));
        if is_geocentric { Some("0,0,0") } else { None }
    }

    /// With no `site`, the middle of its area decides the datum shift.
    pub fn proj(&self, site: Option<[f64; 2]>) -> Option<Proj> {
        let shift = self.shift_at(site.unwrap_or(self.area.at([0.5, 0.5])));
        let text = match shift {
            // Web Mercator says by this that its sphere takes WGS 84's degrees as they are.
            _ if self.definition.contains("+nadgrids") => self.definition.to_owned(),
            Some(helmert) => format!("{} +towgs84={helmert}", self.definition),
            None => self.definition.to_owned(),
        };
        Proj::from_proj_string(&text).ok()
    }
}

/// A datum's codes for the first zones that cover China. The codes of the other zones follow in order.
struct ChineseDatum {
    year: &'static str,
    six_degree_zone_13: u16,
    three_degree_zone_25: u16,
}

/// CGCS2000, Xian 1980 and Beijing 1954.
const CHINESE_DATUMS: [ChineseDatum; 3] = [
    ChineseDatum { year: "2000", six_degree_zone_13: 4491, three_degree_zone_25: 4513 },
    ChineseDatum { year: "1980", six_degree_zone_13: 2327, three_degree_zone_25: 2349 },
    ChineseDatum { year: "1954", six_degree_zone_13: 21413, three_degree_zone_25: 2401 },
];

/// The EPSG code that a Chinese datum's name and a zone prefix stand for. Version 1.0 has no other way to
/// name one. In China, 6° zones run from 13 to 23 and 3° zones from 25 to 45, so the prefix tells which is
/// meant.
pub fn gauss_kruger_code(datum_name: &str, extent: &Bounds) -> Option<u16> {
    // GRS 1980 is an ellipsoid that many datums have, and says nothing of Xian 1980.
    let name = datum_name.to_ascii_uppercase().replace([' ', '_', '-'], "").replace("GRS1980", "");
    let datum = CHINESE_DATUMS.iter().find(|datum| name.contains(datum.year))?;
    // An easting with a prefix is greater than any northing, whichever comes first.
    let [x, y, _] = extent.center();
    let zone = (x.max(y) / ZONE_PREFIX_METRES) as u16;
    match zone {
        13..=23 => Some(datum.six_degree_zone_13 + zone - 13),
        25..=45 => Some(datum.three_degree_zone_25 + zone - 25),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The codes are those of the EPSG dataset, by pyproj.
    #[test]
    fn a_datum_and_a_zone_prefix_give_the_code() {
        let code = |datum, x, y| gauss_kruger_code(datum, &Bounds::around(&[[x, y, 0.0]]));
        assert_eq!(code("CGCS2000", 39_450_000.0, 4_400_000.0), Some(4527));
        assert_eq!(code("CGCS2000", 4_400_000.0, 20_450_000.0), Some(4498));
        assert_eq!(code("Xian 1980", 39_450_000.0, 4_400_000.0), Some(2363));
        assert_eq!(code("Beijing 1954", 20_450_000.0, 4_400_000.0), Some(21420));
        assert_eq!(code("Beijing 1954", 39_450_000.0, 4_400_000.0), Some(2415));
        assert_eq!(code("CGCS2000", 450_000.0, 4_400_000.0), None);
        assert_eq!(code("GRS_1980", 39_450_000.0, 4_400_000.0), None);
    }
}
