//! The part of the budget that uploads, jobs and rebuilds may take.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::{Budget, Reservation};

/// The semaphore counts in these, since it takes at most 2³² permits at once.
const UNIT_BYTES: u64 = 64 << 10;
const MIN_RETRY_DELAY: Duration = Duration::from_millis(100);

/// Half of what large requests may hold, so that uploads never shut out readers.
pub(super) struct UploadShare {
    units: u32,
    free: Arc<Semaphore>,
}

impl UploadShare {
    pub fn new(large_capacity: u64) -> Self {
        let units = u32::try_from(large_capacity / 2 / UNIT_BYTES).unwrap_or(u32::MAX);
        Self { units, free: Arc::new(Semaphore::new(units as usize)) }
    }
}

/// Gives the memory back when it is dropped.
#[must_use]
pub struct UploadReservation {
    _memory: Reservation,
    _share: Option<OwnedSemaphorePermit>,
}

impl Budget {
    /// Waits for as long as it takes. An estimate is cut down to the uploads' share, so every upload can run.
    pub async fn reserve_for_upload(self: &Arc<Self>, estimate: u64) -> UploadReservation {
        let units = estimate.div_ceil(UNIT_BYTES).min(self.uploads.units.into()) as u32;
        let bytes = u64::from(units) * UNIT_BYTES;
        // A small upload does not queue behind a large one.
        let is_small = self.ledger().is_small(bytes);
        let share =
            if is_small { None } else { self.uploads.free.clone().acquire_many_owned(units).await.ok() };
        let account = self.account();
        loop {
            match account.reserve(bytes).await {
                Ok(memory) => return UploadReservation { _memory: memory, _share: share },
                // It leaves the queue for a while, or it would hold up every large read behind it.
                Err(_) => tokio::time::sleep(self.timeout.max(MIN_RETRY_DELAY)).await,
            }
        }
    }
}
