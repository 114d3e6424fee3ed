//! Answers with features in the format, the system and the detail that a request asks for.

use std::io;
use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock};

use axum::http::header;
use axum::response::IntoResponse;
use serde_json::value::{RawValue, to_raw_value};
use tokio::runtime::Handle;

use super::clipping::Clipping;
use super::footprints::attach_footprint;
use super::params::{COLOR_FIELD, ColorParams, PROPERTIES, RenderingParams, VALUE_RANGE};
use crate::analysis::volume::threshold;
use crate::api::access::ProjectContext;
use crate::api::links::Link;
use crate::api::parameters::CRS;
use crate::api::problem::{ApiError, Result};
use crate::api::select::{ResolvedCrs, with_content_crs};
use crate::api::stream::stream;
use crate::filter::NAME;
use crate::format::features::{Container, CrsSupport, FeatureFormat, Whole};
use crate::format::features::{FeatureOptions, FeatureOutput, OutputFeature, Resources};
use crate::format::geojson::{GeometryDetail, PropertySelection};
use crate::format::output::Output;
use crate::format::{OutputFormat, glb};
use crate::geometry::Geometry;
use crate::geometry::clip::ClipRegion;
use crate::geometry::crs::Crs;
use crate::model::feature::{FeatureClass, Record};
use crate::model::portrayal::{ColorField, Portrayal};
use crate::model::position::ClassIndex;
use crate::store::features::{FeatureStream, LoadLevel, ShapeWork};
use crate::store::{self, Snapshot};

/// A page of small features up to this many is written at once, on the thread that has the request.
const MAX_INLINE_FEATURES: usize = 250;
/// The features of a project that has a row of this size or more are not taken to be small.
const LARGE_ROW_BYTES: u64 = 1 << 16;
const TYPICAL_FEATURE_BYTES: usize = 512;
/// A scene leaves out a larger texture.
const MAX_TEXTURE_BYTES: u64 = 64 << 20;

/// Stands for the class of a layer that refers to none.
static EMPTY_CLASS: LazyLock<FeatureClass> = LazyLock::new(FeatureClass::default);

/// A request's wishes for its features, checked against their class.
pub struct Rendering {
    project: Arc<ProjectContext>,
    /// None for a layer that refers to no class.
    class_index: Option<ClassIndex>,
    format: FeatureFormat,
    options: FeatureOptions,
    /// The box that features are clipped to, if they are.
    pub(super) region: Option<ClipRegion>,
    /// The values of the cells that are drawn, if not all are.
    value_range: Option<RangeInclusive<f64>>,
}

impl Rendering {
    pub async fn new(
        project: &Arc<ProjectContext>,
        class_index: Option<ClassIndex>,
        portrayal: Option<Arc<Portrayal>>,
        params: &RenderingParams,
    ) -> Result<Self> {
        let class = class_or_empty(project, class_index);
        let ResolvedCrs { crs, transform } = output_crs(project, params)?;
        let selection = match &params.properties {
            Some(names) => select_properties(names, class)?,
            None => PropertySelection::all(class),
        };
        let detail = params.detail.unwrap_or(GeometryDetail::Full);
        let color_field = color_field(project, class_index, &params.color).await?;
        let value_range = params.color.value_range.map(|[low, high]| low..=high);
        if value_range.is_some() && (color_field.is_none() || !params.format.is_scene()) {
            return Err(VALUE_RANGE.error("it needs `field` and `f=glb`"));
        }
        let options = FeatureOptions { selection, detail, crs, transform, portrayal, color_field };
        Ok(Self {
            project: project.clone(),
            class_index,
            format: params.format,
            options,
            region: None,
            value_range,
        })
    }

    pub fn class(&self) -> &FeatureClass {
        class_or_empty(&self.project, self.class_index)
    }

    pub fn media_type(&self) -> &'static str {
        OutputFormat::from(self.format).media_type()
    }

    /// `records` need not be loaded yet.
    pub async fn respond(self, records: Vec<Record>, container: Container, links: &[Link]) -> Result {
        let crs = self.options.crs;
        let media_type = self.media_type();
        let links = to_raw_value(links).map_err(ApiError::internal)?;
        let response = if self.can_write_inline(&records) {
            let mut out = Output::default();
            out.bytes.reserve(TYPICAL_FEATURE_BYTES * (records.len() + 1));
            self.write(records.into_iter().map(|record| Ok(record.into())), container, &links, &mut out)?;
            ([(header::CONTENT_TYPE, media_type)], out.bytes).into_response()
        } else {
            self.plan_memory(&records).await?;
            let app = self.project.app.clone();
            stream(&app, media_type, move |sink| {
                self.load_and_write(records, container, &links, &mut Output::to(sink))
            })
            .await?
        };
        Ok(with_content_crs(response, crs))
    }

    /// Writes one feature that is loaded already, with no links. May block.
    pub fn write_alone(&self, record: Record, out: &mut Output) -> Result<()> {
        self.write(std::iter::once(Ok(record.into())), Container::Feature, RawValue::NULL, out)
    }

    /// Blocks.
    fn load_and_write(
        &self,
        records: Vec<Record>,
        container: Container,
        links: &RawValue,
        out: &mut Output,
    ) -> Result<()> {
        let snapshot = &self.project.snapshot;
        let Some(region) = &self.region else {
            let loaded =
                FeatureStream::of_records(snapshot.clone(), records, self.load_level()).for_work(self.work());
            return self.write(loaded.map(|record| self.keep_cells_in_range(record?)), container, links, out);
        };
        let clipping = self.clipping(region);
        self.write(
            clipping.features(snapshot, records, self.load_level(), self.work()),
            container,
            links,
            out,
        )
    }

    /// Blocks. What is no volume with the field stays whole.
    fn keep_cells_in_range(&self, mut record: Record) -> Result<OutputFeature> {
        if let Some(range) = &self.value_range
            && let Some(field) = &self.options.color_field
        {
            let mut memory = self.project.snapshot.memory.empty_reservation();
            if let Some(cells) = threshold::cells_in_range(&record.feature, field, range, &mut memory)? {
                memory.keep();
                let appearance = self.options.appearance(self.class(), &record);
                record.feature.geometries = vec![cells];
                let whole = Some(Whole { feature: record.feature.clone(), appearance });
                return Ok(OutputFeature { record, whole });
            }
        }
        Ok(record.into())
    }

    fn clipping<'a>(&'a self, region: &'a ClipRegion) -> Clipping<'a> {
        Clipping {
            region,
            class: self.class(),
            options: &self.options,
            is_scene: self.format.is_scene(),
            has_values: self.format == FeatureFormat::Gocad,
        }
    }

    fn load_level(&self) -> LoadLevel {
        let options = &self.options;
        if self.format == FeatureFormat::Gocad {
            return LoadLevel::LazyValues;
        }
        if self.format.is_scene() {
            let may_use_coverages = options.color_field.is_some() || options.portrayal.is_some();
            return if may_use_coverages { LoadLevel::LazyValues } else { LoadLevel::Shapes };
        }
        let rules_need_shapes = options.portrayal.as_ref().is_some_and(|rules| rules.needs_geometry());
        if options.detail == GeometryDetail::Full || rules_need_shapes {
            LoadLevel::Shapes
        } else if options.detail == GeometryDetail::Footprint {
            LoadLevel::Lazy
        } else {
            LoadLevel::Nothing
        }
    }

    /// What is built from each whole shape.
    fn work(&self) -> Option<ShapeWork> {
        let options = &self.options;
        let portrayal = options.portrayal.as_deref();
        if portrayal.is_some_and(Portrayal::needs_geometry) {
            Some(ShapeWork::Body)
        } else if self.format == FeatureFormat::Gocad {
            Some(ShapeWork::ColoredScene)
        } else if self.format.is_scene() {
            let may_be_colored = options.color_field.is_some() || portrayal.is_some();
            let has_fields = !self.class().property_fields.is_empty();
            Some(if may_be_colored && has_fields { ShapeWork::ColoredScene } else { ShapeWork::Scene })
        } else if options.detail == GeometryDetail::Full && self.format != FeatureFormat::JsonFg {
            Some(ShapeWork::Text)
        } else if matches!(options.detail, GeometryDetail::Full | GeometryDetail::Footprint) {
            Some(ShapeWork::Body)
        } else {
            None
        }
    }

    /// Waits for all the memory that the answer needs, so that it is not cut short for want of it.
    async fn plan_memory(&self, records: &[Record]) -> Result<()> {
        let snapshot = &self.project.snapshot;
        let peak = match &self.region {
            Some(region) => {
                self.clipping(region).peak_memory(snapshot, records, self.load_level(), self.work())
            }
            None => snapshot.peak_memory(records, self.load_level(), self.work()),
        };
        let gathered = if self.format.is_scene() { gathered_scene_memory(records) } else { 0 };
        snapshot.memory.plan(peak.saturating_add(gathered)).await?;
        snapshot.memory.reserve(gathered).await?.keep();
        Ok(())
    }

    /// Whether the answer is small, and needs nothing more from the store.
    fn can_write_inline(&self, records: &[Record]) -> bool {
        let needs_loading = self.load_level() != LoadLevel::Nothing;
        let is_small = |record: &Record| {
            // A grid's row is small, however many faces it is drawn with.
            let is_grid =
                record.feature.shapes().any(|shape| shape.any(&|part| matches!(part, Geometry::Grid(_))));
            let is_incomplete = needs_loading && record.bytes_apart > 0;
            !is_grid && !is_incomplete
        };
        !self.format.is_scene()
            && self.format != FeatureFormat::Gocad
            && self.region.is_none()
            && self.options.detail != GeometryDetail::Footprint
            && records.len() <= MAX_INLINE_FEATURES
            && self.project.snapshot.revision.summary.largest_row < LARGE_ROW_BYTES
            && records.iter().all(is_small)
    }

    fn write(
        &self,
        records: impl Iterator<Item = Result<OutputFeature>>,
        container: Container,
        links: &RawValue,
        out: &mut Output,
    ) -> Result<()> {
        let project = &self.project;
        let output = FeatureOutput {
            class: self.class(),
            class_index: self.class_index.unwrap_or(ClassIndex::new(0)),
            placement: project.placement(),
            clip: project.clip(),
            options: &self.options,
            container,
            links,
        };
        // The writers know nothing of the store. Its error is kept here, and they are only told to stop.
        let mut texture_failure = None;
        let mut load_image = |path: &str| {
            load_texture(&project.snapshot, path).map_err(|error| {
                texture_failure = Some(error);
                io::Error::from(io::ErrorKind::Other)
            })
        };
        let resources = Resources { scratch: &project.app.pipeline.scratch, load_image: &mut load_image };
        let needs_footprints = self.options.detail == GeometryDetail::Footprint && !self.format.is_scene();
        let records = records.map(|feature| -> Result<OutputFeature> {
            let mut feature = feature?;
            if needs_footprints {
                attach_footprint(project, &mut feature.record)?;
            }
            Ok(feature)
        });
        let outcome = self.format.write(&output, resources, records, out);
        match texture_failure {
            Some(error) => Err(error.into()),
            None => outcome,
        }
    }
}

/// What a scene holds until its end: the JSON of its nodes, and its buffer until that goes to disk.
fn gathered_scene_memory(records: &[Record]) -> u64 {
    let nodes: u64 = records.iter().map(|record| record.row_memory).sum();
    let stored_bytes: u64 = records.iter().map(|record| record.bytes_apart).sum();
    2 * (nodes + stored_bytes.min(glb::MAX_BYTES_IN_MEMORY as u64))
}

fn class_or_empty(project: &ProjectContext, class_index: Option<ClassIndex>) -> &FeatureClass {
    match class_index {
        Some(index) => project.snapshot.class(index),
        None => &EMPTY_CLASS,
    }
}

fn output_crs(project: &ProjectContext, params: &RenderingParams) -> Result<ResolvedCrs> {
    match params.format.crs_support() {
        CrsSupport::DefaultCrs84 => ResolvedCrs::named_or_default(project, params.crs, &CRS),
        CrsSupport::DefaultStorage => {
            let code = project.placement().and_then(|placement| placement.epsg());
            let storage = code.map_or(Crs::Native, Crs::Epsg);
            ResolvedCrs::named(project, params.crs.unwrap_or(storage), &CRS)
        }
        CrsSupport::NativeOnly => match params.crs {
            None | Some(Crs::Native) => Ok(ResolvedCrs::NATIVE),
            Some(_) => {
                let format = OutputFormat::from(params.format).name().to_uppercase();
                Err(CRS.error(format!("{format} is always in the stored coordinates")))
            }
        },
    }
}

fn select_properties(names: &[String], class: &FeatureClass) -> Result<PropertySelection> {
    let mut selection = PropertySelection { fields: Vec::new(), has_name: false };
    for name in names {
        match class.field(name) {
            Some(position) if selection.fields.contains(&position) => {}
            Some(position) => selection.fields.push(position),
            None if name == NAME => selection.has_name = true,
            None => return Err(PROPERTIES.error(format!("there is no field `{name}`"))),
        }
    }
    Ok(selection)
}

/// The default range is the field's over the whole class, so that all pages have the same colours.
async fn color_field(
    project: &ProjectContext,
    class_index: Option<ClassIndex>,
    params: &ColorParams,
) -> Result<Option<ColorField>> {
    let Some(name) = &params.field else { return Ok(None) };
    if let Some(class_index) = class_index
        && let Some(field) = project.snapshot.color_field(class_index, name).await?
    {
        return Ok(Some(ColorField { range: params.range.or(field.range), ..field }));
    }
    Err(COLOR_FIELD.error(format!("no coverage of the collection has a field `{name}`")))
}

/// Blocks. None if the attachment is missing or too large.
pub fn load_texture(snapshot: &Snapshot, path: &str) -> store::Result<Option<Vec<u8>>> {
    match Handle::current().block_on(snapshot.file_size(path))? {
        Some(size) if size <= MAX_TEXTURE_BYTES => {
            snapshot.memory.reserve_blocking(size)?.keep();
            let mut bytes = Vec::with_capacity(size as usize);
            snapshot.copy_file(path, &mut bytes)?;
            Ok(Some(bytes))
        }
        _ => Ok(None),
    }
}
