//! The namespaces that Geo3DML uses, under every address that writers give them.

use crate::model::project::{Dialect, Version};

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

const OTHER_ADDRESSES: [(&str, &str); 5] = [
    ("gml", OLD_GML),
    ("swe", "http://www.opengis.net/swe/1.0.1"),
    ("se", "http://www.opengis.net/sld"),
    ("xi", "http://www.w3.org/2003/XInclude"),
    ("xml", "http://www.w3.org/XML/1998/namespace"),
];

pub fn address(version: Version) -> &'static str {
    match version {
        Version::V1 => "http://www.cgs.gov.cn/geo3dml",
        Version::V2024 => "https://www.iheg.cgs.gov.cn/Standard/geo3dml",
    }
}

/// The dialect that an address stands for, if it is one of Geo3DML's.
pub fn dialect(address: &str) -> Option<Dialect> {
    let address = address.trim().to_ascii_lowercase();
    match address.as_str() {
        "" => Some(Dialect::Gmml),
        _ if !address.contains("cgs.gov.cn") => None,
        _ if address.contains("/standard/geo3dml") => Some(Dialect::V2024),
        _ if address.contains("geo3dml") => Some(Dialect::V1),
        _ => (address.contains("gmml") || address.contains("geogml")).then_some(Dialect::Gmml),
    }
}

/// What stands before the local name in the canonical form of a name (see `Element`).
/// A usual prefix at an unknown address is taken at its word.
pub fn qualifier(prefix: &str, address: &str) -> String {
    let known = || KNOWN.iter().chain(&OTHER_ADDRESSES);
    let is_own = !address.is_empty() && dialect(address).is_some();
    let by_prefix = || known().find(|known| known.0 == prefix && !is_own);
    let found = known().find(|known| known.1 == address.trim()).or_else(by_prefix);
    match found {
        Some((prefix, _)) => format!("{prefix}:"),
        None if dialect(address).is_some() || prefix == "geo3dml" => String::new(),
        None => {
            format!("{{{}}}{}:", address.replace('}', "%7D"), if prefix.is_empty() { "ext" } else { prefix })
        }
    }
}
