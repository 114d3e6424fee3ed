//! Decides where on the Earth a project lies, from the reference systems that it names and its coordinates.

use crate::geometry::Bounds;
use crate::geometry::crs::{Crs, Placement, gauss_kruger_code};
use crate::model::finding::{Code, Findings, Location, excerpt};

/// Names that say outright that the coordinates are local.
const LOCAL: [&str; 4] = ["地方独立", "自定义", "local", "engineering"];

/// A URN or a URI of EPSG's, which also prescribes its order of axes.
fn is_formal(name: &str) -> bool {
    (name.starts_with("urn:") || name.contains("opengis.net/def/"))
        && name.to_ascii_uppercase().contains("EPSG")
}

/// A PROJ string or `EPSG:code`, from any of the ways in which deliverables name a system.
fn definition(name: &str, extent: &Bounds) -> Option<String> {
    if let Some(start) = name.find("+proj=") {
        return Some(name[start..].into());
    }
    // In WKT the system's own code comes last. In a compound URN the horizontal one comes first.
    let upper = name.to_ascii_uppercase();
    let after_authority =
        if is_formal(name) { upper.find("EPSG") } else { upper.rfind("EPSG") }.map(|at| &name[at..]);
    let code = after_authority.and_then(|rest| {
        rest.split(|letter: char| !letter.is_ascii_digit()).find(|digits| digits.len() >= 4)
    });
    match code.unwrap_or(name).parse() {
        Ok(Crs::Epsg(code)) => Some(code),
        Ok(Crs::Crs84 | Crs::Crs84h) => Some(4326),
        _ => gauss_kruger_code(name, extent).filter(|_| after_authority.is_none()),
    }
    .map(|code| format!("EPSG:{code}"))
}

/// `option` is the upload's own `crs`, which overrules the files.
pub fn place(
    option: Option<&str>,
    named: &[(Location, String)],
    extent: &Bounds,
    findings: &mut Findings,
) -> Option<Placement> {
    let names: Vec<(Option<Location>, &str)> = match option {
        Some(name) if name.parse() == Ok(Crs::Native) => return None,
        Some(name) => vec![(None, name)],
        None => named.iter().map(|(at, name)| (Some(*at), name.as_str())).collect(),
    };
    let mut chosen: Option<(Option<Location>, String, bool)> = None;
    for (at, name) in names {
        match (definition(name, extent), &chosen) {
            (Some(other), Some((_, first, _))) if other != *first => {
                findings.add(Code::CrsMismatch, at, format!("The project names both {first} and {other}, and is served in local coordinates. Use one system, or name it with the upload's `crs`."));
                return None;
            }
            (Some(found), _) => _ = chosen.get_or_insert((at, found, at.is_some() && is_formal(name))),
            (None, _) if name.is_empty() || LOCAL.iter().any(|word| name.to_ascii_lowercase().contains(word)) => {}
            (None, _) => findings.add(Code::CrsUnknown, at, format!("`{}` does not tell which system is meant, and is not used. Give an EPSG code, here or as the upload's `crs`.", excerpt(name, 120))),
        }
    }
    let (at, definition, in_epsg_order) = chosen?;
    let Some(placement) = Placement::fit(&definition, extent, in_epsg_order) else {
        let ([west, south, _], [east, north, _]) = (extent.min, extent.max);
        findings.add(Code::CrsMismatch, at, format!("The coordinates ({west} {south} to {east} {north}) are not in the area of {definition}, and are served as local ones. Correct the system."));
        return None;
    };
    let readings = [
        (placement.north_first, "with the northing first"),
        (placement.easting_shift > 0.0, "with the zone number put before the easting"),
        (placement.easting_shift < 0.0, "with the zone number taken off the easting"),
    ];
    let readings: Vec<&str> =
        readings.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect();
    if in_epsg_order && Placement::fit(&definition, extent, false).as_ref() != Some(&placement) {
        findings.add(Code::CrsAssumed, at, format!("The coordinates fit {definition} either way round, and are read with the northing first, as its URN or URI prescribes. If the easting is first, upload with `crs={definition}`."));
    } else if !readings.is_empty() {
        findings.add(Code::CrsAssumed, at, format!("The coordinates fit {definition} only {}, and are read so. They are stored as they came; check the site on a map.", readings.join(" and ")));
    }
    Some(placement)
}
