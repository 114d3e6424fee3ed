//! Keeps what has been read or worked out from revisions, which never change.
//!
//! The cache is bounded by bytes, and holds no answers to queries. Requests that miss the same key share one
//! load. If that fails or is cancelled, the next in line loads for itself.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use quick_cache::sync::{DefaultLifecycle, GuardResult};
use quick_cache::{DefaultHashBuilder, OptionsBuilder, Weighter};

use super::{Result, RevisionId, StoreError};
use crate::geometry::blocks::BlockList;
use crate::model::position::{ClassIndex, LayerIndex, Ordinal};

const EXPECTED_ENTRIES: usize = 10_000;
/// What an entry costs beyond its value.
const ENTRY_OVERHEAD_BYTES: u64 = 256;

/// Names one of a revision's shapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShapeKey {
    pub feature: Ordinal,
    /// Among the feature's shapes.
    pub position: u32,
}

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
    /// A small row of `features`.
    FeatureRow(Ordinal),
    /// A layer's rules.
    Portrayal(LayerIndex),
    /// A feature's search trees.
    Body(Ordinal),
    /// A feature's outline in plan.
    Footprint(Ordinal),
    /// A feature's cells and their values, in a search tree.
    Sampler(Ordinal),
    /// The categories of a class's property field, which is known by its position.
    Categories {
        class: ClassIndex,
        field: usize,
    },
    /// The mean colour of the image at a path.
    TextureColor(String),
    /// Which features make up each delivered borehole.
    Holes,
    Block {
        shape: ShapeKey,
        list: BlockList,
        number: u32,
    },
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

impl CachedValue {
    fn new<T: Any + Send + Sync>(loaded: Loaded<T>) -> Self {
        Self { value: Arc::new(loaded.value), bytes: loaded.bytes as u64 + ENTRY_OVERHEAD_BYTES }
    }

    fn downcast<T: Any + Send + Sync>(self) -> Result<Arc<T>> {
        self.value.downcast().map_err(|_| StoreError::TaskFailed("a cached value has another type".into()))
    }
}

/// What a loader gives.
pub struct Loaded<T> {
    pub value: T,
    /// About how much memory it takes.
    pub bytes: usize,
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

    /// Runs `load` only if the value is not there, and nobody else is loading it.
    pub async fn get_or_load<T: Any + Send + Sync>(
        &self,
        revision: RevisionId,
        key: CacheKey,
        load: impl Future<Output = Result<Loaded<T>>>,
    ) -> Result<Arc<T>> {
        let load_entry = async { load.await.map(CachedValue::new) };
        self.entries.get_or_insert_async(&EntryKey { revision, key }, load_entry).await?.downcast()
    }

    /// As [`Self::get_or_load`], for a thread that may block.
    pub fn get_or_load_blocking<T: Any + Send + Sync>(
        &self,
        revision: RevisionId,
        key: CacheKey,
        load: impl FnOnce() -> Result<Loaded<T>>,
    ) -> Result<Arc<T>> {
        let load_entry = || load().map(CachedValue::new);
        self.entries.get_or_insert_with(&EntryKey { revision, key }, load_entry)?.downcast()
    }

    /// The value of each id, in their order. `load` gets those that are missing and that nobody else is
    /// loading, and gives their values in the same order. It is called again only if another's load fails.
    pub async fn get_or_load_all<Id: Copy, T: Any + Send + Sync, Load>(
        &self,
        revision: RevisionId,
        ids: &[Id],
        key_of: impl Fn(Id) -> CacheKey,
        load: impl Fn(Vec<Id>) -> Load,
    ) -> Result<Vec<Arc<T>>>
    where
        Load: Future<Output = Result<Vec<Loaded<T>>>>,
    {
        let key_at = |position: usize| EntryKey { revision, key: key_of(ids[position]) };
        let mut entries: Vec<Option<CachedValue>> = vec![None; ids.len()];
        let mut open: Vec<usize> = (0..ids.len()).collect();
        // The keys that this call must load. It never waits while it has any, so batches cannot deadlock.
        let mut claimed = Vec::new();
        while !open.is_empty() || !claimed.is_empty() {
            for position in std::mem::take(&mut open) {
                match self.entries.get_value_or_guard(&key_at(position), Some(Duration::ZERO)) {
                    GuardResult::Value(entry) => entries[position] = Some(entry),
                    GuardResult::Guard(guard) => claimed.push((position, guard)),
                    GuardResult::Timeout => open.push(position),
                }
            }
            if !claimed.is_empty() {
                let values = load(claimed.iter().map(|(position, _)| ids[*position]).collect()).await?;
                for ((position, guard), loaded) in claimed.drain(..).zip(values) {
                    let entry = CachedValue::new(loaded);
                    // This fails only if the key was removed meanwhile, and the value is good either way.
                    _ = guard.insert(entry.clone());
                    entries[position] = Some(entry);
                }
            }
            if let Some(position) = open.pop() {
                match self.entries.get_value_or_guard_async(&key_at(position)).await {
                    Ok(entry) => entries[position] = Some(entry),
                    Err(guard) => claimed.push((position, guard)),
                }
            }
        }
        // A loader that gives too few values has found their rows gone.
        entries.into_iter().map(|entry| entry.ok_or(StoreError::Deleted)?.downcast()).collect()
    }

    /// How much is in use.
    pub fn bytes(&self) -> u64 {
        self.entries.weight()
    }
}

#[cfg(test)]
mod tests;
