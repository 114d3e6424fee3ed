//! Finds the features that match a query, batch by batch.
//!
//! A scan holds no connection between its batches, and can be taken up again from any feature's cursor.

use std::sync::Arc;

use sqlx::postgres::PgRow;
use tokio::task::JoinHandle;

use super::candidates::{CandidateQueue, PendingFeature, ScannedRecord};
use super::decode::decode_records;
use super::exact::ExactTest;
use super::fetch::SqlFilter;
use super::plan::QueryPlan;
use super::query::FeatureQuery;
use crate::filter::Expr;
use crate::memory::Reservation;
use crate::model::feature::{FeatureClass, Record};
use crate::model::position::{Ordinal, OrdinalRange};
use crate::store::index::{BAND_SIZE, IndexPlan};
use crate::store::{Result, Snapshot, StoreError};

const MAX_BATCH_ROWS: usize = 2000;
/// How much larger the next batch is, after one of which less than half matched.
const BATCH_GROWTH: usize = 4;
/// The number of matches that a caller wants if it will read to the end.
const ALL_MATCHES: usize = usize::MAX;

pub struct FeatureScan {
    pub(super) snapshot: Snapshot,
    index_plan: Option<IndexPlan>,
    sql_filter: Option<Expr>,
    exact_test: Arc<ExactTest>,
    /// A scan with neither an index plan nor a sort order reads ranges of rows, and uses only the cursor.
    pub(super) candidates: CandidateQueue,
    /// The least number of rows to fetch. It grows while most of them are turned down.
    min_batch_rows: usize,
    /// The rows from the cursor on, while a whole class is being read.
    prefetch: Option<JoinHandle<Result<Vec<PgRow>>>>,
    /// For the latest batch. A caller that keeps records beyond the next batch calls [`Self::keep`].
    batch_memory: Vec<Reservation>,
}

impl Snapshot {
    /// Starts a scan at a cursor: 0, or one that a page of the same query gave.
    pub fn scan(&self, query: FeatureQuery, cursor: u32) -> FeatureScan {
        let plan = QueryPlan::new(&query, self.class(query.class));
        FeatureScan {
            snapshot: self.clone(),
            index_plan: plan.index,
            sql_filter: plan.in_sql,
            exact_test: Arc::new(ExactTest { query, filter: plan.in_memory }),
            candidates: CandidateQueue::starting_at(cursor),
            min_batch_rows: 1,
            prefetch: None,
            batch_memory: Vec::new(),
        }
    }

    pub(super) fn max_batch_rows(&self) -> usize {
        self.rows_within(self.batch_bytes()).clamp(1, MAX_BATCH_ROWS)
    }

    /// How many of this revision's rows are sure to fit in `bytes`.
    pub(in crate::store) fn rows_within(&self, bytes: u64) -> usize {
        (bytes / self.revision.summary.largest_row.max(1)) as usize
    }
}

impl FeatureScan {
    /// The next features that match, for a caller that will read them all. None at the end.
    pub async fn next_batch(&mut self) -> Result<Option<Vec<Record>>> {
        let matches = self.next_matches(ALL_MATCHES).await?;
        if matches.is_empty() {
            return Ok(None);
        }
        Ok(Some(matches.into_iter().map(|scanned| scanned.record).collect()))
    }

    /// The next features that match. There may be more or fewer than `wanted`, but none only at the end.
    pub(super) async fn next_matches(&mut self, wanted: usize) -> Result<Vec<ScannedRecord>> {
        let max_rows = self.snapshot.max_batch_rows();
        while !self.candidates.is_exhausted(self.class().count) {
            let mut records = self.fetch_batch(wanted, max_rows).await?;
            let fetched = records.len();
            self.exact_test.retain_matches(&self.snapshot, &mut records).await?;
            if 2 * records.len() < fetched.max(1) {
                self.min_batch_rows = (BATCH_GROWTH * self.min_batch_rows.max(fetched)).min(max_rows);
            }
            if !records.is_empty() {
                return Ok(records);
            }
        }
        Ok(Vec::new())
    }

    /// Ends the latest batch, of whose records the caller keeps `bytes` until its request ends.
    pub async fn keep(&mut self, bytes: u64) -> Result<()> {
        let mut unreserved = bytes;
        for mut reservation in self.batch_memory.drain(..) {
            reservation.shrink_to(unreserved);
            unreserved -= reservation.bytes();
            reservation.keep();
        }
        self.snapshot.memory.reserve(unreserved).await?.keep();
        Ok(())
    }

    pub(super) fn query(&self) -> &FeatureQuery {
        &self.exact_test.query
    }

    pub(super) fn class(&self) -> &FeatureClass {
        self.snapshot.class(self.query().class)
    }

    fn sql_filter(&self) -> Option<SqlFilter<'_>> {
        let filter = self.sql_filter.as_ref()?;
        Some(SqlFilter { filter, class: self.class() })
    }

    /// The next features that pass the index and SQL.
    async fn fetch_batch(&mut self, wanted: usize, max_rows: usize) -> Result<Vec<ScannedRecord>> {
        let count = wanted.max(self.min_batch_rows).min(max_rows);
        let reads_to_the_end = wanted == ALL_MATCHES || self.prefetch.is_some();
        self.batch_memory.clear();
        if self.index_plan.is_some() || !self.query().sort.is_empty() {
            let query = &self.exact_test.query;
            let pending =
                self.candidates.take(&self.snapshot, query, self.index_plan.as_ref(), count).await?;
            self.reserve_for_fetch(pending.len()).await?;
            // An export reads each row once, and would only push others out of the cache.
            if reads_to_the_end || self.sql_filter.is_some() || !self.snapshot.has_cacheable_rows() {
                self.fetch_candidates(pending).await
            } else {
                self.snapshot.fetch_through_cache(self.class(), &pending).await
            }
        } else if self.sql_filter.is_none() && reads_to_the_end {
            self.reserve_for_fetch(max_rows).await?;
            self.fetch_and_prefetch(max_rows).await
        } else {
            self.reserve_for_fetch(count).await?;
            self.fetch_in_document_order(count).await
        }
    }

    /// Fetches the features that the index or the sort order has named, if they pass the filter.
    async fn fetch_candidates(&mut self, pending: Vec<PendingFeature>) -> Result<Vec<ScannedRecord>> {
        if pending.is_empty() {
            return Ok(Vec::new());
        }
        let ordinals: Vec<Ordinal> = pending.iter().map(|feature| feature.ordinal).collect();
        let rows = self.snapshot.fetch_listed(&ordinals, self.sql_filter()).await?;
        self.check_for_deletion(rows.len(), pending.len()).await?;
        self.reserve_for_decoding(&rows).await?;

        // The rows are in the order of the list, less those that SQL has dropped.
        let mut pending = pending.into_iter();
        let mut scanned = Vec::with_capacity(rows.len());
        decode_records(&rows, self.class(), |record| {
            if let Some(feature) = pending.find(|feature| feature.ordinal == record.ordinal) {
                scanned.push(ScannedRecord { cursor: feature.cursor, record });
            }
        })?;
        Ok(scanned)
    }

    /// Fetches up to `count` features from the cursor on.
    async fn fetch_in_document_order(&mut self, count: usize) -> Result<Vec<ScannedRecord>> {
        // A statement with a filter looks at no more rows than a band has, so that none runs for long.
        let span = if self.sql_filter.is_some() { BAND_SIZE as usize } else { count };
        let ordinals = self.next_ordinals(span);
        let rows = self.snapshot.fetch_range(ordinals, self.sql_filter(), count).await?;
        self.check_for_deletion(rows.len(), ordinals.len()).await?;
        self.reserve_for_decoding(&rows).await?;
        let scanned = self.decode_in_document_order(&rows)?;
        self.candidates.cursor = match scanned.last() {
            Some(last) if scanned.len() == count => last.cursor + 1,
            _ => ordinals.end.offset_from(self.class().first),
        };
        Ok(scanned)
    }

    /// Fetches `count` features from the cursor on, and has the next `count` fetched while these are used.
    async fn fetch_and_prefetch(&mut self, count: usize) -> Result<Vec<ScannedRecord>> {
        let expected = self.next_ordinals(count).len();
        let task = match self.prefetch.take() {
            Some(task) => task,
            None => self.spawn_fetch(count),
        };
        let rows = task.await??;
        if rows.len() < expected {
            return Err(StoreError::Deleted);
        }
        self.candidates.cursor += expected as u32;
        // Only once the last statement has ended, so that a scan never holds two connections.
        if self.candidates.cursor < self.class().count {
            self.prefetch = Some(self.spawn_fetch(count));
        }
        self.reserve_for_decoding(&rows).await?;
        self.decode_in_document_order(&rows)
    }

    async fn reserve_for_fetch(&mut self, row_count: usize) -> Result<()> {
        let bytes = self.snapshot.fetch_memory(row_count.min(self.class().count as usize));
        self.batch_memory.push(self.snapshot.memory.reserve(bytes).await?);
        Ok(())
    }

    async fn reserve_for_decoding(&mut self, rows: &[PgRow]) -> Result<()> {
        self.batch_memory.push(self.snapshot.reserve_for_decoding(rows).await?);
        Ok(())
    }

    fn spawn_fetch(&self, count: usize) -> JoinHandle<Result<Vec<PgRow>>> {
        let snapshot = self.snapshot.clone();
        let ordinals = self.next_ordinals(count);
        tokio::spawn(async move { snapshot.fetch_range(ordinals, None, count).await })
    }

    /// The ordinals of up to `count` features from the cursor on, in document order.
    fn next_ordinals(&self, count: usize) -> OrdinalRange {
        let class = self.class().ordinals();
        let start = class.start.plus(self.candidates.cursor);
        OrdinalRange { start, end: class.end }.take(count)
    }

    fn decode_in_document_order(&self, rows: &[PgRow]) -> Result<Vec<ScannedRecord>> {
        let class = self.class();
        let mut scanned = Vec::with_capacity(rows.len());
        decode_records(rows, class, |record| {
            scanned.push(ScannedRecord { cursor: record.ordinal.offset_from(class.first), record });
        })?;
        Ok(scanned)
    }

    /// Rows that do not come back have either failed the filter, or gone with their project.
    async fn check_for_deletion(&self, fetched: usize, asked_for: usize) -> Result<()> {
        if self.sql_filter.is_some() || fetched < asked_for {
            self.snapshot.ensure_live().await?;
        }
        Ok(())
    }
}
