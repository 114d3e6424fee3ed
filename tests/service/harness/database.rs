//! A new database for each test, in one throwaway PostgreSQL server.
//!
//! GEO3DML_TEST_SERVER names another server in its place, by a URL with no database. If that is the coordinator
//! of Citus, GEO3DML_TEST_WORKERS names its workers in the same way, with spaces between them.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{LazyLock, Mutex};

use sqlx::postgres::PgConnectOptions;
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
    let name = format!("test{}_{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
    let server = std::env::var("GEO3DML_TEST_SERVER");
    let server = server.unwrap_or_else(|_| format!("postgres://geo3dml@{}", SERVER.socket_directory));
    let workers = workers();
    for node in workers.iter().chain([&server]) {
        sql(&format!("{node}/postgres"), &format!("CREATE DATABASE {name} TEMPLATE template0"));
        if !workers.is_empty() {
            sql(&format!("{node}/{name}"), "CREATE EXTENSION citus");
        }
    }
    let url = format!("{server}/{name}");
    // Adding a worker writes its roles, which all databases share.
    static ADDING: Mutex<()> = Mutex::new(());
    let _turn = ADDING.lock();
    for worker in workers {
        let options: PgConnectOptions = worker.parse().unwrap();
        sql(&url, &format!("SELECT citus_add_node('{}', {})", options.get_host(), options.get_port()));
    }
    url
}

fn workers() -> Vec<String> {
    std::env::var("GEO3DML_TEST_WORKERS").unwrap_or_default().split_whitespace().map(String::from).collect()
}

/// The same, which is sharded if the server has workers.
pub fn create_for_serving() -> String {
    let url = create();
    if !workers().is_empty() {
        super::output(super::program().args(["distribute", "--database-url", &url]));
    }
    url
}

/// Runs statements, and gives the first column of their rows as text.
pub fn sql(url: &str, statements: &str) -> Vec<String> {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let options = url.parse::<PgConnectOptions>().unwrap().extra_float_digits(None);
        let mut connection = PgConnection::connect_with(&options).await.unwrap();
        let rows = sqlx::raw_sql(AssertSqlSafe(statements)).fetch_all(&mut connection).await.unwrap();
        connection.close().await.unwrap();
        rows.iter().map(|row| row.get_unchecked::<Option<String>, _>(0).unwrap_or_default()).collect()
    })
}
