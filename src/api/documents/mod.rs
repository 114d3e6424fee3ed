//! Geo3DML, generated from the tables.

mod archive;

use std::io::Write;

use archive::{file_name, write_zip};

use super::access::Project;
use super::links::XML;
use super::params::{Params, Values, parameters};
use super::problem::{ApiError, Result};
use super::stream::{download, sandboxed, stream};
use super::subset::Subset;
use crate::format::geo3dml::write::{Document, Part};
use crate::format::output::Output;
use crate::model::project::{self, Version};

parameters!(
    DocumentParams,
    ["xml", "zip"],
    [
        "revision",
        "version",
        "geometry#document",
        "bbox",
        "bbox-crs",
        "collection",
        "filter",
        "filter-lang",
        "filter-crs"
    ]
);

/// The project as Geo3DML
///
/// With `bbox`, `collection` or `filter` it has only those features, and the relations whose members are all among
/// them. A shape that the version lacks gives 409.
#[utoipa::path(get, path = "/projects/{project}/document", tag = "Documents", params(DocumentParams), responses((status = 200, description = "One file, or a zip with includes and attachments", content(("application/xml"), ("application/zip")))))]
pub async fn document(project: Project, Params(params, _): Params<DocumentParams>) -> Result {
    respond(&project, None, &params).await
}

/// One model as Geo3DML
#[utoipa::path(get, path = "/projects/{project}/models/{model}/document", tag = "Documents", params(DocumentParams), responses((status = 200, description = "A Geo3DModel", content(("application/xml"), ("application/zip")))))]
pub async fn model_document(project: Project, Params(params, _): Params<DocumentParams>) -> Result {
    let position = project.find("model", project.view.project().models.iter().map(|model| &model.id))?;
    respond(&project, Some(Part::Model(position)), &params).await
}

/// One map as Geo3DML
///
/// It refers to its models by the names that their files have in the project's zip.
#[utoipa::path(get, path = "/projects/{project}/maps/{map}/document", tag = "Documents", params(DocumentParams), responses((status = 200, description = "A Geo3DMap", content(("application/xml"), ("application/zip")))))]
pub async fn map_document(project: Project, Params(params, _): Params<DocumentParams>) -> Result {
    let position = project.find("map", project.view.project().maps.iter().map(|map| &map.id))?;
    respond(&project, Some(Part::Map(position)), &params).await
}

async fn respond(project: &Project, part: Option<Part>, params: &Values) -> Result {
    let (view, outline) = (project.view.clone(), project.view.project());
    let named = params
        .choice("version", &["1.0", "2024"])?
        .map(|name| if name == "1.0" { Version::V1 } else { Version::V2024 });
    let (version, binary) = (
        named.unwrap_or(outline.header.dialect.version()),
        params.choice("geometry", &["text", "wkb"])? == Some("wkb"),
    );
    let mut subset = Subset::new(view.clone(), project.queries(0..outline.classes.len() as u32, params)?);
    if version == Version::V1 && !matches!(part, Some(Part::Map(_))) {
        let features = subset
            .beyond_v1(if let Some(Part::Model(model)) = part { Some(model as u32) } else { None })
            .await?;
        if !features.is_empty() {
            return Err(ApiError::NeedsVersion2024 { features });
        }
    }
    let layers = if matches!(part, Some(Part::Model(_))) {
        Vec::new()
    } else {
        view.layers(0..outline.layers.len()).await?
    };
    let mut whole = project::Project { layers, ..outline.clone() };
    if ["bbox", "collection", "filter"].iter().any(|name| params.text(name).is_some()) {
        subset.narrow(&mut whole.layers).await?;
    }
    let (is_zip, attachments) = (
        params.format == "zip",
        if params.format == "zip" || part.is_some() { view.attachments().await? } else { Vec::new() },
    );
    let response = stream(&project.app, if is_zip { "application/zip" } else { XML }, move |sink| {
        let (classes, file_name) = (subset.classes(), |part: Option<Part>| file_name(part, &attachments));
        let part_name = |part| file_name(Some(part));
        let document = Document {
            project: &whole,
            version,
            binary,
            files: (is_zip || part.is_some()).then_some(&part_name),
            classes: &classes,
        };
        let mut write = |part: Option<Part>, sink: &mut dyn Write| {
            let mut out = Output::to(sink);
            part.map_or(Ok(()), |part| document.write_part(part, &mut subset, &mut out))?;
            part.is_none().then(|| document.write_project(&mut subset, &mut out)).transpose()?;
            out.finish()
        };
        if !is_zip {
            return write(part, sink);
        }
        let all = (0..whole.models.len())
            .map(Part::Model)
            .chain((0..whole.maps.len()).map(Part::Map))
            .chain((0..whole.header.libraries.len()).map(Part::Library));
        let files = [part]
            .into_iter()
            .chain(all.map(Some).filter(|_| part.is_none()))
            .map(|part| (file_name(part), part));
        let attached = if matches!(part, Some(Part::Model(_))) { &[] } else { &attachments[..] };
        write_zip(files, &mut write, (&view, attached), sink)
    });
    Ok(if is_zip {
        download(response.await?, &format!("{}.zip", project.head.id))
    } else {
        sandboxed(response.await?)
    })
}
