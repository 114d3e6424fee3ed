//! The bytes of uploads and attachments, in compressed chunks.

use std::io::{Read, Write};
use std::ops::Range;

use zstd::zstd_safe::CParameter;

use super::copy::CopyWriter;
use super::pool::Pool;
use super::snapshot::Snapshot;
use super::tables::FileRow;
use super::{Result, RevisionId, StoreError};

/// The path under which the upload itself is kept. No attachment has it.
pub const SOURCE: &str = "";
/// Before compression. A byte's chunk is found by this, so it can never change.
const CHUNK_BYTES: usize = 1 << 20;
const ZSTD_LEVEL: i32 = 1;
/// Markup repeats within a few lines, and digits hardly at all. So a small table of long matches is a quarter
/// faster than the level's own, and its output is no larger.
const ZSTD_PARAMETERS: [CParameter; 3] =
    [CParameter::MinMatch(7), CParameter::HashLog(11), CParameter::WindowLog(17)];

#[derive(sqlx::FromRow)]
pub struct StoredFile {
    pub path: String,
    #[sqlx(try_from = "i64")]
    pub size: u64,
}

#[derive(sqlx::FromRow)]
struct Chunk {
    /// Of the whole file.
    #[sqlx(try_from = "i64")]
    size: u64,
    bytes: Vec<u8>,
}

impl CopyWriter {
    /// Stores `size` bytes of `content`. An empty file has one empty chunk.
    pub fn write_file(&mut self, path: &str, mut content: impl Read, size: u64) -> Result<()> {
        let mut compressor = zstd::bulk::Compressor::new(ZSTD_LEVEL).map_err(StoreError::Io)?;
        for parameter in ZSTD_PARAMETERS {
            compressor.set_parameter(parameter).map_err(StoreError::Io)?;
        }
        let mut buffer = Vec::new();
        let mut remaining = size;
        for chunk in 0.. {
            let length = remaining.min(CHUNK_BYTES as u64);
            buffer.resize(length as usize, 0);
            content.read_exact(&mut buffer).map_err(StoreError::Io)?;
            let compressed = compressor.compress(&buffer).map_err(StoreError::Io)?;
            self.write_row(&FileRow { path, chunk, size: size.cast_signed(), bytes: &compressed })?;
            remaining -= length;
            if remaining == 0 {
                break;
            }
        }
        Ok(())
    }
}

/// Copies a file to `out`, a chunk at a time. It blocks, and must run on one of the runtime's threads for
/// blocking work.
pub(super) fn copy_file(pool: &Pool, revision: RevisionId, path: &str, out: &mut dyn Write) -> Result<()> {
    copy_file_range(pool, revision, path, 0..u64::MAX, out)
}

fn copy_file_range(
    pool: &Pool,
    revision: RevisionId,
    path: &str,
    range: Range<u64>,
    out: &mut dyn Write,
) -> Result<()> {
    let runtime = tokio::runtime::Handle::current();
    for number in range.start / CHUNK_BYTES as u64.. {
        let chunk = runtime.block_on(fetch_chunk(pool, revision, path, number as i32))?;
        let bytes = zstd::bulk::decompress(&chunk.bytes, CHUNK_BYTES).map_err(StoreError::damaged)?;
        let offset = number * CHUNK_BYTES as u64;
        let within = |position: u64| position.saturating_sub(offset).min(bytes.len() as u64) as usize;
        out.write_all(&bytes[within(range.start)..within(range.end)]).map_err(StoreError::Io)?;
        if offset + bytes.len() as u64 >= chunk.size.min(range.end) {
            break;
        }
    }
    Ok(())
}

async fn fetch_chunk(pool: &Pool, revision: RevisionId, path: &str, number: i32) -> Result<Chunk> {
    let sql = "SELECT size, bytes FROM files WHERE revision = $1 AND path = $2 AND chunk = $3";
    let chunk = sqlx::query_as(sql).bind(revision).bind(path).bind(number).fetch_optional(pool).await?;
    chunk.ok_or(StoreError::Deleted)
}

impl Snapshot {
    /// None if there is no such file.
    pub async fn file_size(&self, path: &str) -> Result<Option<u64>> {
        let sql = "SELECT size FROM files WHERE revision = $1 AND path = $2 AND chunk = 0";
        let size = sqlx::query_scalar(sql).bind(self.id()).bind(path).fetch_optional(&self.pool).await?;
        Ok(size.map(i64::cast_unsigned))
    }

    /// In the order of their paths.
    pub async fn list_attachments(&self) -> Result<Vec<StoredFile>> {
        let sql =
            "SELECT path, size FROM files WHERE revision = $1 AND path > '' AND chunk = 0 ORDER BY path";
        let files = sqlx::query_as(sql).bind(self.id()).fetch_all(&self.pool).await?;
        self.ensure_live().await?;
        Ok(files)
    }

    /// Blocks. A failure of `out` is a [`StoreError::Io`].
    pub fn copy_file(&self, path: &str, out: &mut dyn Write) -> Result<()> {
        copy_file(&self.pool, self.id(), path, out)
    }

    /// The same for some of its bytes, which must start within it.
    pub fn copy_file_range(&self, path: &str, range: Range<u64>, out: &mut dyn Write) -> Result<()> {
        copy_file_range(&self.pool, self.id(), path, range, out)
    }
}
