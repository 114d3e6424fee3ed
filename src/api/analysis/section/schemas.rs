//! The OpenAPI schemas of a section, which is written without being built as a value.

use super::holes::NearbyLog;
use crate::api::openapi::{Geometry, Properties};
use crate::model::portrayal::{Appearance, Ramp};

/// A GeoJSON collection of what is cut.
#[derive(utoipa::ToSchema)]
#[expect(dead_code, reason = "it only describes what `geojson` writes")]
pub struct Section {
    r#type: String,
    /// Of the line. Null for a level cut.
    #[schema(required)]
    length: Option<f64>,
    /// With `buffer`: the delivered boreholes within it, in order along the line.
    #[schema(nullable = false)]
    logs: Option<Vec<NearbyLog>>,
    features: Vec<Cut>,
}

/// The polygons or the lines that are cut from one feature.
#[derive(utoipa::ToSchema)]
#[expect(dead_code, reason = "it only describes what `geojson` writes")]
pub struct Cut {
    r#type: String,
    id: String,
    collection: String,
    /// The name of its unit, as drawings have it.
    label: String,
    /// Whether the body's shell has gaps.
    approximate: bool,
    style: Appearance,
    /// A MultiPolygon or a MultiLineString, in space.
    #[schema(required)]
    geometry: Option<Geometry>,
    /// The same as distance along the line and height. A level cut has none.
    #[schema(nullable = false)]
    profile: Option<Geometry>,
    /// With `field`, on the polygons of a volume that has it.
    #[schema(nullable = false)]
    values: Option<CutValues>,
    properties: Properties,
}

/// A field's values at the middles of pixels, in the coordinates of `profile`, or in the stored x and y of a
/// level cut.
#[derive(utoipa::ToSchema)]
#[expect(dead_code, reason = "it only describes what `geojson` writes")]
pub struct CutValues {
    field: String,
    #[schema(required)]
    unit: Option<String>,
    ramp: Ramp,
    /// If there are any, a value is a position in this list.
    categories: Vec<String>,
    /// The corner of the first pixel that has the least coordinates.
    origin: Vec<f64>,
    /// The size of a pixel.
    step: Vec<f64>,
    /// From the least second coordinate up. Null where there is no value.
    rows: Vec<Vec<Option<f64>>>,
}
