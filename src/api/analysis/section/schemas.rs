//! The OpenAPI schemas of a section, which is written without being built as a value.

use crate::api::openapi::{Geometry, Properties};
use crate::model::portrayal::Appearance;

/// A GeoJSON collection of what is cut.
#[derive(utoipa::ToSchema)]
#[expect(dead_code, reason = "it only describes what `geojson` writes")]
pub struct Section {
    r#type: String,
    /// Of the line. Null for a level cut.
    #[schema(required)]
    length: Option<f64>,
    features: Vec<Cut>,
}

/// The polygons or the lines that are cut from one feature.
#[derive(utoipa::ToSchema)]
#[expect(dead_code, reason = "it only describes what `geojson` writes")]
pub struct Cut {
    r#type: String,
    id: String,
    collection: String,
    /// Whether the body's shell has gaps.
    approximate: bool,
    style: Appearance,
    /// A MultiPolygon or a MultiLineString, in space.
    #[schema(required)]
    geometry: Option<Geometry>,
    /// The same as distance along the line and height. A level cut has none.
    #[schema(nullable = false)]
    profile: Option<Geometry>,
    properties: Properties,
}
