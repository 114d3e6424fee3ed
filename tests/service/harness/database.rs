//! One throwaway PostgreSQL server for the whole run, and a new database in it for each test.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use sqlx::{AssertSqlSafe, Connection, PgConnection, Row};

use super::encode;

/// Runs a service for the sake of its private cluster, until this process ends and closes the pipe.
const SERVER_SCRIPT: &str = concat!(
    r#""$0" serve --listen 127.0.0.1:0 --log error --data-dir "$1" & exec >&-; read -r _; kill $!; "#,
    r#"wait $!; rm -rf "$1""#,
);

struct Server {
    /// Percent-encoded, to stand as the host of a URL.
    socket_directory: String,
    /// Holds the pipe open.
    shell: Child,
}

static SERVER: LazyLock<Server> = LazyLock::new(|| {
    let directory = super::scratch().keep();
    let mut command = Command::new("sh");
    let mut ready_line = String::new();
    command
        .args(["-c", SERVER_SCRIPT, env!("CARGO_BIN_EXE_geo3dml")])
        .arg(&directory)
        .env_remove("DATABASE_URL")
        .env_remove("GEO3DML_DATABASE_URL");
    let mut shell = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    BufReader::new(shell.stdout.take().unwrap()).read_line(&mut ready_line).unwrap();
    assert!(!ready_line.is_empty(), "PostgreSQL did not start");
    let sockets = directory.canonicalize().unwrap().join("postgres");
    Server { socket_directory: encode(sockets.to_str().unwrap()), shell }
});

/// The URL of a new, empty database.
pub fn create() -> String {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let name = format!("test{}", COUNT.fetch_add(1, Ordering::Relaxed));
    let url = |name: &str| format!("postgres://geo3dml@{}/{name}", SERVER.socket_directory);
    sql(&url("postgres"), &format!("CREATE DATABASE {name} TEMPLATE template0"));
    url(&name)
}

/// Runs statements, and gives the first column of their rows as text.
pub fn sql(url: &str, statements: &str) -> Vec<String> {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let mut connection = PgConnection::connect(url).await.unwrap();
        let rows = sqlx::raw_sql(AssertSqlSafe(statements)).fetch_all(&mut connection).await.unwrap();
        connection.close().await.unwrap();
        rows.iter().map(|row| row.get_unchecked::<Option<String>, _>(0).unwrap_or_default()).collect()
    })
}
