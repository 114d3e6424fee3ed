//! Finds a tileset in the store, or makes it from the features.

use std::io;
use std::sync::Arc;

use tokio::runtime::Handle;

use crate::api::access::ProjectContext;
use crate::api::links::encode_segment;
use crate::api::problem::{ApiError, Result};
use crate::api::stream::export_slot;
use crate::format::glb;
use crate::format::tiles::{self, TileFrame, TileSink, TiledFeature, Tileset, TilesetBuilder};
use crate::model::feature::{FeatureClass, FeatureProperties};
use crate::model::portrayal::{Appearance, Coloring, DEFAULT_COLOR, Portrayal, unmapped_color};
use crate::model::position::ClassIndex;
use crate::store::features::{FeatureQuery, FeatureStream, LoadLevel, ShapeWork};

/// What making tiles takes beside the features, up to the size at which it holds only a few tiles.
const MEMORY_PER_ELEMENT: u64 = 400;
const MAX_MEMORY: u64 = 320 << 20;
const SIGNATURE_BYTES: u64 = 16;

#[derive(Clone, Copy)]
pub enum Source {
    Collection(ClassIndex),
    /// By its position.
    Layer(usize),
}

#[derive(Clone)]
pub struct TilesetRequest {
    pub project: Arc<ProjectContext>,
    pub source: Source,
    pub field: Option<String>,
    pub is_local: bool,
}

impl TilesetRequest {
    /// None for a layer that refers to no class.
    fn class(&self) -> Option<(ClassIndex, &FeatureClass)> {
        let snapshot = &self.project.snapshot;
        let index = match self.source {
            Source::Collection(index) => index,
            Source::Layer(position) => snapshot.project().layers[position].class?,
        };
        Some((index, snapshot.class(index)))
    }

    pub fn field_position(&self) -> Option<usize> {
        let (_, class) = self.class()?;
        class.property_fields.iter().position(|field| Some(&field.name) == self.field.as_ref())
    }

    /// What the tiles are stored under. A revision has a limited number of these, whatever clients ask for.
    pub fn key(&self) -> String {
        let source = match self.source {
            Source::Collection(index) => format!("collection {}", index.get()),
            Source::Layer(position) => format!("layer {position}"),
        };
        let field = self.field_position().map_or(String::new(), |position| format!(", field {position}"));
        format!("v{}: {source}{field}{}", tiles::VERSION, if self.is_local { ", local" } else { "" })
    }

    pub async fn tileset(&self) -> Result<Tileset> {
        let stored = match self.project.snapshot.tileset(&self.key()).await? {
            Some(stored) => stored,
            // A task of its own goes on if the client gives up, so that its next try finds the tiles.
            None => tokio::spawn(self.clone().make()).await.map_err(ApiError::internal)??,
        };
        serde_json::from_slice(&stored).map_err(ApiError::internal)
    }

    async fn make(self) -> Result<Vec<u8>> {
        let _slot = export_slot(&self.project.app).await?;
        let snapshot = self.project.snapshot.clone();
        let portrayal = match self.source {
            Source::Collection(_) => None,
            Source::Layer(position) => Some(snapshot.portrayal(position).await?),
        };
        let key = self.key();
        snapshot
            .make_tileset(&key, move |sink| {
                let tileset = self.draw(portrayal.as_deref(), sink)?;
                metrics::counter!("geo3dml_tilesets_made_total").increment(1);
                serde_json::to_vec(&tileset).map_err(ApiError::internal)
            })
            .await
    }

    /// Blocks.
    fn draw(&self, portrayal: Option<&Portrayal>, sink: &TileSink) -> Result<Tileset> {
        let project = &self.project;
        let snapshot = &project.snapshot;
        let no_class = FeatureClass::default();
        let (class_index, class) = self.class().unwrap_or((ClassIndex::new(0), &no_class));
        let working_memory = class.element_count.saturating_mul(MEMORY_PER_ELEMENT).min(MAX_MEMORY);
        let _memory = snapshot.memory.reserve_blocking(working_memory.min(snapshot.memory.limit() / 2))?;

        let clip = project.clip();
        let frame = if self.is_local {
            TileFrame::local(&clip, project.placement())
        } else {
            TileFrame::placed(&clip, project.placement())
        };
        let mut locate_texture = |path: &str| self.texture_uri(path).map_err(io::Error::other);
        let mut builder =
            TilesetBuilder::new(class, &frame, clip, &project.app.pipeline.scratch, &mut locate_texture);
        if class.count == 0 {
            return Ok(builder.finish(sink)?);
        }

        let may_be_colored =
            !class.property_fields.is_empty() && (self.field.is_some() || portrayal.is_some());
        let (level, work) = if portrayal.is_some_and(Portrayal::needs_geometry) {
            (LoadLevel::LazyValues, ShapeWork::Body)
        } else if may_be_colored {
            (LoadLevel::LazyValues, ShapeWork::ColoredScene)
        } else {
            (LoadLevel::LazyShapes, ShapeWork::Scene)
        };
        let color_field = match &self.field {
            Some(name) => Handle::current().block_on(snapshot.color_field(class_index, name))?,
            None => None,
        };
        let scan = snapshot.scan(FeatureQuery { class: class_index, ..FeatureQuery::default() }, 0);
        for record in FeatureStream::of_scan(scan, level).for_work(Some(work)) {
            let record = record?;
            let feature = &record.feature;
            let coloring = match (&color_field, portrayal) {
                (Some(field), _) => Coloring::by_field(feature, field)?,
                (None, Some(rules)) => rules.coloring(class, feature, feature),
                (None, None) => None,
            };
            let Some(shape) = Coloring::drawn_shape(coloring.as_ref(), feature) else { continue };
            let kind = record.summary.kind.as_deref().unwrap_or_default();
            let styled =
                portrayal.and_then(|rules| rules.appearance(&FeatureProperties { class, feature }, kind));
            let unstyled = Appearance::plain(match portrayal {
                Some(_) => DEFAULT_COLOR,
                None => unmapped_color(class_index, &record),
            });
            let appearance = styled.as_deref().unwrap_or(&unstyled);
            builder.add(&TiledFeature { record: &record, shape, appearance, coloring: coloring.as_ref() })?;
        }
        Ok(builder.finish(sink)?)
    }

    /// Blocks. Tiles refer to an image and do not hold it, so that a client fetches it once.
    fn texture_uri(&self, path: &str) -> crate::store::Result<Option<String>> {
        let snapshot = &self.project.snapshot;
        if Handle::current().block_on(snapshot.file_size(path))?.is_none() {
            return Ok(None);
        }
        let mut signature = Vec::new();
        snapshot.copy_file_range(path, 0..SIGNATURE_BYTES, &mut signature)?;
        let segments: Vec<String> = path.split('/').map(encode_segment).collect();
        let uri = format!("../../../files/{}?revision={}", segments.join("/"), snapshot.revision.number);
        Ok(glb::mime_type(&signature).map(|_| uri))
    }
}
