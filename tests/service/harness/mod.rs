//! A running service with a database of its own, and what tests need to talk to it.

#![allow(dead_code, reason = "each test uses a part")]

mod client;
pub mod database;
pub mod documents;

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

#[allow(unused_imports)]
pub use client::{Reply, encode};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

pub const ADMIN: &str = "the-admin-token";

/// The program, with none of this machine's settings.
pub fn program() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_geo3dml"));
    for (name, _) in std::env::vars() {
        if name.starts_with("GEO3DML_") && name != "GEO3DML_POSTGRES_BIN" {
            command.env_remove(name);
        }
    }
    command.env_remove("DATABASE_URL");
    command
}

/// A folder that the user of a private cluster can reach.
pub fn scratch() -> tempfile::TempDir {
    let folder = tempfile::Builder::new().prefix("geo3dml-test").tempdir().unwrap();
    std::fs::set_permissions(folder.path(), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    folder
}

pub fn reference() -> PathBuf {
    std::env::var_os("GEO3DML_REFERENCE")
        .expect("GEO3DML_REFERENCE must name the folder with the standard's schemas")
        .into()
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Runs a tool that must succeed, and gives what it printed.
pub fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?} cannot be run: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Waits for something that must happen, however busy the machine is.
pub fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = check() {
            return value;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "it never happened that {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub struct App {
    /// With no slash at its end.
    pub url: String,
    /// None for a private cluster.
    pub database: Option<String>,
    pub directory: tempfile::TempDir,
    pub process: Child,
    arguments: Vec<String>,
}

impl App {
    pub fn start() -> Self {
        Self::with(&[])
    }

    /// With more flags for `serve`.
    pub fn with(arguments: &[&str]) -> Self {
        Self::on(Some(database::create_for_serving()), arguments)
    }

    /// On this database, or else with a private cluster.
    pub fn on(database: Option<String>, arguments: &[&str]) -> Self {
        let directory = scratch();
        let arguments = arguments.iter().map(ToString::to_string).collect::<Vec<_>>();
        let (process, url) = launch(directory.path(), database.as_deref(), &arguments);
        Self { url, database, directory, process, arguments }
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.process.id().cast_signed()), signal).unwrap();
    }

    /// Ends the process with a signal, and starts another with the same data, on another port.
    pub fn restart(&mut self, signal: Signal) {
        self.signal(signal);
        self.process.wait().unwrap();
        (self.process, self.url) = launch(self.directory.path(), self.database.as_deref(), &self.arguments);
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.directory.path().join("log")).unwrap()
    }
}

fn launch(directory: &Path, database: Option<&str>, arguments: &[String]) -> (Child, String) {
    let log = std::fs::File::options().create(true).append(true).open(directory.join("log")).unwrap();
    let mut command = program();
    command
        .args(["serve", "--listen", "127.0.0.1:0", "--data-dir"])
        .arg(directory)
        .args(arguments)
        .env("GEO3DML_ADMIN_TOKEN", ADMIN);
    if let Some(url) = database {
        command.args(["--database-url", url]);
    }
    let mut process = command.stdout(Stdio::piped()).stderr(log).spawn().unwrap();
    let mut ready_line = String::new();
    BufReader::new(process.stdout.take().unwrap()).read_line(&mut ready_line).unwrap();
    let Some(url) = ready_line.split_whitespace().last() else {
        panic!("the service did not start: {}", std::fs::read_to_string(directory.join("log")).unwrap())
    };
    (process, url.into())
}

impl Drop for App {
    fn drop(&mut self) {
        if self.process.try_wait().is_ok_and(|status| status.is_none()) {
            // A private cluster must be stopped by its service.
            self.signal(if self.database.is_some() { Signal::SIGKILL } else { Signal::SIGTERM });
            _ = self.process.wait();
        }
        if std::thread::panicking() {
            for line in self.log().lines().filter(|line| !line.contains("\"INFO\"")).take(20) {
                eprintln!("{line}");
            }
        }
    }
}
