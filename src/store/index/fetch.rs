//! Reads the index from the database, through the cache.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::layout::{Dimension, KeyRange, number_key};
use super::plan::IndexPlan;
use super::search::{BandSearch, LoadedPages, PageDirectory, PageHeader};
use crate::model::position::{ClassIndex, Ordinal};
use crate::store::{CacheKey, Loaded, Result, Snapshot, StoreError};

/// About how much memory a directory takes for each page.
const DIRECTORY_BYTES_PER_PAGE: usize = 48;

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
        let key = CacheKey::IndexDirectory(class);
        self.store.cache.get_or_load(self.id(), key, self.load_page_directory(class)).await
    }

    async fn load_page_directory(&self, class: ClassIndex) -> Result<Loaded<PageDirectory>> {
        let sql = "SELECT page, dimension, band, bounds FROM index_pages WHERE revision = $1 AND class = $2";
        let headers: Vec<PageHeader> =
            sqlx::query_as(sql).bind(self.id()).bind(class).fetch_all(&self.pool).await?;
        self.ensure_live().await?;
        let mut directory = PageDirectory::default();
        for header in &headers {
            directory.insert(header);
        }
        Ok(Loaded { value: directory, bytes: headers.len() * DIRECTORY_BYTES_PER_PAGE })
    }

    async fn index_pages(&self, class: ClassIndex, numbers: &[u32]) -> Result<LoadedPages> {
        let key_of = |page| CacheKey::IndexPage { class, page };
        let load = |missing| self.load_index_pages(class, missing);
        let pages = self.store.cache.get_or_load_all(self.id(), numbers, key_of, load).await?;
        Ok(numbers.iter().copied().zip(pages).collect())
    }

    /// In the order of `numbers`.
    async fn load_index_pages(&self, class: ClassIndex, numbers: Vec<u32>) -> Result<Vec<Loaded<Vec<u8>>>> {
        let numbers: Vec<i32> = numbers.into_iter().map(u32::cast_signed).collect();
        // The LIMIT forces a lookup by key.
        let sql = "
            SELECT p.* FROM unnest($3::integer[]) wanted, LATERAL (
                SELECT entries FROM index_pages
                WHERE revision = $1 AND class = $2 AND page = wanted LIMIT 1
            ) p";
        let rows: Vec<Vec<u8>> =
            sqlx::query_scalar(sql).bind(self.id()).bind(class).bind(&numbers).fetch_all(&self.pool).await?;
        if rows.len() < numbers.len() {
            return Err(StoreError::Deleted);
        }
        Ok(rows.into_iter().map(|entries| Loaded { bytes: entries.len(), value: entries }).collect())
    }
}
