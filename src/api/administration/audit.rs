//! The record of who uploaded, changed, restored or deleted what.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use serde::Serialize;

use crate::api::links::{BaseUrl, Link, json_link};
use crate::api::parameters::{
    CURSOR, DEFAULT_LIMIT, FromQuery, LIMIT, Parameter, Parameters, QueryReader, parse, schema,
};
use crate::api::problem::Result;
use crate::api::{App, access};
use crate::store::events::Event;

const PROJECT: Parameter<String> = Parameter {
    name: "project",
    description: "Only about projects that have, or had, this id",
    schema: schema::text,
    parse: parse::text,
};

const EVENT_CURSOR: Parameter<i64> = Parameter {
    name: CURSOR.name,
    description: "Where to go on; the `next` link has it",
    schema: schema::whole_number,
    parse: |text| parse::value(text, "the id of an event"),
};

pub struct AuditParams {
    project: Option<String>,
    before: i64,
    limit: usize,
}

impl FromQuery for AuditParams {
    fn read(query: &mut QueryReader) -> Self {
        Self {
            project: query.optional(&PROJECT),
            before: query.optional(&EVENT_CURSOR).unwrap_or(i64::MAX),
            limit: query.optional(&LIMIT).unwrap_or(DEFAULT_LIMIT),
        }
    }
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct EventList {
    /// Newest first.
    events: Vec<Event>,
    links: Vec<Link>,
}

/// Who changed what, and when
///
/// The admin reads all. An agency reads what happened to its tokens, and to projects while it owned them.
#[utoipa::path(
    get,
    path = "/audit",
    operation_id = "list_events",
    tag = "Administration",
    params(Parameters<AuditParams>),
    responses((status = 200, description = "A page of events", body = EventList)),
)]
pub async fn events(
    State(app): State<App>,
    base: BaseUrl,
    headers: HeaderMap,
    params: Parameters<AuditParams>,
) -> Result {
    let reader = access::writer(&headers, &app).await?;
    // One more than a page shows whether there is a next page.
    let limit = params.limit as i64 + 1;
    let mut events =
        app.pipeline.store.events(&reader, params.project.as_deref(), params.before, limit).await?;
    let mut links = vec![json_link("self", base.request_url())];
    if events.len() > params.limit {
        events.truncate(params.limit);
        let query = params.query.for_next_page(&events[params.limit - 1].id.to_string(), None);
        links.push(json_link("next", base.with_query(&query)));
    }
    Ok(([(header::CACHE_CONTROL, "no-store")], Json(EventList { events, links })).into_response())
}
