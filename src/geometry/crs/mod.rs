//! Coordinate reference systems: naming them, and moving positions between them.

mod epsg;
mod name;
mod placement;
mod projection;
mod query_box;
#[cfg(test)]
mod sweep;
mod tables;
mod transform;

pub use epsg::gauss_kruger_code;
pub use name::EpsgCodes;
pub use placement::{Accuracy, Placement};
pub use query_box::QueryBox;
pub use tables::code_by_title;
pub use transform::Transform;

pub const WGS84_SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
pub const WGS84_ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_141_317;

pub const NATIVE_URI: &str = "http://www.opengis.net/def/crs/OGC/0/Engineering3D";
pub const CRS84_URI: &str = "http://www.opengis.net/def/crs/OGC/1.3/CRS84";
pub const CRS84H_URI: &str = "http://www.opengis.net/def/crs/OGC/0/CRS84h";

/// The metres in a radian of longitude and of latitude, at a latitude in degrees on WGS 84.
pub fn metres_per_radian(latitude: f64) -> [f64; 2] {
    let (sine, cosine) = latitude.to_radians().sin_cos();
    let w_squared = 1.0 - WGS84_ECCENTRICITY_SQUARED * sine * sine;
    let prime_vertical_radius = WGS84_SEMI_MAJOR_AXIS / w_squared.sqrt();
    let meridian_radius = prime_vertical_radius * (1.0 - WGS84_ECCENTRICITY_SQUARED) / w_squared;
    [prime_vertical_radius * cosine, meridian_radius]
}

/// A reference system that a client or a deliverable can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crs {
    /// The stored numbers.
    Native,
    Crs84,
    Crs84h,
    Epsg(u16),
}

impl std::str::FromStr for Crs {
    type Err = String;

    /// Takes URIs, URNs, `EPSG:4527`, a bare code and `native`. A compound system gives its horizontal part.
    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.trim().trim_matches(['<', '>', '[', ']']).to_ascii_lowercase();
        let last_part = name.rsplit([':', '/', '#', ' ']).next().unwrap_or_default();
        match last_part {
            "native" | "engineering3d" | "engineering2d" => return Ok(Self::Native),
            "crs84" => return Ok(Self::Crs84),
            "crs84h" => return Ok(Self::Crs84h),
            _ => {}
        }
        let is_bare = last_part == name;
        if !is_bare && !name.contains("epsg") {
            return Err(format!("`{text}` names no reference system; write EPSG:4527, an OGC URI or native"));
        }
        let compound = EpsgCodes::in_name(&name).filter(|codes| codes.vertical.is_some());
        match compound.map(|codes| codes.horizontal).or(last_part.parse().ok()) {
            Some(code) if epsg::system(code).is_some() => Ok(Self::Epsg(code)),
            _ => Err(format!("`{text}` is not a projected or geographic EPSG system that is known here")),
        }
    }
}

/// Checks the system that a sender gives for an upload. One that EPSG has but that cannot be computed here
/// passes: the upload is then stored in local coordinates, with a warning.
pub fn check_upload_system(text: &str) -> Result<String, String> {
    let is_listed =
        EpsgCodes::in_name(text).is_some_and(|codes| tables::SYSTEMS.contains_key(&codes.horizontal));
    match text.parse::<Crs>() {
        Err(error) if !is_listed => Err(error),
        _ => Ok(text.into()),
    }
}

impl Crs {
    pub fn uri(self) -> String {
        match self {
            Self::Native => NATIVE_URI.into(),
            Self::Crs84 => CRS84_URI.into(),
            Self::Crs84h => CRS84H_URI.into(),
            Self::Epsg(code) => format!("http://www.opengis.net/def/crs/EPSG/0/{code}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_name_a_system() {
        let spellings = [
            "EPSG:4527",
            "4527",
            "urn:ogc:def:crs:EPSG::4527",
            "<http://www.opengis.net/def/crs/EPSG/0/4527>",
            "http://www.opengis.net/gml/srs/epsg.xml#4527",
        ];
        for text in spellings {
            assert_eq!(text.parse(), Ok(Crs::Epsg(4527)), "{text}");
        }
        for crs in [Crs::Native, Crs::Crs84, Crs::Crs84h, Crs::Epsg(3857)] {
            assert_eq!(crs.uri().parse(), Ok(crs));
        }
    }

    #[test]
    fn other_authorities_and_systems_that_are_not_horizontal_are_refused() {
        // EPSG:4978 is geocentric, and EPSG:5737 is a height.
        for text in ["ESRI:4527", "EPSG:4978", "EPSG:5737", "EPSG:99999", "Beijing", ""] {
            assert!(text.parse::<Crs>().is_err(), "{text}");
        }
    }
}
