//! The namespaces that Geo3DML uses, under every address that writers give them.

use crate::model::project::{Dialect, Version};

/// The elements that an upload can start from.
pub(super) const ROOT_ELEMENTS: [&str; 5] =
    ["Geo3DProject", "Geo3DModel", "GeoModel", "Geo3DMap", "Geo3DStyleLib"];

/// The prefix and address that documents are written with.
pub const KNOWN: [(&str, &str); 14] = [
    ("gml", "http://www.opengis.net/gml/3.2"),
    ("gmlcov", "http://www.opengis.net/gmlcov/1.0"),
    ("swe", "http://www.opengis.net/swe/2.0"),
    ("se", "http://www.opengis.net/se"),
    ("ogc", "http://www.opengis.net/ogc"),
    ("gmd", "http://www.isotc211.org/2005/gmd"),
    ("gco", "http://www.isotc211.org/2005/gco"),
    ("gts", "http://www.isotc211.org/2005/gts"),
    ("gmx", "http://www.isotc211.org/2005/gmx"),
    ("geox", "http://www.opengis.net/geomExt/0.0"),
    ("xlink", "http://www.w3.org/1999/xlink"),
    ("xsi", "http://www.w3.org/2001/XMLSchema-instance"),
    ("xi", "http://www.w3.org/2001/XInclude"),
    ("dt", "urn:schemas-microsoft-com:datatypes"),
];

/// GML 3.1, which OGC filters are written in.
pub const OLD_GML: &str = "http://www.opengis.net/gml";

/// Further addresses that are read, each with the prefix that stands for it.
const OTHER_ADDRESSES: [(&str, &str); 5] = [
    ("gml", OLD_GML),
    ("swe", "http://www.opengis.net/swe/1.0.1"),
    ("se", "http://www.opengis.net/sld"),
    ("xi", "http://www.w3.org/2003/XInclude"),
    ("xml", "http://www.w3.org/XML/1998/namespace"),
];

/// The address of Geo3DML's own namespace.
pub fn address(version: Version) -> &'static str {
    match version {
        Version::V1 => "http://www.cgs.gov.cn/geo3dml",
        Version::V2024 => "https://www.iheg.cgs.gov.cn/Standard/geo3dml",
    }
}

/// The dialect that an address stands for, if it is one of Geo3DML's.
pub fn dialect(address: &str) -> Option<Dialect> {
    let address = address.trim().to_ascii_lowercase();
    if address.is_empty() {
        return Some(Dialect::Gmml);
    }
    if !address.contains("cgs.gov.cn") {
        return None;
    }
    if address.contains("/standard/geo3dml") {
        Some(Dialect::V2024)
    } else if address.contains("geo3dml") {
        Some(Dialect::V1)
    } else if address.contains("gmml") || address.contains("geogml") {
        Some(Dialect::Gmml)
    } else {
        None
    }
}

/// What stands before the local name in the canonical form of a name (see `Element`): `gml:` for a known
/// namespace, nothing for Geo3DML's, and `{address}prefix:` for any other.
pub fn qualifier(prefix: &str, address: &str) -> String {
    if let Some(known) = known_prefix(prefix, address) {
        return format!("{known}:");
    }
    if dialect(address).is_some() || prefix == "geo3dml" {
        return String::new();
    }
    let address = address.replace('}', "%7D");
    let prefix = if prefix.is_empty() { "ext" } else { prefix };
    format!("{{{address}}}{prefix}:")
}

/// The usual prefix of a known namespace other than Geo3DML's. A usual prefix that is declared with an
/// unknown address is taken to have its usual meaning.
fn known_prefix(prefix: &str, address: &str) -> Option<&'static str> {
    let namespaces = || KNOWN.iter().chain(&OTHER_ADDRESSES);
    if let Some((usual, _)) = namespaces().find(|(_, known)| *known == address.trim()) {
        return Some(usual);
    }
    if !address.is_empty() && dialect(address).is_some() {
        return None;
    }
    let (usual, _) = namespaces().find(|(usual, _)| *usual == prefix)?;
    Some(usual)
}
