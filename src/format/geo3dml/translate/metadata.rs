//! Metadata of projects and models: the ISO 19139 block, and Geo3DML's own entries after it.

use super::carry::Carried;
use super::{Remarks, content};
use crate::filter::time;
use crate::format::xml::numbers;
use crate::model::finding::{Code, excerpt};
use crate::model::markup::Element;
use crate::model::project::{Metadata, Version};

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Project,
    Model,
}

/// What the schema allows in an entry.
#[derive(Clone, Copy)]
enum Content {
    Text,
    Decimal,
    Date,
    OneOf(&'static [&'static str]),
    /// Children in order, each required or not.
    All(&'static [(&'static str, bool, Content)]),
    /// One of these children.
    Choice(&'static [(&'static str, bool, Content)]),
}
use Content::{All, Choice, Date, Decimal, OneOf, Text};

const DATUMS: [&str; 7] = [
    "1954北京坐标系",
    "1980西安坐标系",
    "地方独立坐标系",
    "全球参考系",
    "IAG 1979年大地参照系",
    "世界大地坐标系",
    "2000中国大地坐标系统",
];
const HEIGHTS: [&str; 15] = [
    "高程",
    "1956年黄海高程系",
    "1985年国家高程系",
    "地方独立高程系",
    "深度",
    "略最低低潮面",
    "理论深度基准面",
    "重力",
    "国家重力控制网",
    "国家1985重力基准网",
    "维也纳重力基准",
    "波茨坦重力基准",
    "国际重力基准网1971",
    "国际绝对重力基准网",
    "相对高度",
];

const SYSTEM_V1: Content = Choice(&[
    ("SpatialReferenceSystemUsingGeographicIdentifiers", true, All(&[("Name", true, Text)])),
    (
        "CoordinateReferenceSystem",
        true,
        All(&[
            ("CoordinateReferenceSystemIdentifier", true, OneOf(&DATUMS)),
            (
                "CoordinateSystemType",
                true,
                OneOf(&["笛卡尔坐标系", "大地坐标系", "投影坐标系", "极坐标系", "重力相关坐标系"]),
            ),
            ("CoordinateSystemIdentifier", true, Text),
            ("Parameter", false, Text),
        ]),
    ),
    ("VerticalReferenceSystem", true, All(&[("VerticalReferenceSystemIdentifier", true, OneOf(&HEIGHTS))])),
]);

const SYSTEM_2024: Content = All(&[
    (
        "CoordinateReferenceSystem",
        true,
        All(&[
            ("Identifier", true, OneOf(&["EPSG", "OGC WTK", "OGC WTK2", "PROJ4", "自定义"])),
            ("Parameter", true, Text),
        ]),
    ),
    (
        "VerticalReferenceSystem",
        false,
        All(&[
            ("Category", true, OneOf(&["大地高程系", "国家高程系", "其它高程系"])),
            ("ReferenceSystem", false, Text),
        ]),
    ),
]);

const MODEL_V1: &[(&str, bool, Content)] =
    &[("ToolName", true, Text), ("ToolVersion", true, Text), ("SpatialReferenceSystem", false, SYSTEM_V1)];

const MODEL_2024: &[(&str, bool, Content)] = &[
    ("Version", true, Text),
    ("SpatialReferenceSystem", false, SYSTEM_2024),
    ("ToolName", true, Text),
    ("ToolVersion", true, Text),
    ("TopicCategory", true, Text),
    (
        "GeographyBoundaryBox",
        false,
        All(&[
            ("WestBoundLongitude", true, Decimal),
            ("EastBoundLongitude", true, Decimal),
            ("SouthBoundLatitude", true, Decimal),
            ("NorthBoundLatitude", true, Decimal),
        ]),
    ),
    ("VerticalExtent", false, All(&[("MinimumValue", true, Decimal), ("MaximumValue", true, Decimal)])),
];

const PROJECT_2024: &[(&str, bool, Content)] = &[
    (
        "ProjectInfo",
        true,
        All(&[
            ("Name", true, Text),
            ("Code", true, Text),
            ("StartDate", true, Date),
            ("CompletedDate", true, Date),
            ("Duration", true, Decimal),
            ("Contractor", true, Text),
        ]),
    ),
    ("ModelCount", false, Decimal),
];

fn place(entry: &Element) -> Option<usize> {
    MODEL_2024.iter().chain(PROJECT_2024).position(|known| known.0 == entry.name)
}

impl Content {
    /// The nearest valid element. With `fill`, what is required and lacking gets a value that means "unknown".
    fn fit(self, name: &str, given: Option<&Element>, fill: bool) -> Option<Element> {
        let text = given.map_or("", |given| given.text.as_str());
        let or_unknown = |text: Option<String>, unknown: &str| text.or(fill.then(|| unknown.into()));
        let mut element = match self {
            Text => Element::leaf(name, text),
            Decimal => {
                let is_plain = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'));
                Element::leaf(
                    name,
                    or_unknown(
                        numbers::finite(text).map(|n| if is_plain { text.into() } else { n.to_string() }),
                        "0",
                    )?,
                )
            }
            Date => Element::leaf(
                name,
                or_unknown(time::normalize(text).map(|time| time[..10].into()), "0001-01-01")?,
            ),
            OneOf(allowed) => Element::leaf(name, *allowed.iter().find(|&&known| known == text)?),
            All(parts) => {
                Element::parent(name, fit_all(parts, given.map_or(&[], |given| &given.children), fill)?)
            }
            Choice(parts) => Element::parent(
                name,
                [parts
                    .iter()
                    .find_map(|(name, _, content)| content.fit(name, Some(given?.child(name)?), fill))?],
            ),
        };
        element
            .attributes
            .extend(given.and_then(|given| given.attribute("Unit")).map(|unit| ("Unit".into(), unit.into())));
        Some(element)
    }
}

fn fit_all(parts: &[(&str, bool, Content)], given: &[Element], fill: bool) -> Option<Vec<Element>> {
    let mut children = Vec::new();
    for &(name, required, content) in parts {
        match given.iter().find(|child| child.name == name) {
            given if required => children.push(content.fit(name, given, fill)?),
            given => children.extend(given.and_then(|given| content.fit(name, Some(given), false))),
        }
    }
    Some(children)
}

/// Removes what is empty. Writers leave whole skeletons of elements unfilled.
fn prune(elements: &mut Vec<Element>) {
    elements.retain(|element| !element.is_blank());
    elements.iter_mut().for_each(|element| prune(&mut element.children));
}

/// The metadata, and what its description carries.
pub fn read(mut element: Element, remarks: &mut Remarks) -> (Metadata, Carried) {
    if let [inner] = &mut element.children[..]
        && inner.local().ends_with("Metadata")
    {
        element = std::mem::take(inner);
    }
    let description = element.take_child("Description").map(|text| text.text).unwrap_or_default();
    let (iso, entries) = element.children.into_iter().partition(|child| child.name.starts_with("gmd:"));
    let mut metadata = Metadata { iso, description, entries };
    for element in metadata.iso.iter_mut().chain(&mut metadata.entries) {
        element.walk_mut(&mut |element| normalize_date(element, remarks));
        content::arrange_deep(element);
    }
    content::arrange("MD_Metadata", &mut metadata.iso);
    metadata.iso.retain(|element| !element.is_blank());
    prune(&mut metadata.entries);
    metadata.entries.sort_by_key(|entry| place(entry).unwrap_or(usize::MAX));
    for entry in &metadata.entries {
        let mut parts =
            MODEL_V1.iter().chain(MODEL_2024).chain(PROJECT_2024).filter(|part| part.0 == entry.name);
        if place(entry).is_none() {
            remarks.kept(std::slice::from_ref(entry));
        } else if !parts.any(|(name, _, content)| content.fit(name, Some(entry), false).is_some()) {
            let code = if entry.name == "SpatialReferenceSystem" {
                Code::ValueEnumeration
            } else {
                Code::ElementMissing
            };
            remarks.add(code, format!("`{}` lacks a required part, or has a value that the standard does not allow. It is kept; complete it.", entry.name));
        }
    }
    let carried = Carried::detach(&mut metadata.description);
    (metadata, carried)
}

fn normalize_date(element: &mut Element, remarks: &mut Remarks) {
    let is_date = |element: &Element| matches!(element.name.as_str(), "gco:Date" | "gco:DateTime");
    element.children.retain(|child| !(is_date(child) && child.is_blank()));
    if element.text.is_empty()
        || !(is_date(element) || matches!(element.name.as_str(), "StartDate" | "CompletedDate"))
    {
        return;
    }
    // ISO 19139 also allows a year, or a year and a month.
    let is_partial = |text: &str| {
        ["-01", "-01-01"]
            .iter()
            .any(|rest| time::normalize(&format!("{text}{rest}")) == Some(format!("{text}{rest}")))
    };
    match time::normalize(&element.text) {
        Some(time) => {
            if is_date(element) {
                element.name = if time.contains('T') { "gco:DateTime" } else { "gco:Date" }.into();
            }
            element.text = time;
        }
        None if is_date(element) && is_partial(&element.text) => {}
        None => remarks.add(
            Code::ValueUnreadable,
            format!(
                "`{}` is not a date with one reading. It is kept as it came; write it as 2024-01-31.",
                excerpt(&element.text, 40)
            ),
        ),
    }
}

/// The ISO block and the entries that the version has a place for.
fn parts(
    metadata: &(Vec<Element>, Vec<Element>),
    owner: Owner,
    version: Version,
) -> (Vec<Element>, Vec<Element>) {
    let allowed = match (owner, version) {
        (Owner::Project, Version::V1) => return Default::default(),
        (Owner::Project, Version::V2024) => PROJECT_2024,
        (Owner::Model, Version::V1) => MODEL_V1,
        (Owner::Model, Version::V2024) => MODEL_2024,
    };
    let mut iso = metadata.0.clone();
    for element in &mut iso {
        element.walk_mut(&mut |element| {
            element.children.retain(|child| {
                let mut remarks = Remarks::default();
                if child.children.is_empty() {
                    normalize_date(&mut child.clone(), &mut remarks);
                }
                remarks.0.is_empty()
            })
        });
    }
    content::arrange("MD_Metadata", &mut iso);
    let unknown = metadata.1.iter().filter(|entry| place(entry).is_none()).cloned();
    (iso, fit_all(allowed, &metadata.1, true).into_iter().flatten().chain(unknown).collect())
}

/// Puts back what the description carried.
pub fn restore(metadata: &mut Metadata, carried: &mut Carried, owner: Owner) {
    let (no_iso, no_entries) = (Vec::new, Vec::new);
    carried.restore("iso", &mut metadata.iso, |iso, version| {
        parts(&(iso.clone(), no_entries()), owner, version).0
    });
    carried.restore("entries", &mut metadata.entries, |entries, version| {
        parts(&(no_iso(), entries.clone()), owner, version).1
    });
}

/// The `Metadata` element, or a 1.0 project's `Description`. None if there is nothing to say.
pub fn write(metadata: &Metadata, mut carried: Carried, owner: Owner, version: Version) -> Option<Element> {
    if *metadata == Metadata::default() && carried.is_empty() {
        return None;
    }
    let (iso, entries) = parts(&(metadata.iso.clone(), metadata.entries.clone()), owner, version);
    let (read_back, _) =
        read(Element::parent("", iso.iter().chain(&entries).cloned()), &mut Remarks::default());
    carried.unless_read("iso", &metadata.iso, &read_back.iso);
    carried.unless_read("entries", &metadata.entries, &read_back.entries);
    let description = Element::leaf("Description", carried.attach(&metadata.description, version));
    if (owner, version) == (Owner::Project, Version::V1) {
        return Some(description);
    }
    Some(Element::parent("Metadata", iso.into_iter().chain([description]).chain(entries)))
}

/// The reference system that the metadata names: an EPSG code, a PROJ string, or the name of a datum.
pub fn reference_system(metadata: &Metadata) -> Option<String> {
    let iso_code = || {
        metadata.iso.iter().find_map(|element| element.find("RS_Identifier")?.find("code")?.children.first())
    };
    let Some(system) =
        metadata.entry("SpatialReferenceSystem").and_then(|entry| entry.child("CoordinateReferenceSystem"))
    else {
        return iso_code().map(|code| code.text.clone());
    };
    let words =
        ["Identifier", "CoordinateReferenceSystemIdentifier", "CoordinateSystemIdentifier", "Parameter"];
    Some(words.iter().filter_map(|name| system.text_of(name)).collect::<Vec<_>>().join(" "))
}
