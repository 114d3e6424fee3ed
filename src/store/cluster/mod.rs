//! A private PostgreSQL cluster in the data directory, run from the machine's own binaries.

mod binaries;
mod postgres;

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use nix::unistd::{User, geteuid};
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

use postgres::Postgres;

/// The cluster's folder in the data directory.
const CLUSTER_FOLDER: &str = "postgres";
const DATABASE_USER: &str = "geo3dml";
/// The server listens on no network, so the port only names its socket.
const PORT: u16 = 5432;
/// A socket's path has room for about a hundred bytes, of which PostgreSQL takes fourteen.
const MAX_SOCKET_DIRECTORY_BYTES: usize = 85;

#[derive(Debug, thiserror::Error)]
pub enum ClusterError {
    #[error(
        "PostgreSQL{} is not installed. Install it (`apt-get install postgresql`, \
         `dnf install postgresql-server`, `brew install postgresql`), name its bin directory in \
         GEO3DML_POSTGRES_BIN, or give --database-url",
        describe_version(.version.as_deref())
    )]
    NotInstalled {
        /// The major version of the cluster, if there is one already.
        version: Option<String>,
    },
    #[error("another geo3dml is using {0}; stop it, or choose another --data-dir")]
    InUse(PathBuf),
    #[error(
        "PostgreSQL cannot run as root, and the user `{user}` cannot reach {directory}. \
         Choose a --data-dir that it can, such as /var/lib/geo3dml"
    )]
    Unreachable { user: String, directory: PathBuf },
    #[error("PostgreSQL did not start:\n{0}")]
    Failed(String),
    #[error("the data directory cannot be used: {0}")]
    Io(#[from] io::Error),
}

fn describe_version(version: Option<&str>) -> String {
    match version {
        Some(version) => format!(" {version}, which made this data directory,"),
        None => String::new(),
    }
}

/// A running cluster. Its server is restarted whenever it exits, until [`Cluster::stop`].
pub struct Cluster {
    pub options: PgConnectOptions,
    stop: oneshot::Sender<()>,
    supervisor: JoinHandle<()>,
    /// Keeps other instances out of the data directory.
    _lock: File,
}

impl Cluster {
    /// Starts the cluster in a data directory, and makes it first if there is none.
    pub async fn start(directory: &Path) -> Result<Self, ClusterError> {
        let directory = directory.canonicalize()?;
        // PostgreSQL writes the path into its lock file, which it reads by line number. A line break would
        // shift the lines that keep two servers off one cluster.
        if directory.to_string_lossy().contains(['\n', '\r']) {
            return Err(io::Error::other("PostgreSQL cannot have a line break in its path").into());
        }
        let lock = File::create(directory.join("lock"))?;
        lock.try_lock().map_err(|_| ClusterError::InUse(directory.clone()))?;

        let data = directory.join(CLUSTER_FOLDER);
        let version = existing_version(&data);
        let Some(binaries) = binaries::find(version.as_deref()) else {
            return Err(ClusterError::NotInstalled { version });
        };
        let postgres = Postgres {
            binaries,
            sockets: socket_directory(&data),
            log: directory.join("postgres.log"),
            user: unprivileged_user(&data),
            options: connect_options(&directory)?,
            data,
        };
        postgres.check_access(&directory).await?;
        if version.is_none() {
            postgres.initialize().await?;
        }
        let server = postgres.launch().await?;

        let options = postgres.options.clone();
        let (stop, stop_requested) = oneshot::channel();
        let supervisor = tokio::spawn(postgres.supervise(server, stop_requested));
        Ok(Self { options, stop, supervisor, _lock: lock })
    }

    pub async fn stop(self) {
        _ = self.stop.send(());
        _ = self.supervisor.await;
    }
}

/// How to reach the cluster in a data directory, whoever started it.
pub fn connect_options(directory: &Path) -> io::Result<PgConnectOptions> {
    let sockets = socket_directory(&directory.canonicalize()?.join(CLUSTER_FOLDER));
    Ok(PgConnectOptions::new_without_pgpass()
        .socket(sockets)
        .port(PORT)
        .username(DATABASE_USER)
        .database("postgres")
        .ssl_mode(PgSslMode::Disable))
}

/// The cluster's own folder if PostgreSQL can put a socket there, or else one in /tmp that is named after it.
fn socket_directory(data: &Path) -> PathBuf {
    if let Some(path) = data.to_str()
        && path.len() <= MAX_SOCKET_DIRECTORY_BYTES
        && !path.contains([',', '"', ' '])
    {
        return data.into();
    }
    let hash = xxhash_rust::xxh3::xxh3_64(data.as_os_str().as_encoded_bytes());
    format!("/tmp/geo3dml-{hash:016x}").into()
}

/// The major version of PostgreSQL that made the cluster, or None if there is no cluster.
fn existing_version(data: &Path) -> Option<String> {
    let text = fs::read_to_string(data.join("PG_VERSION")).ok()?;
    Some(text.trim().to_owned())
}

/// PostgreSQL refuses to run as root. If this process is root, this is the user to run it as.
fn unprivileged_user(data: &Path) -> Option<User> {
    if !geteuid().is_root() {
        return None;
    }
    if let Ok(metadata) = fs::metadata(data)
        && let Ok(Some(owner)) = User::from_uid(metadata.uid().into())
        && !owner.uid.is_root()
    {
        return Some(owner);
    }
    ["postgres", "nobody"].into_iter().find_map(|name| User::from_name(name).ok().flatten())
}
