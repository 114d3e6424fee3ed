//! Keeps what has been read or worked out from revisions, which never change.
//!
//! The cache is bounded by bytes, and holds no answers to queries.

use std::any::Any;
use std::sync::Arc;

use quick_cache::sync::DefaultLifecycle;
use quick_cache::{DefaultHashBuilder, OptionsBuilder, Weighter};

use super::RevisionId;
use crate::model::position::{ClassIndex, LayerIndex, Ordinal};

const EXPECTED_ENTRIES: usize = 10_000;
/// What an entry costs beyond its value.
const ENTRY_OVERHEAD_BYTES: u64 = 256;

/// What is kept of a revision.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum CacheKey {
    /// Its models, classes, maps and layers.
    Revision,
    /// A class's list of index pages.
    IndexDirectory(ClassIndex),
    IndexPage {
        class: ClassIndex,
        page: u32,
    },
    /// A class's ordinals, in the order of the sort keys that `sort` spells out.
    SortOrder {
        class: ClassIndex,
        sort: String,
    },
    /// A layer's rules.
    Portrayal(LayerIndex),
    /// A feature's search trees.
    Body(Ordinal),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct EntryKey {
    revision: RevisionId,
    key: CacheKey,
}

#[derive(Clone)]
struct CachedValue {
    value: Arc<dyn Any + Send + Sync>,
    bytes: u64,
}

#[derive(Clone)]
struct ByteWeighter;

impl Weighter<EntryKey, CachedValue> for ByteWeighter {
    fn weight(&self, _: &EntryKey, entry: &CachedValue) -> u64 {
        entry.bytes
    }
}

pub struct Cache {
    entries: quick_cache::sync::Cache<EntryKey, CachedValue, ByteWeighter>,
}

impl Cache {
    pub fn new(bytes: u64) -> Self {
        // One shard, since no entry can be larger than a shard, and a search tree may be most of the cache.
        let options = OptionsBuilder::new()
            .shards(1)
            .estimated_items_capacity(EXPECTED_ENTRIES)
            .weight_capacity(bytes)
            .build()
            .expect("both capacities are set");
        let entries = quick_cache::sync::Cache::with_options(
            options,
            ByteWeighter,
            DefaultHashBuilder::default(),
            DefaultLifecycle::default(),
        );
        Self { entries }
    }

    pub fn get<T: Any + Send + Sync>(&self, revision: RevisionId, key: CacheKey) -> Option<Arc<T>> {
        let entry = self.entries.get(&EntryKey { revision, key })?;
        entry.value.downcast().ok()
    }

    /// Keeps a value that takes about `bytes` of memory, and gives it back for use.
    pub fn put<T: Any + Send + Sync>(
        &self,
        revision: RevisionId,
        key: CacheKey,
        value: T,
        bytes: usize,
    ) -> Arc<T> {
        let value = Arc::new(value);
        let entry = CachedValue { value: value.clone(), bytes: bytes as u64 + ENTRY_OVERHEAD_BYTES };
        self.entries.insert(EntryKey { revision, key }, entry);
        value
    }

    /// How much is in use.
    pub fn bytes(&self) -> u64 {
        self.entries.weight()
    }
}
