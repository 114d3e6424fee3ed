//! The values of property fields: a short column is whole in its row of `coverages`, and a long one is in
//! `value_pages`.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use sqlx::Row;
use sqlx::postgres::PgRow;
use tokio::runtime::Handle;
use xxhash_rust::xxh3::Xxh3;

use crate::model::coverage::{Column, Values, WordSource, Words};
use crate::model::position::Ordinal;
use crate::store::copy::CopyWriter;
use crate::store::forms::{self, ColumnData, PageLayout};
use crate::store::tables::ValuePageRow;
use crate::store::{Result, Snapshot, StoreError};

/// The most words whose row still fits in one of PostgreSQL's pages, and so needs no TOAST table.
const MAX_PAGE_LEN: u32 = 1000;
const WORD_BYTES: usize = size_of::<u64>();

/// `LATERAL` with `LIMIT 1` forces a lookup by the whole key. With `page = ANY(…)`, PostgreSQL 15 reads
/// all the column's pages until it has statistics of the revision.
const SELECT_SLICES: &str = "
    SELECT p.slice FROM unnest($4::integer[], $5::integer[], $6::integer[]) wanted(page, start, length),
    LATERAL (
        SELECT substring(data FROM wanted.start + 1 FOR wanted.length) slice FROM value_pages
        WHERE revision = $1 AND feature = $2 AND position = $3 AND page = wanted.page LIMIT 1
    ) p";

const SELECT_COLUMNS: &str = "
    SELECT position, data, categories::text FROM coverages
    WHERE revision = $1 AND feature = $2 AND position >= $3 AND position < $4 ORDER BY position";

/// Names a column within a revision.
#[derive(Clone, Copy)]
pub(super) struct ColumnKey {
    pub feature: Ordinal,
    /// Among all the feature's columns.
    pub position: u32,
}

/// What is left to do once a column's pages are written.
pub(super) struct WrittenWords {
    /// For its row of `coverages`.
    pub data: Vec<u8>,
    /// The hash of all the words, whether they are paged or not.
    pub digest: u64,
}

/// Writes the pages of a column that has more than two blocks of words. `seed` starts the digest.
pub(super) fn write_words(
    words: &Words,
    key: ColumnKey,
    block_size: u32,
    seed: u64,
    rows: &mut CopyWriter,
) -> Result<WrittenWords> {
    let mut hasher = Xxh3::with_seed(seed);
    let mut data = Vec::new();
    if words.len() <= 2 * block_size as usize {
        words.for_each_chunk(1, |chunk| {
            forms::encode_words(chunk, &mut data);
            Result::Ok(())
        })?;
        hasher.update(&data);
        return Ok(WrittenWords { data, digest: hasher.digest() });
    }
    let layout = PageLayout { page_len: block_size.min(MAX_PAGE_LEN), word_count: words.len() as u64 };
    let page_len = layout.page_len as usize;
    let mut page = 0;
    words.for_each_chunk(page_len, |chunk| {
        for page_words in chunk.chunks(page_len) {
            data.clear();
            forms::encode_words(page_words, &mut data);
            hasher.update(&data);
            rows.write_row(&ValuePageRow {
                feature: key.feature,
                position: key.position,
                page,
                data: &data,
            })?;
            page += 1;
        }
        Result::Ok(())
    })?;
    Ok(WrittenWords { data: layout.encode(), digest: hasher.digest() })
}

impl Snapshot {
    /// Loads some consecutive columns of a feature, and leaves long ones paged. `first` is the position of
    /// the first of them among all the feature's columns.
    pub async fn load_columns(&self, feature: Ordinal, first: usize, columns: &mut [Column]) -> Result<()> {
        let end = first + columns.len();
        let query = sqlx::query(SELECT_COLUMNS).bind(self.id()).bind(feature);
        let rows = query.bind(first as i32).bind(end as i32).fetch_all(&self.pool).await?;
        if rows.len() < columns.len() {
            return Err(StoreError::Deleted);
        }
        for (column, row) in columns.iter_mut().zip(rows) {
            column.values = self.decode_values(feature, &row)?;
        }
        Ok(())
    }

    /// Decodes a row of `coverages`. A long column is left paged.
    pub(super) fn decode_values(&self, feature: Ordinal, row: &PgRow) -> Result<Values> {
        let words = match forms::decode_column_data(row.try_get("data")?)? {
            ColumnData::Whole(words) => Words::Loaded(words),
            ColumnData::Paged(layout) => {
                let key = ColumnKey { feature, position: row.try_get::<i32, _>("position")?.cast_unsigned() };
                let runtime = Handle::current();
                Words::Paged(Arc::new(StoredPages { snapshot: self.clone(), runtime, key, layout }))
            }
        };
        Ok(Values { words, categories: forms::decode_categories(row.try_get("categories")?)? })
    }
}

/// The pages of one column. It holds no connection.
struct StoredPages {
    snapshot: Snapshot,
    runtime: Handle,
    key: ColumnKey,
    layout: PageLayout,
}

impl StoredPages {
    async fn fetch(&self, ranges: &[Range<usize>]) -> Result<Vec<u64>> {
        let word_count: usize = ranges.iter().map(Range::len).sum();
        // The rows, and the words that they are decoded to.
        let _memory = self.snapshot.memory.reserve((2 * WORD_BYTES * word_count) as u64).await?;
        let slices = PageSlices::covering(ranges, self.layout.page_len as usize);
        let rows = sqlx::query(SELECT_SLICES)
            .bind(self.snapshot.id())
            .bind(self.key.feature)
            .bind(self.key.position.cast_signed())
            .bind(&slices.pages)
            .bind(&slices.starts)
            .bind(&slices.lengths)
            .fetch_all(&self.snapshot.pool)
            .await?;
        if rows.len() < slices.pages.len() {
            return Err(StoreError::Deleted);
        }
        let mut words = Vec::with_capacity(word_count);
        for row in rows {
            words.extend(forms::decode_words(row.try_get("slice")?));
        }
        if words.len() != word_count {
            return Err(StoreError::damaged("a page of values is too short"));
        }
        Ok(words)
    }
}

impl WordSource for StoredPages {
    fn len(&self) -> usize {
        self.layout.word_count as usize
    }

    fn read(&self, ranges: &[Range<usize>]) -> io::Result<Vec<u64>> {
        Ok(self.runtime.block_on(self.fetch(ranges))?)
    }
}

/// Parts of pages, as the parallel arrays that [`SELECT_SLICES`] takes. Starts and lengths are in bytes.
#[derive(Default)]
struct PageSlices {
    pages: Vec<i32>,
    starts: Vec<i32>,
    lengths: Vec<i32>,
}

impl PageSlices {
    fn covering(ranges: &[Range<usize>], page_len: usize) -> Self {
        let mut slices = Self::default();
        for range in ranges {
            let mut next = range.start;
            while next < range.end {
                let start = next % page_len;
                let length = (page_len - start).min(range.end - next);
                slices.pages.push((next / page_len) as i32);
                slices.starts.push((start * WORD_BYTES) as i32);
                slices.lengths.push((length * WORD_BYTES) as i32);
                next += length;
            }
        }
        slices
    }
}

#[cfg(test)]
mod tests {
    use xxhash_rust::xxh3::xxh3_64_with_seed;

    use super::*;
    use crate::store::RevisionId;

    /// XXH3 takes other paths up to 16, 128 and 240 bytes, and for a seed of 0.
    #[test]
    fn the_digest_is_the_hash_of_all_the_bytes_at_any_block_size() {
        let key = ColumnKey { feature: Ordinal::new(0), position: 0 };
        for count in (0..40).chain([128, 129, 1000, 140_000]) {
            let words: Vec<u64> = (0..count).map(|n| n * 7919).collect();
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
            let words = Words::from(words);
            for (block_size, seed) in [(1, 0), (3, 77), (4096, 0), (4096, u64::MAX)] {
                let mut rows = CopyWriter::with_sink(RevisionId(1), |_| Ok(()));
                let written = write_words(&words, key, block_size, seed, &mut rows).unwrap();
                assert_eq!(written.digest, xxh3_64_with_seed(&bytes, seed), "{count} by {block_size}");
            }
        }
    }
}
