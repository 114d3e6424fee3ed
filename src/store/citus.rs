//! Shards the content tables over the workers of a Citus cluster, with all the rows of a revision on one.

use sqlx::{Connection, PgConnection};

use super::tables::Table;
use super::{Result, Store, StoreError, transaction};

/// Moves the tables that are not sharded yet, and gives how many those were. It is one transaction, during
/// which reads go on and writes wait.
async fn distribute_tables(connection: &mut PgConnection) -> Result<usize> {
    transaction::begin(connection).await?;
    sqlx::raw_sql("SELECT pg_advisory_xact_lock(3, 0)").execute(&mut *connection).await?;
    let sql = "
        SELECT name FROM unnest($1::text[]) name
        WHERE name::regclass NOT IN (SELECT logicalrelid FROM pg_dist_partition WHERE partmethod = 'h')";
    let names: Vec<&str> = Table::ALL.iter().map(|table| table.name()).collect();
    let local: Vec<String> = sqlx::query_scalar(sql).bind(names).fetch_all(&mut *connection).await?;
    for sql in [
        "SELECT create_distributed_table($1::regclass, 'revision')",
        "SELECT truncate_local_data_after_distributing_table($1::regclass)",
    ] {
        for name in &local {
            sqlx::query(sql).bind(name).execute(&mut *connection).await?;
        }
    }
    transaction::commit(connection).await?;
    Ok(local.len())
}

/// In a database that is sharded, does the same to any table that a migration has added.
pub(super) async fn distribute_new_tables(connection: &mut PgConnection) -> Result<()> {
    let sql = "SELECT EXISTS (SELECT FROM pg_extension WHERE extname = 'citus')";
    if !sqlx::query_scalar::<_, bool>(sql).fetch_one(&mut *connection).await? {
        return Ok(());
    }
    let sql = "SELECT FROM pg_dist_partition WHERE logicalrelid = 'features'::regclass AND partmethod = 'h'";
    if sqlx::query(sql).fetch_optional(&mut *connection).await?.is_some() {
        distribute_tables(connection).await?;
    }
    Ok(())
}

impl Store {
    /// Gives how many tables it has sharded.
    pub async fn distribute(&self) -> Result<usize> {
        let mut connection = self.connect().await?;
        let has_workers = "SELECT FROM pg_dist_node WHERE isactive AND shouldhaveshards";
        match sqlx::query(has_workers).fetch_optional(&mut connection).await {
            Ok(Some(_)) => {}
            Ok(None) | Err(sqlx::Error::Database(_)) => return Err(StoreError::NoWorkers),
            Err(error) => return Err(error.into()),
        }
        let count = distribute_tables(&mut connection).await?;
        connection.close().await?;
        Ok(count)
    }
}
