//! Transactions and advisory locks, on a connection from [`Store::connect`](super::Store::connect).

use sqlx::PgConnection;

use super::{Result, RevisionId};

pub async fn begin(connection: &mut PgConnection) -> Result<()> {
    sqlx::raw_sql("BEGIN ISOLATION LEVEL READ COMMITTED").execute(connection).await?;
    Ok(())
}

pub async fn commit(connection: &mut PgConnection) -> Result<()> {
    sqlx::raw_sql("COMMIT").execute(connection).await?;
    Ok(())
}

pub async fn rollback(connection: &mut PgConnection) -> Result<()> {
    sqlx::raw_sql("ROLLBACK").execute(connection).await?;
    Ok(())
}

/// Takes a revision's lock, unless another connection has it. It is held until [`unlock_revision`], or
/// until the connection ends.
pub(super) async fn try_lock_revision(connection: &mut PgConnection, revision: RevisionId) -> Result<bool> {
    Ok(sqlx::query_scalar("SELECT pg_try_advisory_lock($1)").bind(revision).fetch_one(connection).await?)
}

pub(super) async fn unlock_revision(connection: &mut PgConnection, revision: RevisionId) -> Result<()> {
    sqlx::query("SELECT pg_advisory_unlock($1)").bind(revision).execute(connection).await?;
    Ok(())
}
