//! A project's revisions: who uploaded each, what was found in it, and what it changed.

use axum::Json;
use serde::Serialize;

use crate::api::access::CurrentProject;
use crate::api::parameters::{
    DEFAULT_LIMIT, FromQuery, LIMIT, LanguageParams, Parameter, Parameters, QueryReader, REVISION,
    RevisionParams, parse, schema,
};
use crate::api::problem::{ApiError, Result};
use crate::api::stream::export_slot;
use crate::format::OutputFormat;
use crate::model::finding::Report;
use crate::model::language::Language;
use crate::store::RevisionNumber;
use crate::store::changes::Changes;
use crate::store::projects::RevisionEntry;

pub struct ReportParams {
    language: Language,
}

impl FromQuery for ReportParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self { language: LanguageParams::read(query).language }
    }
}

/// What was found in the upload
#[utoipa::path(
    get,
    path = "/projects/{project}/report",
    operation_id = "get_report",
    tag = "Projects",
    params(Parameters<ReportParams>),
    responses((status = 200, description = "The report", body = Report)),
)]
pub async fn report(project: CurrentProject, params: Parameters<ReportParams>) -> Result<Json<Report>> {
    Ok(Json(project.snapshot.report().await?.in_language(params.language)))
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct History {
    /// Oldest first, up to the revision that was asked for.
    revisions: Vec<RevisionEntry>,
}

/// Who uploaded what, and when
#[utoipa::path(
    get,
    path = "/projects/{project}/revisions",
    operation_id = "list_revisions",
    tag = "Projects",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "The history", body = History)),
)]
pub async fn revisions(project: CurrentProject, _: Parameters<RevisionParams>) -> Result<Json<History>> {
    Ok(Json(History { revisions: project.snapshot.history().await? }))
}

const FROM_REVISION: Parameter<RevisionNumber> = Parameter {
    name: "from",
    description: "The revision to compare with. The default is the one before",
    schema: schema::whole_number,
    parse: |text| parse::value(text, "the number of a revision").map(RevisionNumber::new),
};

pub struct ChangesParams {
    /// 0 stands for the empty project before the first revision.
    from: Option<RevisionNumber>,
    limit: usize,
}

impl FromQuery for ChangesParams {
    fn read(query: &mut QueryReader) -> Self {
        query.format(&[OutputFormat::Json]);
        query.accept(&REVISION);
        Self { from: query.optional(&FROM_REVISION), limit: query.optional(&LIMIT).unwrap_or(DEFAULT_LIMIT) }
    }
}

/// The features that were added, removed and changed since an earlier revision
#[utoipa::path(
    get,
    path = "/projects/{project}/changes",
    operation_id = "get_changes",
    tag = "Projects",
    params(Parameters<ChangesParams>),
    responses((status = 200, description = "The changes", body = Changes)),
)]
pub async fn changes(project: CurrentProject, params: Parameters<ChangesParams>) -> Result<Json<Changes>> {
    let snapshot = &project.snapshot;
    let from = params.from.unwrap_or(snapshot.revision.number.previous());
    let earlier = if from == RevisionNumber::BEFORE_FIRST {
        None
    } else {
        let found = snapshot.sibling(from).await?;
        Some(found.ok_or_else(|| ApiError::not_found("revision", &from.to_string()))?)
    };
    // A comparison counts as an export, since it holds the id of every feature of a class in memory.
    let _slot = export_slot(&project.app).await?;
    Ok(Json(snapshot.changes_since(earlier.as_ref(), params.limit).await?))
}
