//! Holds the service at a chosen step, and looks at what it leaves in its database.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use sqlx::{AssertSqlSafe, Connection, PgConnection};

use crate::harness::database::sql;
use crate::harness::{ADMIN, App, Reply, encode, eventually, output, program};

/// An open transaction that holds a lock until it is dropped.
pub struct Lock {
    connection: PgConnection,
    runtime: tokio::runtime::Runtime,
}

impl Lock {
    pub fn take(url: &str, statement: &str) -> Self {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let mut lock = Self { connection: runtime.block_on(PgConnection::connect(url)).unwrap(), runtime };
        lock.run(&format!("BEGIN; {statement}"));
        lock
    }

    pub fn run(&mut self, statements: &str) {
        self.runtime
            .block_on(sqlx::raw_sql(AssertSqlSafe(statements)).execute(&mut self.connection))
            .unwrap();
    }

    /// Stops uploads after they have written their features, and lets reads through.
    pub fn mid_upload(app: &App) -> Self {
        Self::take(&app.database_url(), "LOCK models IN SHARE MODE")
    }
}

/// The URL of the private cluster in a data directory.
pub fn cluster_url(directory: &Path) -> String {
    let sockets = directory.canonicalize().unwrap().join("postgres");
    format!("postgres://geo3dml@{}/postgres", encode(sockets.to_str().unwrap()))
}

/// One of the programs that came with the server.
pub fn postgres_tool(url: &str, name: &str) -> Command {
    Command::new(Path::new(&sql(url, "SELECT setting FROM pg_config WHERE name = 'BINDIR'")[0]).join(name))
}

/// Reads the status line and the headers, and nothing after them.
pub fn read_head(socket: &mut TcpStream) -> String {
    let mut head = Vec::new();
    let mut byte = [0];
    while !head.ends_with(b"\r\n\r\n") {
        socket.read_exact(&mut byte).unwrap();
        head.extend(byte);
    }
    String::from_utf8(head).unwrap()
}

impl App {
    pub fn database_url(&self) -> String {
        self.database.clone().unwrap_or_else(|| cluster_url(self.directory.path()))
    }

    /// The first value that a query gives.
    pub fn value(&self, query: &str) -> String {
        sql(&self.database_url(), query).remove(0)
    }

    pub fn wait_for_value(&self, query: &str, value: &str) {
        eventually(&format!("`{query}` gave {value}"), || (self.value(query) == value).then_some(()));
    }

    /// Until this many statements wait for a lock.
    pub fn wait_for_blocked(&self, count: usize) {
        let query = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND \
                     wait_event_type = 'Lock'";
        self.wait_for_value(query, &count.to_string());
    }

    /// The tables whose key starts with a revision.
    pub fn content_tables(&self) -> Vec<String> {
        let query = "SELECT table_name FROM information_schema.columns \
                     WHERE table_schema = 'public' AND column_name = 'revision' AND ordinal_position = 1";
        sql(&self.database_url(), query)
    }

    /// Rows of any table that belong to no revision.
    pub fn stray_rows(&self) -> u32 {
        let count = |table: &String| {
            format!("(SELECT count(*) FROM {table} WHERE revision NOT IN (SELECT id FROM revisions))")
        };
        let counts: Vec<String> = self.content_tables().iter().map(count).collect();
        self.value(&format!("SELECT {}", counts.join(" + "))).parse().unwrap()
    }

    /// Runs `geo3dml token`.
    pub fn token(&self, arguments: &[&str]) -> String {
        output(program().args(["token", "--database-url", &self.database_url()]).args(arguments))
            .trim()
            .into()
    }

    #[track_caller]
    pub fn send_as(&self, token: &str, method: &str, target: &str, body: impl AsRef<[u8]>) -> Reply {
        self.send_with(token, method, target, None, body)
    }

    #[track_caller]
    pub fn send_with(
        &self,
        token: &str,
        method: &str,
        target: &str,
        header: Option<(&str, &str)>,
        body: impl AsRef<[u8]>,
    ) -> Reply {
        let authorization = format!("Bearer {token}");
        let headers: Vec<_> = header.into_iter().chain([("authorization", authorization.as_str())]).collect();
        self.request(method, target, &headers, body.as_ref())
    }

    /// Uploads in the background, and gives the job's path.
    #[track_caller]
    pub fn enqueue(&self, token: &str, project: &str, body: impl AsRef<[u8]>) -> String {
        let prefer = Some(("prefer", "respond-async"));
        let accepted =
            self.send_with(token, "PUT", &format!("/projects/{project}"), prefer, body).expect(202);
        accepted.header("location").strip_prefix(&self.url).unwrap().into()
    }

    /// Waits for a job to end.
    pub fn outcome(&self, job: &str) -> Value {
        eventually("the job ended", || {
            let answer = self.send("GET", job, "");
            if answer.status == 503 {
                return None;
            }
            let job = answer.expect(200).json();
            if job["finishedAt"].is_null() { None } else { Some(job) }
        })
    }

    /// Sends a request's first line and headers, each of which but the last ends with CRLF.
    pub fn open(&self, head: &str) -> TcpStream {
        let mut socket = TcpStream::connect(self.url.strip_prefix("http://").unwrap()).unwrap();
        socket.set_read_timeout(Some(std::time::Duration::from_secs(120))).unwrap();
        socket.write_all(format!("{head}\r\nHost: localhost\r\n\r\n").as_bytes()).unwrap();
        socket
    }

    /// Sends the first `sent` bytes of an upload, and does not wait for the answer.
    pub fn begin_upload(&self, project: &str, body: &str, sent: usize) -> TcpStream {
        let mut socket = self.open(&format!(
            "PUT /projects/{project} HTTP/1.1\r\nAuthorization: Bearer {ADMIN}\r\nContent-Length: {}",
            body.len()
        ));
        socket.write_all(&body.as_bytes()[..sent]).unwrap();
        socket
    }

    /// Sends a whole upload, and does not wait for the answer.
    pub fn post_off(&self, project: &str, body: &str) -> TcpStream {
        self.begin_upload(project, body, body.len())
    }

    /// `series` is a name with its labels.
    pub fn metric(&self, series: &str) -> Option<f64> {
        self.get("/metrics")
            .text()
            .lines()
            .find_map(|line| line.strip_prefix(series)?.strip_prefix(' ')?.parse().ok())
    }

    pub fn wait_for_metric(&self, series: &str, value: f64) {
        eventually(&format!("{series} was {value}"), || (self.metric(series) == Some(value)).then_some(()));
    }

    /// Checks that a project is all of `site::points(count, height)`, and nothing else.
    #[track_caller]
    pub fn assert_points(&self, project: &str, count: usize, height: u32) {
        let page = self.json(&format!("/projects/{project}/collections/c/items?limit=10000"));
        let found: Vec<_> = page["features"]
            .as_array()
            .unwrap()
            .iter()
            .map(|feature| feature["geometry"]["coordinates"][2].as_f64())
            .collect();
        assert_eq!(found, vec![Some(height.into()); count]);
        assert_eq!(
            self.get(&format!("/projects/{project}/source")).text(),
            super::site::points(count, height)
        );
    }
}
