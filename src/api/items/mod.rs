//! The routes that give features, of a collection or of a layer.

mod clipping;
mod footprints;
mod params;
mod rendering;
mod schemas;

use std::sync::Arc;

pub use params::{COLOR_FIELD, COLOR_RANGE, ColorParams, RenderingParams};
pub use rendering::{Rendering, load_texture};

use super::access::{CurrentProject, ProjectContext};
use super::links::{Link, link};
use super::parameters::{CLIP, CRS, Parameters, QueryString};
use super::problem::Result;
use super::stream::with_header;
use crate::format::OutputFormat;
use crate::format::features::{Container, CrsSupport, FeatureFormat};
use crate::geometry::clip::ClipRegion;
use crate::model::portrayal::Portrayal;
use crate::model::position::ClassIndex;
use crate::store::features::FeaturePage;
use params::ItemsParams;
use schemas::{Feature, FeatureCollection};

/// The features of a collection
///
/// In document order, unless sorted. The `Link` header names the next page in every format.
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/items",
    operation_id = "list_features",
    tag = "Features",
    params(Parameters<ItemsParams>),
    responses((status = 200, description = "A page of features", content(
        (FeatureCollection = "application/geo+json"),
        (FeatureCollection = "application/vnd.ogc.fg+json"),
        (String = "text/csv"),
        (String = "text/plain"),
        ("model/gltf-binary"),
    )))
)]
pub async fn items(project: CurrentProject, params: Parameters<ItemsParams>) -> Result {
    let (class_index, _) = project.class()?;
    respond_with_page(&project, Some(class_index), None, params).await
}

/// The features of a layer, each with the style that its rules give it
#[utoipa::path(
    get,
    path = "/projects/{project}/layers/{layer}/items",
    operation_id = "list_layer_features",
    tag = "Features",
    params(Parameters<ItemsParams>),
    responses((status = 200, description = "A page of features", content(
        (FeatureCollection = "application/geo+json"),
        (FeatureCollection = "application/vnd.ogc.fg+json"),
        (String = "text/csv"),
        (String = "text/plain"),
        ("model/gltf-binary"),
    )))
)]
pub async fn layer_items(project: CurrentProject, params: Parameters<ItemsParams>) -> Result {
    let position = project.layer_position()?;
    let class_index = project.snapshot.project().layers[position].class;
    let portrayal = project.snapshot.portrayal(position).await?;
    respond_with_page(&project, class_index, Some(portrayal), params).await
}

/// A feature
#[utoipa::path(
    get,
    path = "/projects/{project}/collections/{collection}/items/{feature}",
    operation_id = "get_feature",
    tag = "Features",
    params(Parameters<RenderingParams>),
    responses((status = 200, description = "The feature", content(
        (Feature = "application/geo+json"),
        (Feature = "application/vnd.ogc.fg+json"),
        (String = "text/csv"),
        (String = "text/plain"),
        ("model/gltf-binary"),
    )))
)]
pub async fn item(project: CurrentProject, params: Parameters<RenderingParams>) -> Result {
    let (class_index, class) = project.class()?;
    let record = project.feature().await?;
    let rendering = Rendering::new(&project, Some(class_index), None, &params).await?;

    let class_id = &class.object.id;
    let part_url = |part| project.url(&["collections", class_id, "items", &record.feature.object.id, part]);
    let mut links = vec![
        link("self", rendering.media_type(), project.base.request_url()),
        link("collection", OutputFormat::Json.media_type(), project.url(&["collections", class_id])),
    ];
    if record.summary.kind.is_some() {
        links.push(link("geometry", OutputFormat::Wkb.media_type(), part_url("geometry")));
    }
    if record.feature.coverages().next().is_some() {
        links.push(link("coverages", OutputFormat::Json.media_type(), part_url("coverages")));
    }
    links.extend(alternate_links(&project, params.format, &params.query));
    rendering.respond(vec![record], Container::Feature, &links).await
}

/// `class_index` is None for a layer that refers to no class. Its one page is empty.
async fn respond_with_page(
    project: &Arc<ProjectContext>,
    class_index: Option<ClassIndex>,
    portrayal: Option<Arc<Portrayal>>,
    mut params: Parameters<ItemsParams>,
) -> Result {
    let mut rendering = Rendering::new(project, class_index, portrayal, &params.rendering).await?;
    let clips = clipping::take_clip(&mut params.values.selection.field_values, rendering.class())?;
    let query =
        params.selection.query(project, class_index.unwrap_or(ClassIndex::new(0)), rendering.class())?;
    if clips {
        if params.rendering.color.value_range.is_some() {
            return Err(params::VALUE_RANGE.error("it cannot be used with `clip`"));
        }
        let Some(bbox) = &query.bbox else { return Err(CLIP.error("it needs a `bbox`")) };
        let region = ClipRegion::new(bbox.clone(), &project.clip());
        rendering.region = Some(region.for_collection(&rendering.class().bounds()));
    }
    let paging = &params.paging;
    let page = match class_index {
        Some(_) => project.snapshot.scan(query, paging.cursor).page(paging.offset, paging.limit).await?,
        None => FeaturePage { records: Vec::new(), next: None, matched: Some(0) },
    };

    let next_url = page.next.map(|cursor| {
        let revision = Some(project.snapshot.revision.number);
        project.base.with_query(&params.query.for_next_page(&cursor.to_string(), revision))
    });
    let mut links = vec![link("self", rendering.media_type(), project.base.request_url())];
    if let Some(url) = &next_url {
        links.push(link("next", rendering.media_type(), url.clone()));
    }
    links.extend(alternate_links(project, params.rendering.format, &params.query));

    let container = Container::Collection { returned: page.records.len(), matched: page.matched };
    let response = rendering.respond(page.records, container, &links).await?;
    Ok(match next_url {
        Some(url) => with_header(response, "link", &format!("<{url}>; rel=\"next\"")),
        None => response,
    })
}

/// Links to the same answer in each of the other formats.
fn alternate_links(project: &ProjectContext, current: FeatureFormat, query: &QueryString) -> Vec<Link> {
    let mut links = Vec::new();
    for other in FeatureFormat::ALL {
        if other == current {
            continue;
        }
        let format = OutputFormat::from(other);
        let mut query = query.clone().with_format(format);
        if other.crs_support() == CrsSupport::NativeOnly {
            query = query.without(&CRS);
        }
        links.push(link("alternate", format.media_type(), project.base.with_query(&query.encode())));
    }
    links
}
