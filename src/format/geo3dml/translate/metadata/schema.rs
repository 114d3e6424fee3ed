//! What the schema of each version allows in Geo3DML's own metadata entries.

use ContentModel::{Choice, Date, Decimal, Enumeration, Sequence, Text};

/// An element as the schema declares it.
pub struct Declaration {
    pub name: &'static str,
    pub is_required: bool,
    pub content: ContentModel,
}

/// What an element may hold.
#[derive(Clone, Copy)]
pub enum ContentModel {
    Text,
    Decimal,
    Date,
    /// One of these texts.
    Enumeration(&'static [&'static str]),
    /// These children, in order.
    Sequence(&'static [Declaration]),
    /// One of these children.
    Choice(&'static [Declaration]),
}

const fn required(name: &'static str, content: ContentModel) -> Declaration {
    Declaration { name, is_required: true, content }
}

const fn optional(name: &'static str, content: ContentModel) -> Declaration {
    Declaration { name, is_required: false, content }
}

pub const MODEL_V1: &[Declaration] = &[
    required("ToolName", Text),
    required("ToolVersion", Text),
    optional("SpatialReferenceSystem", Choice(REFERENCE_SYSTEM_V1)),
];

pub const MODEL_2024: &[Declaration] = &[
    required("Version", Text),
    optional("SpatialReferenceSystem", Sequence(REFERENCE_SYSTEM_2024)),
    required("ToolName", Text),
    required("ToolVersion", Text),
    required("TopicCategory", Text),
    optional(
        "GeographyBoundaryBox",
        Sequence(&[
            required("WestBoundLongitude", Decimal),
            required("EastBoundLongitude", Decimal),
            required("SouthBoundLatitude", Decimal),
            required("NorthBoundLatitude", Decimal),
        ]),
    ),
    optional(
        "VerticalExtent",
        Sequence(&[required("MinimumValue", Decimal), required("MaximumValue", Decimal)]),
    ),
];

pub const PROJECT_2024: &[Declaration] = &[
    required(
        "ProjectInfo",
        Sequence(&[
            required("Name", Text),
            required("Code", Text),
            required("StartDate", Date),
            required("CompletedDate", Date),
            required("Duration", Decimal),
            required("Contractor", Text),
        ]),
    ),
    optional("ModelCount", Decimal),
];

const REFERENCE_SYSTEM_V1: &[Declaration] = &[
    required("SpatialReferenceSystemUsingGeographicIdentifiers", Sequence(&[required("Name", Text)])),
    required(
        "CoordinateReferenceSystem",
        Sequence(&[
            required("CoordinateReferenceSystemIdentifier", Enumeration(&DATUMS_V1)),
            required("CoordinateSystemType", Enumeration(&COORDINATE_SYSTEMS_V1)),
            required("CoordinateSystemIdentifier", Text),
            optional("Parameter", Text),
        ]),
    ),
    required(
        "VerticalReferenceSystem",
        Sequence(&[required("VerticalReferenceSystemIdentifier", Enumeration(&VERTICAL_SYSTEMS_V1))]),
    ),
];

const REFERENCE_SYSTEM_2024: &[Declaration] = &[
    required(
        "CoordinateReferenceSystem",
        Sequence(&[
            required("Identifier", Enumeration(&["EPSG", "OGC WTK", "OGC WTK2", "PROJ4", "自定义"])),
            required("Parameter", Text),
        ]),
    ),
    optional(
        "VerticalReferenceSystem",
        Sequence(&[
            required("Category", Enumeration(&["大地高程系", "国家高程系", "其它高程系"])),
            optional("ReferenceSystem", Text),
        ]),
    ),
];

const COORDINATE_SYSTEMS_V1: [&str; 5] =
    ["笛卡尔坐标系", "大地坐标系", "投影坐标系", "极坐标系", "重力相关坐标系"];

const DATUMS_V1: [&str; 7] = [
    "1954北京坐标系",
    "1980西安坐标系",
    "地方独立坐标系",
    "全球参考系",
    "IAG 1979年大地参照系",
    "世界大地坐标系",
    "2000中国大地坐标系统",
];
const VERTICAL_SYSTEMS_V1: [&str; 15] = [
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

/// Where an entry goes among the others. None if no version has it: 2024 has every entry of 1.0.
pub fn entry_order(name: &str) -> Option<usize> {
    MODEL_2024.iter().chain(PROJECT_2024).position(|declaration| declaration.name == name)
}

/// The declarations of an entry, in all versions.
pub fn declarations_of(name: &str) -> impl Iterator<Item = &'static Declaration> {
    let all = MODEL_V1.iter().chain(MODEL_2024).chain(PROJECT_2024);
    all.filter(move |declaration| declaration.name == name)
}
