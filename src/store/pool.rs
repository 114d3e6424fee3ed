//! The connections that reads share.
//!
//! sqlx's own pool pings each connection as it comes back, which doubles the round trips of a small request. Here a
//! connection comes back only once its statement has succeeded, which proves as much. Otherwise it is dropped.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;
use futures_util::stream::{self, BoxStream};
use futures_util::{FutureExt, StreamExt, TryFutureExt, TryStreamExt};
use sqlx::postgres::{PgConnectOptions, PgQueryResult, PgRow, PgStatement, PgTypeInfo};
use sqlx::{ConnectOptions, Connection, Either, Error, Execute, Executor, PgConnection, Postgres, SqlStr};
use tokio::sync::{Semaphore, SemaphorePermit};

/// How long a request waits for a connection before it is told that the database is away.
const PATIENCE: Duration = Duration::from_secs(5);
/// A connection that has rested for longer is pinged before it is used, since its server may have gone.
const TRUSTED_FOR: Duration = Duration::from_millis(250);

#[derive(Clone, Debug)]
pub struct Pool(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    options: PgConnectOptions,
    query_timeout: Duration,
    size: usize,
    permits: Semaphore,
    idle: Mutex<Vec<(PgConnection, Instant)>>,
}

struct Lease<'a> {
    shared: &'a Shared,
    connection: PgConnection,
    since: Instant,
    _permit: SemaphorePermit<'a>,
}

impl Shared {
    fn idle(&self) -> std::sync::MutexGuard<'_, Vec<(PgConnection, Instant)>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn lease(&self) -> Result<Lease<'_>, Error> {
        let since = Instant::now();
        if let Ok(permit) = self.permits.try_acquire() {
            if let Some((connection, _)) =
                self.idle().pop_if(|idle| since.duration_since(idle.1) < TRUSTED_FOR)
            {
                return Ok(Lease { shared: self, connection, since, _permit: permit });
            }
            drop(permit);
        }
        tokio::time::timeout(PATIENCE, Box::pin(self.wait_for_lease()))
            .await
            .map_err(|_| Error::PoolTimedOut)?
    }

    async fn wait_for_lease(&self) -> Result<Lease<'_>, Error> {
        let permit = self.permits.acquire().await.map_err(|_| Error::PoolClosed)?;
        let connection = loop {
            let Some((mut connection, rested)) = self.idle().pop() else { break self.open().await? };
            if rested.elapsed() < TRUSTED_FOR || connection.ping().await.is_ok() {
                break connection;
            }
        };
        Ok(Lease { shared: self, connection, since: Instant::now(), _permit: permit })
    }

    /// Asks the server, if it is able, to stop a statement whose connection has been dropped.
    async fn connect(&self) -> Result<PgConnection, Error> {
        let mut connection = self.options.connect().await?;
        match connection.execute("SET client_connection_check_interval = 1000").await {
            Ok(_) | Err(Error::Database(_)) => Ok(connection),
            Err(error) => Err(error),
        }
    }

    /// Every read goes by primary key. A new revision has no statistics, and these keep the planner from needing any.
    async fn open(&self) -> Result<PgConnection, Error> {
        let mut connection = self.connect().await?;
        let setup = format!(
            "SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off; \
             SET plan_cache_mode = force_generic_plan; SET statement_timeout = {}",
            self.query_timeout.as_millis()
        );
        connection.execute(sqlx::raw_sql(sqlx::AssertSqlSafe(setup))).await?;
        Ok(connection)
    }
}

impl Lease<'_> {
    fn finish<T>(mut self, outcome: Result<T, Error>) -> Result<T, Error> {
        let now = Instant::now();
        match &outcome {
            Ok(_) => {
                // A slow statement may have brought a large value, and its buffer would stay that large.
                if now.duration_since(self.since) > Duration::from_millis(20) {
                    self.connection.shrink_buffers();
                }
                self.shared.idle().push((self.connection, now));
            }
            // If the server has gone, so have the other connections.
            Err(Error::Io(_)) => self.shared.idle().clear(),
            Err(_) => {}
        }
        outcome
    }
}

impl Pool {
    pub fn new(options: PgConnectOptions, size: usize, query_timeout: Duration) -> Self {
        let options = options.application_name("geo3dml").disable_statement_logging();
        Self(Arc::new(Shared {
            options,
            query_timeout,
            size,
            permits: Semaphore::new(size),
            idle: Mutex::default(),
        }))
    }

    /// A connection that is not the pool's.
    pub async fn connect(&self) -> Result<PgConnection, Error> {
        tokio::time::timeout(PATIENCE, self.0.connect()).await.map_err(|_| Error::PoolTimedOut)?
    }

    /// Open connections, and how many of them are idle.
    pub fn sizes(&self) -> (usize, usize) {
        let idle = self.0.idle().len();
        (self.0.size - self.0.permits.available_permits() + idle, idle)
    }

    pub async fn close(&self) {
        let idle = std::mem::take(&mut *self.0.idle());
        for (connection, _) in idle {
            _ = connection.close().await;
        }
    }
}

impl<'p> Executor<'p> for &'p Pool {
    type Database = Postgres;

    /// Gathers the rows first, so that no connection waits for whoever uses them.
    fn fetch_many<'e, 'q: 'e, E: 'q + Execute<'q, Postgres>>(
        self,
        query: E,
    ) -> BoxStream<'e, Result<Either<PgQueryResult, PgRow>, Error>>
    where
        'p: 'e,
    {
        let all = async move {
            let mut lease = self.0.lease().await?;
            let rows = lease.connection.fetch_many(query).try_collect::<Vec<_>>();
            // A server that is frozen or cut off applies no timeout of its own.
            let outcome = tokio::time::timeout(self.0.query_timeout + PATIENCE, rows).await;
            lease.finish(outcome.unwrap_or_else(|_| Err(Error::Io(std::io::ErrorKind::TimedOut.into()))))
        };
        all.map_ok(|items| stream::iter(items).map(Ok)).try_flatten_stream().boxed()
    }

    fn fetch_optional<'e, 'q: 'e, E: 'q + Execute<'q, Postgres>>(
        self,
        query: E,
    ) -> BoxFuture<'e, Result<Option<PgRow>, Error>>
    where
        'p: 'e,
    {
        self.fetch_all(query).map_ok(|rows| rows.into_iter().next()).boxed()
    }

    fn prepare_with<'e>(
        self,
        sql: SqlStr,
        parameters: &'e [PgTypeInfo],
    ) -> BoxFuture<'e, Result<PgStatement, Error>>
    where
        'p: 'e,
    {
        async move { self.0.lease().await?.connection.prepare_with(sql, parameters).await }.boxed()
    }

    fn describe<'e>(self, sql: SqlStr) -> BoxFuture<'e, Result<sqlx::Describe<Postgres>, Error>>
    where
        'p: 'e,
    {
        async move { self.0.lease().await?.connection.describe(sql).await }.boxed()
    }
}
