//! The parts of OGC API Features and CQL2 that the service implements.

use axum::Json;
use serde::Serialize;

use crate::api::parameters::{Parameters, RevisionParams};

const FEATURES_CLASSES: [&str; 7] = [
    "1/1.0/conf/core",
    "1/1.0/conf/geojson",
    "2/1.0/conf/crs",
    "3/1.0/conf/queryables",
    "3/1.0/conf/queryables-query-parameters",
    "3/1.0/conf/filter",
    "3/1.0/conf/features-filter",
];
const CQL2_CLASSES: [&str; 6] = [
    "cql2-text",
    "cql2-json",
    "basic-cql2",
    "advanced-comparison-operators",
    "case-insensitive-comparison",
    "basic-spatial-functions",
];

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Conformance {
    conforms_to: Vec<String>,
}

/// The conformance classes of OGC API Features and CQL2
#[utoipa::path(
    get,
    path = "/projects/{project}/conformance",
    operation_id = "get_conformance",
    tag = "Features",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "Their URIs", body = Conformance)),
)]
pub async fn conformance(_: Parameters<RevisionParams>) -> Json<Conformance> {
    let mut conforms_to = Vec::new();
    for class in FEATURES_CLASSES {
        conforms_to.push(format!("http://www.opengis.net/spec/ogcapi-features-{class}"));
    }
    for class in CQL2_CLASSES {
        conforms_to.push(format!("http://www.opengis.net/spec/cql2/1.0/conf/{class}"));
    }
    Json(Conformance { conforms_to })
}
