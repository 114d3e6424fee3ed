//! Feature classes as the collections of OGC API Features.

pub mod conformance;
pub mod schemas;

use axum::Json;
use serde::Serialize;
use serde_json::{Value, json};

use super::access::{CurrentProject, ProjectContext};
use super::links::{JSON_SCHEMA, Link, json_link, link};
use super::parameters::{BBOX, BBOX_CRS, CRS, DATETIME, FromQuery, LIMIT, Parameters, QueryReader, REVISION};
use super::problem::Result;
use super::tiles;
use crate::format::OutputFormat;
use crate::format::features::FeatureFormat;
use crate::geometry::crs::{CRS84_URI, CRS84H_URI, Crs, NATIVE_URI, Placement};
use crate::model::coverage::PropertyField;
use crate::model::feature::FeatureClass;
use crate::model::field::FieldDefinition;
use crate::model::markup::Element;

const QUERYABLES_REL: &str = "http://www.opengis.net/def/rel/ogc/1.0/queryables";
const WGS84: Crs = Crs::Epsg(4326);
const CGCS2000: Crs = Crs::Epsg(4490);
const WEB_MERCATOR: Crs = Crs::Epsg(3857);

pub struct CollectionParams;

impl FromQuery for CollectionParams {
    fn read(query: &mut QueryReader) -> Self {
        query.format(&[OutputFormat::Json]);
        query.accept(&REVISION);
        query.accept(&CRS.ignored());
        query.accept(&BBOX_CRS.ignored());
        query.accept(&BBOX.ignored());
        query.accept(&DATETIME.ignored());
        query.accept(&LIMIT.ignored());
        Self
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct FieldInfo {
    name: String,
    /// The SWE component, such as `Quantity`.
    #[serde(rename = "type")]
    kind: &'static str,
    label: Option<String>,
    description: Option<String>,
    pub unit: Option<String>,
    /// The whole component, by element name.
    #[schema(value_type = Option<Object>)]
    definition: Value,
}

impl From<&FieldDefinition> for FieldInfo {
    fn from(field: &FieldDefinition) -> Self {
        Self {
            name: field.name.clone(),
            kind: field.kind.name(),
            label: field.label().map(String::from),
            description: field.description().map(String::from),
            unit: field.unit().map(String::from),
            definition: field.component.as_ref().map(Element::to_json).into(),
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Collection {
    id: String,
    title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    item_type: &'static str,
    model: String,
    /// How many features it has.
    count: u32,
    /// About how many cells or positions its shapes have, by which a client can choose between GLB and tiles.
    element_count: u64,
    geometry_kinds: Vec<String>,
    fields: Vec<FieldInfo>,
    /// The property fields that its features' coverages have, each with its range over all of them.
    property_fields: Vec<PropertyField>,
    /// In CRS84, or in the stored coordinates if the project has no reference system.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    extent: Option<Value>,
    /// Six numbers, in the stored coordinates.
    #[schema(value_type = Option<Vec<f64>>)]
    native_extent: Option<[f64; 6]>,
    /// Where the project has a system, nearly all others of EPSG's work too. The rest are refused by name.
    crs: Vec<String>,
    storage_crs: String,
    links: Vec<Link>,
}

impl Collection {
    fn new(project: &ProjectContext, class: &FeatureClass) -> Self {
        let id = &class.object.id;
        let placement = project.snapshot.revision.summary.placement.as_ref();
        Self {
            id: id.clone(),
            title: class.object.name.as_ref().unwrap_or(id).clone(),
            description: class.object.description.clone(),
            item_type: "feature",
            model: project.snapshot.project().models[class.model.index()].id.clone(),
            count: class.count,
            element_count: class.element_count,
            geometry_kinds: class.geometry_kinds.clone(),
            fields: class.fields.iter().map(FieldInfo::from).collect(),
            property_fields: class.property_fields.clone(),
            extent: extent(class, placement),
            native_extent: class.extent,
            crs: advertised_crs_uris(placement),
            storage_crs: storage_crs(placement).uri(),
            links: collection_links(project, id),
        }
    }
}

fn storage_crs(placement: Option<&Placement>) -> Crs {
    match placement.and_then(Placement::epsg) {
        Some(code) => Crs::Epsg(code),
        None => Crs::Native,
    }
}

fn advertised_crs_uris(placement: Option<&Placement>) -> Vec<String> {
    if placement.is_none() {
        return vec![NATIVE_URI.into()];
    }
    let mut uris: Vec<String> = vec![CRS84_URI.into(), CRS84H_URI.into()];
    for crs in [storage_crs(placement), WGS84, CGCS2000, WEB_MERCATOR, Crs::Native] {
        let uri = crs.uri();
        if !uris.contains(&uri) {
            uris.push(uri);
        }
    }
    uris
}

/// None for a class with no shapes.
fn extent(class: &FeatureClass, placement: Option<&Placement>) -> Option<Value> {
    let Some(to_degrees) = placement.and_then(|placement| placement.transform(Crs::Crs84)) else {
        // The standard's schema allows only CRS84 as the `crs`, so these numbers go without one.
        let native = class.extent?;
        return Some(json!({ "spatial": { "bbox": [native] } }));
    };
    let [west, south, _, east, north, _] = to_degrees.forward_bbox(&class.bounds())?;
    Some(json!({ "spatial": { "bbox": [[west, south, east, north]], "crs": CRS84_URI } }))
}

fn collection_links(project: &ProjectContext, id: &str) -> Vec<Link> {
    let items = project.url(&["collections", id, "items"]);
    let schema = project.url(&["collections", id, "schema"]);
    let mut links = vec![
        json_link("self", project.url(&["collections", id])),
        link("items", OutputFormat::GeoJson.media_type(), items.clone()),
        link(QUERYABLES_REL, JSON_SCHEMA, project.url(&["collections", id, "queryables"])),
        link("describedby", JSON_SCHEMA, schema.clone()),
        // GDAL 3.6 knows only this spelling.
        link("describedBy", JSON_SCHEMA, schema),
        tiles::link(project, ["collections", id]),
    ];
    let separator = if items.contains('?') { '&' } else { '?' };
    for format in FeatureFormat::ALL.map(OutputFormat::from) {
        if format != OutputFormat::GeoJson {
            links.push(link("items", format.media_type(), format!("{items}{separator}f={}", format.name())));
        }
    }
    links
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Collections {
    collections: Vec<Collection>,
    links: Vec<Link>,
}

/// The feature classes of all models
#[utoipa::path(
    get,
    path = "/projects/{project}/collections",
    operation_id = "list_collections",
    tag = "Features",
    params(Parameters<CollectionParams>),
    responses((status = 200, description = "In document order", body = Collections)),
)]
pub async fn collections(project: CurrentProject, _: Parameters<CollectionParams>) -> Json<Collections> {
    let classes = &project.snapshot.project().classes;
    Json(Collections {
        collections: classes.iter().map(|class| Collection::new(&project, class)).collect(),
        links: vec![json_link("self", project.base.request_url())],
    })
}

/// A feature class
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}",
    operation_id = "get_collection",
    tag = "Features",
    params(Parameters<CollectionParams>),
    responses((status = 200, description = "The collection", body = Collection)),
)]
pub async fn collection(
    project: CurrentProject,
    _: Parameters<CollectionParams>,
) -> Result<Json<Collection>> {
    let (_, class) = project.class()?;
    Ok(Json(Collection::new(&project, class)))
}
