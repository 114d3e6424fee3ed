//! Runs PostgreSQL's programs for one cluster: makes it, starts it, keeps it running and stops it.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, chown};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, Uid, User, geteuid};
use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection};
use tokio::process::{Child, Command};
use tokio::sync::oneshot;
use tokio::time::sleep;

use super::{ClusterError, DATABASE_USER, PORT};
use crate::store::tokens::random_hex;

/// Recovery after a crash replays the log, which may be gigabytes.
const START_TIMEOUT: Duration = Duration::from_secs(300);
/// How long a start is tried again while the PID file exists. The processes of a server that was killed take
/// a moment to notice and exit.
const START_RETRY_TIMEOUT: Duration = Duration::from_secs(15);
const START_RETRY_DELAY: Duration = Duration::from_millis(200);
const READY_POLL_INTERVAL: Duration = Duration::from_millis(20);
const RESTART_DELAY: Duration = Duration::from_millis(500);
/// How much of the log's end is shown when the server does not start.
const QUOTED_LOG_LINES: usize = 8;

/// Appended to the `postgresql.conf` of a new cluster.
const SETTINGS: &str = "
# geo3dml's choices. They are written once, and may be edited.
shared_buffers = 256MB
work_mem = 32MB
max_wal_size = 4GB
wal_init_zero = off
log_checkpoints = off
";

pub struct Postgres {
    /// The directory with `initdb`, `postgres` and `pg_ctl`.
    pub binaries: PathBuf,
    /// The cluster's folder, which PostgreSQL calls PGDATA.
    pub data: PathBuf,
    pub sockets: PathBuf,
    pub log: PathBuf,
    /// Who runs PostgreSQL, if this process is root.
    pub user: Option<User>,
    pub options: PgConnectOptions,
}

impl Postgres {
    /// Fails if the user that runs PostgreSQL cannot enter `directory`.
    pub async fn check_access(&self, directory: &Path) -> Result<(), ClusterError> {
        let Some(user) = &self.user else { return Ok(()) };
        let status = self.command("test").arg("-x").arg(directory).status().await?;
        if !status.success() {
            return Err(ClusterError::Unreachable { user: user.name.clone(), directory: directory.into() });
        }
        Ok(())
    }

    /// Makes the cluster in a directory beside the real one and then renames it, so that a crash leaves no
    /// half-made cluster. Each start has its own draft, since the `initdb` of a killed one may still run.
    pub async fn initialize(&self) -> Result<(), ClusterError> {
        let drafts = self.data.with_extension("new");
        _ = fs::remove_dir_all(&drafts);
        let draft = drafts.join(random_hex::<4>());
        self.ensure_private_directory(&drafts)?;
        self.ensure_private_directory(&draft)?;

        let mut initdb = self.command(self.binaries.join("initdb"));
        initdb.args(["--username", DATABASE_USER, "--auth=trust", "--encoding=UTF8", "--locale=C"]);
        initdb.arg("--pgdata").arg(&draft);
        let output = initdb.output().await?;
        if !output.status.success() {
            return Err(ClusterError::Failed(String::from_utf8_lossy(&output.stderr).into()));
        }
        let mut configuration = File::options().append(true).open(draft.join("postgresql.conf"))?;
        configuration.write_all(SETTINGS.as_bytes())?;

        fs::rename(draft, &self.data)?;
        _ = fs::remove_dir_all(drafts);
        Ok(())
    }

    /// Starts the server, and waits until it takes connections.
    pub async fn launch(&self) -> Result<Child, ClusterError> {
        let started = Instant::now();
        loop {
            self.ensure_private_directory(&self.sockets)?;
            self.stop_orphaned_server().await?;
            let mut server = self.spawn_server()?;
            while server.try_wait()?.is_none() && started.elapsed() < START_TIMEOUT {
                if let Ok(connection) = self.options.connect().await {
                    _ = connection.close().await;
                    return Ok(server);
                }
                sleep(READY_POLL_INTERVAL).await;
            }
            if started.elapsed() > START_RETRY_TIMEOUT || !self.pid_file().exists() {
                shut_down(&mut server).await;
                return Err(ClusterError::Failed(self.log_tail()?));
            }
            sleep(START_RETRY_DELAY).await;
        }
    }

    /// Restarts the server whenever it exits, and shuts it down when asked to.
    pub async fn supervise(self, mut server: Child, mut stop_requested: oneshot::Receiver<()>) {
        loop {
            let status = tokio::select! {
                _ = &mut stop_requested => break,
                status = server.wait() => status,
            };
            tracing::error!(?status, "PostgreSQL has stopped; starting it again");
            sleep(RESTART_DELAY).await;
            match self.launch().await {
                Ok(restarted) => server = restarted,
                Err(error) => tracing::error!("{error}"),
            }
        }
        shut_down(&mut server).await;
        if self.sockets != self.data {
            _ = fs::remove_dir(&self.sockets);
        }
    }

    /// The program gets a process group of its own, so that Ctrl-C reaches only the service, which can then
    /// finish its requests.
    fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir("/")
            .env_clear()
            .env("LC_ALL", "C")
            .env("PATH", "/usr/bin:/bin")
            .stdin(Stdio::null())
            .process_group(0);
        if let Some(user) = &self.user {
            command.uid(user.uid.as_raw()).gid(user.gid.as_raw());
        }
        command
    }

    fn spawn_server(&self) -> io::Result<Child> {
        // The log is private because PostgreSQL's errors quote data.
        let log = File::options().create(true).append(true).mode(0o600).open(&self.log)?;
        let mut postgres = self.command(self.binaries.join("postgres"));
        postgres.arg("-D").arg(&self.data);
        postgres.arg("-k").arg(&self.sockets);
        postgres.args(["-c", "listen_addresses=", "-c", "fsync=on"]);
        postgres.arg("-p").arg(PORT.to_string());
        postgres.stdout(log.try_clone()?).stderr(log).spawn()
    }

    /// Whoever can reach the socket is trusted, so the directory must be the cluster's user's alone.
    fn ensure_private_directory(&self, path: &Path) -> io::Result<()> {
        match fs::DirBuilder::new().mode(0o700).create(path) {
            Ok(()) => match &self.user {
                Some(user) => chown(path, Some(user.uid.as_raw()), Some(user.gid.as_raw())),
                None => Ok(()),
            },
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => self.check_owner(path),
            Err(error) => Err(error),
        }
    }

    fn check_owner(&self, path: &Path) -> io::Result<()> {
        let expected = self.user.as_ref().map_or_else(geteuid, |user| user.uid);
        if fs::symlink_metadata(path)?.uid() == expected.as_raw() {
            return Ok(());
        }
        // Root is trusted as the owner of the cluster's own folder.
        let data_owner = Uid::from_raw(fs::metadata(&self.data)?.uid());
        if data_owner.is_root() && path == self.data {
            return Ok(());
        }
        Err(io::Error::other(format!("{} belongs to another user", path.display())))
    }

    fn pid_file(&self) -> PathBuf {
        self.data.join("postmaster.pid")
    }

    fn socket_lock_file(&self) -> PathBuf {
        self.sockets.join(format!(".s.PGSQL.{PORT}.lock"))
    }

    /// Stops a server that outlived a killed service, so that the new one is this process's child.
    async fn stop_orphaned_server(&self) -> io::Result<()> {
        if !self.pid_file().exists() {
            // A base backup leaves out the PID file, but includes the socket's lock file.
            _ = fs::remove_file(self.socket_lock_file());
            return Ok(());
        }
        // Any process may have the PID in the file by now, so it is signalled only if the server answers.
        if let Err(sqlx::Error::Io(_)) = self.options.connect().await {
            return self.invalidate_stale_pid();
        }
        let mut pg_ctl = self.command(self.binaries.join("pg_ctl"));
        pg_ctl.args(["stop", "--mode=fast", "--pgdata"]).arg(&self.data).output().await?;
        Ok(())
    }

    /// PostgreSQL does not start while a process has the PID in its file, even a zombie or another program.
    /// Such a PID is replaced by one that no process has. The rest of the file stays, so PostgreSQL still
    /// refuses to start while any old process is attached to its shared memory.
    fn invalidate_stale_pid(&self) -> io::Result<()> {
        let content = fs::read(self.pid_file())?;
        let digits = content.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (pid, rest) = content.split_at(digits);
        if pid.is_empty() {
            return Ok(());
        }
        let Ok(status) = fs::read_to_string(format!("/proc/{}/stat", pid.escape_ascii())) else {
            return Ok(());
        };
        let is_postgres = status.contains("(postgres) ");
        let is_zombie = status.contains(") Z ");
        if is_zombie || !is_postgres {
            let unused_pid = i32::MAX.to_string();
            fs::write(self.pid_file(), [unused_pid.as_bytes(), rest].concat())?;
            _ = fs::remove_file(self.socket_lock_file());
        }
        Ok(())
    }

    fn log_tail(&self) -> io::Result<String> {
        let bytes = fs::read(&self.log)?;
        let log = String::from_utf8_lossy(&bytes);
        let lines: Vec<&str> = log.lines().collect();
        let first = lines.len().saturating_sub(QUOTED_LOG_LINES);
        Ok(lines[first..].join("\n"))
    }
}

/// PostgreSQL's fast shutdown: it ends its sessions, and writes a checkpoint.
async fn shut_down(server: &mut Child) {
    if let Some(pid) = server.id() {
        _ = kill(Pid::from_raw(pid.cast_signed()), Signal::SIGINT);
    }
    _ = server.wait().await;
}
