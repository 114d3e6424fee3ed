//! Loads that are shared. They are polled by hand, so no test depends on timing.

use std::cell::RefCell;

use futures_util::poll;
use tokio::sync::Semaphore;

use super::*;

/// A cache whose loads are noted, and end only when they are let through.
struct GatedCache {
    cache: Cache,
    gate: Semaphore,
    loads: RefCell<Vec<Vec<u32>>>,
}

impl GatedCache {
    fn new() -> Self {
        Self { cache: Cache::new(1 << 20), gate: Semaphore::new(0), loads: RefCell::default() }
    }

    /// A page's value is ten times its number. A load that has page 0 in it fails.
    async fn load(&self, pages: Vec<u32>) -> Result<Vec<Loaded<u32>>> {
        self.loads.borrow_mut().push(pages.clone());
        let _permit = self.gate.acquire().await;
        if pages.contains(&0) {
            return Err(StoreError::Cancelled);
        }
        Ok(pages.iter().map(|page| Loaded { value: page * 10, bytes: 4 }).collect())
    }

    async fn pages(&self, pages: &[u32]) -> Result<Vec<u32>> {
        let key_of = |page| CacheKey::IndexPage { class: ClassIndex::new(0), page };
        let values = self.cache.get_or_load_all(RevisionId(1), pages, key_of, |ids| self.load(ids)).await?;
        Ok(values.iter().map(|value| **value).collect())
    }
}

#[tokio::test]
async fn batches_that_overlap_load_each_key_once() {
    let gated = GatedCache::new();
    let mut first = Box::pin(gated.pages(&[1, 2, 3]));
    let mut second = Box::pin(gated.pages(&[4, 3, 2, 4]));
    assert!(poll!(&mut first).is_pending() && poll!(&mut second).is_pending());
    gated.gate.add_permits(2);
    let (second, first) = tokio::join!(second, first);
    assert_eq!(first.unwrap(), [10, 20, 30]);
    assert_eq!(second.unwrap(), [40, 30, 20, 40]);
    assert_eq!(*gated.loads.borrow(), [vec![1, 2, 3], vec![4]]);
}

#[tokio::test]
async fn a_waiter_takes_over_from_a_load_that_is_cancelled() {
    let gated = GatedCache::new();
    let mut first = Box::pin(gated.pages(&[1, 2]));
    let mut second = Box::pin(gated.pages(&[1, 2]));
    assert!(poll!(&mut first).is_pending() && poll!(&mut second).is_pending());
    drop(first);
    gated.gate.add_permits(1);
    assert_eq!(second.await.unwrap(), [10, 20]);
    assert_eq!(*gated.loads.borrow(), [vec![1, 2], vec![2, 1]]);
}

#[tokio::test]
async fn a_failed_load_fails_only_its_own_caller() {
    let gated = GatedCache::new();
    let mut first = Box::pin(gated.pages(&[0, 1]));
    let mut second = Box::pin(gated.pages(&[1]));
    assert!(poll!(&mut first).is_pending() && poll!(&mut second).is_pending());
    gated.gate.add_permits(1);
    let (first, second) = tokio::join!(first, second);
    assert!(first.is_err());
    assert_eq!(second.unwrap(), [10]);
}
