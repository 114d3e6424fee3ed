//! Turns features into rows of `features`, of the tables of their shapes and values, and of `index_pages`.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::values::{ColumnKey, write_words};
use crate::geometry::blocks::is_large;
use crate::geometry::solid::Body;
use crate::geometry::{Bounds, Geometry};
use crate::store::blocks::write_large_shape;
use crate::store::cache::ShapeKey;
use crate::store::copy::CopyWriter;
use crate::store::forms::{self, FeatureColumns, FeatureEncoder};
use crate::store::index::IndexBuilder;
use crate::store::tables::{CoverageRow, FeatureRow, GeometryRow};
use crate::store::{NewFeature, Result, StoreError};

/// A shape up to this size stays in its feature's row, where it costs a scan little and saves a query.
const MAX_INLINE_SHAPE_BYTES: usize = 1024;
/// PostgreSQL holds up to a gigabyte in a value.
const MAX_VALUE_BYTES: usize = 1_000_000_000;

/// Writes the features of one revision, and their index.
pub struct FeatureWriter {
    /// `--block-size`.
    block_size: u32,
    index: IndexBuilder,
    encoder: FeatureEncoder,
    /// The shape that goes in the current feature's own row. Empty if there is none.
    inline_shape: Vec<u8>,
    /// No row of `features` so far has more bytes than about this many.
    pub largest_row: u64,
}

/// What is added up over all the content of one feature.
#[derive(Default)]
struct ContentTotals {
    /// Revisions are compared by this, so what goes into it, and in which order, must never change.
    digest: u64,
    /// The size of the shapes and values that are not in the feature's row, as if each were stored whole.
    bytes_apart: usize,
}

impl ContentTotals {
    /// Takes a value into the digest, if PostgreSQL can hold it.
    fn add_value(&mut self, value: &[u8]) -> Result<()> {
        if value.len() > MAX_VALUE_BYTES {
            return Err(StoreError::ValueTooLarge);
        }
        self.digest = xxh3_64_with_seed(value, self.digest);
        Ok(())
    }
}

impl FeatureWriter {
    pub fn new(block_size: u32) -> Self {
        Self {
            block_size,
            index: IndexBuilder::default(),
            encoder: FeatureEncoder::default(),
            inline_shape: Vec::new(),
            largest_row: 0,
        }
    }

    /// Fails with [`StoreError::ValueTooLarge`] if PostgreSQL cannot hold one of the feature's values.
    pub fn write(&mut self, new: NewFeature, rows: &mut CopyWriter) -> Result<()> {
        self.index.add(new, &mut |page| rows.write_row(page))?;
        let mut totals = ContentTotals::default();
        self.write_shapes(new, &mut totals, rows)?;
        write_coverage_values(new, self.block_size, &mut totals, rows)?;

        let mut columns = self.encoder.encode_for_digest(new.feature, new.class);
        totals.digest = digest_of_texts(columns, totals.digest);
        if new.feature.has_gaps {
            columns = self.encoder.encode(new.feature, new.class);
        }
        let mut row_bytes = columns.id.len() + MAX_INLINE_SHAPE_BYTES;
        for text in texts(columns) {
            if text.len() > MAX_VALUE_BYTES {
                return Err(StoreError::ValueTooLarge);
            }
            row_bytes += text.len();
        }
        self.largest_row = self.largest_row.max(row_bytes as u64);
        rows.write_row(&feature_row(new, columns, &self.inline_shape, &totals))
    }

    /// Writes what is left of the index. Call it after the last feature.
    pub fn flush(&mut self, rows: &mut CopyWriter) -> Result<()> {
        self.index.flush(&mut |page| rows.write_row(page))
    }

    /// Leaves a feature's only shape in `inline_shape` if it is small, and else writes a row for each shape.
    fn write_shapes(
        &mut self,
        new: NewFeature,
        totals: &mut ContentTotals,
        rows: &mut CopyWriter,
    ) -> Result<()> {
        self.inline_shape.clear();
        let has_one_shape = new.feature.all_shapes().count() == 1;
        for (position, shape) in (0..).zip(new.feature.all_shapes()) {
            if is_large(&shape.geometry, self.block_size as usize) {
                let key = ShapeKey { feature: new.ordinal, position };
                self.write_large(new, key, &shape.geometry, totals, rows)?;
                continue;
            }
            forms::encode_shape(&shape.geometry, &mut self.inline_shape);
            totals.add_value(&self.inline_shape)?;
            if has_one_shape && self.inline_shape.len() <= MAX_INLINE_SHAPE_BYTES {
                break;
            }
            // The buffer may be huge, so it is not kept for the next shape.
            let bytes = std::mem::take(&mut self.inline_shape);
            totals.bytes_apart += bytes.len();
            let kind = shape.geometry.kind();
            rows.write_row(&GeometryRow { feature: new.ordinal, position, kind, shape: &bytes })?;
        }
        Ok(())
    }

    /// Writes a shape's parts, and its directory as its row.
    fn write_large(
        &self,
        new: NewFeature,
        key: ShapeKey,
        geometry: &Geometry,
        totals: &mut ContentTotals,
        rows: &mut CopyWriter,
    ) -> Result<()> {
        let own_body;
        let body = match new.feature.shapes().position(|shape| std::ptr::eq(shape, geometry)) {
            // Nothing is asked of the body of a coverage's domain, and that of a plane depends on the
            // question.
            None => None,
            Some(_) if geometry.is_unbounded() || matches!(geometry, Geometry::Grid(_)) => None,
            Some(0) if new.body.is_some() => new.body,
            Some(_) => {
                own_body = Body::of(geometry, &Bounds::EMPTY);
                Some(&own_body)
            }
        };
        let written = write_large_shape(key, geometry, body, self.block_size as usize, totals.digest, rows)?;
        totals.digest = written.digest;
        totals.bytes_apart += written.bytes as usize;
        let ShapeKey { feature, position } = key;
        rows.write_row(&GeometryRow { feature, position, kind: geometry.kind(), shape: &written.directory })
    }
}

/// The text columns that go into a feature's digest, in their order.
fn texts(columns: FeatureColumns<'_>) -> [&str; 4] {
    [columns.name, columns.shape_id, columns.detail, Some(columns.properties)].map(Option::unwrap_or_default)
}

/// Completes a feature's digest. `seed` is that of its shapes and coverage values, or 0 if it has none.
pub fn digest_of_texts(columns: FeatureColumns, seed: u64) -> u64 {
    texts(columns).iter().fold(seed, |digest, text| xxh3_64_with_seed(text.as_bytes(), digest))
}

fn write_coverage_values(
    new: NewFeature,
    block_size: u32,
    totals: &mut ContentTotals,
    rows: &mut CopyWriter,
) -> Result<()> {
    for (position, column) in (0..).zip(new.feature.columns()) {
        let words = &column.values.words;
        let key = ColumnKey { feature: new.ordinal, position };
        let written = write_words(words, key, block_size, totals.digest, rows)?;
        totals.digest = written.digest;
        let categories = forms::encode_categories(&column.values.categories);
        let category_bytes = categories.as_deref().unwrap_or_default().as_bytes();
        totals.add_value(category_bytes)?;
        // One more, so that even a column with no values marks its feature as having rows apart.
        totals.bytes_apart += size_of::<u64>() * words.len() + category_bytes.len() + 1;
        rows.write_row(&CoverageRow {
            feature: new.ordinal,
            position,
            field: &column.definition.name,
            data: &written.data,
            categories: categories.as_deref(),
        })?;
    }
    Ok(())
}

fn feature_row<'a>(
    new: NewFeature<'a>,
    columns: FeatureColumns<'a>,
    inline_shape: &'a [u8],
    totals: &ContentTotals,
) -> FeatureRow<'a> {
    let [min_x, min_y, min_z, max_x, max_y, max_z] = match new.summary.bounds.numbers() {
        Some(numbers) => numbers.map(Some),
        None => [None; 6],
    };
    FeatureRow {
        ordinal: new.ordinal,
        class: new.class_index,
        digest: totals.digest.cast_signed(),
        bytes_apart: totals.bytes_apart as i64,
        min_x,
        min_y,
        min_z,
        max_x,
        max_y,
        max_z,
        length: new.summary.measures.length,
        area: new.summary.measures.area,
        volume: new.summary.measures.volume,
        id: columns.id,
        name: columns.name,
        properties: columns.properties,
        kind: new.summary.kind.as_deref(),
        shape_id: columns.shape_id,
        shape: if inline_shape.is_empty() { None } else { Some(inline_shape) },
        detail: columns.detail,
    }
}
