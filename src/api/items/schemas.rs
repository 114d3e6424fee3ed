//! The OpenAPI schemas of GeoJSON answers, which are written without being built as values.

use crate::api::links::Link;
use crate::model::portrayal::Appearance;

/// A GeoJSON feature.
#[derive(utoipa::ToSchema)]
#[schema(rename_all = "camelCase")]
#[expect(dead_code, reason = "it only describes what `format::features` writes")]
pub struct Feature {
    r#type: String,
    id: String,
    /// Six numbers, around all its geometries.
    bbox: Option<Vec<f64>>,
    /// Its first geometry. A surface is a MultiPolygon, and a volume is its outer faces.
    #[schema(value_type = Option<Object>)]
    geometry: (),
    /// What the geometry is in Geo3DML, such as `GeoTin`.
    geometry_kind: Option<String>,
    measures: crate::geometry::measure::Measures,
    /// There if the geometry was assembled from the feature's boundary or parts.
    derived: Option<bool>,
    /// Whether that boundary, or the shell of a body, has gaps.
    approximate: Option<bool>,
    description: Option<String>,
    /// The name and level of detail of each geometry, if they have any.
    #[schema(value_type = Option<Vec<Object>>)]
    geometries: (),
    /// An annotation's texts.
    #[schema(value_type = Option<Vec<Object>>)]
    labels: (),
    /// In a layer.
    style: Option<Appearance>,
    /// Every field of the schema, and `gml_name`.
    #[schema(value_type = Object)]
    properties: (),
}

#[derive(utoipa::ToSchema)]
#[schema(rename_all = "camelCase")]
#[expect(dead_code, reason = "it only describes what `format::features` writes")]
pub struct FeatureCollection {
    r#type: String,
    /// There when it is exact and costs nothing more.
    number_matched: Option<u64>,
    number_returned: u64,
    links: Vec<Link>,
    features: Vec<Feature>,
}
