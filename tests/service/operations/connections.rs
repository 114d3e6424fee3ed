//! Reaching the database by TLS, as psql does, and through PgBouncer; and what a silent one does to an upload.

use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::site::{self, points};
use super::stage::{Lock, postgres_tool};
use crate::harness::database::{self, sql};
use crate::harness::{ADMIN, App, eventually, output, program, scratch};

/// A program of this test, which listens on loopback.
struct Daemon {
    process: Child,
    port: u16,
    stop_signal: Signal,
}

impl Daemon {
    fn start(stop_signal: Signal, command: impl FnOnce(u16) -> Command) -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let process = command(port).stderr(Stdio::null()).spawn().unwrap();
        let daemon = Self { process, port, stop_signal };
        eventually("it listened", || TcpStream::connect(("127.0.0.1", port)).ok());
        daemon
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        _ = kill(Pid::from_raw(self.process.id().cast_signed()), self.stop_signal);
        _ = self.process.wait();
    }
}

/// A folder of the user that PostgreSQL runs as.
struct Site {
    folder: tempfile::TempDir,
    user: u32,
    /// Of a server whose programs are used.
    tools: String,
}

impl Site {
    fn new() -> Self {
        let tools = database::create();
        let user = Path::new(&sql(&tools, "SHOW data_directory")[0]).metadata().unwrap().uid();
        let folder = scratch();
        std::os::unix::fs::chown(folder.path(), Some(user), None).unwrap();
        let site = Self { folder, user, tools };
        output(site.tool("initdb").args([
            "-D",
            "data",
            "-U",
            "geo3dml",
            "-E",
            "UTF8",
            "--locale=C",
            "--no-sync",
        ]));
        site
    }

    fn within(&self, mut command: Command) -> Command {
        command.uid(self.user).current_dir(self.folder.path()).env("HOME", self.folder.path());
        command
    }

    fn tool(&self, name: &str) -> Command {
        self.within(postgres_tool(&self.tools, name))
    }

    fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    fn openssl(&self, arguments: &str) {
        output(self.within(Command::new("openssl")).args(arguments.split(' ')));
    }

    fn server(&self, settings: &[&str]) -> Daemon {
        let daemon = Daemon::start(Signal::SIGINT, |port| {
            let mut command = self.tool("postgres");
            command.args(["-D", "data", "-h", "127.0.0.1", "-k", "", "-F", "-p", &port.to_string()]);
            command.args(settings.iter().flat_map(|setting| ["-c", setting]));
            command
        });
        let mut probe = self.tool("pg_isready");
        probe.args(["-q", "-h", "127.0.0.1", "-p", &daemon.port.to_string()]);
        eventually("it was ready", || probe.status().unwrap().success().then_some(()));
        daemon
    }
}

fn url(host: &str, daemon: &Daemon, query: &str) -> String {
    format!("postgres://geo3dml@{host}:{}/postgres{query}", daemon.port)
}

#[test]
fn tls_connects_just_where_psql_does() {
    let site = Site::new();
    for (name, host) in [("own", "localhost"), ("other", "localhost"), ("client", "geo3dml")] {
        site.openssl(&format!("req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={host} -keyout {name}.key -out {name}.crt"));
    }
    // Without extensions it is X.509 version 1, as Citus makes it.
    site.openssl("req -new -key own.key -subj /CN=citus-auto-ssl -out old.csr");
    site.openssl("x509 -req -in old.csr -key own.key -out old.crt");
    std::fs::write(
        site.path("data/pg_hba.conf"),
        "hostssl all all 127.0.0.1/32 trust clientcert=verify-ca\n",
    )
    .unwrap();
    std::fs::set_permissions(site.path("own.key"), PermissionsExt::from_mode(0o600)).unwrap();

    let cases = [
        ("old", "localhost", "prefer", "", true),
        ("old", "localhost", "require", "", true),
        ("old", "localhost", "disable", "", false),
        ("own", "localhost", "verify-full", "own", true),
        ("own", "localhost", "verify-full", "other", false),
        ("own", "localhost", "verify-full", "", false),
        ("own", "127.0.0.1", "verify-full", "own", false),
        ("own", "127.0.0.1", "verify-ca", "own", true),
        ("own", "localhost", "require", "other", false),
        ("own", "localhost", "require", "own", true),
    ];
    for own_cases in cases.chunk_by(|a, b| a.0 == b.0) {
        let certificate = format!("ssl_cert_file=../{}.crt", own_cases[0].0);
        let server =
            site.server(&["ssl=on", &certificate, "ssl_key_file=../own.key", "ssl_ca_file=../client.crt"]);
        let client = format!("&sslcert={}&sslkey={}", site.path("client.crt"), site.path("client.key"));
        for &(_, host, mode, root, connects) in own_cases {
            let root =
                if root.is_empty() { String::new() } else { format!("&sslrootcert={}.crt", site.path(root)) };
            let url = url(host, &server, &format!("?sslmode={mode}{root}{client}"));
            let theirs = site.tool("psql").args([&url, "-c", "SELECT"]).output().unwrap();
            let ours = program()
                .env("HOME", site.path(""))
                .args(["token", "list", "--database-url", &url])
                .output()
                .unwrap();
            assert_eq!([theirs.status.success(), ours.status.success()], [connects; 2], "{url}: {ours:?}");
        }
        let app = App::on(Some(url("localhost", &server, &format!("?sslmode=require{client}"))), &[]);
        app.send("PUT", "/projects/p", points(3000, 1));
        app.assert_points("p", 3000, 1);
    }
}

#[test]
fn pgbouncer_works_with_its_defaults_in_session_and_transaction_mode() {
    let site = Site::new();
    let server = site.server(&[]);
    std::fs::write(site.path("users"), "\"geo3dml\" \"\"\n").unwrap();
    for mode in ["session", "transaction"] {
        let pooler = Daemon::start(Signal::SIGTERM, |port| {
            let settings = [
                "[databases]",
                &format!("postgres = host=127.0.0.1 port={}", server.port),
                "[pgbouncer]",
                "listen_addr = 127.0.0.1",
                &format!("listen_port = {port}"),
                "unix_socket_dir =",
                "auth_type = trust",
                "auth_file = users",
                &format!("pool_mode = {mode}\n"),
            ]
            .join("\n");
            std::fs::write(site.path("pgbouncer.ini"), settings).unwrap();
            let program =
                ["/usr/sbin/pgbouncer", "pgbouncer"][usize::from(!Path::new("/usr/sbin/pgbouncer").exists())];
            let mut command = site.within(Command::new(program));
            command.arg("pgbouncer.ini");
            command
        });
        let pooled = url("127.0.0.1", &pooler, "");
        let direct = ["--direct-database-url", &url("127.0.0.1", &server, "")];
        if mode == "transaction" {
            let refusal = program().args(["token", "list", "--database-url", &pooled]).output().unwrap();
            assert!(String::from_utf8_lossy(&refusal.stderr).contains(direct[0]), "{refusal:?}");
        }
        let app = App::on(Some(pooled.clone()), if mode == "session" { &[] } else { &direct });
        assert_eq!(app.outcome(&app.enqueue(ADMIN, mode, site::deliverable()))["state"], "succeeded");
        let document = app.get(&format!("/projects/{mode}/document")).expect(200).body;
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    for _ in 0..10 {
                        assert!(app.get(&format!("/projects/{mode}/document")).expect(200).body == document);
                    }
                });
            }
        });
        app.send("DELETE", &format!("/projects/{mode}"), "").expect(204);
        // Other clients of the pooler get none of the service's settings.
        assert_eq!(sql(&pooled, "SHOW enable_seqscan"), ["on"]);
    }
}

#[test]
fn the_servers_own_timeouts_do_not_cut_an_upload_short() {
    let url = database::create();
    let name = &sql(&url, "SELECT current_database()::text")[0];
    let app = App::on(Some(url.clone()), &[]);
    let lock = Lock::mid_upload(&app);
    // PostgreSQL 17 has the second.
    let timeouts = "SELECT name FROM pg_settings WHERE name IN ('statement_timeout', 'transaction_timeout')";
    for timeout in sql(&url, timeouts) {
        sql(&url, &format!("ALTER DATABASE {name} SET {timeout} = '500ms'"));
    }
    std::thread::scope(|scope| {
        scope.spawn(|| app.upload("p", points(3, 1)));
        app.wait_for_value(
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() \
             AND wait_event_type = 'Lock' AND query_start < now() - interval '1 s'",
            "1",
        );
        drop(lock);
    });
}

#[test]
fn an_upload_whose_database_stays_silent_gets_503_and_leaves_nothing() {
    let app = App::with(&["--upload-timeout", "1"]);
    let lock = Lock::mid_upload(&app);
    app.send("PUT", "/projects/p", points(3, 1)).expect(503);
    drop(lock);
    app.get("/projects/p").expect(404);
    assert_eq!(app.stray_rows(), 0);
}

#[test]
fn distributing_needs_workers() {
    let app = App::on(None, &[]);
    let refusal = program().args(["distribute", "--database-url", &app.database_url()]).output().unwrap();
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("citus_add_node"));
}
