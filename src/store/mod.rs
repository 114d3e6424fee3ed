//! All SQL, the stored forms of the model, and the private cluster.

pub mod access;
pub mod administration;
mod blocks;
mod cache;
pub mod changes;
mod citus;
pub mod cluster;
mod connection;
pub mod copy;
mod error;
pub mod events;
pub mod features;
pub mod files;
pub mod forms;
mod index;
pub mod jobs;
mod pool;
mod positions;
pub mod principal;
pub mod projects;
pub mod publish;
mod reaper;
pub mod rebuilds;
pub mod relations;
mod replica;
pub mod revision;
mod snapshot;
pub mod submission;
mod submitted;
pub mod summary;
mod tables;
mod tiles;
pub mod tls;
pub mod tokens;
pub mod transaction;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use sqlx::migrate::MigrateError;
use sqlx::postgres::PgConnectOptions;
use sqlx::{Connection, PgConnection};

pub use cache::{Cache, CacheKey, Loaded};
pub use error::{Result, StoreError};
pub use pool::PoolStatus;
use pool::{Pool, Sessions};
use replica::Replica;
pub use snapshot::Snapshot;

use crate::geometry::solid::Body;
use crate::memory::Budget;
use crate::model::feature::{Feature, FeatureClass, GeometrySummary};
use crate::model::position::{ClassIndex, Ordinal};

const WARM_UP_TIMEOUT: Duration = Duration::from_millis(200);

/// A revision's key, which no other revision of any project ever has. A rebuild gives it a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, sqlx::Type)]
#[sqlx(transparent)]
pub struct RevisionId(pub i64);

/// A revision's number within its project, as clients see it. The first is 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, sqlx::Type)]
#[sqlx(transparent)]
pub struct RevisionNumber(i32);

impl RevisionNumber {
    /// Stands for the empty project in a comparison.
    pub const BEFORE_FIRST: Self = Self(0);
    pub const FIRST: Self = Self(1);

    pub const fn new(number: i32) -> Self {
        Self(number)
    }

    pub const fn get(self) -> i32 {
        self.0
    }

    pub const fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    pub const fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

impl fmt::Display for RevisionNumber {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl RevisionId {
    /// Whether this database has the revision, and its rows are not being removed.
    async fn is_live(self, pool: &Pool) -> Result<bool> {
        let sql = "SELECT coalesce(project, former_project) IS NOT NULL FROM revisions WHERE id = $1";
        let has_project = sqlx::query_scalar(sql).bind(self).fetch_optional(pool).await?;
        Ok(has_project.unwrap_or(false))
    }
}

/// A feature that is about to be stored and indexed.
#[derive(Clone, Copy)]
pub struct NewFeature<'a> {
    pub ordinal: Ordinal,
    pub class_index: ClassIndex,
    pub class: &'a FeatureClass,
    pub feature: &'a Feature,
    pub summary: &'a GeometrySummary,
    /// That of its first shape, if it has been worked out.
    pub body: Option<&'a Body>,
}

pub struct Settings {
    pub primary: PgConnectOptions,
    pub replica: Option<PgConnectOptions>,
    /// For migrations, uploads and jobs, if the other two are poolers in transaction mode.
    pub direct: Option<PgConnectOptions>,
    /// How long the database may take over one step of a write.
    pub write_timeout: Duration,
    /// The size of the pool for each of the two.
    pub connections: u32,
    pub query_timeout: Duration,
    pub cache_bytes: u64,
    pub memory: Arc<Budget>,
}

/// The database. The modules of this folder add its methods, each for its own tables.
pub struct Store {
    pool: Pool,
    replica: Option<Replica>,
    /// For connections that keep their session.
    direct: PgConnectOptions,
    write_timeout: Duration,
    pub cache: Cache,
    pub memory: Arc<Budget>,
}

impl Store {
    /// Connects and migrates.
    pub async fn open(settings: Settings) -> Result<Self> {
        let sessions = if settings.direct.is_some() { Sessions::Shared } else { Sessions::Own };
        let direct = settings.direct.unwrap_or_else(|| settings.primary.clone());
        migrate(&direct).await?;
        let size = settings.connections as usize;
        let new_pool = |options| Pool::new(options, size, settings.query_timeout, sessions);
        Ok(Self {
            direct,
            write_timeout: settings.write_timeout,
            pool: new_pool(settings.primary),
            replica: settings.replica.map(new_pool).map(Replica::new),
            cache: Cache::new(settings.cache_bytes),
            memory: settings.memory,
        })
    }

    /// Has the server read the content tables' definitions, which take a third of the time of a first
    /// question. It only saves time, so it gives up quickly and quietly.
    pub async fn warm_up(&self) {
        let plan_all = async {
            for table in tables::Table::ALL {
                let sql = format!("SELECT * FROM {} WHERE revision = $1", table.name());
                _ = sqlx::query(sqlx::AssertSqlSafe(sql)).bind(RevisionId(0)).execute(&self.pool).await;
            }
        };
        _ = tokio::time::timeout(WARM_UP_TIMEOUT, plan_all).await;
    }

    pub async fn ping(&self) -> Result<()> {
        sqlx::query("SELECT 1").execute(&self.pool).await?;
        Ok(())
    }

    /// Opens a connection outside the pool, for long work. Dropping it undoes what it has not committed,
    /// and frees its locks.
    pub async fn connect(&self) -> Result<PgConnection> {
        self.in_time(connection::open_for_long_work(&self.direct)).await
    }

    /// Gives up on a step of a write, since a database that is frozen or cut off applies no timeout of its
    /// own. The connection must then be dropped.
    pub async fn in_time<T>(&self, step: impl Future<Output = Result<T>>) -> Result<T> {
        let silent = |_| StoreError::Unavailable(sqlx::Error::Io(std::io::ErrorKind::TimedOut.into()));
        tokio::time::timeout(self.write_timeout, step).await.map_err(silent)?
    }

    /// The status of the primary's pool.
    pub fn pool_status(&self) -> PoolStatus {
        self.pool.status()
    }

    /// The replica if it has the revision, and else the primary. So a client can always read what it has
    /// just uploaded.
    async fn pool_for(&self, revision: RevisionId) -> &Pool {
        match &self.replica {
            Some(replica) if replica.has(revision).await => &replica.pool,
            _ => &self.pool,
        }
    }

    pub async fn close(&self) {
        self.pool.close().await;
        if let Some(replica) = &self.replica {
            replica.pool.close().await;
        }
    }
}

/// Brings the schema up to date. Instances that start together take turns, by an advisory lock.
async fn migrate(options: &PgConnectOptions) -> Result<()> {
    connection::check_sessions_are_own(options).await?;
    let mut connection = connection::open_for_long_work(options).await?;
    let encoding: String =
        sqlx::query_scalar("SELECT current_setting('server_encoding')").fetch_one(&mut connection).await?;
    if encoding != "UTF8" {
        return Err(StoreError::Encoding(encoding));
    }
    match sqlx::migrate!().run(&mut connection).await {
        Ok(()) => {
            citus::distribute_new_tables(&mut connection).await?;
            Ok(connection.close().await?)
        }
        Err(MigrateError::VersionMissing(version)) => Err(StoreError::SchemaTooNew(version)),
        Err(other) => Err(StoreError::Migration(other)),
    }
}
