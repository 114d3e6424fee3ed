//! Turns rows of `features` back into records.

use serde::{Deserialize, Serialize};
use sqlx::postgres::PgRow;
use sqlx::{Column, Row};

use crate::geometry::measure::Measures;
use crate::geometry::{Bounds, Xyz};
use crate::model::feature::{FeatureClass, GeometrySummary, Record};
use crate::model::position::Ordinal;
use crate::store::Result;
use crate::store::forms::{self, FeatureColumns};

/// What a query must select for [`decode_records`], in any order.
pub const SELECT_LIST: &str = "ordinal, bytes_apart, min_x, min_y, min_z, max_x, max_y, max_z, \
                               length, area, volume, id, name, properties, kind, shape_id, shape, detail";

/// What a record takes at the least: itself, a representation, and that one's shape with its id.
pub const MIN_RECORD_MEMORY: u64 = 1200;
/// An object in a row's JSON may be a part of a shape or an element of markup, with room to spare around it.
const MEMORY_PER_JSON_OBJECT: usize = 450;
const MEMORY_PER_JSON_ITEM: usize = 64;

/// The values of one row, borrowed from a result or from the cache.
#[derive(Serialize, Deserialize)]
pub struct RawRow<'a> {
    ordinal: u32,
    bytes_apart: u64,
    min: Xyz,
    max: Xyz,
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

impl RawRow<'_> {
    /// About how much memory its record takes.
    pub fn memory(&self) -> u64 {
        let count = |mark, text: &str| memchr::memchr_iter(mark, text.as_bytes()).count();
        let mut bytes = self.id.len() + self.name.map_or(0, str::len) + self.properties.len();
        bytes += MEMORY_PER_JSON_ITEM * count(b',', self.properties);
        if let Some(detail) = self.detail {
            bytes += detail.len() + MEMORY_PER_JSON_OBJECT * count(b'{', detail);
            bytes += MEMORY_PER_JSON_ITEM * count(b',', detail);
        }
        MIN_RECORD_MEMORY + bytes as u64
    }

    pub fn decode(&self, class: &FeatureClass) -> Result<Record> {
        let columns = FeatureColumns {
            id: self.id,
            name: self.name,
            properties: self.properties,
            shape_id: self.shape_id,
            detail: self.detail,
        };
        let decoded = forms::decode_feature(columns, class)?;
        let mut feature = decoded.feature;
        if let Some(bytes) = self.shape
            && let Some(shape) = feature.all_shapes_mut().next()
        {
            shape.geometry = forms::decode_shape(bytes)?;
        }
        let summary = GeometrySummary {
            kind: self.kind.map(|kind| kind.to_owned().into()),
            bounds: Bounds { min: self.min, max: self.max },
            unbounded: decoded.unbounded,
            measures: Measures { length: self.length, area: self.area, volume: self.volume },
        };
        Ok(Record {
            ordinal: Ordinal::new(self.ordinal),
            feature,
            summary,
            bytes_apart: self.bytes_apart,
            footprint: None,
            row_memory: self.memory(),
        })
    }
}

/// Visits the rows of one result, in order.
pub fn read_rows(rows: &[PgRow], mut visit: impl FnMut(&RawRow) -> Result<()>) -> Result<()> {
    let Some(first) = rows.first() else {
        return Ok(());
    };
    let columns = ColumnPositions::of(first)?;
    for row in rows {
        visit(&columns.read(row)?)?;
    }
    Ok(())
}

/// Decodes the rows of one result, whose features are all of `class`.
pub fn decode_records(rows: &[PgRow], class: &FeatureClass, mut visit: impl FnMut(Record)) -> Result<()> {
    read_rows(rows, |row| {
        visit(row.decode(class)?);
        Ok(())
    })
}

pub fn decode_record(row: &PgRow, class: &FeatureClass) -> Result<Record> {
    ColumnPositions::of(row)?.read(row)?.decode(class)
}

/// Where each column is in a result. Names are looked up once, since a result may have thousands of rows.
///
/// Values are read with no check of their SQL types. That saves time, and lets `json` be read as text.
struct ColumnPositions {
    ordinal: usize,
    bytes_apart: usize,
    min: [usize; 3],
    max: [usize; 3],
    length: usize,
    area: usize,
    volume: usize,
    id: usize,
    name: usize,
    properties: usize,
    kind: usize,
    shape_id: usize,
    shape: usize,
    detail: usize,
}

impl ColumnPositions {
    fn of(row: &PgRow) -> Result<Self> {
        let position = |name: &str| row.try_column(name).map(Column::ordinal);
        Ok(Self {
            ordinal: position("ordinal")?,
            bytes_apart: position("bytes_apart")?,
            min: [position("min_x")?, position("min_y")?, position("min_z")?],
            max: [position("max_x")?, position("max_y")?, position("max_z")?],
            length: position("length")?,
            area: position("area")?,
            volume: position("volume")?,
            id: position("id")?,
            name: position("name")?,
            properties: position("properties")?,
            kind: position("kind")?,
            shape_id: position("shape_id")?,
            shape: position("shape")?,
            detail: position("detail")?,
        })
    }

    fn read<'a>(&self, row: &'a PgRow) -> Result<RawRow<'a>> {
        let Bounds { min, max } = self.bounds(row)?;
        Ok(RawRow {
            ordinal: row.try_get_unchecked::<Ordinal, _>(self.ordinal)?.get(),
            bytes_apart: row.try_get_unchecked::<i64, _>(self.bytes_apart)?.cast_unsigned(),
            min,
            max,
            length: row.try_get_unchecked(self.length)?,
            area: row.try_get_unchecked(self.area)?,
            volume: row.try_get_unchecked(self.volume)?,
            id: row.try_get_unchecked(self.id)?,
            name: row.try_get_unchecked(self.name)?,
            properties: row.try_get_unchecked(self.properties)?,
            kind: row.try_get_unchecked(self.kind)?,
            shape_id: row.try_get_unchecked(self.shape_id)?,
            shape: row.try_get_unchecked(self.shape)?,
            detail: row.try_get_unchecked(self.detail)?,
        })
    }

    /// An empty envelope is stored as nulls.
    fn bounds(&self, row: &PgRow) -> Result<Bounds> {
        let mut bounds = Bounds::EMPTY;
        for axis in 0..3 {
            let min: Option<f64> = row.try_get_unchecked(self.min[axis])?;
            let max: Option<f64> = row.try_get_unchecked(self.max[axis])?;
            let Some(min) = min else { return Ok(Bounds::EMPTY) };
            let Some(max) = max else { return Ok(Bounds::EMPTY) };
            bounds.min[axis] = min;
            bounds.max[axis] = max;
        }
        Ok(bounds)
    }
}
