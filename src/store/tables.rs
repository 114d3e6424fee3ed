//! The tables that hold a revision's content, each with the type of its rows.
//!
//! A row's fields are the table's columns, by name; the migrations say what each holds. Every table also
//! has `revision`, which the writer adds. A table that is declared here can be written by `COPY`, and is
//! emptied when its project is deleted.

use crate::model::position::{ClassIndex, LayerIndex, MapIndex, ModelIndex, Ordinal};

pub trait TableRow {
    const TABLE: Table;

    /// Appends the value of each of [`Table::columns`], in that order.
    fn encode(&self, out: &mut Vec<u8>);
}

/// Declares [`Table`] and a row type for each table. A row's column list and its writer both come from its
/// fields, so they cannot disagree.
macro_rules! content_tables {
    ($($table:ident = $name:literal, $row:ident { $($column:ident: $type:ty,)* })*) => {
        #[derive(Clone, Copy)]
        pub enum Table { $($table),* }

        impl Table {
            pub const ALL: &[Self] = &[$(Self::$table),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$table => $name),* }
            }

            fn field_names(self) -> &'static [&'static str] {
                match self { $(Self::$table => &[$(stringify!($column)),*]),* }
            }
        }

        $(
            #[allow(dead_code, reason = "tiles are inserted one by one, long after the upload")]
pub struct $row<'a> { $(pub $column: $type),* }

            impl TableRow for $row<'_> {
                const TABLE: Table = Table::$table;

                fn encode(&self, out: &mut Vec<u8>) {
                    $(self.$column.encode(out);)*
                }
            }
        )*
    };
}

content_tables! {
    Features = "features", FeatureRow {
        ordinal: Ordinal,
        class: ClassIndex,
        digest: i64,
        bytes_apart: i64,
        min_x: Option<f64>,
        min_y: Option<f64>,
        min_z: Option<f64>,
        max_x: Option<f64>,
        max_y: Option<f64>,
        max_z: Option<f64>,
        length: Option<f64>,
        area: Option<f64>,
        volume: Option<f64>,
        id: &'a str,
        name: Option<&'a str>,
        properties: &'a str,
        kind: Option<&'a str>,
        shape_id: Option<&'a str>,
        shape: Option<&'a [u8]>,
        detail: Option<&'a str>,
    }
    Geometries = "geometries", GeometryRow {
        feature: Ordinal,
        position: u32,
        kind: &'a str,
        shape: &'a [u8],
    }
    Coverages = "coverages", CoverageRow {
        feature: Ordinal,
        position: u32,
        field: &'a str,
        data: &'a [u8],
        categories: Option<&'a str>,
    }
    ShapeBlocks = "shape_blocks", ShapeBlockRow {
        feature: Ordinal,
        position: u32,
        list: u32,
        number: u32,
        data: &'a [u8],
    }
    ValuePages = "value_pages", ValuePageRow {
        feature: Ordinal,
        position: u32,
        page: u32,
        data: &'a [u8],
    }
    IndexPages = "index_pages", IndexPageRow {
        class: ClassIndex,
        page: u32,
        dimension: u32,
        band: u32,
        bounds: &'a [u8],
        entries: &'a [u8],
    }
    Relations = "relations", RelationRow {
        position: u32,
        model: ModelIndex,
        id: &'a str,
        r#type: &'a str,
        definition: &'a str,
    }
    RelationMembers = "relation_members", RelationMemberRow {
        key: i64,
        relation: u32,
        position: u32,
        feature: Option<Ordinal>,
        feature_id: &'a str,
    }
    Models = "models", ModelRow {
        position: ModelIndex,
        id: &'a str,
        name: &'a str,
        definition: &'a str,
    }
    FeatureClasses = "feature_classes", FeatureClassRow {
        position: ClassIndex,
        id: &'a str,
        name: Option<&'a str>,
        definition: &'a str,
        parent: ModelIndex,
    }
    Maps = "maps", MapRow {
        position: MapIndex,
        id: &'a str,
        name: &'a str,
        definition: &'a str,
    }
    Layers = "layers", LayerRow {
        position: LayerIndex,
        id: &'a str,
        name: Option<&'a str>,
        definition: &'a str,
        parent: MapIndex,
    }
    Styles = "styles", StyleRow {
        position: u32,
        id: &'a str,
        name: Option<&'a str>,
        definition: &'a str,
        parent: LayerIndex,
    }
    Tiles = "tiles", TileRow {
        tileset: &'a str,
        number: u32,
        content: &'a [u8],
    }
Files = "files", FileRow {
        path: &'a str,
        chunk: u32,
        size: i64,
        bytes: &'a [u8],
    }
}

impl Table {
    /// The names of the columns that follow `revision`.
    pub fn columns(self) -> impl ExactSizeIterator<Item = &'static str> {
        self.field_names().iter().map(|name| name.trim_start_matches("r#"))
    }
}

/// The length that stands for NULL.
const NULL_LENGTH: i32 = -1;

/// A value in PostgreSQL's binary `COPY` format: its length, and then its bytes.
pub trait CopyValue {
    fn encode(&self, out: &mut Vec<u8>);
}

/// `bytea`.
impl CopyValue for &[u8] {
    fn encode(&self, out: &mut Vec<u8>) {
        // With room for its length and for a few bytes after it, which would double a huge buffer.
        out.reserve(self.len() + 8);
        out.extend((self.len() as i32).to_be_bytes());
        out.extend_from_slice(self);
    }
}

/// `text` or `json`.
impl CopyValue for &str {
    fn encode(&self, out: &mut Vec<u8>) {
        self.as_bytes().encode(out);
    }
}

/// `integer`.
impl CopyValue for u32 {
    fn encode(&self, out: &mut Vec<u8>) {
        self.to_be_bytes().as_slice().encode(out);
    }
}

/// Each is an `integer`.
macro_rules! copy_positions {
    ($($position:ty),*) => {$(
        impl CopyValue for $position {
            fn encode(&self, out: &mut Vec<u8>) {
                self.get().encode(out);
            }
        }
    )*};
}

copy_positions!(Ordinal, ModelIndex, ClassIndex, MapIndex, LayerIndex);

/// `bigint`.
impl CopyValue for i64 {
    fn encode(&self, out: &mut Vec<u8>) {
        self.to_be_bytes().as_slice().encode(out);
    }
}

/// `float8`.
impl CopyValue for f64 {
    fn encode(&self, out: &mut Vec<u8>) {
        self.to_be_bytes().as_slice().encode(out);
    }
}

impl<T: CopyValue> CopyValue for Option<T> {
    fn encode(&self, out: &mut Vec<u8>) {
        match self {
            Some(value) => value.encode(out),
            None => out.extend(NULL_LENGTH.to_be_bytes()),
        }
    }
}
