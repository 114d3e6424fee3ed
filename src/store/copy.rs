//! Gathers an upload's rows, table by table, into batches in PostgreSQL's binary `COPY` format.

use sqlx::PgConnection;

use super::tables::{CopyValue, Table, TableRow};
use super::{Result, RevisionId};

/// Large enough that a statement's own cost is lost in it, and small enough that the server is never idle
/// for long.
const BATCH_BYTES: usize = 1 << 20;
/// A batch is sent in messages of this size.
const MESSAGE_BYTES: usize = BATCH_BYTES / 4;
/// The signature, no flags, and no header extension.
const HEADER: &[u8] = b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0";
/// Stands in the place of a row's count of columns.
const TRAILER: i16 = -1;

/// The input of one `COPY` statement.
pub struct CopyBatch {
    table: Table,
    bytes: Vec<u8>,
}

impl CopyBatch {
    pub async fn copy(self, connection: &mut PgConnection) -> Result<()> {
        let mut copy = connection.copy_in_raw(&self.statement()).await?;
        for message in self.bytes.chunks(MESSAGE_BYTES) {
            copy.send(message).await?;
        }
        copy.finish().await?;
        Ok(())
    }

    fn statement(&self) -> String {
        let columns: Vec<&str> = self.table.columns().collect();
        format!("COPY {} (revision, {}) FROM STDIN (FORMAT binary)", self.table.name(), columns.join(", "))
    }
}

/// Where full batches go. It blocks while the database is behind.
type BatchSink = Box<dyn FnMut(CopyBatch) -> Result<()> + Send>;

/// Writes the rows of one revision.
pub struct CopyWriter {
    revision: RevisionId,
    /// The rows that have not been sent, by table.
    buffers: [Vec<u8>; Table::ALL.len()],
    sink: BatchSink,
}

impl CopyWriter {
    /// `sink` should fail with [`StoreError::Cancelled`](super::StoreError::Cancelled) once the rows are
    /// not wanted.
    pub fn with_sink(
        revision: RevisionId,
        sink: impl FnMut(CopyBatch) -> Result<()> + Send + 'static,
    ) -> Self {
        Self { revision, buffers: Default::default(), sink: Box::new(sink) }
    }

    pub(super) fn write_row<R: TableRow>(&mut self, row: &R) -> Result<()> {
        let buffer = &mut self.buffers[R::TABLE as usize];
        if buffer.is_empty() {
            buffer.extend_from_slice(HEADER);
        }
        let column_count = 1 + R::TABLE.columns().len() as i16;
        buffer.extend(column_count.to_be_bytes());
        let RevisionId(revision) = self.revision;
        revision.encode(buffer);
        row.encode(buffer);
        if buffer.len() >= BATCH_BYTES {
            self.send(R::TABLE)?;
        }
        Ok(())
    }

    /// Sends the rows that are left.
    pub fn close(mut self) -> Result<()> {
        for &table in Table::ALL {
            self.send(table)?;
        }
        Ok(())
    }

    fn send(&mut self, table: Table) -> Result<()> {
        let mut bytes = std::mem::take(&mut self.buffers[table as usize]);
        if bytes.is_empty() {
            return Ok(());
        }
        bytes.extend(TRAILER.to_be_bytes());
        (self.sink)(CopyBatch { table, bytes })
    }
}
