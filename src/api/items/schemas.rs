//! The OpenAPI schemas of GeoJSON and JSON-FG answers, which are written without being built as values.
//!
//! One schema serves both, so that a generated client has one type for the route.

#![expect(dead_code, reason = "it only describes what `format::features` writes")]

use utoipa::ToSchema;

use crate::api::links::Link;
use crate::api::openapi::{Geometry, Place, Properties};
use crate::geometry::measure::Measures;
use crate::model::portrayal::Appearance;

/// A feature of GeoJSON or of JSON-FG.
#[derive(ToSchema)]
#[schema(rename_all = "camelCase")]
pub struct Feature {
    r#type: String,
    id: String,
    /// Six numbers, around all its geometries. Across the antimeridian, west is greater than east.
    bbox: Option<Vec<f64>>,
    /// Its first geometry. A surface is a MultiPolygon, and a volume is its outer faces.
    #[schema(required)]
    geometry: Option<Geometry>,
    /// What the geometry is in Geo3DML, such as `GeoTin`.
    geometry_kind: Option<String>,
    /// In GeoJSON.
    #[schema(nullable = false)]
    measures: Option<Measures>,
    /// The same in JSON-FG, which has another use for that name.
    #[schema(nullable = false)]
    geometry_measures: Option<Measures>,
    /// In JSON-FG: the geometry in `coordRefSys`, with solids as polyhedra.
    place: Option<Place>,
    /// In JSON-FG: the value of the first Time field.
    time: Option<FeatureTime>,
    /// There if the geometry was assembled from the feature's boundary or parts.
    derived: Option<bool>,
    /// Whether that boundary, or the shell of a body, has gaps.
    approximate: Option<bool>,
    description: Option<String>,
    /// The name and level of detail of each geometry, if they have any.
    geometries: Option<Vec<GeometryName>>,
    /// An annotation's texts.
    labels: Option<Vec<Label>>,
    /// In a layer.
    style: Option<Appearance>,
    /// Every field of the schema, and `gml_name`.
    properties: Properties,
    /// On a feature that is the whole answer, as are the next three in JSON-FG.
    links: Option<Vec<Link>>,
    conforms_to: Option<Vec<String>>,
    feature_type: Option<String>,
    coord_ref_sys: Option<CoordRefSys>,
}

#[derive(ToSchema)]
#[schema(rename_all = "camelCase")]
pub struct FeatureCollection {
    r#type: String,
    /// There when it is exact and costs nothing more.
    number_matched: Option<u64>,
    number_returned: u64,
    links: Vec<Link>,
    features: Vec<Feature>,
    /// In JSON-FG, as are the next two.
    conforms_to: Option<Vec<String>>,
    feature_type: Option<String>,
    coord_ref_sys: Option<CoordRefSys>,
}

/// A URI, or those of a horizontal and a vertical system.
#[derive(serde::Serialize, ToSchema)]
#[serde(untagged)]
enum CoordRefSys {
    Single(String),
    Compound(Vec<String>),
}

#[derive(ToSchema)]
struct FeatureTime {
    date: Option<String>,
    timestamp: Option<String>,
}

#[derive(ToSchema)]
struct GeometryName {
    name: Option<String>,
    lod: Option<u32>,
}

#[derive(ToSchema)]
struct Label {
    /// The number of its point.
    point: u32,
    text: String,
}
