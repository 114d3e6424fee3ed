//! A revision's models, classes, maps, layers and styles: everything but its features and relations.

use std::ops::Range;

use chrono::{DateTime, Utc};
use foldhash::HashMap;
use sqlx::AssertSqlSafe;

use super::copy::CopyWriter;
use super::forms::{self, Stored};
use super::pool::Pool;
use super::summary::RevisionSummary;
use super::tables::{FeatureClassRow, LayerRow, MapRow, ModelRow, StyleRow, Table};
use super::{Result, RevisionId, RevisionNumber, StoreError};
use crate::geometry::Bounds;
use crate::model::feature::FeatureClass;
use crate::model::position::{ClassIndex, LayerIndex, MapIndex, ModelIndex};
use crate::model::project::{Layer, Project};

/// About how many bytes of memory a definition takes for each byte of its JSON.
const MEMORY_PER_JSON_BYTE: usize = 3;

/// Revisions of an earlier version have each shape and each column in one row, however large.
const FIRST_VERSION_IN_PARTS: i32 = 3;

pub struct Revision {
    pub id: RevisionId,
    pub number: RevisionNumber,
    pub uploaded_at: DateTime<Utc>,
    /// In bytes.
    pub source_size: i64,
    /// The version of the code that derived its bodies, measures and index.
    pub(super) derived_version: i32,
    pub summary: RevisionSummary,
    /// Its layers have their styles' ids and names, but no rules.
    pub project: Project,
    class_indexes: HashMap<String, ClassIndex>,
    /// About how much memory all this takes.
    pub bytes: usize,
}

#[derive(sqlx::FromRow)]
struct StoredRevision {
    uploaded_at: DateTime<Utc>,
    source_size: i64,
    number: RevisionNumber,
    derived_version: i32,
    summary: String,
    header: String,
}

impl Revision {
    pub(super) async fn fetch(pool: &Pool, id: RevisionId) -> Result<Self> {
        let sql = "
            SELECT number, uploaded_at, source_size, derived_version, summary::text, header::text
            FROM revisions WHERE id = $1";
        let row: Option<StoredRevision> = sqlx::query_as(sql).bind(id).fetch_optional(pool).await?;
        let row = row.ok_or(StoreError::Deleted)?;
        let summary = forms::from_json::<RevisionSummary>(&row.summary)?.sited();
        let counts = summary.counts;
        let mut definitions = DefinitionReader::new(pool, id);
        let project = Project {
            header: forms::from_json(&row.header)?,
            models: definitions.fetch(Table::Models, 0..counts.models as usize).await?,
            classes: definitions.fetch(Table::FeatureClasses, 0..counts.collections as usize).await?,
            maps: definitions.fetch(Table::Maps, 0..counts.maps as usize).await?,
            layers: definitions.fetch(Table::Layers, 0..counts.layers as usize).await?,
        };
        let class_ids = project.classes.iter().map(|class| class.object.id.clone());
        Ok(Self {
            id,
            number: row.number,
            uploaded_at: row.uploaded_at,
            source_size: row.source_size,
            derived_version: row.derived_version,
            summary,
            class_indexes: class_ids.zip(ClassIndex::all(project.classes.len())).collect(),
            project,
            bytes: MEMORY_PER_JSON_BYTE * row.header.len() + definitions.bytes,
        })
    }

    pub fn class_index(&self, id: &str) -> Option<ClassIndex> {
        self.class_indexes.get(id).copied()
    }

    pub(super) fn class_at(&self, index: ClassIndex) -> &FeatureClass {
        &self.project.classes[index.index()]
    }

    pub(super) fn is_stored_in_parts(&self) -> bool {
        self.derived_version >= FIRST_VERSION_IN_PARTS
    }

    pub fn extent(&self) -> Bounds {
        self.summary.extent.and_then(|numbers| Bounds::from_numbers(&numbers)).unwrap_or_default()
    }
}

/// Reads from the tables that have a `position` and a `definition`.
pub(super) struct DefinitionReader<'a> {
    pool: &'a Pool,
    revision: RevisionId,
    /// About how much memory the definitions read so far take.
    bytes: usize,
}

impl<'a> DefinitionReader<'a> {
    pub fn new(pool: &'a Pool, revision: RevisionId) -> Self {
        Self { pool, revision, bytes: 0 }
    }

    pub async fn fetch<T: Stored>(&mut self, table: Table, positions: Range<usize>) -> Result<Vec<T>> {
        if positions.is_empty() {
            return Ok(Vec::new());
        }
        let sql = format!(
            "SELECT definition::text FROM {} \
             WHERE revision = $1 AND position >= $2 AND position < $3 ORDER BY position",
            table.name()
        );
        let texts: Vec<String> = sqlx::query_scalar(AssertSqlSafe(sql))
            .bind(self.revision)
            .bind(positions.start as i32)
            .bind(positions.end as i32)
            .fetch_all(self.pool)
            .await?;
        if texts.len() < positions.len() {
            return Err(StoreError::Deleted);
        }
        let mut definitions = Vec::with_capacity(texts.len());
        for text in texts {
            self.bytes += MEMORY_PER_JSON_BYTE * text.len() + size_of::<T>();
            definitions.push(forms::from_json(&text)?);
        }
        Ok(definitions)
    }
}

impl CopyWriter {
    /// Stores all of the project but its header, and leaves its styles without their rules.
    pub fn write_project(&mut self, project: &mut Project) -> Result<()> {
        for (position, model) in ModelIndex::enumerate(&project.models) {
            let definition = &forms::to_json(model);
            self.write_row(&ModelRow { position, id: &model.id, name: &model.name, definition })?;
        }
        for (position, class) in ClassIndex::enumerate(&project.classes) {
            self.write_row(&FeatureClassRow {
                position,
                id: &class.object.id,
                name: class.object.name.as_deref(),
                definition: &forms::to_json(class),
                parent: class.model,
            })?;
        }
        for (position, map) in MapIndex::enumerate(&project.maps) {
            let definition = &forms::to_json(map);
            self.write_row(&MapRow { position, id: &map.id, name: &map.name, definition })?;
        }
        self.write_layers(&mut project.layers)
    }

    /// A style's rules may be large, so they go in the style's own row and not in its layer's.
    fn write_layers(&mut self, layers: &mut [Layer]) -> Result<()> {
        let mut style_position = 0;
        for (position, layer) in LayerIndex::enumerate(layers) {
            for style in &mut layer.styles {
                self.write_row(&StyleRow {
                    position: style_position,
                    id: &style.object.id,
                    name: style.object.name.as_deref(),
                    definition: &forms::to_json(style),
                    parent: position,
                })?;
                style.sheet = Default::default();
                style_position += 1;
            }
            self.write_row(&LayerRow {
                position,
                id: &layer.object.id,
                name: layer.object.name.as_deref(),
                definition: &forms::to_json(layer),
                parent: layer.map,
            })?;
        }
        Ok(())
    }
}
