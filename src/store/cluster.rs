//! A private PostgreSQL cluster in the data directory, run from the machine's own binaries.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, chown};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, User, geteuid};
use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection};
use tokio::process::{Child, Command};
use tokio::sync::oneshot;

const USER: &str = "geo3dml";
/// A socket's path has room for about a hundred bytes, of which PostgreSQL takes fourteen.
const LONGEST_SOCKET_DIRECTORY: usize = 85;
/// Recovery after a crash replays the log, which may be gigabytes.
const START_TIMEOUT: Duration = Duration::from_secs(300);

#[derive(Debug, thiserror::Error)]
pub enum ClusterError {
    #[error(
        "PostgreSQL{0} is not installed. Install it (`apt-get install postgresql`, `dnf install postgresql-server`, \
         `brew install postgresql`), name its bin directory in GEO3DML_POSTGRES_BIN, or give --database-url"
    )]
    NotInstalled(String),
    #[error("another geo3dml is using {0}; stop it, or choose another --data-dir")]
    InUse(PathBuf),
    #[error(
        "PostgreSQL cannot run as root, and the user `{0}` cannot reach {1}. Choose a --data-dir that it can, such as /var/lib/geo3dml"
    )]
    Unreachable(String, PathBuf),
    #[error("PostgreSQL did not start:\n{0}")]
    Failed(String),
    #[error("the data directory cannot be used: {0}")]
    Io(#[from] io::Error),
}

#[derive(Clone)]
struct Site {
    binaries: PathBuf,
    data: PathBuf,
    sockets: PathBuf,
    log: PathBuf,
    /// Who runs PostgreSQL, if this process is root.
    user: Option<User>,
}

pub struct Cluster {
    pub options: PgConnectOptions,
    stop: oneshot::Sender<()>,
    supervisor: tokio::task::JoinHandle<()>,
    _lock: File,
}

fn socket_directory(data: &Path) -> PathBuf {
    let is_fit = |path: &str| path.len() <= LONGEST_SOCKET_DIRECTORY && !path.contains([',', '"', ' ']);
    if data.to_str().is_some_and(is_fit) {
        return data.into();
    }
    format!("/tmp/geo3dml-{:016x}", xxhash_rust::xxh3::xxh3_64(data.as_os_str().as_encoded_bytes())).into()
}

/// How to reach the cluster in a data directory, whoever started it.
pub fn options(directory: &Path) -> io::Result<PgConnectOptions> {
    let sockets = socket_directory(&directory.canonicalize()?.join("postgres"));
    let options =
        PgConnectOptions::new_without_pgpass().socket(sockets).port(5432).username(USER).database("postgres");
    Ok(options.ssl_mode(sqlx::postgres::PgSslMode::Disable))
}

/// The newest installation, or the one of the version that made the cluster.
fn find_binaries(version: Option<&str>) -> Option<PathBuf> {
    let installed = [
        ("/usr/lib/postgresql", ""),
        ("/usr", "pgsql-"),
        ("/opt/homebrew/opt", "postgresql"),
        ("/usr/local/opt", "postgresql"),
    ];
    let named = |(parent, start): (&str, &'static str)| {
        let entries = fs::read_dir(parent).into_iter().flatten().flatten();
        entries
            .filter(move |entry| entry.file_name().to_string_lossy().starts_with(start))
            .map(|entry| entry.path().join("bin"))
    };
    let places: Vec<PathBuf> = match std::env::var_os("GEO3DML_POSTGRES_BIN") {
        Some(chosen) => vec![chosen.into()],
        None => installed
            .into_iter()
            .flat_map(named)
            .chain(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()))
            .collect(),
    };
    let major = |place: PathBuf| {
        let output = std::process::Command::new(place.join("postgres"))
            .arg("--version")
            .output()
            .ok()
            .filter(|_| place.join("initdb").exists())?;
        let text = String::from_utf8_lossy(&output.stdout);
        let major: u32 = text
            .split(|letter: char| !letter.is_ascii_digit())
            .find(|digits| !digits.is_empty())?
            .parse()
            .ok()?;
        version.is_none_or(|version| version == major.to_string()).then_some((major, place))
    };
    places.into_iter().filter_map(major).max().map(|found| found.1)
}

impl Cluster {
    pub async fn start(directory: &Path) -> Result<Self, ClusterError> {
        let directory = directory.canonicalize()?;
        // The lines of its lock file would shift, and with them what keeps two servers off one cluster.
        if directory.to_string_lossy().contains(['\n', '\r']) {
            return Err(io::Error::other("PostgreSQL cannot have a line break in its path").into());
        }
        let lock = File::create(directory.join("lock"))?;
        lock.try_lock().map_err(|_| ClusterError::InUse(directory.clone()))?;
        let data = directory.join("postgres");
        let version =
            fs::read_to_string(data.join("PG_VERSION")).ok().map(|version| version.trim().to_owned());
        let binaries = find_binaries(version.as_deref()).ok_or_else(|| {
            ClusterError::NotInstalled(
                version.iter().map(|v| format!(" {v}, which made this data directory,")).collect(),
            )
        })?;
        let owner = fs::metadata(&data)
            .ok()
            .and_then(|data| User::from_uid(data.uid().into()).ok().flatten())
            .filter(|owner| !owner.uid.is_root());
        let user = owner
            .or_else(|| {
                ["postgres", "nobody"].into_iter().find_map(|name| User::from_name(name).ok().flatten())
            })
            .filter(|_| geteuid().is_root());
        let site = Site {
            binaries,
            sockets: socket_directory(&data),
            data,
            log: directory.join("postgres.log"),
            user,
        };
        site.check_reach(&directory).await?;
        if version.is_none() {
            site.initialize().await?;
        }
        let options = options(&directory)?;
        let child = site.launch(&options).await?;
        let (stop, stopped) = oneshot::channel();
        Ok(Self {
            supervisor: tokio::spawn(site.supervise(child, options.clone(), stopped)),
            options,
            stop,
            _lock: lock,
        })
    }

    pub async fn stop(self) {
        _ = self.stop.send(());
        _ = self.supervisor.await;
    }
}

impl Site {
    /// In a process group of its own, so that Ctrl-C reaches the service first and it can finish its requests.
    fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir("/")
            .env_clear()
            .env("LC_ALL", "C")
            .env("PATH", "/usr/bin:/bin")
            .stdin(Stdio::null())
            .process_group(0);
        self.user.iter().for_each(|user| _ = command.uid(user.uid.as_raw()).gid(user.gid.as_raw()));
        command
    }

    async fn check_reach(&self, directory: &Path) -> Result<(), ClusterError> {
        match &self.user {
            Some(user) if !self.command("test").arg("-x").arg(directory).status().await?.success() => {
                Err(ClusterError::Unreachable(user.name.clone(), directory.into()))
            }
            _ => Ok(()),
        }
    }

    /// Whoever can reach the socket is trusted, so the directory must be the cluster's user's alone.
    fn own_directory(&self, path: &Path) -> io::Result<()> {
        let owner = self.user.as_ref().map(|user| (user.uid.as_raw(), user.gid.as_raw()));
        match fs::DirBuilder::new().mode(0o700).create(path) {
            Ok(()) => chown(path, owner.map(|owner| owner.0), owner.map(|owner| owner.1)),
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
            Err(_)
                if fs::symlink_metadata(path)?.uid() == owner.map_or(geteuid().as_raw(), |owner| owner.0)
                    || fs::metadata(&self.data)?.uid() == 0 && path == self.data =>
            {
                Ok(())
            }
            Err(_) => Err(io::Error::other(format!("{} belongs to another user", path.display()))),
        }
    }

    /// Works in a directory beside the real one, so that a crash leaves no half-made cluster. Each start has
    /// its own, since the `initdb` of one that was killed may still be running.
    async fn initialize(&self) -> Result<(), ClusterError> {
        let drafts = self.data.with_extension("new");
        _ = fs::remove_dir_all(&drafts);
        let draft = drafts.join(super::tokens::random_hex::<4>());
        self.own_directory(&drafts)?;
        self.own_directory(&draft)?;
        let mut command = self.command(self.binaries.join("initdb"));
        let output = command
            .args(["--username", USER, "--auth=trust", "--encoding=UTF8", "--locale=C", "--pgdata"])
            .arg(&draft)
            .output()
            .await?;
        if !output.status.success() {
            return Err(ClusterError::Failed(String::from_utf8_lossy(&output.stderr).into()));
        }
        let settings = "\n# geo3dml's choices. They are written once, and may be edited.\n\
                        shared_buffers = 256MB\nwork_mem = 32MB\nmax_wal_size = 4GB\nwal_init_zero = off\nlog_checkpoints = off\n";
        io::Write::write_all(
            &mut File::options().append(true).open(draft.join("postgresql.conf"))?,
            settings.as_bytes(),
        )?;
        fs::rename(draft, &self.data)?;
        _ = fs::remove_dir_all(drafts);
        Ok(())
    }

    /// A server that outlived a killed service is stopped first, so that the new one is this process's child.
    async fn stop_leftover(&self, options: &PgConnectOptions) -> io::Result<()> {
        let lock = self.data.join("postmaster.pid");
        let socket_lock = self.sockets.join(".s.PGSQL.5432.lock");
        if !lock.exists() {
            // A base backup leaves out the one lock and brings the other.
            _ = fs::remove_file(socket_lock);
            return Ok(());
        }
        // The number in the file may be any process's by now, so it is believed only if the server answers.
        match options.connect().await {
            Err(sqlx::Error::Io(_)) => {
                // PostgreSQL takes a process that is dead but not yet reaped for a live server. It still
                // refuses to start while any old process is attached to its shared memory.
                let bytes = fs::read(&lock)?;
                let (pid, rest) =
                    bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_digit()).count());
                let state = fs::read_to_string(format!("/proc/{}/stat", pid.escape_ascii()))
                    .ok()
                    .filter(|_| !pid.is_empty());
                if state.is_some_and(|state| !state.contains("(postgres) ") || state.contains(") Z ")) {
                    fs::write(&lock, [i32::MAX.to_string().as_bytes(), rest].concat())?;
                    _ = fs::remove_file(socket_lock);
                }
                Ok(())
            }
            _ => self
                .command(self.binaries.join("pg_ctl"))
                .args(["stop", "--mode=fast", "--pgdata"])
                .arg(&self.data)
                .output()
                .await
                .map(drop),
        }
    }

    async fn launch(&self, options: &PgConnectOptions) -> Result<Child, ClusterError> {
        let started = Instant::now();
        loop {
            self.own_directory(&self.sockets)?;
            self.stop_leftover(options).await?;
            // Its errors quote data.
            let log = File::options().create(true).append(true).mode(0o600).open(&self.log)?;
            let mut command = self.command(self.binaries.join("postgres"));
            command.arg("-D").arg(&self.data).arg("-k").arg(&self.sockets).args([
                "-c",
                "listen_addresses=",
                "-c",
                "fsync=on",
                "-p",
                "5432",
            ]);
            let mut child = command.stdout(log.try_clone()?).stderr(log).spawn()?;
            while child.try_wait()?.is_none() && started.elapsed() < START_TIMEOUT {
                if let Ok(connection) = options.connect().await {
                    _ = connection.close().await;
                    return Ok(child);
                }
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
            // The processes of a server that was killed take a moment to notice and go.
            if started.elapsed() > Duration::from_secs(15) || !self.data.join("postmaster.pid").exists() {
                shut_down(&mut child).await;
                let log = String::from_utf8_lossy(&fs::read(&self.log)?).into_owned();
                let lines: Vec<&str> = log.lines().collect();
                return Err(ClusterError::Failed(lines[lines.len().saturating_sub(8)..].join("\n")));
            }
            tokio::time::sleep(Duration::from_millis(200)).await;
        }
    }

    async fn supervise(
        self,
        mut child: Child,
        options: PgConnectOptions,
        mut stopped: oneshot::Receiver<()>,
    ) {
        loop {
            tokio::select! {
                _ = &mut stopped => break,
                status = child.wait() => tracing::error!(?status, "PostgreSQL has stopped; starting it again"),
            }
            tokio::time::sleep(Duration::from_millis(500)).await;
            match self.launch(&options).await {
                Ok(next) => child = next,
                Err(error) => tracing::error!("{error}"),
            }
        }
        shut_down(&mut child).await;
        if self.sockets != self.data {
            _ = fs::remove_dir(&self.sockets);
        }
    }
}

/// PostgreSQL's fast shutdown: it ends its sessions, and writes a checkpoint.
async fn shut_down(child: &mut Child) {
    if let Some(pid) = child.id() {
        _ = kill(Pid::from_raw(pid.cast_signed()), Signal::SIGINT);
    }
    _ = child.wait().await;
}
