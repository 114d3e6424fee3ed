//! What is worth keeping of revisions, which never change. Bounded by bytes; it holds no answers to queries.

use std::any::Any;
use std::sync::Arc;

use quick_cache::sync::DefaultLifecycle;
use quick_cache::{DefaultHashBuilder, OptionsBuilder, Weighter};

use super::RevisionId;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Revision,
    /// A class's list of index pages.
    Directory(u32),
    Page(u32, i32),
    /// A class's features in some order.
    Order(u32, String),
    /// A layer's rules.
    Portrayal(u32),
    /// A feature's search trees.
    Body(u32),
}

type Entry = (Arc<dyn Any + Send + Sync>, u64);

#[derive(Clone)]
struct Bytes;

impl Weighter<(RevisionId, Key), Entry> for Bytes {
    fn weight(&self, _: &(RevisionId, Key), entry: &Entry) -> u64 {
        entry.1
    }
}

pub struct Cache(quick_cache::sync::Cache<(RevisionId, Key), Entry, Bytes>);

impl Cache {
    pub fn new(bytes: u64) -> Self {
        // No entry can be larger than a shard, and a search tree may be most of the cache.
        let options =
            OptionsBuilder::new().shards(1).estimated_items_capacity(10_000).weight_capacity(bytes).build();
        let options = options.expect("both capacities are set");
        Self(quick_cache::sync::Cache::with_options(
            options,
            Bytes,
            DefaultHashBuilder::default(),
            DefaultLifecycle::default(),
        ))
    }

    pub fn get<T: Any + Send + Sync>(&self, revision: RevisionId, key: Key) -> Option<Arc<T>> {
        self.0.get(&(revision, key))?.0.downcast().ok()
    }

    pub fn put<T: Any + Send + Sync>(
        &self,
        revision: RevisionId,
        key: Key,
        value: T,
        bytes: usize,
    ) -> Arc<T> {
        let value = Arc::new(value);
        self.0.insert((revision, key), (value.clone(), bytes as u64 + 256));
        value
    }

    pub fn bytes(&self) -> u64 {
        self.0.weight()
    }
}
