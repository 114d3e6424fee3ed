//! How far an upload has been read, and the flag that cancels the reading.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use super::error::IngestError;

/// Reading never reports more than this, since the revision must still be published.
const MAX_THOUSANDTHS: u64 = 990;

/// Shared between the thread that reads an upload and the task that waits for it.
#[derive(Default)]
pub struct Progress {
    thousandths: AtomicU32,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// From 0 to 1.
    pub fn fraction(&self) -> f64 {
        f64::from(self.thousandths.load(Ordering::Relaxed)) / 1000.0
    }

    /// Records that `done` of `total` bytes have been read.
    pub(super) fn advance(&self, done: u64, total: u64) {
        let thousandths = done.saturating_mul(1000) / total.max(1);
        self.thousandths.store(thousandths.min(MAX_THOUSANDTHS) as u32, Ordering::Relaxed);
    }

    pub(super) fn ensure_not_cancelled(&self) -> Result<(), IngestError> {
        if self.is_cancelled.load(Ordering::Relaxed) { Err(IngestError::Cancelled) } else { Ok(()) }
    }

    /// A future that waits for the reading thread holds this guard, so that dropping it stops the thread.
    pub(super) fn cancel_on_drop(&self) -> CancelOnDrop<'_> {
        CancelOnDrop { progress: self }
    }
}

#[must_use]
pub(super) struct CancelOnDrop<'a> {
    progress: &'a Progress,
}

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        self.progress.is_cancelled.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reading_alone_never_reaches_the_end() {
        let progress = Progress::default();
        progress.advance(1, 4);
        assert_eq!(progress.fraction(), 0.25);
        progress.advance(4, 4);
        assert_eq!(progress.fraction(), 0.99);
    }

    #[test]
    fn dropping_the_guard_cancels_the_upload() {
        let progress = Progress::default();
        let guard = progress.cancel_on_drop();
        assert!(progress.ensure_not_cancelled().is_ok());
        drop(guard);
        assert!(matches!(progress.ensure_not_cancelled(), Err(IngestError::Cancelled)));
    }
}
