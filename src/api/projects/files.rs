//! The files that a revision keeps: the upload as it was sent, and its attachments.

use std::ops::Range;

use axum::Json;
use axum::http::{HeaderMap, StatusCode};
use serde::Serialize;

use super::range;
use crate::api::access::{CurrentProject, ProjectContext, etag};
use crate::api::parameters::{FromQuery, Parameters, QueryReader, REVISION, RevisionParams};
use crate::api::problem::{ApiError, Result};
use crate::api::stream::{download, stream, with_header};
use crate::format::OutputFormat;
use crate::store::files::SOURCE;

/// The types that an attachment may be served as. None of them can hold a script, as SVG and HTML can.
const RASTER_MEDIA_TYPES: [&str; 6] =
    ["image/jpeg", "image/png", "image/gif", "image/bmp", "image/webp", "image/tiff"];

/// A stored file has only one format, so its routes take no `f`.
pub struct FileParams;

impl FromQuery for FileParams {
    fn read(query: &mut QueryReader) -> Self {
        query.accept(&REVISION);
        Self
    }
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

/// The bytes as they were uploaded
///
/// Several multipart files come back as a zip.
#[utoipa::path(
    get,
    path = "/projects/{project}/source",
    operation_id = "get_source",
    tag = "Projects",
    params(Parameters<FileParams>),
    responses((status = 200, description = "The upload", content_type = "application/octet-stream"),
        (status = 206, description = "The part that `Range` names",
            content_type = "application/octet-stream")),
)]
pub async fn source(project: CurrentProject, headers: HeaderMap, _: Parameters<FileParams>) -> Result {
    let revision = &project.snapshot.revision;
    let name = format!("{}-{}{}", project.access.id, revision.number, revision.summary.source_ending);
    let response = stream_file(&project, &headers, SOURCE, OutputFormat::Binary.media_type()).await?;
    Ok(download(response, &name))
}

/// The files of the upload that are not part of its Geo3DML
#[utoipa::path(
    get,
    path = "/projects/{project}/files",
    operation_id = "list_attachments",
    tag = "Projects",
    params(Parameters<RevisionParams>),
    responses((status = 200, description = "Their paths and sizes", body = Attachments)),
)]
pub async fn files(project: CurrentProject, _: Parameters<RevisionParams>) -> Result<Json<Attachments>> {
    let mut files = Vec::new();
    for file in project.snapshot.list_attachments().await? {
        files.push(Attachment { path: file.path, size: file.size.cast_signed() });
    }
    Ok(Json(Attachments { files }))
}

/// A texture or other attachment
///
/// Only raster images keep their media type. A browser saves the file, and never runs it.
#[utoipa::path(
    get,
    path = "/projects/{project}/files/{*path}",
    operation_id = "get_attachment",
    tag = "Projects",
    params(Parameters<FileParams>),
    responses((status = 200, description = "The file", content_type = "*/*"),
        (status = 206, description = "The part that `Range` names",
            content_type = "*/*")),
)]
pub async fn file(project: CurrentProject, headers: HeaderMap, _: Parameters<FileParams>) -> Result {
    let path = project.path.get("path");
    if path == SOURCE {
        return Err(ApiError::not_found("file", path));
    }
    let media_type = match mime_guess::from_path(path).first_raw() {
        Some(guess) if RASTER_MEDIA_TYPES.contains(&guess) => guess,
        _ => OutputFormat::Binary.media_type(),
    };
    let name = path.rsplit('/').next().unwrap_or(path);
    let response = stream_file(&project, &headers, path, media_type).await?;
    Ok(download(response, name))
}

async fn stream_file(
    project: &ProjectContext,
    headers: &HeaderMap,
    path: &str,
    media_type: &'static str,
) -> Result {
    let Some(size) = project.snapshot.file_size(path).await? else {
        return Err(ApiError::not_found("file", path));
    };
    let snapshot = project.snapshot.clone();
    let path = path.to_owned();
    let part = range::requested(headers, size, &etag(snapshot.revision.id, &project.access))?;
    let Range { start, end } = part.clone().unwrap_or(0..size);
    let mut response =
        stream(&project.app, media_type, move |out| snapshot.copy_file_range(&path, start..end, out)).await?;
    if part.is_some() {
        *response.status_mut() = StatusCode::PARTIAL_CONTENT;
        response = with_header(response, "content-range", &format!("bytes {start}-{}/{size}", end - 1));
    }
    response = with_header(response, "accept-ranges", "bytes");
    Ok(with_header(response, "content-length", &(end - start).to_string()))
}
