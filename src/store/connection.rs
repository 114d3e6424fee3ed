//! Opens connections that have a session of their own.

use std::time::Duration;

use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, Error, Executor, PgConnection, Row};

use super::{Result, StoreError};

/// How long a request waits for a connection before it is told that the database is unavailable.
pub const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);

pub async fn open(options: &PgConnectOptions) -> std::result::Result<PgConnection, Error> {
    options.clone().application_name("geo3dml").disable_statement_logging().connect().await
}

/// Has the server stop a statement whose connection has been dropped. Not every server is able to.
pub async fn watch_client(connection: &mut PgConnection) -> std::result::Result<(), Error> {
    match connection.execute("SET client_connection_check_interval = 1000").await {
        Ok(_) | Err(Error::Database(_)) => Ok(()),
        Err(error) => Err(error),
    }
}

pub async fn open_for_long_work(options: &PgConnectOptions) -> Result<PgConnection> {
    // If this machine vanishes, the keepalives let the server find out, so that another can take over its
    // job. Whatever the server's defaults, an upload may take long, and is on disk before it is acknowledged.
    // Older servers lack some of the timeouts.
    let setup = "
        SET tcp_keepalives_idle = 30;
        SET tcp_keepalives_interval = 10;
        SET tcp_keepalives_count = 3;
        SELECT set_config(name, '0', false)
        FROM unnest(ARRAY['statement_timeout', 'transaction_timeout', 'idle_session_timeout',
                          'idle_in_transaction_session_timeout']) name
        WHERE current_setting(name, true) IS NOT NULL;
        SELECT set_config('synchronous_commit', 'on', false)
        WHERE current_setting('synchronous_commit') = 'off'";
    let opening = async {
        let mut connection = open(options).await?;
        watch_client(&mut connection).await?;
        connection.execute(setup).await?;
        Ok(connection)
    };
    Ok(tokio::time::timeout(CONNECT_TIMEOUT, opening).await.unwrap_or(Err(Error::PoolTimedOut))?)
}

/// A pooler in transaction mode gives two idle clients the same server process, and locks would then hold
/// nothing. A pooler that is busy may pass this test.
pub async fn check_sessions_are_own(options: &PgConnectOptions) -> Result<()> {
    let mut connections = [open(options).await?, open(options).await?];
    let mut processes = Vec::new();
    for connection in &mut connections {
        processes.push(connection.fetch_one("SELECT pg_backend_pid()").await?.try_get::<i32, _>(0)?);
    }
    for connection in connections {
        connection.close().await?;
    }
    if processes[0] == processes[1] { Err(StoreError::SharedSessions) } else { Ok(()) }
}
