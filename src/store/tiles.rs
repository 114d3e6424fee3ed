//! The tiles of a revision, which are made when they are first asked for.

use std::io;
use std::num::NonZeroU32;

use sqlx::{Connection, PgConnection};
use tokio::sync::mpsc;

use super::pool::Pool;
use super::snapshot::Snapshot;
use super::{Result, StoreError, transaction};
use crate::format::tiles::TileSink;

/// The row of a tileset that has its tree, and not a tile.
const TREE: u32 = 0;
const SELECT: &str = "SELECT content FROM tiles WHERE revision = $1 AND tileset = $2 AND number = $3";
const MAX_QUEUED_TILES: usize = 4;

impl Snapshot {
    /// The tree of a tileset. None if that has not been made.
    pub async fn tileset(&self, key: &str) -> Result<Option<Vec<u8>>> {
        self.tile_row(key, TREE).await
    }

    pub async fn tile(&self, key: &str, number: NonZeroU32) -> Result<Option<Vec<u8>>> {
        self.tile_row(key, number.get()).await
    }

    /// A replica may have the revision, and not yet its tiles.
    async fn tile_row(&self, key: &str, number: u32) -> Result<Option<Vec<u8>>> {
        let fetch = async |pool: &Pool| {
            sqlx::query_scalar(SELECT)
                .bind(self.id())
                .bind(key)
                .bind(number.cast_signed())
                .fetch_optional(pool)
                .await
        };
        match fetch(&self.pool).await? {
            None if self.store.replica.is_some() => Ok(fetch(&self.store.pool).await?),
            found => Ok(found),
        }
    }

    /// Gives the tree of a tileset, once it is stored. Of all the instances that want it, one runs `make`, on
    /// a thread that may block, and the others wait for that. `make` gives the tree.
    pub async fn make_tileset<E: From<StoreError> + Send + 'static>(
        &self,
        key: &str,
        make: impl FnOnce(&TileSink) -> std::result::Result<Vec<u8>, E> + Send + 'static,
    ) -> std::result::Result<Vec<u8>, E> {
        let mut connection = self.store.connect().await?;
        if let Some(tree) = self.lock_tileset(key, &mut connection).await? {
            _ = connection.close().await;
            return Ok(tree);
        }
        let (sender, mut tiles) = mpsc::channel(MAX_QUEUED_TILES);
        let maker = tokio::task::spawn_blocking(move || {
            make(&|number, content| {
                sender.blocking_send((number, content)).map_err(|_| io::ErrorKind::BrokenPipe.into())
            })
        });
        while let Some((number, content)) = tiles.recv().await {
            self.insert_tile(key, number, &content, &mut connection).await?;
        }
        let tree = maker.await.map_err(|error| StoreError::TaskFailed(error.to_string()))??;
        self.insert_tile(key, TREE, &tree, &mut connection).await?;
        self.commit_if_live(connection).await?;
        Ok(tree)
    }

    /// Begins a transaction. Gives the tree if another instance has made it meanwhile.
    async fn lock_tileset(&self, key: &str, connection: &mut PgConnection) -> Result<Option<Vec<u8>>> {
        transaction::begin(connection).await?;
        let lock = "SELECT pg_advisory_xact_lock(2, hashtext($1::bigint || $2))";
        sqlx::query(lock).bind(self.id()).bind(key).execute(&mut *connection).await?;
        let query = sqlx::query_scalar(SELECT).bind(self.id()).bind(key).bind(TREE.cast_signed());
        Ok(query.fetch_optional(connection).await?)
    }

    async fn insert_tile(
        &self,
        key: &str,
        number: u32,
        content: &[u8],
        connection: &mut PgConnection,
    ) -> Result<()> {
        let sql = "INSERT INTO tiles (revision, tileset, number, content) VALUES ($1, $2, $3, $4)";
        sqlx::query(sql)
            .bind(self.id())
            .bind(key)
            .bind(number.cast_signed())
            .bind(content)
            .execute(connection)
            .await?;
        Ok(())
    }

    /// The lock holds a deletion back until the tiles are there to be removed with the rest.
    async fn commit_if_live(&self, mut connection: PgConnection) -> Result<()> {
        let sql =
            "SELECT FROM revisions WHERE id = $1 AND coalesce(project, former_project) IS NOT NULL FOR SHARE";
        sqlx::query(sql).bind(self.id()).fetch_optional(&mut connection).await?.ok_or(StoreError::Deleted)?;
        transaction::commit(&mut connection).await?;
        _ = connection.close().await;
        Ok(())
    }
}
