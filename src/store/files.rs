//! The bytes of uploads and attachments, in compressed chunks.

use std::io::{self, Read, Write};

use super::Pool;
use super::copy::{Rows, Table};
use super::{Result, RevisionId, StoreError, View};
use crate::package::Stretch;

/// The path under which the upload itself is kept. No attachment has it.
pub const SOURCE: &str = "";
const CHUNK: usize = 1 << 20;

pub fn write(path: &str, mut content: Stretch, rows: &mut Rows) -> io::Result<()> {
    let (size, mut chunk, mut compressor) = (content.size(), Vec::new(), zstd::bulk::Compressor::new(1)?);
    for number in 0..size.div_ceil(CHUNK as u64).max(1) {
        chunk.resize((size - number * CHUNK as u64).min(CHUNK as u64) as usize, 0);
        content.read_exact(&mut chunk)?;
        let packed = compressor.compress(&chunk)?;
        rows.add(Table::Files, |row| {
            _ = row.bytes(path).integer(number as u32).bigint(size.cast_signed()).bytes(packed)
        })?;
    }
    Ok(())
}

/// Copies a file out, a chunk at a time, on a thread that may block.
pub(super) fn read(pool: &Pool, revision: RevisionId, path: &str, out: &mut dyn Write) -> io::Result<()> {
    let (runtime, mut written) = (tokio::runtime::Handle::current(), 0);
    for number in 0i32.. {
        let query =
            sqlx::query_as("SELECT size, bytes FROM files WHERE revision = $1 AND path = $2 AND chunk = $3");
        let row = runtime
            .block_on(query.bind(revision).bind(path).bind(number).fetch_optional(pool))
            .map_err(StoreError::from)?;
        let (size, packed): (i64, Vec<u8>) = row.ok_or(StoreError::Deleted)?;
        let chunk = zstd::bulk::decompress(&packed, CHUNK)?;
        out.write_all(&chunk)?;
        written += chunk.len() as i64;
        if written >= size {
            break;
        }
    }
    Ok(())
}

impl View {
    pub async fn file_size(&self, path: &str) -> Result<Option<u64>> {
        let query =
            sqlx::query_scalar("SELECT size FROM files WHERE revision = $1 AND path = $2 AND chunk = 0");
        Ok(query.bind(self.id()).bind(path).fetch_optional(&self.pool).await?.map(i64::cast_unsigned))
    }

    /// The path and size of each attachment.
    pub async fn attachments(&self) -> Result<Vec<(String, i64)>> {
        let query = sqlx::query_as(
            "SELECT path, size FROM files WHERE revision = $1 AND path > '' AND chunk = 0 ORDER BY path",
        );
        let files = query.bind(self.id()).fetch_all(&self.pool).await?;
        self.ensure_live().await.map(|()| files)
    }

    /// Blocks.
    pub fn read_file(&self, path: &str, out: &mut dyn Write) -> io::Result<()> {
        read(&self.pool, self.id(), path, out)
    }
}
