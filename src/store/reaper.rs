//! Removes old jobs, and the rows of deleted projects and of replaced revisions, in the background.

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use super::tables::Table;
use super::transaction::{try_lock_revision, unlock_revision};
use super::{Result, RevisionId, Store};

impl Store {
    pub async fn reap(&self) -> Result<()> {
        let sql = "DELETE FROM jobs WHERE finished_at < now() - interval '30 days'";
        sqlx::query(sql).execute(&self.pool).await?;

        // The rows that a rebuild has replaced stay for a day, for the downloads that began before it.
        let sql = "
            UPDATE revisions SET former_project = NULL
            WHERE id IN (SELECT id FROM revisions
                         WHERE former_project IS NOT NULL AND replaced_at < now() - interval '1 day'
                         FOR UPDATE SKIP LOCKED)";
        sqlx::query(sql).execute(&self.pool).await?;

        let sql = "SELECT id FROM revisions WHERE project IS NULL AND former_project IS NULL";
        let orphans: Vec<RevisionId> = sqlx::query_scalar(sql).fetch_all(&self.pool).await?;
        if orphans.is_empty() {
            return Ok(());
        }
        let mut connection = self.connect().await?;
        for revision in orphans {
            // Another instance may be removing the same revision.
            if try_lock_revision(&mut connection, revision).await? {
                delete_revision(&mut connection, revision).await?;
                unlock_revision(&mut connection, revision).await?;
            }
        }
        Ok(connection.close().await?)
    }
}

/// The revision's own row goes last, so that work that is cut short is found again.
async fn delete_revision(connection: &mut PgConnection, revision: RevisionId) -> Result<()> {
    for table in Table::ALL {
        let sql = format!("DELETE FROM {} WHERE revision = $1", table.name());
        sqlx::query(AssertSqlSafe(sql)).bind(revision).execute(&mut *connection).await?;
    }
    sqlx::query("DELETE FROM revisions WHERE id = $1").bind(revision).execute(connection).await?;
    Ok(())
}
