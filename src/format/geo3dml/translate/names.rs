//! What the dialects call the same things.

use crate::model::project::{Dialect, Version};

/// The usual name of a shape's element, for any of the names that dialects give it.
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

/// The dialect that introduced an element. Exporters use newer elements under the older namespace.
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

/// The element for a relation of any type.
pub const GENERIC_RELATION: &str = crate::model::feature::Relation::GENERIC;

/// The element for one type of relation, in each version.
struct RelationNames {
    in_2024: &'static str,
    in_v1: Option<&'static str>,
}

const RELATIONS: [RelationNames; 6] = [
    RelationNames { in_2024: GENERIC_RELATION, in_v1: Some(GENERIC_RELATION) },
    RelationNames { in_2024: "BoundaryRelation", in_v1: Some("BoundaryRelation") },
    RelationNames { in_2024: "AggregationRelation", in_v1: Some("AggregationRelation") },
    RelationNames { in_2024: "GeologicalHistory", in_v1: Some("GeologicHistory") },
    RelationNames { in_2024: "GeologicalStructure", in_v1: Some("DefiningStructure") },
    RelationNames { in_2024: "ContactRelation", in_v1: None },
];

/// A relation's type, which is the newest name of its element. `…Relationship` is read as `…Relation`.
pub fn relation_kind(element_name: &str) -> &str {
    let name = match element_name.strip_suffix("ship") {
        Some(stem) if stem.ends_with("Relation") => stem,
        _ => element_name,
    };
    match RELATIONS.iter().find(|names| names.in_v1 == Some(name)) {
        Some(names) => names.in_2024,
        None => name,
    }
}

/// The element that a version has for a type of relation, if it has one.
pub fn relation_element_name(kind: &str, version: Version) -> Option<&'static str> {
    let names = RELATIONS.iter().find(|names| names.in_2024 == kind)?;
    match version {
        Version::V1 => names.in_v1,
        Version::V2024 => Some(names.in_2024),
    }
}
