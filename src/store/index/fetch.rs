//! Reads the index from the database, through the cache.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::layout::{Dimension, KeyRange, number_key};
use super::plan::IndexPlan;
use super::search::{BandSearch, LoadedPages, PageDirectory, PageHeader};
use crate::model::position::{ClassIndex, Ordinal};
use crate::store::{CacheKey, Result, Snapshot, StoreError};

/// About how much memory a directory takes for each page.
const DIRECTORY_BYTES_PER_PAGE: usize = 48;

#[derive(sqlx::FromRow)]
struct PageEntries {
    #[sqlx(try_from = "i32")]
    page: u32,
    entries: Vec<u8>,
}

impl Snapshot {
    /// Whether any feature of a class has a number outside this range in the field at this position.
    pub async fn has_value_outside(
        &self,
        class: ClassIndex,
        field: usize,
        range: RangeInclusive<f64>,
    ) -> Result<bool> {
        let keys = KeyRange { low: number_key(*range.start()), high: number_key(*range.end()) };
        let directory = self.page_directory(class).await?;
        Ok(directory.has_key_outside(Dimension::Field(field), keys))
    }

    /// The features of a class in one band that may match, in document order.
    pub(in crate::store) async fn search_index(
        &self,
        class: ClassIndex,
        band: u32,
        plan: &IndexPlan,
    ) -> Result<Vec<Ordinal>> {
        let directory = self.page_directory(class).await?;
        let pages = self.index_pages(class, &directory.pages_for(plan, band)).await?;
        Ok(BandSearch { directory: &directory, band, pages: &pages }.run(plan))
    }

    async fn page_directory(&self, class: ClassIndex) -> Result<Arc<PageDirectory>> {
        let cache = &self.store.cache;
        if let Some(directory) = cache.get(self.id(), CacheKey::IndexDirectory(class)) {
            return Ok(directory);
        }
        let sql = "SELECT page, dimension, band, bounds FROM index_pages WHERE revision = $1 AND class = $2";
        let headers: Vec<PageHeader> =
            sqlx::query_as(sql).bind(self.id()).bind(class).fetch_all(&self.pool).await?;
        self.ensure_live().await?;
        let mut directory = PageDirectory::default();
        for header in &headers {
            directory.insert(header);
        }
        let bytes = headers.len() * DIRECTORY_BYTES_PER_PAGE;
        Ok(cache.put(self.id(), CacheKey::IndexDirectory(class), directory, bytes))
    }

    /// The pages with these numbers, which must all differ.
    async fn index_pages(&self, class: ClassIndex, numbers: &[u32]) -> Result<LoadedPages> {
        let cache = &self.store.cache;
        let mut pages = LoadedPages::default();
        let mut missing = Vec::new();
        for &page in numbers {
            match cache.get(self.id(), CacheKey::IndexPage { class, page }) {
                Some(entries) => {
                    pages.insert(page, entries);
                }
                None => missing.push(page.cast_signed()),
            }
        }
        if missing.is_empty() {
            return Ok(pages);
        }
        for PageEntries { page, entries } in self.fetch_index_pages(class, &missing).await? {
            let bytes = entries.len();
            pages.insert(page, cache.put(self.id(), CacheKey::IndexPage { class, page }, entries, bytes));
        }
        Ok(pages)
    }

    async fn fetch_index_pages(&self, class: ClassIndex, numbers: &[i32]) -> Result<Vec<PageEntries>> {
        // The LIMIT forces a lookup by key.
        let sql = "
            SELECT p.* FROM unnest($3::integer[]) wanted, LATERAL (
                SELECT page, entries FROM index_pages
                WHERE revision = $1 AND class = $2 AND page = wanted LIMIT 1
            ) p";
        let rows: Vec<PageEntries> =
            sqlx::query_as(sql).bind(self.id()).bind(class).bind(numbers).fetch_all(&self.pool).await?;
        if rows.len() < numbers.len() {
            return Err(StoreError::Deleted);
        }
        Ok(rows)
    }
}
