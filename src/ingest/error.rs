//! The ways in which the service can fail to process an upload.

use std::io;

use crate::store::StoreError;

/// A failure of the service. A fault in the upload itself is never one of these: it becomes a finding.
#[derive(Debug, thiserror::Error)]
pub enum IngestError {
    #[error(transparent)]
    Store(StoreError),
    /// A temporary file met a full disk, a quota or a limit on its size.
    #[error(transparent)]
    NoRoom(io::Error),
    /// A file could not be read or written for any other reason.
    #[error(transparent)]
    Io(io::Error),
    /// What was put aside in a temporary file cannot be decoded.
    #[error("a temporary file is damaged: {0}")]
    Damaged(String),
    #[error("the upload was cancelled")]
    Cancelled,
    /// The thread panicked, or could not be started.
    #[error("the thread that read the upload has failed")]
    ThreadFailed,
}

impl IngestError {
    pub(super) fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    /// Whether the cause lies outside the upload, so that the same upload may succeed later.
    pub fn is_transient(&self) -> bool {
        match self {
            Self::Store(error) => error.is_transient(),
            Self::NoRoom(_) => true,
            Self::Io(_) | Self::Damaged(_) | Self::Cancelled | Self::ThreadFailed => false,
        }
    }
}

impl From<StoreError> for IngestError {
    fn from(error: StoreError) -> Self {
        match error {
            // This is the pipeline's own file, which the store was reading or writing.
            StoreError::Io(error) => error.into(),
            StoreError::Cancelled => Self::Cancelled,
            other => Self::Store(other),
        }
    }
}

impl From<io::Error> for IngestError {
    fn from(error: io::Error) -> Self {
        if is_out_of_room(&error) { Self::NoRoom(error) } else { Self::Io(error) }
    }
}

pub fn is_out_of_room(error: &io::Error) -> bool {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    matches!(error.kind(), StorageFull | QuotaExceeded | FileTooLarge)
}

#[cfg(test)]
mod tests {
    use nix::libc::{EACCES, EDQUOT, EFBIG, ENOSPC};

    use super::*;

    #[test]
    fn only_a_lack_of_room_makes_a_file_error_transient() {
        let is_transient = |code| IngestError::from(io::Error::from_raw_os_error(code)).is_transient();
        assert!(is_transient(ENOSPC));
        assert!(is_transient(EDQUOT));
        assert!(is_transient(EFBIG));
        assert!(!is_transient(EACCES));
    }
}
