//! The connections that reads share.
//!
//! sqlx's own pool pings each connection as it comes back, which doubles the round trips of a small request.
//! Here a connection comes back only once its statement has succeeded, which proves as much as a ping.
//! Otherwise it is dropped.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;
use futures_util::stream::{self, BoxStream};
use futures_util::{FutureExt, StreamExt, TryFutureExt, TryStreamExt};
use sqlx::postgres::{PgConnectOptions, PgQueryResult, PgRow, PgStatement, PgTypeInfo};
use sqlx::{Connection, Either, Error, Execute, Executor, PgConnection, Postgres, SqlStr};
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::timeout;

use super::connection::{self, CONNECT_TIMEOUT};

/// How long past the query timeout a statement is waited for. A server that is frozen or cut off applies
/// no timeout of its own.
const QUERY_TIMEOUT_MARGIN: Duration = Duration::from_secs(5);
/// A connection that has been idle for longer is pinged before it is used, since its server may have gone.
const MAX_IDLE_WITHOUT_PING: Duration = Duration::from_millis(250);
/// A statement that takes longer may have brought a large value, and the connection's buffer would stay
/// that large.
const SHRINK_BUFFERS_AFTER: Duration = Duration::from_millis(20);

/// Whose the server's sessions are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sessions {
    Own,
    /// A pooler may give each transaction another one, so nothing may be set or prepared beyond a
    /// transaction.
    Shared,
}

pub struct PoolStatus {
    /// Connections, in use or not.
    pub open: usize,
    pub idle: usize,
}

#[derive(Clone, Debug)]
pub struct Pool {
    state: Arc<PoolState>,
}

#[derive(Debug)]
struct PoolState {
    options: PgConnectOptions,
    query_timeout: Duration,
    sessions: Sessions,
    /// The settings for reads, as a statement.
    setup: String,
    size: usize,
    /// One for each connection that may still be taken.
    permits: Semaphore,
    /// The one that was used last is at the end.
    idle: Mutex<Vec<IdleConnection>>,
}

#[derive(Debug)]
struct IdleConnection {
    connection: PgConnection,
    since: Instant,
}

impl IdleConnection {
    fn needs_ping(&self) -> bool {
        self.since.elapsed() >= MAX_IDLE_WITHOUT_PING
    }
}

/// A connection in use. Dropping it closes the connection.
struct Lease<'a> {
    connection: PgConnection,
    since: Instant,
    _permit: SemaphorePermit<'a>,
}

impl Pool {
    pub fn new(options: PgConnectOptions, size: usize, query_timeout: Duration, sessions: Sessions) -> Self {
        let state = PoolState {
            options: if sessions == Sessions::Shared { options.statement_cache_capacity(0) } else { options },
            sessions,
            setup: read_settings(query_timeout, sessions),
            query_timeout,
            size,
            permits: Semaphore::new(size),
            idle: Mutex::default(),
        };
        Self { state: Arc::new(state) }
    }

    pub fn status(&self) -> PoolStatus {
        let idle = self.idle().len();
        let in_use = self.state.size - self.state.permits.available_permits();
        PoolStatus { open: in_use + idle, idle }
    }

    pub async fn close(&self) {
        let idle = std::mem::take(&mut *self.idle());
        for IdleConnection { connection, .. } in idle {
            _ = connection.close().await;
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<IdleConnection>> {
        self.state.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn acquire(&self) -> Result<Lease<'_>, Error> {
        if let Some(lease) = self.try_acquire() {
            return Ok(lease);
        }
        // Boxed, since opening a connection is rare and its future is large.
        timeout(CONNECT_TIMEOUT, Box::pin(self.wait_for_connection()))
            .await
            .map_err(|_| Error::PoolTimedOut)?
    }

    /// A connection that can be used with no wait and no ping.
    fn try_acquire(&self) -> Option<Lease<'_>> {
        let permit = self.state.permits.try_acquire().ok()?;
        let idle = self.idle().pop_if(|idle| !idle.needs_ping())?;
        Some(Lease { connection: idle.connection, since: Instant::now(), _permit: permit })
    }

    async fn wait_for_connection(&self) -> Result<Lease<'_>, Error> {
        let permit = self.state.permits.acquire().await.map_err(|_| Error::PoolClosed)?;
        let connection = match self.take_working_connection().await {
            Some(connection) => connection,
            None => self.connect_for_reads().await?,
        };
        Ok(Lease { connection, since: Instant::now(), _permit: permit })
    }

    /// Goes through the idle connections, and drops those that do not answer.
    async fn take_working_connection(&self) -> Option<PgConnection> {
        loop {
            let mut idle = self.idle().pop()?;
            if !idle.needs_ping() || idle.connection.ping().await.is_ok() {
                return Some(idle.connection);
            }
        }
    }

    /// Takes back a connection whose statement has succeeded.
    fn release(&self, mut lease: Lease) {
        let now = Instant::now();
        if now.duration_since(lease.since) > SHRINK_BUFFERS_AFTER {
            lease.connection.shrink_buffers();
        }
        self.idle().push(IdleConnection { connection: lease.connection, since: now });
    }

    async fn connect_for_reads(&self) -> Result<PgConnection, Error> {
        let mut connection = connection::open(&self.state.options).await?;
        if self.state.sessions == Sessions::Own {
            connection::watch_client(&mut connection).await?;
            self.set_up(&mut connection).await?;
        }
        Ok(connection)
    }

    async fn set_up(&self, connection: &mut PgConnection) -> Result<(), Error> {
        connection.execute(sqlx::raw_sql(sqlx::AssertSqlSafe(self.state.setup.as_str()))).await?;
        Ok(())
    }

    /// Runs a statement to its end, so that no connection waits for whoever uses the rows.
    async fn run<'q>(
        &self,
        query: impl Execute<'q, Postgres> + 'q,
    ) -> Result<Vec<Either<PgQueryResult, PgRow>>, Error> {
        let mut lease = self.acquire().await?;
        let connection = &mut lease.connection;
        let items = async {
            if self.state.sessions == Sessions::Own {
                return connection.fetch_many(query).try_collect().await;
            }
            Box::pin(self.set_up(connection)).await?;
            let items = connection.fetch_many(query).try_collect().await?;
            connection.execute("COMMIT").await?;
            Ok(items)
        };
        let outcome = match timeout(self.state.query_timeout + QUERY_TIMEOUT_MARGIN, items).await {
            Ok(outcome) => outcome,
            Err(_) => Err(Error::Io(io::ErrorKind::TimedOut.into())),
        };
        match &outcome {
            Ok(_) => self.release(lease),
            // If the server has gone, so have the other connections.
            Err(Error::Io(_)) => self.idle().clear(),
            Err(_) => {}
        }
        outcome
    }
}

/// Every read goes by primary key. A new revision has no statistics, and these settings keep the planner from
/// needing any. Citus finds a statement's worker by its parameters, and so cannot have generic plans forced
/// on it.
fn read_settings(query_timeout: Duration, sessions: Sessions) -> String {
    let is_local = sessions == Sessions::Shared;
    let begin = if is_local { "BEGIN;" } else { "" };
    let milliseconds = query_timeout.as_millis();
    format!(
        "{begin} SELECT set_config(name, value, {is_local}) FROM (VALUES
             ('enable_seqscan', 'off'), ('enable_bitmapscan', 'off'), ('jit', 'off'),
             ('statement_timeout', '{milliseconds}'),
             ('plan_cache_mode', CASE WHEN current_setting('citus.version', true) IS NULL
                                      THEN 'force_generic_plan' ELSE 'auto' END)
         ) settings (name, value)"
    )
}

impl<'p> Executor<'p> for &'p Pool {
    type Database = Postgres;

    fn fetch_many<'e, 'q: 'e, E: 'q + Execute<'q, Postgres>>(
        self,
        query: E,
    ) -> BoxStream<'e, Result<Either<PgQueryResult, PgRow>, Error>>
    where
        'p: 'e,
    {
        self.run(query).map_ok(|items| stream::iter(items).map(Ok)).try_flatten_stream().boxed()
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
        async move { self.acquire().await?.connection.prepare_with(sql, parameters).await }.boxed()
    }

    fn describe<'e>(self, sql: SqlStr) -> BoxFuture<'e, Result<sqlx::Describe<Postgres>, Error>>
    where
        'p: 'e,
    {
        async move { self.acquire().await?.connection.describe(sql).await }.boxed()
    }
}
