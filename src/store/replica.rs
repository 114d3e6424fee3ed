//! A read replica, which is used for the revisions that have reached it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::RevisionId;
use super::pool::Pool;

/// How long the replica may take to say whether it has a revision.
const PROBE_TIMEOUT: Duration = Duration::from_secs(1);
/// How long a replica that did not answer is left alone.
const RETRY_DELAY: Duration = Duration::from_secs(5);

pub struct Replica {
    pub pool: Pool,
    created: Instant,
    /// The replica is not tried until this many seconds after `created`.
    retry_at: AtomicU64,
}

impl Replica {
    pub fn new(pool: Pool) -> Self {
        Self { pool, created: Instant::now(), retry_at: AtomicU64::new(0) }
    }

    /// Whether the replica answers, and has the revision.
    pub async fn has(&self, revision: RevisionId) -> bool {
        let now = self.created.elapsed().as_secs();
        if now < self.retry_at.load(Ordering::Relaxed) {
            return false;
        }
        match tokio::time::timeout(PROBE_TIMEOUT, revision.is_live(&self.pool)).await {
            Ok(Ok(is_live)) => is_live,
            Ok(Err(_)) | Err(_) => {
                tracing::warn!("the replica does not answer; reading from the primary");
                self.retry_at.store(now + RETRY_DELAY.as_secs(), Ordering::Relaxed);
                false
            }
        }
    }
}
