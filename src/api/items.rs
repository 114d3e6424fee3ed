//! Features, of a collection or of a layer, in every format.

use std::io::{self, Write};
use std::sync::Arc;

use axum::http::header;
use axum::response::IntoResponse;
use serde_json::json;

use super::access::{Opened, Project};
use super::links::{GEOJSON, JSON, Link, link};
use super::params::{FIELDS, Params, Values, parameters};
use super::problem::{ApiError, Result};
use super::select::System;
use super::stream::{stream, with_header};
use crate::filter::NAME;
use crate::format::geojson::{Detail, FeatureWriter, JSON_FG_CLASSES, Selection};
use crate::format::glb::{Frame, Glb, Item};
use crate::format::output::Output;
use crate::format::{Space, csv};
use crate::geometry::crs::{Crs, Transform};
use crate::model::feature::{FeatureClass, Properties, Record};
use crate::model::portrayal::{self, Appearance, Coloring, Portrayal};
use crate::store::features::{Feed, Load, Page};

pub const GLB: &str = "model/gltf-binary";
/// A page of small features up to this many is written at once, on the thread that has the request.
const WRITTEN_AT_ONCE: usize = 250;
const LARGEST_TEXTURE: u64 = 64 << 20;

parameters!(
    ItemsParams,
    ["json", "jsonfg", "csv", "glb"],
    [
        "revision",
        "bbox",
        "bbox-crs",
        "filter",
        "filter-lang",
        "filter-crs",
        "datetime",
        "properties",
        "sortby",
        "limit",
        "offset",
        "cursor",
        "crs",
        "geometry",
        "field",
        "range",
        FIELDS
    ]
);
parameters!(
    ItemParams,
    ["json", "jsonfg", "csv", "glb"],
    ["revision", "properties", "crs", "geometry", "field", "range"]
);

/// A GeoJSON feature.
#[derive(utoipa::ToSchema)]
#[schema(rename_all = "camelCase")]
#[expect(dead_code, reason = "it only describes what `FeatureWriter` writes")]
pub struct Feature {
    r#type: String,
    id: String,
    /// Six numbers, around all its geometries.
    bbox: Option<Vec<f64>>,
    /// Its first geometry. A surface is a MultiPolygon, and a volume is its outer faces.
    #[schema(value_type = Option<Object>)]
    geometry: (),
    /// What the geometry is in Geo3DML, such as `GeoTin`.
    geometry_kind: Option<String>,
    measures: crate::geometry::measure::Measures,
    /// There if the geometry was assembled from the feature's boundary or parts.
    derived: Option<bool>,
    /// Whether that boundary has gaps.
    approximate: Option<bool>,
    description: Option<String>,
    /// The name and level of detail of each geometry, if they have any.
    #[schema(value_type = Option<Vec<Object>>)]
    geometries: (),
    /// An annotation's texts.
    #[schema(value_type = Option<Vec<Object>>)]
    labels: (),
    /// In a layer.
    style: Option<Appearance>,
    /// Every field of the schema, and `gml_name`.
    #[schema(value_type = Object)]
    properties: (),
}

#[derive(utoipa::ToSchema)]
#[schema(rename_all = "camelCase")]
#[expect(dead_code, reason = "it only describes what `Rendering` writes")]
pub struct FeatureCollection {
    r#type: String,
    /// There when it is exact and costs nothing more.
    number_matched: Option<u64>,
    number_returned: u64,
    links: Vec<Link>,
    features: Vec<Feature>,
}

/// How a request wants its features.
pub struct Rendering {
    project: Arc<Opened>,
    /// None for a layer that refers to no class.
    class: Option<u32>,
    format: &'static str,
    selection: Selection,
    detail: Detail,
    system: System,
    /// For JSON-FG.
    wgs84: Option<Transform>,
    portrayal: Option<Arc<Portrayal>>,
    field: Option<(String, Option<[f64; 2]>)>,
}

/// What stands around the features.
pub enum Wrapping {
    One(Vec<Link>),
    Many { matched: Option<u64>, links: Vec<Link> },
}

static NO_CLASS: std::sync::LazyLock<FeatureClass> = std::sync::LazyLock::new(FeatureClass::default);

fn selection(text: &str, class: &FeatureClass) -> Result<Selection> {
    let mut selection = Selection { fields: Vec::new(), has_name: false };
    for name in text.split(',').filter(|name| !name.is_empty()) {
        match class.field(name) {
            Some(position) => {
                selection.fields.extend((!selection.fields.contains(&position)).then_some(position))
            }
            None if name == NAME => selection.has_name = true,
            None => return Err(ApiError::parameter("properties", format!("there is no field `{name}`"))),
        }
    }
    Ok(selection)
}

impl Rendering {
    pub fn new(project: &Project, position: Option<u32>, params: &Values) -> Result<Self> {
        let class =
            position.map_or(&*NO_CLASS, |position| &project.view.project().classes[position as usize]);
        let placement = project.view.revision.summary.placement.as_ref();
        let system = match params.format {
            "glb" if params.text("crs").is_some_and(|name| name.parse() != Ok(Crs::Native)) => {
                return Err(ApiError::parameter("crs", "GLB is always in the stored coordinates"));
            }
            "glb" => project.system_of(Crs::Native, "crs")?,
            "jsonfg" if params.text("crs").is_none() => project.system_of(
                placement.and_then(|placement| placement.epsg()).map_or(Crs::Native, Crs::Epsg),
                "crs",
            )?,
            _ => project.system(params, "crs")?,
        };
        let range = params
            .numbers("range")?
            .map(|numbers| numbers.try_into().ok().filter(|[low, high]: &[f64; 2]| low <= high));
        let range = range
            .map(|range| {
                range.ok_or_else(|| ApiError::parameter("range", "it takes the least value and the greatest"))
            })
            .transpose()?;
        let known = |name: &str| {
            class.property_fields.iter().find(|field| field.name == name).ok_or_else(|| {
                ApiError::parameter("field", format!("no coverage of the collection has a field `{name}`"))
            })
        };
        Ok(Self {
            project: project.0.clone(),
            class: position,
            format: params.format,
            selection: params
                .text("properties")
                .map_or_else(|| Ok(Selection::all(class)), |text| selection(text, class))?,
            detail: match params.choice("geometry", &["full", "bbox", "none"])? {
                Some("bbox") => Detail::Bbox,
                Some("none") => Detail::None,
                _ => Detail::Full,
            },
            system,
            wgs84: placement
                .filter(|_| params.format == "jsonfg")
                .and_then(|placement| placement.transform(Crs::Crs84)),
            portrayal: None,
            field: params
                .text("field")
                .map(known)
                .transpose()?
                .map(|field| (field.name.clone(), range.or(field.range))),
        })
    }

    fn class(&self) -> &FeatureClass {
        self.class.map_or(&*NO_CLASS, |position| &self.project.view.project().classes[position as usize])
    }

    fn media_type(&self) -> &'static str {
        match self.format {
            "csv" => "text/csv; charset=utf-8",
            "glb" => GLB,
            "jsonfg" => "application/vnd.ogc.fg+json",
            _ => GEOJSON,
        }
    }

    fn load(&self) -> Load {
        match self.format {
            "glb" if self.field.is_some() || self.portrayal.is_some() => Load::Everything,
            _ if self.format == "glb"
                || self.detail == Detail::Full
                || self.portrayal.as_ref().is_some_and(|rules| rules.needs_geometry()) =>
            {
                Load::Shapes
            }
            _ => Load::Nothing,
        }
    }

    /// None outside a layer.
    fn style(&self, record: &Record) -> Option<Arc<Appearance>> {
        let subject = Properties { class: self.class(), feature: &record.feature };
        let found =
            self.portrayal.as_ref()?.appearance(&subject, record.outline.kind.as_deref().unwrap_or_default());
        Some(found.unwrap_or_else(|| Arc::new(Appearance::plain(portrayal::DEFAULT_COLOR))))
    }

    pub async fn respond(self, records: Vec<Record>, wrapping: Wrapping) -> Result {
        let (media_type, crs, load) = (self.media_type(), format!("<{}>", self.system.uri), self.load());
        let (project, count) = (self.project.clone(), records.len());
        let is_light = |record: &Record| {
            (load == Load::Nothing || record.bytes_apart == 0)
                && record.outline.kind.as_deref() != Some("RectifiedGrid")
        };
        let response = if self.format != "glb"
            && count <= WRITTEN_AT_ONCE
            && records.iter().all(is_light)
            && project.view.revision.summary.largest_row < 1 << 16
        {
            let mut out = Output::default();
            out.bytes.reserve(512 * (count + 1));
            self.write_text(|visit| records.into_iter().try_for_each(visit), count, &wrapping, &mut out)?;
            ([(header::CONTENT_TYPE, media_type)], out.bytes).into_response()
        } else {
            stream(&project.app, media_type, move |sink| {
                let feed = Feed::new(self.project.view.clone(), records, None, load);
                if self.format == "glb" {
                    self.write_glb(feed, sink)
                } else {
                    self.write_text(|visit| feed.for_each(visit), count, &wrapping, &mut Output::to(sink))
                }
            })
            .await?
        };
        Ok(with_header(response, "content-crs", &crs))
    }

    fn write_text(
        &self,
        for_each: impl FnOnce(&mut dyn FnMut(Record) -> io::Result<()>) -> io::Result<()>,
        count: usize,
        wrapping: &Wrapping,
        out: &mut Output,
    ) -> io::Result<()> {
        let (class, selection, detail) = (self.class(), &self.selection, self.detail);
        let space = Space { transform: self.system.transform.as_ref(), clip: self.project.clip() };
        if self.format == "csv" {
            csv::header(class, selection, detail, out);
            for_each(&mut |record| {
                csv::row(&record, selection, detail, &space, out);
                out.check()
            })?;
            return out.finish();
        }
        let json_fg = (self.format == "jsonfg")
            .then(|| self.wgs84.as_ref().map(|transform| Space { transform: Some(transform), ..space }));
        let writer = FeatureWriter { class, selection, detail, space, json_fg };
        out.raw("{");
        if let Wrapping::Many { matched, .. } = wrapping {
            out.raw("\"type\":\"FeatureCollection\",\"numberReturned\":").integer(count).raw(",");
            matched.iter().for_each(|matched| _ = out.raw("\"numberMatched\":").integer(*matched).raw(","));
        }
        if json_fg.is_some() {
            out.raw("\"conformsTo\":")
                .json(&JSON_FG_CLASSES)
                .raw(",\"featureType\":")
                .json(&class.object.id)
                .raw(",\"coordRefSys\":")
                .json(&self.system.uri)
                .raw(",");
        }
        let (Wrapping::One(links) | Wrapping::Many { links, .. }) = wrapping;
        let [start, mut before, after, end] = if matches!(wrapping, Wrapping::One(_)) {
            [",", "", "", ""]
        } else {
            [",\"features\":[", "\n{", "}", "]"]
        };
        out.raw("\"links\":").json(links).raw(start);
        for_each(&mut |record| {
            writer.members(
                &record,
                self.style(&record).as_deref(),
                out.raw(std::mem::replace(&mut before, ",\n{")),
            );
            out.raw(after).check()
        })?;
        out.raw(end).raw("}\n").finish()
    }

    pub fn write_glb(&self, feed: Feed, sink: &mut dyn Write) -> io::Result<()> {
        let (view, class, runtime) = (&self.project.view, self.class(), tokio::runtime::Handle::current());
        let mut load_image = |path: &str| {
            let (mut bytes, size) = (Vec::new(), runtime.block_on(view.file_size(path))?);
            size.filter(|&size| size <= LARGEST_TEXTURE)
                .map(|_| view.read_file(path, &mut bytes).map(|()| bytes))
                .transpose()
        };
        let (clip, space) = (self.project.clip(), Space { transform: None, clip: Default::default() });
        let mut glb = Glb::new(
            Frame::new(&clip, view.revision.summary.placement.as_ref()),
            clip,
            &self.project.app.pipeline.scratch,
            &mut load_image,
        );
        let plain = Arc::new(Appearance::plain(portrayal::palette(self.class.unwrap_or(0))));
        let writer =
            FeatureWriter { class, selection: &self.selection, detail: Detail::None, space, json_fg: None };
        feed.for_each(|record| {
            let (feature, appearance) = (&record.feature, self.style(&record).unwrap_or_else(|| plain.clone()));
            let coloring = match &self.field {
                Some((name, range)) => Coloring::by_field(feature, name, *range),
                None => self.portrayal.as_ref().and_then(|rules| rules.coloring(class, feature)),
            };
            // A coverage is drawn on the geometry that it comes with.
            let colored = coloring.as_ref().and_then(|coloring| feature.geometries.iter().find(|each| each.coverages.iter().any(|own| std::ptr::eq(own, coloring.coverage))));
            let Some(geometry) = colored.and_then(|each| each.shape.as_ref()).map(|shape| &shape.geometry).or(feature.shapes().next()) else { return Ok(()) };
            let mut properties = Output::default();
            writer.properties(&record, &mut properties);
            let properties: serde_json::Value = serde_json::from_slice(&properties.bytes).unwrap_or_default();
            let mut extras = json!({ "id": feature.object.id, "collection": class.object.id, "geometryKind": geometry.kind(), "style": *appearance, "properties": properties });
            if let Some((column, ramp)) = coloring.as_ref().and_then(|coloring| coloring.ramp.as_ref()) {
                extras["coloring"] = json!({ "field": column.definition.name, "unit": column.unit(), "range": column.range, "ramp": ramp });
            }
            glb.add(&Item { id: &feature.object.id, geometry, appearance: &appearance, coloring: coloring.as_ref(), extras })
        })?;
        glb.finish(sink)
    }
}

async fn page(
    project: &Project,
    class: Option<u32>,
    portrayal: Option<Arc<Portrayal>>,
    params: &Values,
) -> Result {
    let (rendering, limit) =
        (Rendering { portrayal, ..Rendering::new(project, class, params)? }, params.limit()?);
    let query = project.item_query(class.unwrap_or(0), rendering.class(), params)?;
    let Page { records, next, matched } = match class {
        Some(_) => project.view.scan(query, params.cursor()?).page(params.offset()?, limit).await?,
        None => Page { records: Vec::new(), next: None, matched: Some(0) },
    };
    let next = next.map(|cursor| {
        project.base.with_query(&params.next_query(&cursor.to_string(), Some(project.view.revision.number)))
    });
    let links = [("self", Some(project.base.own())), ("next", next.clone())]
        .into_iter()
        .filter_map(|(rel, href)| Some(link(rel, rendering.media_type(), href?)));
    let wrapping = Wrapping::Many { matched, links: links.collect() };
    let response = rendering.respond(records, wrapping).await?;
    Ok(next
        .into_iter()
        .fold(response, |response, next| with_header(response, "link", &format!("<{next}>; rel=\"next\""))))
}

/// The features of a collection
///
/// In document order, unless sorted. The `Link` header names the next page in every format.
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/items", tag = "Features", params(ItemsParams), responses((status = 200, description = "A page of features", content(
    (FeatureCollection = "application/geo+json"), (Object = "application/vnd.ogc.fg+json"), (String = "text/csv"), ("model/gltf-binary")))))]
pub async fn items(project: Project, Params(params, _): Params<ItemsParams>) -> Result {
    page(&project, Some(project.class()?.0), None, &params).await
}

/// The features of a layer, each with the style that its rules give it
#[utoipa::path(get, path = "/projects/{project}/layers/{layer}/items", tag = "Features", params(ItemsParams), responses((status = 200, description = "A page of features", content(
    (FeatureCollection = "application/geo+json"), (Object = "application/vnd.ogc.fg+json"), (String = "text/csv"), ("model/gltf-binary")))))]
pub async fn layer_items(project: Project, Params(params, _): Params<ItemsParams>) -> Result {
    let layer = project.layer_position()?;
    page(
        &project,
        project.view.project().layers[layer].class,
        Some(project.view.portrayal(layer).await?),
        &params,
    )
    .await
}

impl Opened {
    /// The feature that the path names.
    pub async fn feature(&self) -> Result<Record> {
        let id = self.path.get("feature");
        self.view.feature(self.class()?.0, id).await?.ok_or_else(|| ApiError::not_found("feature", id))
    }
}

/// A feature
#[utoipa::path(get, path = "/projects/{project}/collections/{collection}/items/{feature}", tag = "Features", params(ItemParams), responses((status = 200, description = "The feature", content(
    (Feature = "application/geo+json"), (Object = "application/vnd.ogc.fg+json"), (String = "text/csv"), ("model/gltf-binary")))))]
pub async fn item(project: Project, Params(params, _): Params<ItemParams>) -> Result {
    let ((position, class), record) = (project.class()?, project.feature().await?);
    let rendering = Rendering::new(&project, Some(position), &params)?;
    let part =
        |name| project.url(&["collections", &class.object.id, "items", &record.feature.object.id, name]);
    let mut links = vec![
        link("self", rendering.media_type(), project.base.own()),
        link("collection", JSON, project.url(&["collections", &class.object.id])),
    ];
    links.extend(
        record.outline.kind.is_some().then(|| link("geometry", "application/octet-stream", part("geometry"))),
    );
    links.extend(record.feature.coverages().next().map(|_| link("coverages", JSON, part("coverages"))));
    rendering.respond(vec![record], Wrapping::One(links)).await
}
