//! Reads the parts of a large shape. Blocks are cached; pages are only passed on.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use sqlx::Row;
use sqlx::postgres::PgRow;
use tokio::runtime::Handle;

use super::StoredList;
use crate::geometry::Geometry;
use crate::geometry::blocks::{Block, BlockList, LargeShape, PageList, PageVisitor, PartReader};
use crate::memory::Reservation;
use crate::store::cache::ShapeKey;
use crate::store::forms::{self, StoredDirectory};
use crate::store::{CacheKey, Loaded, Result, Snapshot, StoreError};

/// How many pages or chunks one statement fetches. That is a megabyte or two.
const ROWS_AT_ONCE: usize = 16;
const MEMORY_FOR_ROWS: u64 = 2 << 20;

/// With statistics from smaller shapes, PostgreSQL may apply `ANY` as a filter. The range bounds its scan.
const SELECT_ROWS: &str = "
    SELECT data FROM shape_blocks
    WHERE revision = $1 AND feature = $2 AND position = $3 AND list = $4
        AND number = ANY($5) AND number BETWEEN $6 AND $7
    ORDER BY number";

struct StoredParts {
    snapshot: Snapshot,
    key: ShapeKey,
    chunk_count: u32,
    /// The size of the whole shape in its plain form.
    bytes: u64,
}

impl Snapshot {
    /// A handle that reads the shape's parts. It blocks while it does.
    pub(in crate::store) fn large_shape(&self, key: ShapeKey, stored: StoredDirectory) -> LargeShape {
        let StoredDirectory { directory, bytes, chunk_count } = stored;
        LargeShape::new(directory, Box::new(StoredParts { snapshot: self.clone(), key, chunk_count, bytes }))
    }
}

impl StoredParts {
    /// `numbers` are ascending.
    async fn fetch(&self, list: StoredList, numbers: &[u32]) -> Result<Vec<PgRow>> {
        let numbers: Vec<i32> = numbers.iter().map(|number| number.cast_signed()).collect();
        let rows = sqlx::query(SELECT_ROWS)
            .bind(self.snapshot.id())
            .bind(self.key.feature)
            .bind(self.key.position.cast_signed())
            .bind(list as i32)
            .bind(&numbers)
            .bind(numbers.first())
            .bind(numbers.last())
            .fetch_all(&self.snapshot.pool)
            .await?;
        if rows.len() < numbers.len() {
            self.snapshot.ensure_live().await?;
            return Err(StoreError::damaged("a part of a shape is missing"));
        }
        Ok(rows)
    }

    async fn load_blocks(&self, list: BlockList, numbers: Vec<u32>) -> Result<Vec<Loaded<Block>>> {
        let mut blocks = Vec::with_capacity(numbers.len());
        for row in self.fetch(list.into(), &numbers).await? {
            let block = Block::new(forms::decode_shape(&decompress(&row)?)?);
            blocks.push(Loaded { bytes: block.bytes(), value: block });
        }
        Ok(blocks)
    }

    /// Visits the content of each row.
    fn for_each_row(
        &self,
        list: StoredList,
        numbers: Range<usize>,
        mut visit: impl FnMut(Vec<u8>) -> io::Result<()>,
    ) -> io::Result<()> {
        let _memory = self.reserve(self.bytes.min(MEMORY_FOR_ROWS))?;
        for first in numbers.clone().step_by(ROWS_AT_ONCE) {
            let batch: Vec<u32> = (first as u32..numbers.end.min(first + ROWS_AT_ONCE) as u32).collect();
            for row in Handle::current().block_on(self.fetch(list, &batch))? {
                visit(decompress(&row)?)?;
            }
        }
        Ok(())
    }
}

fn decompress(row: &PgRow) -> Result<Vec<u8>> {
    let frame: &[u8] = row.try_get("data")?;
    let Ok(Some(size)) = zstd::zstd_safe::get_frame_content_size(frame) else {
        return Err(StoreError::damaged("a part of a shape does not say its size"));
    };
    zstd::bulk::decompress(frame, size as usize).map_err(StoreError::damaged)
}

impl PartReader for StoredParts {
    fn read_pages(&self, list: PageList, numbers: Range<usize>, visit: PageVisitor) -> io::Result<()> {
        self.for_each_row(list.into(), numbers, |bytes| {
            visit(&forms::decode_page(&bytes).map_err(StoreError::from)?)
        })
    }

    fn read_blocks(&self, list: BlockList, numbers: &[u32]) -> io::Result<Vec<Arc<Block>>> {
        let blocks = self.snapshot.store.cache.get_or_load_all(
            self.snapshot.id(),
            numbers,
            |number| CacheKey::Block { shape: self.key, list, number },
            |missing| self.load_blocks(list, missing),
        );
        Ok(Handle::current().block_on(blocks)?)
    }

    fn read_validity(&self) -> io::Result<Vec<bool>> {
        let mut valid = Vec::new();
        self.for_each_row(StoredList::Validity, 0..1, |bytes| {
            valid = forms::decode_validity(&bytes);
            Ok(())
        })?;
        Ok(valid)
    }

    fn stored_bytes(&self) -> u64 {
        self.bytes
    }

    fn reserve(&self, bytes: u64) -> io::Result<Option<Reservation>> {
        Ok(Some(self.snapshot.memory.reserve_blocking(bytes)?))
    }

    fn read_unpaged(&self) -> io::Result<Geometry> {
        let mut bytes = Vec::with_capacity(self.bytes as usize);
        self.for_each_row(StoredList::Chunks, 0..self.chunk_count as usize, |chunk| {
            bytes.extend(chunk);
            Ok(())
        })?;
        Ok(forms::decode_shape(&bytes).map_err(StoreError::from)?)
    }
}
