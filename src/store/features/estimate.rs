//! How much memory it takes to fetch and load features, from what their rows say.

use sqlx::postgres::PgRow;

use super::decode::{MIN_RECORD_MEMORY, read_rows};
use super::load::LoadLevel;
use super::shape_work::ShapeWork;
use crate::geometry::blocks::{AGGREGATE_LOAD_FACTOR, LOAD_FACTOR, UNPAGED_FACTOR, is_paged_kind};
use crate::memory::Reservation;
use crate::model::coverage::Column;
use crate::model::feature::Record;
use crate::model::shape::Shape;
use crate::store::{Result, Snapshot};

/// The pages or blocks that are in hand at one time, and the part of a shape that a small box has.
const LAZY_READ_MEMORY: u64 = 4 << 20;
/// With blocks of the usual size, a larger shape or column is stored in parts.
const MAX_WHOLE_SHAPE_BYTES: u64 = 640 << 10;
const MAX_WHOLE_COLUMN_BYTES: u64 = 64 << 10;
/// A shape in parts is at least this many times as large as its directory.
const SHAPE_BYTES_PER_DIRECTORY_BYTE: u64 = 256;
/// A row of up to this size has only a few fields and ids.
const MAX_PLAIN_ROW_BYTES: u64 = 1536;
const MAX_BATCH_BYTES: u64 = 16 << 20;
/// A small budget gets small batches: it has room for the stored bytes of this many.
const MIN_BATCHES_IN_BUDGET: u64 = 128;

fn stored_column_bytes(column: &Column) -> u64 {
    column.count.saturating_mul(column.width().max(1) as u64 * size_of::<u64>() as u64)
}

fn stored_value_bytes(record: &Record) -> u64 {
    record.feature.columns().map(stored_column_bytes).fold(0, u64::saturating_add).min(record.bytes_apart)
}

fn stored_shape_bytes(record: &Record) -> u64 {
    record.bytes_apart - stored_value_bytes(record)
}

impl Snapshot {
    /// How many stored bytes of rows a scan fetches at once, unless one row has more.
    pub(super) fn batch_bytes(&self) -> u64 {
        MAX_BATCH_BYTES.min(self.memory.limit() / MIN_BATCHES_IN_BUDGET)
    }

    /// How much of what is stored apart is loaded at once, unless one feature has more.
    pub(super) fn loadable_bytes(&self) -> u64 {
        self.batch_bytes() / 4
    }

    /// What a fetch of this many rows reserves beforehand. That covers small rows once they are decoded, too.
    pub(super) fn fetch_memory(&self, row_count: usize) -> u64 {
        row_count as u64 * (MIN_RECORD_MEMORY + 2 * self.revision.summary.largest_row)
    }

    /// Reserves for the decoding of rows that may be large.
    pub(super) async fn reserve_for_decoding(&self, rows: &[PgRow]) -> Result<Reservation> {
        let mut bytes = 0;
        if self.revision.summary.largest_row > MAX_PLAIN_ROW_BYTES {
            read_rows(rows, |row| {
                bytes += row.memory();
                Ok(())
            })?;
        }
        Ok(self.memory.reserve(bytes).await?)
    }

    /// The stored size of the shapes that a load at this level brings into memory.
    fn whole_shape_bytes(&self, record: &Record, level: LoadLevel) -> u64 {
        let bytes = stored_shape_bytes(record);
        if level == LoadLevel::Nothing {
            return 0;
        }
        let is_grid = record.summary.kind.as_deref() == Some("RectifiedGrid");
        if level.has_whole_shapes() || is_grid || !self.revision.is_stored_in_parts() {
            return bytes;
        }
        let shape_count = record.feature.all_shapes().count() as u64;
        let has_lazy_shape =
            bytes > shape_count * MAX_WHOLE_SHAPE_BYTES || record.feature.all_shapes().any(Shape::is_lazy);
        if has_lazy_shape { bytes.min(shape_count.saturating_sub(1) * MAX_WHOLE_SHAPE_BYTES) } else { bytes }
    }

    /// The peak of [`Self::load`] for one record.
    pub fn load_memory(&self, record: &Record, level: LoadLevel) -> u64 {
        if record.bytes_apart == 0 || level == LoadLevel::Nothing {
            return 0;
        }
        let is_aggregate = record.feature.all_shapes().any(|shape| shape.parts.len() > 1);
        let factor = if is_aggregate { AGGREGATE_LOAD_FACTOR } else { LOAD_FACTOR };
        let directories = stored_shape_bytes(record) / SHAPE_BYTES_PER_DIRECTORY_BYTE;
        let shapes = factor * self.whole_shape_bytes(record, level) + directories;
        if level == LoadLevel::Everything {
            shapes + LOAD_FACTOR * stored_value_bytes(record)
        } else if level.has_values() {
            shapes + self.lazy_value_memory(record)
        } else {
            shapes
        }
    }

    /// The peak of a load of the columns that are stored whole.
    pub fn lazy_value_memory(&self, record: &Record) -> u64 {
        if !self.revision.is_stored_in_parts() {
            return LOAD_FACTOR * stored_value_bytes(record);
        }
        let sizes = record.feature.columns().map(stored_column_bytes);
        LOAD_FACTOR * sizes.filter(|&bytes| bytes <= MAX_WHOLE_COLUMN_BYTES).sum::<u64>()
    }

    /// The peak of some work on those of a record's shapes that are whole at this level. Lazy shapes reserve
    /// for themselves, as they are read.
    pub fn work_memory(&self, record: &Record, level: LoadLevel, work: ShapeWork) -> u64 {
        work.memory(&record.feature, self.whole_shape_bytes(record, level))
    }

    /// A small budget sets less aside, and leaves the rest to be waited for.
    fn lazy_read_memory(&self) -> u64 {
        LAZY_READ_MEMORY.min(2 * self.batch_bytes())
    }

    /// The peak of a scan to the end of a class, with the loads of its smaller and its lazy features.
    pub fn scan_memory(&self) -> u64 {
        let feature_count = self.revision.summary.counts.features as usize;
        let rows = self.fetch_memory(self.max_batch_rows().min(feature_count));
        let loads = self.loadable_bytes().min(feature_count as u64 * MAX_WHOLE_COLUMN_BYTES);
        2 * (rows + AGGREGATE_LOAD_FACTOR * loads) + self.lazy_read_memory()
    }

    /// The peak of a stream of these records, which loads one batch while the work is done on another.
    pub fn peak_memory<'r>(
        &self,
        records: impl IntoIterator<Item = &'r Record> + Clone,
        level: LoadLevel,
        work: Option<ShapeWork>,
    ) -> u64 {
        let is_in_parts = |record: &Record| record.bytes_apart > MAX_WHOLE_COLUMN_BYTES;
        let reads_parts = level != LoadLevel::Nothing && records.clone().into_iter().any(is_in_parts);
        let for_parts = if reads_parts { self.lazy_read_memory() } else { 0 };
        self.whole_memory(records, level, work).saturating_add(for_parts)
    }

    /// The same, less what is read in parts.
    pub(super) fn whole_memory<'r>(
        &self,
        records: impl IntoIterator<Item = &'r Record>,
        level: LoadLevel,
        work: Option<ShapeWork>,
    ) -> u64 {
        let mut all_loads = 0;
        let mut largest_batch = AGGREGATE_LOAD_FACTOR * self.loadable_bytes();
        let mut largest_work = 0;
        for record in records {
            let load = self.load_memory(record, level);
            all_loads += load;
            largest_batch = largest_batch.max(load);
            if let Some(work) = work {
                largest_work = largest_work.max(self.work_memory(record, level, work));
            }
        }
        all_loads.min(2 * largest_batch).saturating_add(largest_work)
    }

    /// What a document for the reference SDK takes for a large shape: polyhedra are read whole, and any other
    /// mesh has its numbers looked up.
    pub fn stand_in_memory(&self, record: &Record) -> u64 {
        let lazy_bytes = stored_shape_bytes(record) - self.whole_shape_bytes(record, LoadLevel::Lazy);
        match record.summary.kind.as_deref() {
            Some("GeoPolyhedronVolum") => UNPAGED_FACTOR * lazy_bytes,
            _ => lazy_bytes / 2,
        }
    }

    /// What a document takes for a large shape that has no pages, and so is read whole when it is written.
    pub fn unpaged_memory(&self, record: &Record) -> u64 {
        if record.summary.kind.as_deref().is_none_or(is_paged_kind) || record.feature.derivation.is_some() {
            return 0;
        }
        let lazy_bytes = stored_shape_bytes(record) - self.whole_shape_bytes(record, LoadLevel::Lazy);
        UNPAGED_FACTOR * lazy_bytes
    }
}
