//! The list of projects, which can be searched by words and by place.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use serde::Serialize;

use super::info::ProjectInfo;
use crate::api::links::{BaseUrl, Link, json_link};
use crate::api::parameters::{
    CURSOR, DEFAULT_LIMIT, FromQuery, LIMIT, OFFSET, Parameter, Parameters, QueryReader, parse, schema,
};
use crate::api::problem::Result;
use crate::api::{App, access};
use crate::format::OutputFormat;
use crate::geometry::Bounds;
use crate::store::projects::ProjectSearch;

const SEARCH_WORDS: Parameter<String> = Parameter {
    name: "q",
    description: "Words that the id, the name, the description or a model's name must have",
    schema: schema::text,
    parse: parse::text,
};

const GEOGRAPHIC_BBOX: Parameter<Bounds> = Parameter {
    name: "bbox",
    description: "Only projects in this box of longitudes and latitudes",
    schema: || schema::numbers(4),
    parse: parse_geographic_bbox,
};

/// The id of the last project on the page before.
const PROJECT_CURSOR: Parameter<String> = CURSOR.with_parser(parse::text);

/// West may be greater than east, in a box that crosses the antimeridian.
fn parse_geographic_bbox(text: &str) -> std::result::Result<Bounds, String> {
    match Bounds::from_numbers(&parse::numbers(text)?) {
        Some(bounds) if bounds.min[1] <= bounds.max[1] => Ok(bounds),
        _ => Err("it takes west, south, east and north".into()),
    }
}

pub struct ProjectListParams {
    words: String,
    bbox: Option<Bounds>,
    limit: usize,
    offset: u64,
    after: String,
}

impl FromQuery for ProjectListParams {
    fn read(query: &mut QueryReader) -> Self {
        query.format(&[OutputFormat::Json]);
        Self {
            words: query.optional(&SEARCH_WORDS).unwrap_or_default(),
            bbox: query.optional(&GEOGRAPHIC_BBOX),
            limit: query.optional(&LIMIT).unwrap_or(DEFAULT_LIMIT),
            offset: query.optional(&OFFSET).unwrap_or(0),
            after: query.optional(&PROJECT_CURSOR).unwrap_or_default(),
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct ProjectList {
    projects: Vec<ProjectInfo>,
    links: Vec<Link>,
}

/// The projects, by id
///
/// Private ones are listed only for their owner and the admin.
#[utoipa::path(
    get,
    path = "/projects",
    operation_id = "list_projects",
    tag = "Projects",
    params(Parameters<ProjectListParams>),
    responses((status = 200, description = "A page of projects", body = ProjectList)),
)]
pub async fn list(
    State(app): State<App>,
    base: BaseUrl,
    headers: HeaderMap,
    params: Parameters<ProjectListParams>,
) -> Result {
    let principal = access::principal(&headers, &app).await?;
    let search = ProjectSearch {
        words: params.words.split_whitespace().collect(),
        bbox: params.bbox,
        after: &params.after,
        offset: params.offset.cast_signed(),
        // One more than a page shows whether there is a next page.
        limit: params.limit as i64 + 1,
    };
    let mut found = app.pipeline.store.projects(&principal, &search).await?;
    let has_next_page = found.len() > params.limit;
    found.truncate(params.limit);

    let mut links = vec![json_link("self", base.request_url())];
    if has_next_page && let Some(last) = found.last() {
        let query = params.query.for_next_page(&last.access.id, None);
        links.push(json_link("next", base.with_query(&query)));
    }
    let mut projects = Vec::new();
    for listing in found {
        let self_link = json_link("self", base.url(&["projects", &listing.access.id]));
        projects.push(ProjectInfo::brief(listing, vec![self_link]));
    }
    let caching = [(header::CACHE_CONTROL, "private, no-cache")];
    Ok((caching, Json(ProjectList { projects, links })).into_response())
}
