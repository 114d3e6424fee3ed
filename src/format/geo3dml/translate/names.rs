//! What the dialects call the same things.

use crate::model::project::{Dialect, Version};

/// Before the key of a value that a document carries in a `codeSpace` or an `xlink:role`.
pub const NOTE_SPACE: &str = "urn:geo3dml:";
/// The keys of those values.
pub const ORIGINAL_ID: &str = "id";
pub const ORIGINAL_NAME_ROLE: &str = "urn:geo3dml:name";
pub const GEOMETRY_NAME: &str = "geometry-name";
pub const GEOMETRY_LOD: &str = "lod";
pub const CELL_NUMBERS: &str = "cell-numbers";
pub const BLANK_CELLS: &str = "blank-cells";
pub const GRID_MATRIX: &str = "grid-matrix";
pub const MERGED: &str = "merged";
pub const RELATION_TYPE: &str = "relation-type";

/// Shapes under their other names.
pub fn shape_name(name: &str) -> &str {
    match name {
        "GeoSGrid" => "GeoTruncatedRegularGrid",
        "GeoPolyhedronVolume" => "GeoPolyhedronVolum",
        "GeoTIN" => "GeoTin",
        "MultiLineString" => "MultiCurve",
        "MultiPolygon" => "MultiSurface",
        "Line" => "LineByVector",
        other => other,
    }
}

/// The dialect that brought in an element. Writers use newer elements under the older namespace.
pub fn introduced_in(name: &str) -> Dialect {
    match name {
        "Geometries" | "GeoSGrid" | "GeoUniformGrid" => Dialect::V1x,
        "Geo3DLayer"
        | "FeatureStyle"
        | "GeoTruncatedRegularGrid"
        | "GeoTriangularPrismVolume"
        | "GeoPolyhedronVolum" => Dialect::V2024,
        _ => Dialect::Gmml,
    }
}

const ANY_RELATION: &str = "GeoFeatureRelation";
/// Each relation's name in 2024 and in 1.0.
const RELATIONS: [(&str, Option<&str>); 6] = [
    (ANY_RELATION, Some(ANY_RELATION)),
    ("BoundaryRelation", Some("BoundaryRelation")),
    ("AggregationRelation", Some("AggregationRelation")),
    ("GeologicalHistory", Some("GeologicHistory")),
    ("GeologicalStructure", Some("DefiningStructure")),
    ("ContactRelation", None),
];

/// A relation's type by its newest name.
pub fn relation_kind(name: &str) -> &str {
    let name = name.strip_suffix("ship").filter(|name| name.ends_with("Relation")).unwrap_or(name);
    RELATIONS.iter().find(|names| names.1 == Some(name)).map_or(name, |names| names.0)
}

/// The element for a relation, and whether that tells its type.
pub fn relation_element(kind: &str, version: Version) -> (&'static str, bool) {
    let names = RELATIONS.iter().find(|names| names.0 == kind);
    let element = names.and_then(|names| if version == Version::V1 { names.1 } else { Some(names.0) });
    (element.unwrap_or(ANY_RELATION), element.is_some())
}
