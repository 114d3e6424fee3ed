//! Removes the rows of deleted projects, and old jobs, behind the caller's back.

use sqlx::{AssertSqlSafe, Connection};

use super::copy::Table;
use super::{Result, RevisionId, Store};

impl Store {
    pub async fn reap(&self) -> Result<()> {
        sqlx::query("DELETE FROM jobs WHERE finished_at < now() - interval '30 days'")
            .execute(&self.pool)
            .await?;
        let orphans: Vec<RevisionId> = sqlx::query_scalar("SELECT id FROM revisions WHERE project IS NULL")
            .fetch_all(&self.pool)
            .await?;
        if orphans.is_empty() {
            return Ok(());
        }
        let mut connection = self.connect().await?;
        for revision in orphans {
            // Another instance may be at it.
            if !sqlx::query_scalar("SELECT pg_try_advisory_lock($1)")
                .bind(revision)
                .fetch_one(&mut connection)
                .await?
            {
                continue;
            }
            for table in Table::NAMES {
                sqlx::query(AssertSqlSafe(format!("DELETE FROM {table} WHERE revision = $1")))
                    .bind(revision)
                    .execute(&mut connection)
                    .await?;
            }
            sqlx::query("DELETE FROM revisions WHERE id = $1")
                .bind(revision)
                .execute(&mut connection)
                .await?;
            sqlx::query("SELECT pg_advisory_unlock($1)").bind(revision).execute(&mut connection).await?;
        }
        Ok(connection.close().await?)
    }
}
