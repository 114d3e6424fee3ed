//! Cuts one page out of a scan.

use super::scan::FeatureScan;
use crate::model::feature::Record;
use crate::store::Result;

/// Features with megabytes of text make a page shorter than was asked for, which the standard allows.
const MAX_PAGE_BYTES: u64 = 256 << 20;
/// But a page is never cut to fewer features than this.
const MIN_SHORTENED_PAGE: usize = 100;
/// Unless it takes one part in so many of the memory that a request may have.
const PAGE_MEMORY_DIVISOR: u64 = 4;

pub struct FeaturePage {
    pub records: Vec<Record>,
    /// The cursor of the next feature that matches.
    pub next: Option<u32>,
    /// How many match in all, if that is known.
    pub matched: Option<u64>,
}

impl FeatureScan {
    /// Skips `offset` matches, and gives up to `limit` of those after them.
    pub async fn page(mut self, offset: u64, limit: usize) -> Result<FeaturePage> {
        let limit = limit.min(self.snapshot.rows_within(MAX_PAGE_BYTES).max(MIN_SHORTENED_PAGE));
        if self.query().bbox.is_some() || self.query().filter.is_some() {
            return self.collect_page(offset, limit).await;
        }
        // Every feature matches, so those that are skipped need not be read.
        let class_size = u64::from(self.class().count);
        let start = u64::from(self.candidates.cursor).saturating_add(offset);
        self.candidates.cursor = start.min(class_size) as u32;
        let page = self.collect_page(0, limit).await?;
        Ok(FeaturePage { matched: Some(class_size), ..page })
    }

    async fn collect_page(&mut self, offset: u64, limit: usize) -> Result<FeaturePage> {
        let is_from_start = self.candidates.cursor == 0;
        // One more than fits tells whether there is a next page.
        let needed = offset.saturating_add(limit as u64 + 1);
        let mut records = Vec::new();
        let mut seen = 0;
        let max_memory = self.snapshot.memory.limit() / PAGE_MEMORY_DIVISOR;
        let mut page_memory = 0;
        loop {
            let wanted = usize::try_from(needed - seen).unwrap_or(usize::MAX);
            let matches = self.next_matches(wanted).await?;
            if matches.is_empty() {
                let matched = if is_from_start { Some(seen) } else { None };
                return Ok(FeaturePage { records, next: None, matched });
            }
            records.reserve(matches.len().min(limit - records.len()));
            let memory_before = page_memory;
            let mut next = None;
            for scanned in matches {
                if records.len() == limit || page_memory > max_memory {
                    next = Some(scanned.cursor);
                    break;
                }
                if seen >= offset {
                    page_memory += scanned.record.row_memory;
                    records.push(scanned.record);
                }
                seen += 1;
            }
            self.keep(page_memory - memory_before).await?;
            if next.is_some() {
                return Ok(FeaturePage { records, next, matched: None });
            }
        }
    }
}
