//! Tells from the metadata of a model or a project that its third coordinate is a depth.

use crate::model::markup::Element;
use crate::model::project::Metadata;

/// The elements that name a vertical system: Geo3DML's in every dialect, then those of ISO 19139 and GML.
const VERTICAL_SYSTEMS: [&str; 4] =
    ["VerticalReferenceSystem", "verticalCRS", "VerticalCRS", "verticalDatum"];
/// The elements that name a whole system, which may have a vertical part.
const WHOLE_SYSTEMS: [&str; 2] = ["CoordinateReferenceSystem", "referenceSystemInfo"];

/// Version 1.0 lists 略最低低潮面 and 理论深度基准面 as kinds of 深度.
const CHINESE_WORDS: [&str; 8] = ["深度", "略最低低潮面", "埋深", "孔深", "井深", "水深", "垂深", "向下"];
const ENGLISH_WORDS: [&str; 7] = ["depth", "depths", "down", "downward", "downwards", "tvd", "tvdss"];
/// EPSG's systems of depth that are tied to no one country: below mean sea level, the water or a tide.
const EPSG_CODES: [&str; 11] =
    ["5715", "5831", "5861", "5862", "5863", "5864", "5865", "5866", "5867", "5873", "8051"];
/// How WKT and PROJ say that an axis points down, in lower case and without spaces.
const DOWNWARD_AXES: [&str; 4] = [",down]", ",down,", "+axis=end", "+axis=ned"];

/// The text that declares a depth, if there is one.
pub fn depth_declaration(metadata: &Metadata) -> Option<&str> {
    metadata.entries.iter().chain(&metadata.iso).find_map(search)
}

fn search(element: &Element) -> Option<&str> {
    if VERTICAL_SYSTEMS.contains(&element.local()) {
        return find_text(element, names_depth);
    }
    if WHOLE_SYSTEMS.contains(&element.local())
        && let Some(text) = find_text(element, has_depth_axis)
    {
        return Some(text);
    }
    element.children.iter().find_map(search)
}

/// The first text or attribute value, at any depth, that passes the test.
fn find_text(element: &Element, test: fn(&str) -> bool) -> Option<&str> {
    let values = element.attributes.iter().map(|(_, value)| value.as_str());
    let own = values.chain([element.text.as_str()]).find(|text| test(text));
    own.or_else(|| element.children.iter().find_map(|child| find_text(child, test)))
}

fn names_depth(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    let mut words = lower.split(|letter: char| !letter.is_ascii_alphanumeric());
    CHINESE_WORDS.iter().any(|word| text.contains(word))
        || words.any(|word| ENGLISH_WORDS.contains(&word) || EPSG_CODES.contains(&word))
}

/// For the definition of a whole system, whose names and parameters may have any word or number in them.
fn has_depth_axis(text: &str) -> bool {
    let compact: String = text.to_ascii_lowercase().split_whitespace().collect();
    let ends_with_code = |code: &&str| {
        let before = compact.strip_suffix(code);
        before.is_some_and(|before| before.is_empty() || before.ends_with(['+', ':', '/']))
    };
    DOWNWARD_AXES.iter().any(|axis| compact.contains(axis)) || EPSG_CODES.iter().any(ends_with_code)
}
