//! The one budget of memory that requests, uploads and rebuilds draw on.
//!
//! Each request has an [`Account`], and reserves an estimate through it before it allocates. `ledger` decides
//! who gets memory, who waits and who is refused.

mod account;
mod ledger;
mod machine;
#[cfg(test)]
mod tests;
mod uploads;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::BinaryBytes;

pub use account::{Account, Reservation, Scope};
pub use ledger::UNCOUNTED_BYTES;
use ledger::{AccountId, Ledger};
pub use machine::machine_memory;
pub use uploads::UploadReservation;
use uploads::UploadShare;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum MemoryError {
    #[error("Other requests have all the memory that the service may use (--memory). Try again.")]
    Busy,
    #[error(
        "This request needs about {} of memory, and --memory lets one request have {}. Ask for less: a part \
         with `bbox` and `clip=true`, `geometry=footprint`, a smaller `limit`, or the geometry as WKB.",
        BinaryBytes(*.needed),
        BinaryBytes(*.limit)
    )]
    TooLarge { needed: u64, limit: u64 },
}

pub struct Budget {
    ledger: Mutex<Ledger>,
    next_account: AtomicU64,
    /// The most that one request may hold.
    limit: u64,
    uploads: UploadShare,
    /// How long a request waits for memory.
    timeout: Duration,
}

/// For the metrics.
pub struct BudgetStatus {
    pub capacity: u64,
    pub reserved: u64,
    pub waiting: usize,
}

impl Budget {
    /// `capacity` is what is left of `--memory` beside the cache.
    pub fn new(capacity: u64, timeout: Duration) -> Arc<Self> {
        let ledger = Ledger::new(capacity);
        let limit = ledger.large_capacity();
        Arc::new(Self {
            ledger: Mutex::new(ledger),
            next_account: AtomicU64::new(0),
            limit,
            uploads: UploadShare::new(limit),
            timeout,
        })
    }

    /// Opens the account of one request.
    pub fn account(self: &Arc<Self>) -> Account {
        let id = AccountId(self.next_account.fetch_add(1, Ordering::Relaxed));
        Account::new(self.clone(), id)
    }

    pub fn status(&self) -> BudgetStatus {
        let ledger = self.ledger();
        BudgetStatus { capacity: ledger.capacity(), reserved: ledger.reserved(), waiting: ledger.waiting() }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
