//! All SQL, and the private cluster.

mod cache;
pub mod changes;
pub mod cluster;
pub mod copy;
pub mod features;
pub mod files;
pub mod forms;
pub mod index;
pub mod jobs;
mod pool;
pub mod projects;
pub mod publish;
pub mod reaper;
pub mod relations;
pub mod revision;
pub mod summary;
mod together;
pub mod tokens;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use sqlx::migrate::MigrateError;
use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, PgConnection};

pub use cache::{Cache, Key};
use pool::Pool;
pub use revision::{RevisionId, View};

/// How long a replica that did not answer is left alone.
const REPLICA_REST: u64 = 5;
const WATCHED_PROJECTS: usize = 4096;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(transparent)]
    Database(#[from] sqlx::Error),
    #[error("the project was deleted while it was being read")]
    Deleted,
    #[error("stored data cannot be read: {0}")]
    Damaged(String),
    #[error("the database has schema version {0}, made by a newer geo3dml than this one ({version}); upgrade this program", version = env!("CARGO_PKG_VERSION"))]
    TooNew(i64),
    #[error("the database's encoding is {0}; create it with ENCODING 'UTF8'")]
    Encoding(String),
    #[error("the database cannot be migrated: {0}")]
    Migration(MigrateError),
}

pub type Result<T> = std::result::Result<T, StoreError>;

impl StoreError {
    fn damaged(cause: impl std::fmt::Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub fn sql_state(&self) -> Option<String> {
        let Self::Database(sqlx::Error::Database(error)) = self else { return None };
        error.code().map(Into::into)
    }

    /// Whether the same request may work later: the database is down, full, busy, being restarted or restored,
    /// closed to this user, or read-only after a failover.
    pub fn is_passing(&self) -> bool {
        match self {
            Self::Database(sqlx::Error::Database(_)) => self.sql_state().is_some_and(|state| {
                ["08", "25006", "28", "3D", "40", "53", "55", "57", "58"]
                    .iter()
                    .any(|class| state.starts_with(class))
            }),
            Self::Database(error) => matches!(
                error,
                sqlx::Error::Io(_)
                    | sqlx::Error::PoolTimedOut
                    | sqlx::Error::PoolClosed
                    | sqlx::Error::Protocol(_)
                    | sqlx::Error::Tls(_)
            ),
            _ => false,
        }
    }
}

impl From<StoreError> for std::io::Error {
    fn from(error: StoreError) -> Self {
        Self::other(error)
    }
}

pub struct Settings {
    pub primary: PgConnectOptions,
    pub replica: Option<PgConnectOptions>,
    pub connections: u32,
    pub query_timeout: Duration,
    pub cache_bytes: u64,
}

pub struct Store {
    pool: Pool,
    replica: Option<Pool>,
    /// Seconds after `started` until which the replica is not tried.
    replica_rests_until: AtomicU64,
    started: Instant,
    /// By project, and by the number of the revision if one was named.
    watches: quick_cache::sync::Cache<(String, Option<i32>), Arc<projects::Watch>>,
    pub cache: Cache,
}

impl Store {
    /// Connects and migrates. Instances that start together take turns, by an advisory lock.
    pub async fn open(settings: Settings) -> Result<Self> {
        let mut connection = settings.primary.clone().disable_statement_logging().connect().await?;
        let encoding: String = sqlx::query_scalar("SELECT current_setting('server_encoding')")
            .fetch_one(&mut connection)
            .await?;
        if encoding != "UTF8" {
            return Err(StoreError::Encoding(encoding));
        }
        sqlx::migrate!().run(&mut connection).await.map_err(|error| match error {
            MigrateError::VersionMissing(version) => StoreError::TooNew(version),
            other => StoreError::Migration(other),
        })?;
        connection.close().await?;
        let pool = |options| Pool::new(options, settings.connections as usize, settings.query_timeout);
        Ok(Self {
            pool: pool(settings.primary),
            replica: settings.replica.map(pool),
            replica_rests_until: AtomicU64::new(0),
            started: Instant::now(),
            watches: quick_cache::sync::Cache::new(WATCHED_PROJECTS),
            cache: Cache::new(settings.cache_bytes),
        })
    }

    pub async fn ping(&self) -> Result<()> {
        Ok(sqlx::query("SELECT 1").execute(&self.pool).await.map(drop)?)
    }

    /// A connection outside the pool, for long work. Dropping it undoes what it has not committed, and frees its locks.
    pub async fn connect(&self) -> Result<PgConnection> {
        let mut connection = self.pool.connect().await?;
        // If this machine vanishes, the server should find out and let another take over its job. Whatever the
        // server's defaults, an upload may take long, and is on disk before it is acknowledged.
        let setup = "SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3; \
                     SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0; \
                     SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";
        sqlx::raw_sql(setup).execute(&mut connection).await?;
        Ok(connection)
    }

    /// Open connections, and how many of them are idle.
    pub fn pool_sizes(&self) -> (usize, usize) {
        self.pool.sizes()
    }

    /// The replica if it has the revision, and else the primary. So a client can always read what it just uploaded.
    async fn pool_with(&self, revision: RevisionId) -> &Pool {
        let now = self.started.elapsed().as_secs();
        let Some(replica) =
            self.replica.as_ref().filter(|_| now >= self.replica_rests_until.load(Ordering::Relaxed))
        else {
            return &self.pool;
        };
        match tokio::time::timeout(Duration::from_secs(1), revision::is_live(replica, revision)).await {
            Ok(Ok(true)) => return replica,
            Ok(Ok(false)) => {}
            _ => {
                tracing::warn!("the replica does not answer; reading from the primary");
                self.replica_rests_until.store(now + REPLICA_REST, Ordering::Relaxed);
            }
        }
        &self.pool
    }

    pub async fn close(&self) {
        self.pool.close().await;
        if let Some(replica) = &self.replica {
            replica.close().await;
        }
    }
}

fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("the model has no map with keys that are not text")
}

/// Markup nests deeper than the parser allows by default, and no deeper than `--max-xml-depth` let in.
fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    T::deserialize(&mut parser).map_err(StoreError::damaged)
}
