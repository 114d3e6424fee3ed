//! The JSON that describes a project.

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde_json::Value;

use crate::api::links::{Link, OPENAPI, json_link, link};
use crate::api::visibility::Visibility;
use crate::format::{OutputFormat, style_json};
use crate::geometry::Bounds;
use crate::geometry::crs::Crs;
use crate::model::finding::Counts;
use crate::model::project::Dialect;
use crate::store::Snapshot;
use crate::store::access::ProjectAccess;
use crate::store::projects::ProjectListing;
use crate::store::summary::RevisionSummary;

/// The paths in a project that are linked to under their own names.
const LINKED_PATHS: [&str; 9] =
    ["models", "maps", "layers", "styles", "relations", "report", "revisions", "files", "logs"];

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ProjectInfo {
    id: String,
    name: String,
    /// The name again, for OGC clients.
    title: String,
    description: String,
    revision: i32,
    /// When this revision was stored.
    #[schema(value_type = String, format = DateTime)]
    uploaded_at: DateTime<Utc>,
    /// Of this revision's upload, in bytes.
    size: i64,
    dialect: Dialect,
    /// `EPSG:4527` or a PROJ string; null for local coordinates.
    crs: Option<String>,
    /// The system of the heights, if `crs` is the horizontal part of a compound one.
    vertical_crs: Option<String>,
    /// Whether the first stored coordinate is the northing.
    north_first: bool,
    /// The least x, y and z, then the greatest, in the stored coordinates.
    #[schema(value_type = Option<Vec<f64>>)]
    extent: Option<[f64; 6]>,
    /// West, south, east and north, in degrees.
    #[schema(value_type = Option<Vec<f64>>)]
    footprint: Option<[f64; 4]>,
    counts: Counts,
    /// The agency whose token made it; null for the admin.
    owner: Option<String>,
    /// `public` or `private`.
    visibility: &'static str,
    /// Left out of lists.
    #[serde(skip_serializing_if = "Value::is_null")]
    #[schema(value_type = Option<Object>)]
    metadata: Value,
    /// The background and lights. Left out of lists.
    #[serde(skip_serializing_if = "Value::is_null")]
    #[schema(value_type = Option<Object>)]
    scene: Value,
    links: Vec<Link>,
}

impl ProjectInfo {
    /// As an entry in a list.
    pub fn brief(listing: ProjectListing, links: Vec<Link>) -> Self {
        let ProjectListing { access, number, name, description, summary, uploaded_at, size } = listing;
        let placement = summary.placement.as_ref();
        let visibility = if access.private { Visibility::Private } else { Visibility::Public };
        Self {
            id: access.id,
            title: name.clone(),
            name,
            description,
            revision: number.get(),
            uploaded_at,
            size,
            dialect: summary.dialect,
            crs: placement.map(|placement| placement.definition.clone()),
            vertical_crs: placement
                .and_then(|placement| placement.vertical)
                .map(|code| format!("EPSG:{code}")),
            north_first: placement.is_some_and(|placement| placement.north_first),
            extent: summary.extent,
            footprint: footprint(&summary),
            counts: summary.counts,
            owner: access.owner,
            visibility: visibility.name(),
            metadata: Value::Null,
            scene: Value::Null,
            links,
        }
    }

    /// With every member. `url` gives the address of a path in the project.
    pub fn detailed(access: &ProjectAccess, snapshot: &Snapshot, url: impl Fn(&[&str]) -> String) -> Self {
        let header = &snapshot.project().header;
        let listing = ProjectListing {
            access: access.clone(),
            number: snapshot.revision.number,
            name: header.name.clone(),
            description: header.metadata.description.clone(),
            summary: snapshot.revision.summary.clone(),
            uploaded_at: snapshot.revision.uploaded_at,
            size: snapshot.revision.source_size,
        };
        Self {
            metadata: header.metadata.to_json(),
            scene: header.scene.as_ref().map(style_json::scene).into(),
            ..Self::brief(listing, project_links(url))
        }
    }
}

fn project_links(url: impl Fn(&[&str]) -> String) -> Vec<Link> {
    let mut links = vec![
        json_link("self", url(&[])),
        json_link("conformance", url(&["conformance"])),
        json_link("data", url(&["collections"])),
        link("service-desc", OPENAPI, url(&["api"])),
        link("document", OutputFormat::Xml.media_type(), url(&["document"])),
        link("source", OutputFormat::Binary.media_type(), url(&["source"])),
    ];
    for name in LINKED_PATHS {
        links.push(json_link(name, url(&[name])));
    }
    links
}

/// None for a project with no shapes, or with no reference system.
fn footprint(summary: &RevisionSummary) -> Option<[f64; 4]> {
    let extent = Bounds::from_numbers(&summary.extent?)?;
    let to_degrees = summary.placement.as_ref()?.transform(Crs::Crs84)?;
    let [west, south, _, east, north, _] = to_degrees.forward_bbox(&extent)?;
    Some([west, south, east, north])
}
