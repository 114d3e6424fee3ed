//! Loads the shapes and coverage values that are stored apart from their features' rows.

use std::sync::Arc;

use sqlx::Row;
use sqlx::postgres::PgRow;

use super::shape_work::ShapeWork;
use crate::memory::Reservation;
use crate::model::feature::Record;
use crate::model::position::Ordinal;
use crate::store::cache::ShapeKey;
use crate::store::{Result, Snapshot, forms};

const SELECT_SHAPES: &str = "
    SELECT g.* FROM unnest($2::integer[]) wanted, LATERAL (
        SELECT feature, kind, shape FROM geometries
        WHERE revision = $1 AND feature = wanted ORDER BY position
    ) g";

const SELECT_VALUES: &str = "
    SELECT c.* FROM unnest($2::integer[]) wanted, LATERAL (
        SELECT feature, position, data, categories::text FROM coverages
        WHERE revision = $1 AND feature = wanted ORDER BY position
    ) c";

/// How much of a feature to load beyond its row.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum LoadLevel {
    /// A shape is there only if it is small enough to be in the feature's row.
    Nothing,
    Shapes,
    /// Shapes, and coverage values too.
    Everything,
    /// The same, but large shapes and long columns are left to be read in parts.
    Lazy,
    /// Whole shapes, but long columns are left to be read in parts.
    LazyValues,
    /// No values, and large shapes are left to be read in parts.
    LazyShapes,
}

impl LoadLevel {
    pub(super) fn has_values(self) -> bool {
        matches!(self, Self::Everything | Self::Lazy | Self::LazyValues)
    }

    pub(super) fn has_whole_shapes(self) -> bool {
        matches!(self, Self::Shapes | Self::Everything | Self::LazyValues)
    }
}

/// Records that are loaded, with the memory that they take.
pub(super) struct LoadedBatch {
    pub records: Vec<Record>,
    pub memory: Reservation,
}

impl Snapshot {
    /// Takes as many records from the front as can be loaded at once, and at least one if there is any.
    pub(super) fn take_loadable(&self, records: &mut std::vec::IntoIter<Record>) -> Vec<Record> {
        let mut count = 0;
        let mut bytes = 0;
        for record in records.as_slice() {
            bytes += record.bytes_apart;
            if count > 0 && bytes > self.loadable_bytes() {
                break;
            }
            count += 1;
        }
        records.take(count).collect()
    }

    /// Gives the same records, with what `level` asks for filled in. The memory for that is
    /// [kept](Reservation::keep).
    pub async fn load(&self, records: Vec<Record>, level: LoadLevel) -> Result<Vec<Record>> {
        let batch = self.load_batch(records, level).await?;
        batch.memory.keep();
        Ok(batch.records)
    }

    /// The same for one record, with the memory for some work on its shapes.
    pub async fn load_for(&self, record: Record, level: LoadLevel, work: ShapeWork) -> Result<Record> {
        let load = self.load_memory(&record, level);
        let expected = self.work_memory(&record, level, work);
        let mut memory = self.memory.reserve(load.saturating_add(expected)).await?;
        let loaded = self.fill_in(vec![record], level).await?.remove(0);
        // Only now is it certain which shapes are lazy, and how many faces a grid has.
        let needed = self.work_memory(&loaded, level, work);
        memory.shrink_to(self.load_memory(&loaded, level).saturating_add(needed));
        memory.keep();
        self.memory.reserve(needed.saturating_sub(expected)).await?.keep();
        Ok(loaded)
    }

    pub(super) async fn load_batch(&self, records: Vec<Record>, level: LoadLevel) -> Result<LoadedBatch> {
        let bytes = records.iter().map(|record| self.load_memory(record, level)).sum();
        let memory = self.memory.reserve(bytes).await?;
        Ok(LoadedBatch { records: self.fill_in(records, level).await?, memory })
    }

    /// The caller has reserved the memory.
    pub(super) async fn fill_in(&self, mut records: Vec<Record>, level: LoadLevel) -> Result<Vec<Record>> {
        let incomplete = records.iter().filter(|record| record.bytes_apart > 0);
        let ordinals: Vec<Ordinal> = incomplete.map(|record| record.ordinal).collect();
        if ordinals.is_empty() || level == LoadLevel::Nothing {
            return Ok(records);
        }
        let fetch =
            |sql: &'static str| sqlx::query(sql).bind(self.id()).bind(&ordinals).fetch_all(&self.pool);
        let shape_rows = fetch(SELECT_SHAPES).await?;
        let mut value_rows = Vec::new();
        if level.has_values() && records.iter().any(has_coverages) {
            value_rows = fetch(SELECT_VALUES).await?;
        }
        if !are_complete(&records, &shape_rows, &value_rows, level) {
            self.ensure_live().await?;
        }
        let snapshot = self.clone();
        let decode = move || {
            snapshot.attach_shapes(&mut records, RowQueue::new(shape_rows), level)?;
            snapshot.attach_values(&mut records, RowQueue::new(value_rows), level)?;
            Ok(records)
        };
        tokio::task::spawn_blocking(decode).await?
    }

    /// Decodes each row of `geometries` into the shape that it belongs to. Blocks.
    fn attach_shapes(&self, records: &mut [Record], mut rows: RowQueue, level: LoadLevel) -> Result<()> {
        for record in records {
            for (position, shape) in (0..).zip(record.feature.all_shapes_mut()) {
                let Some(row) = rows.next_of(record.ordinal)? else { break };
                let bytes = row.try_get("shape")?;
                let Some(directory) = forms::decode_directory(bytes)? else {
                    shape.geometry = forms::decode_shape(bytes)?;
                    continue;
                };
                let large = self.large_shape(ShapeKey { feature: record.ordinal, position }, directory);
                // All that reads a regular grid works from its dimensions.
                if level.has_whole_shapes() || row.try_get::<&str, _>("kind")? == "RectifiedGrid" {
                    shape.geometry = large.read_whole()?;
                } else {
                    shape.lazy = Some(Arc::new(large));
                }
            }
        }
        Ok(())
    }

    /// Decodes each row of `coverages` into the column that it belongs to. Blocks.
    fn attach_values(&self, records: &mut [Record], mut rows: RowQueue, level: LoadLevel) -> Result<()> {
        for record in records {
            for column in record.feature.columns_mut() {
                let Some(row) = rows.next_of(record.ordinal)? else { break };
                column.values = self.decode_values(record.ordinal, &row)?;
                if level == LoadLevel::Everything {
                    column.values.words.load()?;
                }
            }
        }
        Ok(())
    }
}

/// Whether there is a row for every shape and column. One may also be missing since its shape is in its
/// feature's own row.
fn are_complete(records: &[Record], shape_rows: &[PgRow], value_rows: &[PgRow], level: LoadLevel) -> bool {
    let features = records.iter().filter(|record| record.bytes_apart > 0).map(|record| &record.feature);
    let shape_count: usize = features.clone().map(|feature| feature.all_shapes().count()).sum();
    let column_count: usize = features.map(|feature| feature.columns().count()).sum();
    shape_rows.len() == shape_count && (value_rows.len() == column_count || !level.has_values())
}

fn has_coverages(record: &Record) -> bool {
    record.feature.coverages().next().is_some()
}

/// Rows of `geometries` or `coverages`, in the order of the records that they belong to.
struct RowQueue {
    rows: std::vec::IntoIter<PgRow>,
}

impl RowQueue {
    fn new(rows: Vec<PgRow>) -> Self {
        Self { rows: rows.into_iter() }
    }

    /// Takes the next row, if it belongs to this feature.
    fn next_of(&mut self, feature: Ordinal) -> Result<Option<PgRow>> {
        let Some(row) = self.rows.as_slice().first() else {
            return Ok(None);
        };
        if row.try_get::<Ordinal, _>("feature")? != feature {
            return Ok(None);
        }
        Ok(self.rows.next())
    }
}
