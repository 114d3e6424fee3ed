//! Decides where on the Earth a project lies, from the reference systems that it names and its coordinates.

use crate::geometry::Bounds;
use crate::geometry::crs::{Accuracy, Crs, EpsgCodes, Placement, gauss_kruger_code};
use crate::model::finding::{Code, Findings, Location, excerpt};

/// Names that say outright that the coordinates are local.
const LOCAL_WORDS: [&str; 4] = ["地方独立", "自定义", "local", "engineering"];

/// The reference system that a project is taken to be in.
struct ChosenSystem {
    /// Where it is first named. None for the upload's own option.
    at: Option<Location>,
    definition: String,
    /// Whether a file names it in a way that prescribes EPSG's order of axes.
    in_epsg_order: bool,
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
    let system = choose(&names, extent, findings)?;
    let Some(placement) = Placement::fit(&system.definition, extent, system.in_epsg_order) else {
        let [west, south, _] = extent.min;
        let [east, north, _] = extent.max;
        let message = format_args!(
            "The coordinates ({west} {south} to {east} {north}) are not in the area of {}, and are served as \
             local ones. Correct the system.",
            system.definition
        );
        findings.add(Code::CrsMismatch, system.at, message);
        return None;
    };
    if let Some(message) = assumption(&system, &placement, extent) {
        findings.add(Code::CrsAssumed, system.at, message);
    }
    report_accuracy(&placement, system.at, findings);
    let vertical = vertical_system(&names, findings);
    Some(Placement { vertical, ..placement })
}

fn report_accuracy(placement: &Placement, at: Option<Location>, findings: &mut Findings) {
    let definition = &placement.definition;
    match placement.accuracy() {
        Accuracy::Good => {}
        Accuracy::Unshifted => {
            let message = format_args!(
                "EPSG has no shift from the datum of {definition} to WGS 84 at this site, so longitudes and \
                 latitudes may be some 200 m off. The stored coordinates are exact."
            );
            findings.add(Code::CrsUnshifted, at, message);
        }
        Accuracy::Disputed { metres } => {
            let message = format_args!(
                "The datum of {definition} has several shifts to WGS 84, and other programs may place the \
                 model up to {metres} m elsewhere. Check the site on a map."
            );
            findings.add(Code::CrsApproximate, at, message);
        }
    }
}

/// That of the first compound system.
fn vertical_system(names: &[(Option<Location>, &str)], findings: &mut Findings) -> Option<u16> {
    for &(at, name) in names {
        let Some(codes @ EpsgCodes { vertical: Some(vertical), .. }) = EpsgCodes::in_name(name) else {
            continue;
        };
        if codes.has_depths() && !findings.has(Code::CrsDepth) {
            let message = format_args!(
                "EPSG:{vertical} counts depths, and z is read as a height. No number is changed; export \
                 heights, and name a height system."
            );
            findings.add(Code::CrsDepth, at, message);
        }
        return Some(vertical);
    }
    None
}

/// None if no name is usable, or two disagree.
fn choose(
    names: &[(Option<Location>, &str)],
    extent: &Bounds,
    findings: &mut Findings,
) -> Option<ChosenSystem> {
    let mut chosen: Option<ChosenSystem> = None;
    for &(at, name) in names {
        let Some(definition) = definition(name, extent) else {
            if !is_local(name) {
                let message = format_args!(
                    "`{}` is no system that is supported, or does not tell which is meant, and is not used. \
                     Give an EPSG code, here or as the upload's `crs`.",
                    excerpt(name, 120)
                );
                findings.add(Code::CrsUnknown, at, message);
            }
            continue;
        };
        match &chosen {
            None => {
                let in_epsg_order = at.is_some() && is_epsg_uri(name);
                chosen = Some(ChosenSystem { at, definition, in_epsg_order });
            }
            Some(first) if first.definition != definition => {
                let message = format_args!(
                    "The project names both {} and {definition}, and is served in local coordinates. Use one \
                     system, or name it with the upload's `crs`.",
                    first.definition
                );
                findings.add(Code::CrsMismatch, at, message);
                return None;
            }
            Some(_) => {}
        }
    }
    chosen
}

/// What had to be assumed for the coordinates to fit the system, if anything.
fn assumption(system: &ChosenSystem, placement: &Placement, extent: &Bounds) -> Option<String> {
    let definition = &system.definition;
    if system.in_epsg_order && Placement::fit(definition, extent, false).as_ref() != Some(placement) {
        return Some(format!(
            "The coordinates fit {definition} either way round, and are read with the northing first, as its \
             URN or URI prescribes. If the easting is first, upload with `crs={definition}`."
        ));
    }
    let mut readings = Vec::new();
    if placement.north_first {
        readings.push("with the northing first");
    }
    if placement.easting_shift > 0.0 {
        readings.push("with the zone number put before the easting");
    } else if placement.easting_shift < 0.0 {
        readings.push("with the zone number taken off the easting");
    }
    if readings.is_empty() {
        return None;
    }
    Some(format!(
        "The coordinates fit {definition} only {}, and are read so. They are stored as they came; check the \
         site on a map.",
        readings.join(" and ")
    ))
}

fn is_local(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    name.is_empty() || LOCAL_WORDS.iter().any(|word| lower.contains(word))
}

/// A URN or a URI of EPSG's, which also prescribes its order of axes.
fn is_epsg_uri(name: &str) -> bool {
    (name.starts_with("urn:") || name.contains("opengis.net/def/"))
        && name.to_ascii_uppercase().contains("EPSG")
}

/// A PROJ string or `EPSG:code`, from any of the ways in which deliverables name a system.
fn definition(name: &str, extent: &Bounds) -> Option<String> {
    if let Some(start) = name.find("+proj=") {
        return Some(name[start..].into());
    }
    let text = EpsgCodes::in_name(name).map_or(name.to_owned(), |codes| codes.horizontal.to_string());
    let code = match text.parse() {
        Ok(Crs::Epsg(code)) => code,
        Ok(Crs::Crs84 | Crs::Crs84h) => 4326,
        _ if !name.to_ascii_uppercase().contains("EPSG") => gauss_kruger_code(name, extent)?,
        _ => return None,
    };
    Some(format!("EPSG:{code}"))
}
