//! One of a feature's geometries, as WKB, GLB or VTU.

use axum::http::StatusCode;

use super::access::Project;
use super::items::{GLB, Rendering};
use super::params::{Params, parameters};
use super::problem::{ApiError, Result};
use super::stream::stream;
use crate::format::output::Output;
use crate::format::vtu;
use crate::geometry::{Geometry, wkb};
use crate::store::features::{Feed, Load};

parameters!(GeometryParams, ["wkb", "glb", "vtu"], ["revision", "flavor", "name", "lod", "field", "range"]);

/// A feature's geometry, in the stored coordinates
///
/// WKB has the standard's type codes. A shape with no code of its own comes in ISO form.
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/items/{feature}/geometry", tag = "Features", params(GeometryParams), responses((status = 200, description = "The geometry", content(
    ("application/octet-stream"), ("model/gltf-binary"), ("application/xml")))))]
pub async fn geometry(project: Project, Params(params, _): Params<GeometryParams>) -> Result {
    let (is_iso, name, lod) = (
        params.choice("flavor", &["geo3dml", "iso"])? == Some("iso"),
        params.text("name"),
        params.get::<u32>("lod", "a whole number")?,
    );
    let rendering = Rendering::new(&project, Some(project.class()?.0), &params)?;
    let load = if params.format == "vtu" || params.text("field").is_some() {
        Load::Everything
    } else {
        Load::Shapes
    };
    let mut record = project.view.load(vec![project.feature().await?], load).await?.remove(0);
    let geometries = &mut record.feature.geometries;
    geometries.retain(|each| {
        name.is_none_or(|name| each.name.as_deref() == Some(name))
            && lod.is_none_or(|lod| each.lod.unwrap_or(0) == lod)
            && each.shape.is_some()
    });
    geometries.truncate(1);
    record.bytes_apart = 0;
    let conflict = |detail: String| Err(ApiError::new(StatusCode::CONFLICT, detail));
    match record.feature.shapes().next() {
        None => return Err(ApiError::not_found("such geometry on the feature", &record.feature.object.id)),
        Some(shape) if params.format == "wkb" && shape.any(&|part| *part == Geometry::Unknown) => {
            return conflict("The geometry has a form that is not interpreted, such as an arc. The document has it as it came.".into());
        }
        Some(Geometry::Grid(grid)) if params.format == "vtu" && grid.node_count() > vtu::MOST_GRID_NODES => {
            return conflict(format!(
                "The grid has over {} nodes, which is too many for VTU. Read its coverage with f=bin.",
                vtu::MOST_GRID_NODES
            ));
        }
        Some(_) => {}
    }
    let (view, clip, format) = (project.view.clone(), project.clip(), params.format);
    let media_type = [("glb", GLB), ("vtu", super::links::XML)]
        .into_iter()
        .find(|known| known.0 == format)
        .map_or("application/octet-stream", |known| known.1);
    stream(&project.app, media_type, move |sink| {
        if format == "glb" {
            return rendering.write_glb(Feed::new(view, vec![record], None, Load::Nothing), sink);
        }
        let mut out = Output::to(sink);
        for (shape, each) in record.feature.shapes().zip(&record.feature.geometries) {
            match format {
                "vtu" => vtu::write(shape, &each.coverages, &clip, &mut out),
                _ if is_iso => wkb::write_iso(shape, &clip, &mut out.bytes),
                _ => wkb::write(shape, &clip, &mut out.bytes),
            }
        }
        out.finish()
    })
    .await
}
