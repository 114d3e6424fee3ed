//! The ways in which the store fails.

use std::io;

use sqlx::migrate::MigrateError;
use sqlx::postgres::PgDatabaseError;
use tokio::task::JoinError;

use super::forms::FormError;
use crate::memory::MemoryError;

/// The SQLSTATE of a statement that was stopped, as `statement_timeout` does.
const QUERY_CANCELED: &str = "57014";

/// How the SQLSTATEs start that say nothing against the statement itself.
const UNAVAILABLE_STATES: [&str; 9] = [
    "08",    // Connection exception.
    "25006", // Read-only transaction, as after a failover.
    "28",    // Invalid authorization.
    "3D",    // No such database, as during a restore.
    "40",    // Transaction rollback.
    "53",    // Insufficient resources.
    "55",    // Object not in prerequisite state.
    "57",    // Operator intervention.
    "58",    // System error.
];

/// The functions from which Citus passes a worker's failure on.
const WORKER_ROUTINES: [&str; 4] =
    ["ReportResultError", "ReportCopyError", "MarkRemoteTransactionFailed", "CheckRemoteTransactionsHealth"];

/// Citus gives a lost connection, and whatever ends a `COPY`, the SQLSTATE of an internal error.
fn is_failed_worker(state: &str, routine: Option<&str>) -> bool {
    state == "XX000" && routine.is_some_and(|routine| WORKER_ROUTINES.contains(&routine))
}

pub type Result<T> = std::result::Result<T, StoreError>;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("the project was deleted while it was being read")]
    Deleted,
    /// A statement ran past the query timeout.
    #[error(transparent)]
    QueryTimeout(sqlx::Error),
    /// The database is down, full, busy, being restarted or restored, closed to this user, or read-only.
    #[error(transparent)]
    Unavailable(sqlx::Error),
    /// Any other failure of a statement.
    #[error(transparent)]
    Database(sqlx::Error),
    #[error("a value is larger than PostgreSQL can hold")]
    ValueTooLarge,
    /// Nothing takes an upload's rows any more.
    #[error("the upload was cancelled")]
    Cancelled,
    #[error(transparent)]
    Memory(#[from] MemoryError),
    /// The caller's own reader or writer has failed.
    #[error(transparent)]
    Io(io::Error),
    #[error("stored data cannot be read: {0}")]
    Damaged(String),
    /// A task panicked, or was stopped with the runtime.
    #[error("a task that reads stored data has failed: {0}")]
    TaskFailed(String),
    #[error(
        "the database has schema version {0}, made by a newer geo3dml than this one ({version}); \
         upgrade this program",
        version = env!("CARGO_PKG_VERSION")
    )]
    SchemaTooNew(i64),
    #[error("the database's encoding is {0}; create it with ENCODING 'UTF8'")]
    Encoding(String),
    #[error(
        "the database has no Citus workers; create the extension citus, and add them with citus_add_node"
    )]
    NoWorkers,
    #[error("a pooler in transaction mode shares these connections; give --direct-database-url too, past it")]
    SharedSessions,
    #[error("the database cannot be migrated: {0}")]
    Migration(MigrateError),
}

impl StoreError {
    pub(super) fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    /// Whether the same request may work later.
    pub fn is_transient(&self) -> bool {
        matches!(self, Self::QueryTimeout(_) | Self::Unavailable(_) | Self::Memory(MemoryError::Busy))
    }
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        match &error {
            sqlx::Error::Database(refusal) => {
                let state = refusal.code().unwrap_or_default();
                let routine = refusal.try_downcast_ref().and_then(PgDatabaseError::routine);
                if state == QUERY_CANCELED {
                    Self::QueryTimeout(error)
                } else if UNAVAILABLE_STATES.iter().any(|start| state.starts_with(start))
                    || is_failed_worker(&state, routine)
                {
                    Self::Unavailable(error)
                } else {
                    Self::Database(error)
                }
            }
            sqlx::Error::Io(_)
            | sqlx::Error::PoolTimedOut
            | sqlx::Error::PoolClosed
            | sqlx::Error::Protocol(_)
            | sqlx::Error::Tls(_) => Self::Unavailable(error),
            _ => Self::Database(error),
        }
    }
}

impl From<FormError> for StoreError {
    fn from(error: FormError) -> Self {
        Self::damaged(error)
    }
}

impl From<MemoryError> for io::Error {
    fn from(error: MemoryError) -> Self {
        StoreError::Memory(error).into()
    }
}

impl From<JoinError> for StoreError {
    fn from(error: JoinError) -> Self {
        Self::TaskFailed(error.to_string())
    }
}

/// Carries the error through code that knows nothing of the store. `io::Error::downcast` gives it back.
impl From<StoreError> for io::Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Io(error) => error,
            other => Self::other(other),
        }
    }
}

impl From<io::Error> for StoreError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lost_worker_is_told_from_other_internal_errors_and_from_a_refused_row() {
        assert!(is_failed_worker("XX000", Some("ReportResultError")));
        assert!(!is_failed_worker("XX000", Some("ExecInitNode")));
        assert!(!is_failed_worker("23505", Some("ReportResultError")));
    }
}
