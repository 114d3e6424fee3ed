//! Writes features in the format, the system and the detail that a request asks for.

use std::io;
use std::sync::Arc;

use axum::http::header;
use axum::response::IntoResponse;

use crate::api::access::{Opened, Project};
use crate::api::links::{GEOJSON, Link};
use crate::api::params::Values;
use crate::api::problem::{ApiError, Result};
use crate::api::select::System;
use crate::api::stream::{stream, with_header};
use crate::filter::NAME;
use crate::format::geojson::{Detail, FeatureWriter, JSON_FG_CLASSES, Selection};
use crate::format::output::Output;
use crate::format::{Space, csv};
use crate::geometry::crs::{CRS84_URI, CRS84H_URI, Crs, Transform};
use crate::model::feature::{FeatureClass, Properties, Record};
use crate::model::portrayal::{self, Appearance, Portrayal};
use crate::store::features::{Feed, Load};

pub const GLB: &str = "model/gltf-binary";
/// Each value of `f`, with its media type.
pub const ENCODINGS: [(&str, &str); 4] = [
    ("json", GEOJSON),
    ("jsonfg", "application/vnd.ogc.fg+json"),
    ("csv", "text/csv; charset=utf-8"),
    ("glb", GLB),
];
/// A page of small features up to this many is written at once, on the thread that has the request.
const WRITTEN_AT_ONCE: usize = 250;

/// How a request wants its features.
pub struct Rendering {
    pub(super) project: Arc<Opened>,
    /// None for a layer that refers to no class.
    pub(super) class: Option<u32>,
    format: &'static str,
    pub(super) selection: Selection,
    detail: Detail,
    system: System,
    /// For JSON-FG.
    wgs84: Option<Transform>,
    pub(super) portrayal: Option<Arc<Portrayal>>,
    pub(super) field: Option<(String, Option<[f64; 2]>)>,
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

    pub(super) fn class(&self) -> &FeatureClass {
        self.class.map_or(&*NO_CLASS, |position| &self.project.view.project().classes[position as usize])
    }

    pub(super) fn media_type(&self) -> &'static str {
        ENCODINGS.into_iter().find(|known| known.0 == self.format).map_or(GEOJSON, |known| known.1)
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
    pub(super) fn style(&self, record: &Record) -> Option<Arc<Appearance>> {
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
        let is_wgs84 = [CRS84_URI, CRS84H_URI].contains(&self.system.uri.as_str());
        let has_measures = !self.project.is_in_degrees();
        let writer = FeatureWriter { class, selection, detail, space, json_fg, is_wgs84, has_measures };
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
}
