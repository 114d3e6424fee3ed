//! Rows in PostgreSQL's binary COPY format, gathered table by table into batches.

use std::io;

use sqlx::PgConnection;

use super::{Result, RevisionId};

/// Large enough that a statement's own cost is lost in it, small enough that the server is never idle for long.
const BATCH: usize = 1 << 20;
const HEADER: &[u8] = b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0";
/// PostgreSQL holds up to a gigabyte in a value.
pub const LARGEST_VALUE: usize = 1_000_000_000;

/// The tables that hold a revision's content.
#[derive(Clone, Copy)]
pub enum Table {
    Features,
    Geometries,
    Coverages,
    IndexPages,
    Relations,
    RelationMembers,
    Models,
    FeatureClasses,
    Maps,
    Layers,
    Styles,
    Files,
}

impl Table {
    pub const NAMES: [&str; 12] = [
        "features",
        "geometries",
        "coverages",
        "index_pages",
        "relations",
        "relation_members",
        "models",
        "feature_classes",
        "maps",
        "layers",
        "styles",
        "files",
    ];
}

pub struct Batch {
    table: usize,
    bytes: Vec<u8>,
}

impl Batch {
    pub async fn copy(self, connection: &mut PgConnection) -> Result<()> {
        let mut copy = connection
            .copy_in_raw(&format!("COPY {} FROM STDIN (FORMAT binary)", Table::NAMES[self.table]))
            .await?;
        for part in self.bytes.chunks(BATCH / 4) {
            copy.send(part).await?;
        }
        Ok(copy.finish().await.map(drop)?)
    }
}

/// Where full batches go. It blocks while the database is behind.
pub type Outlet = Box<dyn FnMut(Batch) -> io::Result<()> + Send>;

pub struct Rows {
    revision: RevisionId,
    buffers: [Vec<u8>; Table::NAMES.len()],
    outlet: Outlet,
}

impl Rows {
    pub fn new(revision: RevisionId, outlet: Outlet) -> Self {
        Self { revision, buffers: Default::default(), outlet }
    }

    /// Adds a row, whose first column is the revision. `fill` gives the others, in the table's order.
    pub fn add(&mut self, table: Table, fill: impl FnOnce(&mut Row)) -> io::Result<()> {
        let bytes = &mut self.buffers[table as usize];
        if bytes.is_empty() {
            bytes.extend_from_slice(HEADER);
        }
        let start = bytes.len();
        bytes.extend([0; 2]);
        let mut row = Row { bytes, columns: 0 };
        fill(row.bigint(self.revision.0));
        let columns = row.columns;
        bytes[start..start + 2].copy_from_slice(&columns.to_be_bytes());
        if bytes.len() >= BATCH { self.send(table as usize) } else { Ok(()) }
    }

    fn send(&mut self, table: usize) -> io::Result<()> {
        let mut bytes = std::mem::take(&mut self.buffers[table]);
        if bytes.is_empty() {
            return Ok(());
        }
        bytes.extend((-1i16).to_be_bytes());
        (self.outlet)(Batch { table, bytes })
    }

    pub fn finish(mut self) -> io::Result<()> {
        (0..self.buffers.len()).try_for_each(|table| self.send(table))
    }
}

pub struct Row<'a> {
    bytes: &'a mut Vec<u8>,
    columns: i16,
}

impl Row<'_> {
    /// A `bytea`, or the bytes of a `text` or a `json`.
    #[expect(clippy::needless_pass_by_value, reason = "callers pass arrays and references alike")]
    pub fn optional(&mut self, value: Option<impl AsRef<[u8]>>) -> &mut Self {
        let value = value.as_ref().map(AsRef::as_ref);
        self.columns += 1;
        self.bytes.reserve(value.map_or(0, <[u8]>::len) + 8);
        self.bytes.extend(value.map_or(-1, |value| value.len() as i32).to_be_bytes());
        self.bytes.extend_from_slice(value.unwrap_or_default());
        self
    }

    pub fn bytes(&mut self, value: impl AsRef<[u8]>) -> &mut Self {
        self.optional(Some(value))
    }

    pub fn integer(&mut self, value: u32) -> &mut Self {
        self.bytes(value.to_be_bytes())
    }

    pub fn bigint(&mut self, value: i64) -> &mut Self {
        self.bytes(value.to_be_bytes())
    }

    pub fn double(&mut self, value: Option<f64>) -> &mut Self {
        self.optional(value.map(f64::to_be_bytes))
    }

    pub fn json(&mut self, value: &impl serde::Serialize) -> &mut Self {
        self.bytes(super::to_json(value))
    }
}
