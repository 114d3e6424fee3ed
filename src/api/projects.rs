//! Projects: listing and deleting them, and what each keeps of its uploads.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::Value;

use super::App;
use super::access::{self, Project, Segments};
use super::links::{Base, JSON, Link, OPENAPI, XML, link};
use super::params::{Params, Plain, parameters};
use super::problem::{ApiError, Result};
use super::stream::{download, export_slot, stream, with_header};
use crate::geometry::Bounds;
use crate::geometry::crs::Crs;
use crate::model::finding::{Counts, Report};
use crate::model::project::Dialect;
use crate::store::changes::Changes;
use crate::store::projects::{Head, Listed, RevisionEntry, Search};
use crate::store::publish::{Condition, Denial};
use crate::store::{View, files};

parameters!(ListParams, ["json"], ["q", "bbox#projects", "limit", "offset", "cursor"]);
parameters!(ChangesParams, ["json"], ["revision", "from", "limit"]);
parameters!(BytesParams, [], ["revision"]);
parameters!(NoParams, [], []);

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ProjectInfo {
    id: String,
    name: String,
    /// The name again, for OGC clients.
    title: String,
    description: String,
    revision: i32,
    dialect: Dialect,
    /// `EPSG:4527` or a PROJ string; null for local coordinates.
    crs: Option<String>,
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
    fn brief(Listed { head, number, name, description, summary }: Listed, links: Vec<Link>) -> Self {
        let (placement, extent) =
            (summary.placement.as_ref(), summary.extent.and_then(|numbers| Bounds::from_numbers(&numbers)));
        let footprint = placement
            .and_then(|placement| placement.transform(Crs::Crs84)?.forward_bounds(&extent?).numbers());
        Self {
            id: head.id,
            title: name.clone(),
            name,
            description,
            revision: number,
            dialect: summary.dialect,
            crs: placement.map(|placement| placement.definition.clone()),
            north_first: placement.is_some_and(|placement| placement.north_first),
            extent: summary.extent,
            footprint: footprint.map(|[west, south, _, east, north, _]| [west, south, east, north]),
            counts: summary.counts,
            owner: head.owner,
            visibility: if head.private { "private" } else { "public" },
            metadata: Value::Null,
            scene: Value::Null,
            links,
        }
    }

    /// `url` gives the address of a path in the project.
    pub fn of(head: &Head, view: &View, url: impl Fn(&[&str]) -> String) -> Self {
        let mut links = vec![
            link("self", JSON, url(&[])),
            link("conformance", JSON, url(&["conformance"])),
            link("data", JSON, url(&["collections"])),
            link("service-desc", OPENAPI, url(&["api"])),
            link("document", XML, url(&["document"])),
            link("source", "application/octet-stream", url(&["source"])),
        ];
        links.extend(
            ["models", "maps", "layers", "styles", "relations", "report", "revisions", "files"]
                .map(|name| link(name, JSON, url(&[name]))),
        );
        let (header, revision) = (&view.project().header, &view.revision);
        let (name, description) = (header.name.clone(), header.metadata.description.clone());
        let brief = Self::brief(
            Listed {
                head: head.clone(),
                number: revision.number,
                name,
                description,
                summary: revision.summary.clone(),
            },
            links,
        );
        Self {
            metadata: header.metadata.to_json(),
            scene: header.scene.as_ref().map(crate::format::style_json::scene).into(),
            ..brief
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
#[utoipa::path(get, path = "/projects", tag = "Projects", params(ListParams), responses((status = 200, description = "A page of projects", body = ProjectList)))]
pub async fn list(
    State(app): State<App>,
    base: Base,
    headers: HeaderMap,
    Params(params, _): Params<ListParams>,
) -> Result {
    let (who, limit) = (access::principal(&headers, &app).await?, params.limit()?);
    let bounds =
        |numbers: Vec<f64>| Bounds::from_numbers(&numbers).filter(|bounds| bounds.min[1] <= bounds.max[1]);
    let bbox = params
        .numbers("bbox")?
        .map(|numbers| {
            bounds(numbers).ok_or_else(|| ApiError::parameter("bbox", "it takes west, south, east and north"))
        })
        .transpose()?;
    let (words, after) = (
        params.text("q").unwrap_or_default().split_whitespace().collect(),
        params.text("cursor").unwrap_or_default(),
    );
    let mut found = app
        .pipeline
        .store
        .projects(
            &who,
            &Search { words, bbox, after, offset: params.offset()?.cast_signed(), limit: limit as i64 + 1 },
        )
        .await?;
    let mut links = vec![link("self", JSON, base.own())];
    if found.len() > limit {
        found.truncate(limit);
        links.extend(
            found
                .last()
                .map(|last| link("next", JSON, base.with_query(&params.next_query(&last.head.id, None)))),
        );
    }
    let info = |listed: Listed| {
        let links = vec![link("self", JSON, base.url(&["projects", &listed.head.id]))];
        ProjectInfo::brief(listed, links)
    };
    Ok((
        [(header::CACHE_CONTROL, "private, no-cache")],
        Json(ProjectList { projects: found.into_iter().map(info).collect(), links }),
    )
        .into_response())
}

/// A project, which is an OGC API Features landing page
#[utoipa::path(get, path = "/projects/{project}", tag = "Projects", params(Plain), responses((status = 200, description = "The project", body = ProjectInfo)))]
pub async fn project(project: Project, _: Params<Plain>) -> Json<ProjectInfo> {
    Json(ProjectInfo::of(&project.head, &project.view, |segments| project.url(segments)))
}

/// Delete a project, with all its revisions
#[utoipa::path(delete, path = "/projects/{project}", tag = "Projects", responses((status = 204, description = "It is gone")))]
pub async fn delete(
    State(app): State<App>,
    path: Segments,
    headers: HeaderMap,
    _: Params<NoParams>,
) -> Result<StatusCode> {
    let (who, id, condition) =
        (access::writer(&headers, &app).await?, path.get("project"), access::condition(&headers));
    loop {
        let head = app
            .pipeline
            .store
            .head(id, None)
            .await?
            .filter(|head| head.is_visible_to(&who))
            .ok_or_else(|| ApiError::not_found("project", id))?;
        if !who.may_change(head.owner.as_deref()) {
            return Err(ApiError::denied(Denial::Forbidden, id));
        } else if !condition.allows(head.revision) {
            return Err(ApiError::denied(Denial::Precondition, id));
        } else if app.pipeline.store.delete(&head, matches!(condition, Condition::OneOf(_))).await? {
            app.bells.deletion.notify_one();
            return Ok(StatusCode::NO_CONTENT);
        }
    }
}

/// What was found in the upload
#[utoipa::path(get, path = "/projects/{project}/report", tag = "Projects", params(Plain), responses((status = 200, description = "The report", body = Report)))]
pub async fn report(project: Project, _: Params<Plain>) -> Result<Json<Report>> {
    Ok(Json(project.view.report().await?))
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct History {
    /// Oldest first, up to the revision that was asked for.
    revisions: Vec<RevisionEntry>,
}

/// Who uploaded what, and when
#[utoipa::path(get, path = "/projects/{project}/revisions", tag = "Projects", params(Plain), responses((status = 200, description = "The history", body = History)))]
pub async fn revisions(project: Project, _: Params<Plain>) -> Result<Json<History>> {
    Ok(Json(History { revisions: project.view.history().await? }))
}

/// The features that were added, removed and changed since an earlier revision
#[utoipa::path(get, path = "/projects/{project}/changes", tag = "Projects", params(ChangesParams), responses((status = 200, description = "The changes", body = Changes)))]
pub async fn changes(project: Project, Params(params, _): Params<ChangesParams>) -> Result<Json<Changes>> {
    let (view, limit) = (&project.view, params.limit()?);
    let earlier = match params.get("from", "the number of a revision")?.unwrap_or(view.revision.number - 1) {
        0 => None,
        number => Some(
            view.sibling(number)
                .await?
                .ok_or_else(|| ApiError::not_found("revision", &number.to_string()))?,
        ),
    };
    // It holds the id of every feature of a class.
    let _slot = export_slot(&project.app).await?;
    Ok(Json(view.changes_since(earlier.as_ref(), limit).await?))
}

async fn stored_file(project: &Project, path: &str, media_type: &'static str, name: &str) -> Result {
    let size = project.view.file_size(path).await?.ok_or_else(|| ApiError::not_found("file", path))?;
    let (view, path) = (project.view.clone(), path.to_owned());
    let response = stream(&project.app, media_type, move |out| view.read_file(&path, out)).await?;
    Ok(download(with_header(response, "content-length", &size.to_string()), name))
}

/// The bytes as they were uploaded
///
/// Several multipart files come back as a zip.
#[utoipa::path(get, path = "/projects/{project}/source", tag = "Projects", params(BytesParams), responses((status = 200, description = "The upload", content_type = "application/octet-stream")))]
pub async fn source(project: Project, _: Params<BytesParams>) -> Result {
    let name = format!(
        "{}-{}{}",
        project.head.id, project.view.revision.number, project.view.revision.summary.source_ending
    );
    stored_file(&project, files::SOURCE, "application/octet-stream", &name).await
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Attachment {
    path: String,
    size: i64,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Attachments {
    files: Vec<Attachment>,
}

/// The files of the upload that are not part of its Geo3DML
#[utoipa::path(get, path = "/projects/{project}/files", tag = "Projects", params(Plain), responses((status = 200, description = "Their paths and sizes", body = Attachments)))]
pub async fn files(project: Project, _: Params<Plain>) -> Result<Json<Attachments>> {
    Ok(Json(Attachments {
        files: project
            .view
            .attachments()
            .await?
            .into_iter()
            .map(|(path, size)| Attachment { path, size })
            .collect(),
    }))
}

/// A texture or other attachment
///
/// Only raster images keep their media type. A browser saves the file, and never runs it.
#[utoipa::path(get, path = "/projects/{project}/files/{*path}", tag = "Projects", params(BytesParams), responses((status = 200, description = "The file", content_type = "*/*")))]
pub async fn file(project: Project, _: Params<BytesParams>) -> Result {
    let path = Some(project.path.get("path"))
        .filter(|path| *path != files::SOURCE)
        .ok_or_else(|| ApiError::not_found("file", ""))?;
    let guess = mime_guess::from_path(path).first_raw();
    let media_type = guess.filter(|kind| {
        matches!(*kind, "image/jpeg" | "image/png" | "image/gif" | "image/bmp" | "image/webp" | "image/tiff")
    });
    stored_file(
        &project,
        path,
        media_type.unwrap_or("application/octet-stream"),
        path.rsplit('/').next().unwrap_or(path),
    )
    .await
}
