//! Decides which features a scan fetches next, and keeps its place.
//!
//! A cursor is a feature's position in its class, in the order that the query asks for.

use std::collections::VecDeque;

use super::query::FeatureQuery;
use crate::memory::Reservation;
use crate::model::feature::Record;
use crate::model::position::{ClassIndex, Ordinal};
use crate::store::index::{self, BAND_SIZE, IndexPlan};
use crate::store::{Result, Snapshot};

/// A feature that may match, and has not been fetched.
#[derive(Clone, Copy)]
pub struct PendingFeature {
    pub cursor: u32,
    pub ordinal: Ordinal,
}

/// A feature that has been fetched.
pub struct ScannedRecord {
    pub cursor: u32,
    pub record: Record,
}

/// The features that the index or a sort order names, in the order of their cursors.
pub struct CandidateQueue {
    /// The cursor of the first feature that has not been considered.
    pub cursor: u32,
    /// Those before `cursor` that have not been taken.
    pending: VecDeque<PendingFeature>,
    /// For a queue that may hold the whole class.
    memory: Option<Reservation>,
}

impl CandidateQueue {
    pub fn starting_at(cursor: u32) -> Self {
        Self { cursor, pending: VecDeque::new(), memory: None }
    }

    pub fn is_exhausted(&self, class_size: u32) -> bool {
        self.cursor >= class_size && self.pending.is_empty()
    }

    /// Takes up to `count` candidates. The query must have a sort order, an index plan, or both.
    pub async fn take(
        &mut self,
        snapshot: &Snapshot,
        query: &FeatureQuery,
        plan: Option<&IndexPlan>,
        count: usize,
    ) -> Result<Vec<PendingFeature>> {
        if query.sort.is_empty() {
            if let Some(plan) = plan {
                self.fill_from_index(snapshot, query.class, plan, count).await?;
            }
        } else if self.pending.is_empty() {
            let order = snapshot.sort_order(query.class, &query.sort).await?;
            match plan {
                Some(plan) => self.fill_from_both(snapshot, query.class, plan, &order).await?,
                None => self.fill_from_order(&order, count),
            }
        }
        let count = count.min(self.pending.len());
        Ok(self.pending.drain(..count).collect())
    }

    /// Searches band after band until there are enough, so that one statement can fetch the rows of several.
    async fn fill_from_index(
        &mut self,
        snapshot: &Snapshot,
        class: ClassIndex,
        plan: &IndexPlan,
        count: usize,
    ) -> Result<()> {
        let first = snapshot.class(class).first;
        let class_size = snapshot.class(class).count;
        while self.pending.len() < count && self.cursor < class_size {
            let from = first.plus(self.cursor);
            let band = from.get() / BAND_SIZE;
            let found = snapshot.search_index(class, band, plan).await?;
            let unseen = &found[found.partition_point(|&ordinal| ordinal < from)..];
            self.pending.extend(
                unseen.iter().map(|&ordinal| PendingFeature { cursor: ordinal.offset_from(first), ordinal }),
            );
            self.cursor = (band + 1) * BAND_SIZE - first.get();
        }
        Ok(())
    }

    fn fill_from_order(&mut self, order: &[Ordinal], count: usize) {
        for &ordinal in order.iter().skip(self.cursor as usize).take(count) {
            self.pending.push_back(PendingFeature { cursor: self.cursor, ordinal });
            self.cursor += 1;
        }
    }

    /// Takes all that is left of the order at once, since its next feature may be in any band.
    async fn fill_from_both(
        &mut self,
        snapshot: &Snapshot,
        class: ClassIndex,
        plan: &IndexPlan,
        order: &[Ordinal],
    ) -> Result<()> {
        // Its ordinal in the order and among those found, and its place in the queue, with room to grow.
        const MEMORY_PER_FEATURE: u64 = 28;
        self.memory = Some(snapshot.memory.reserve(MEMORY_PER_FEATURE * order.len() as u64).await?);
        let mut found = Vec::new();
        for band in index::bands(snapshot.class(class).ordinals()) {
            found.extend(snapshot.search_index(class, band, plan).await?);
        }
        for &ordinal in order.iter().skip(self.cursor as usize) {
            if found.binary_search(&ordinal).is_ok() {
                self.pending.push_back(PendingFeature { cursor: self.cursor, ordinal });
            }
            self.cursor += 1;
        }
        Ok(())
    }
}
