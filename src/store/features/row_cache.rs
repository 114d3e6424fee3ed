//! Keeps the rows that pages of features have been made of.
//!
//! The features of a box, or of a sort order, lie all over the table, and PostgreSQL descends its B-tree for
//! each. Maps ask for boxes that overlap, so most of those rows have been fetched before.

use super::candidates::{PendingFeature, ScannedRecord};
use super::decode::{RawRow, read_rows};
use crate::model::feature::FeatureClass;
use crate::model::position::Ordinal;
use crate::store::{CacheKey, Loaded, Result, Snapshot, StoreError};

/// Finding a larger row costs little beside sending it, and it would push out many others.
const MAX_CACHED_ROW_BYTES: u64 = 16 << 10;

/// A [`RawRow`] in the wire format of postcard. A decoded record takes several times the memory.
type PackedRow = Box<[u8]>;

impl Snapshot {
    pub(super) fn has_cacheable_rows(&self) -> bool {
        self.revision.summary.largest_row <= MAX_CACHED_ROW_BYTES
    }

    /// The records of all these features, in their order. Only those that the cache lacks are fetched.
    pub(super) async fn fetch_through_cache(
        &self,
        class: &FeatureClass,
        features: &[PendingFeature],
    ) -> Result<Vec<ScannedRecord>> {
        let ordinals: Vec<Ordinal> = features.iter().map(|feature| feature.ordinal).collect();
        let load = |missing| self.load_packed_rows(missing);
        let rows = self.store.cache.get_or_load_all(self.id(), &ordinals, CacheKey::FeatureRow, load).await?;
        let mut scanned = Vec::with_capacity(rows.len());
        for (feature, bytes) in features.iter().zip(rows) {
            let row: RawRow = postcard::from_bytes(&bytes).map_err(StoreError::damaged)?;
            scanned.push(ScannedRecord { cursor: feature.cursor, record: row.decode(class)? });
        }
        Ok(scanned)
    }

    /// In the order of `ordinals`.
    async fn load_packed_rows(&self, ordinals: Vec<Ordinal>) -> Result<Vec<Loaded<PackedRow>>> {
        let rows = self.fetch_listed(&ordinals, None).await?;
        if rows.len() < ordinals.len() {
            return Err(StoreError::Deleted);
        }
        let mut packed = Vec::with_capacity(rows.len());
        let mut buffer = Vec::new();
        read_rows(&rows, |row| {
            buffer.clear();
            postcard::to_io(row, &mut buffer).map_err(StoreError::damaged)?;
            packed.push(Loaded { value: PackedRow::from(&buffer[..]), bytes: buffer.len() });
            Ok(())
        })?;
        Ok(packed)
    }
}
