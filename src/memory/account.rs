//! One request's share of the budget, and the guards that give it back.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use tokio::runtime::Handle;
use tokio::sync::oneshot;

use super::ledger::{AccountId, Claim, Reply, Verdict};
use super::{Budget, MemoryError};

/// What one request has reserved. Clones share it, and the last one to go gives everything back.
#[derive(Clone)]
pub struct Account {
    shared: Arc<SharedAccount>,
}

struct SharedAccount {
    budget: Arc<Budget>,
    id: AccountId,
    /// The bytes of [`Reservation::keep`].
    kept: AtomicU64,
}

impl Drop for SharedAccount {
    fn drop(&mut self) {
        self.budget.ledger().close(self.id);
    }
}

impl Account {
    pub(super) fn new(budget: Arc<Budget>, id: AccountId) -> Self {
        Self { shared: Arc::new(SharedAccount { budget, id, kept: AtomicU64::new(0) }) }
    }

    /// Waits for `bytes`, which go back when the reservation is dropped.
    pub async fn reserve(&self, bytes: u64) -> Result<Reservation, MemoryError> {
        if bytes > 0 {
            self.claim(Claim::Use(bytes)).await?;
        }
        Ok(Reservation { account: self.clone(), bytes })
    }

    /// As [`Self::reserve`], for a thread that may block.
    pub fn reserve_blocking(&self, bytes: u64) -> Result<Reservation, MemoryError> {
        Handle::current().block_on(self.reserve(bytes))
    }

    /// A reservation of nothing, to be grown.
    pub fn empty_reservation(&self) -> Reservation {
        Reservation { account: self.clone(), bytes: 0 }
    }

    /// Never waits: it is for memory whose size could not be known before it was allocated.
    pub fn count_allocated(&self, bytes: u64) -> Result<Reservation, MemoryError> {
        let verdict = self.shared.budget.ledger().count_allocated(self.shared.id, bytes);
        verdict.inspect_err(record_refusal)?;
        Ok(Reservation { account: self.clone(), bytes })
    }

    /// The most that one request may hold.
    pub fn limit(&self) -> u64 {
        self.shared.budget.limit
    }

    /// Sets `bytes` aside until the request ends. Later reservations come out of them and need not wait, so a
    /// response that plans its peak before it begins is never cut short.
    pub async fn plan(&self, bytes: u64) -> Result<(), MemoryError> {
        self.claim(Claim::Plan(bytes)).await
    }

    /// When the scope is dropped, it gives back all that has been [kept](Reservation::keep) since this call.
    pub fn scope(&self) -> Scope {
        Scope { account: self.clone(), kept_before: self.shared.kept.load(Ordering::Relaxed) }
    }

    async fn claim(&self, claim: Claim) -> Verdict {
        let reply = self.shared.budget.ledger().claim(self.shared.id, claim);
        let verdict = match reply {
            Reply::Decided(verdict) => verdict,
            Reply::Queued(receiver) => {
                metrics::counter!("geo3dml_memory_waits_total").increment(1);
                let mut queued = QueuedClaim { account: self, claim, receiver };
                match tokio::time::timeout(self.shared.budget.timeout, &mut queued.receiver).await {
                    Ok(Ok(verdict)) => verdict,
                    _ => Err(MemoryError::Busy),
                }
            }
        };
        verdict.inspect_err(record_refusal)
    }

    fn release(&self, bytes: u64) {
        if bytes > 0 {
            self.shared.budget.ledger().release(self.shared.id, bytes);
        }
    }
}

fn record_refusal(error: &MemoryError) {
    let reason = match error {
        MemoryError::Busy => "busy",
        MemoryError::TooLarge { .. } => "too_large",
    };
    metrics::counter!("geo3dml_memory_refusals_total", "reason" => reason).increment(1);
}

/// Leaves the queue when it is dropped, as when a client hangs up.
struct QueuedClaim<'a> {
    account: &'a Account,
    claim: Claim,
    receiver: oneshot::Receiver<Verdict>,
}

impl Drop for QueuedClaim<'_> {
    fn drop(&mut self) {
        let SharedAccount { budget, id, .. } = &*self.account.shared;
        let mut ledger = budget.ledger();
        self.receiver.close();
        match (self.receiver.try_recv(), self.claim) {
            // It was granted at the last moment, and nobody has taken it.
            (Ok(Ok(())), Claim::Use(bytes)) => ledger.release(*id, bytes),
            _ => ledger.settle(),
        }
    }
}

/// Memory that may be allocated for as long as this lives.
#[must_use]
pub struct Reservation {
    account: Account,
    bytes: u64,
}

impl Reservation {
    /// Holds the memory until the innermost [`Scope`] ends, or else the request. This is for a function that
    /// returns what it has allocated, and cannot tell when that is dropped.
    pub fn keep(mut self) {
        self.account.shared.kept.fetch_add(std::mem::take(&mut self.bytes), Ordering::Relaxed);
    }

    /// Waits for more, on a thread that may block.
    pub fn grow_blocking(&mut self, bytes: u64) -> Result<(), MemoryError> {
        self.bytes += std::mem::take(&mut self.account.reserve_blocking(bytes)?.bytes);
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Gives back all but `bytes`, once the real size is known.
    pub fn shrink_to(&mut self, bytes: u64) {
        let surplus = self.bytes.saturating_sub(bytes);
        self.bytes -= surplus;
        self.account.release(surplus);
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.account.release(self.bytes);
    }
}

/// See [`Account::scope`].
#[must_use]
pub struct Scope {
    account: Account,
    kept_before: u64,
}

impl Drop for Scope {
    fn drop(&mut self) {
        let kept = self.account.shared.kept.fetch_min(self.kept_before, Ordering::Relaxed);
        self.account.release(kept.saturating_sub(self.kept_before));
    }
}
