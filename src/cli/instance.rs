//! Where an instance keeps its state: its data directory, its database and its admin token.

use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use nix::unistd::geteuid;
use sqlx::postgres::PgConnectOptions;

use super::Failure;
use crate::memory::Budget;
use crate::store::tls::DatabaseAddress;
use crate::store::{Settings, Store, tokens};

const COMMAND_TIMEOUT: Duration = Duration::from_secs(60);

pub const ADMIN_TOKEN_VARIABLE: &str = "GEO3DML_ADMIN_TOKEN";
pub const DATA_DIRECTORY_VARIABLE: &str = "GEO3DML_DATA_DIR";
/// The folder of the data directory that temporary files go to.
pub const SCRATCH_FOLDER: &str = "tmp";
const ADMIN_TOKEN_FILE: &str = "admin-token";

#[derive(clap::Args)]
pub struct InstanceArgs {
    /// For the private cluster, the admin token and temporary files
    /// [default: /var/lib/geo3dml for root, else ~/.local/share/geo3dml]
    #[arg(long, env = DATA_DIRECTORY_VARIABLE, value_name = "DIR", global = true)]
    data_dir: Option<PathBuf>,

    /// An existing PostgreSQL database, in place of the private cluster. DATABASE_URL works too
    #[arg(long, env = "GEO3DML_DATABASE_URL", hide_env_values = true, value_name = "URL", global = true)]
    database_url: Option<String>,

    /// The same database with no pooler, for uploads and jobs, if --database-url is one in transaction mode
    #[arg(
        long,
        env = "GEO3DML_DIRECT_DATABASE_URL",
        hide_env_values = true,
        value_name = "URL",
        global = true
    )]
    direct_database_url: Option<String>,
}

pub struct Database {
    pub primary: PgConnectOptions,
    /// Past a pooler in transaction mode.
    pub direct: Option<PgConnectOptions>,
}

impl From<PgConnectOptions> for Database {
    fn from(primary: PgConnectOptions) -> Self {
        Self { primary, direct: None }
    }
}

impl Database {
    /// Opens and migrates it, for a command that serves nothing.
    pub async fn open_for_command(self) -> Result<Store, Failure> {
        let settings = Settings {
            primary: self.primary,
            direct: self.direct,
            replica: None,
            connections: 1,
            query_timeout: COMMAND_TIMEOUT,
            write_timeout: COMMAND_TIMEOUT,
            cache_bytes: 1,
            memory: Budget::new(0, Duration::ZERO),
        };
        Ok(Store::open(settings).await?)
    }
}

pub struct AdminToken {
    pub secret: String,
    /// The file that holds it, or None if it came from the environment.
    pub file: Option<PathBuf>,
}

impl InstanceArgs {
    pub fn data_directory(&self) -> PathBuf {
        self.data_dir.clone().unwrap_or_else(default_data_directory)
    }

    /// Makes the data directory if it is missing, and returns its canonical path.
    pub fn create_data_directory(&self) -> Result<PathBuf, Failure> {
        let directory = std::path::absolute(self.data_directory())?;
        let missing: Vec<&Path> = directory.ancestors().take_while(|path| !path.exists()).collect();
        let explain = |error| format!("the data directory {} cannot be made: {error}", directory.display());
        fs::create_dir_all(directory.join(SCRATCH_FOLDER)).map_err(explain)?;
        let canonical = directory.canonicalize().map_err(explain)?;
        if geteuid().is_root() {
            // PostgreSQL runs as another user, who must be able to enter them whatever the umask.
            for path in missing {
                fs::set_permissions(path, fs::Permissions::from_mode(0o755))?;
            }
        }
        Ok(canonical)
    }

    /// The database that the user named, or None if the private cluster is to be used.
    pub async fn external_database(&self) -> Result<Option<Database>, Failure> {
        let url =
            self.database_url.clone().or_else(|| env::var("DATABASE_URL").ok()).filter(|url| !url.is_empty());
        let direct_url = self.direct_database_url.as_ref().filter(|url| !url.is_empty());
        let Some(url) = url else {
            return if direct_url.is_some() {
                Err("--direct-database-url needs --database-url".into())
            } else {
                Ok(None)
            };
        };
        let mut database = Database::from(reach_database(&url, "--database-url", true).await?);
        if let Some(url) = direct_url {
            database.direct = Some(reach_database(url, "--direct-database-url", true).await?);
        }
        Ok(Some(database))
    }

    /// The token in the environment, or else the one in the data directory, which is made on first use.
    pub fn admin_token(&self) -> Result<AdminToken, Failure> {
        if let Ok(secret) = env::var(ADMIN_TOKEN_VARIABLE)
            && !secret.trim().is_empty()
        {
            return Ok(AdminToken { secret: secret.trim().into(), file: None });
        }
        let directory = self.data_directory();
        let file = directory.join(ADMIN_TOKEN_FILE);
        // Another instance may write the file first, and its token is as good as ours.
        if !file.exists()
            && let Err(error) = write_admin_token(&directory)
            && error.kind() != io::ErrorKind::AlreadyExists
        {
            return Err(format!("{} cannot be written: {error}", file.display()).into());
        }
        let secret = read_admin_token(&directory)?;
        if secret.is_empty() {
            return Err(format!("{} is empty; delete it to have a new token made", file.display()).into());
        }
        Ok(AdminToken { secret, file: Some(file) })
    }
}

/// The error names the `flag` and not the URL, which may hold a password.
pub async fn reach_database(url: &str, flag: &str, must_answer: bool) -> Result<PgConnectOptions, Failure> {
    let Some(address) = DatabaseAddress::parse(url) else {
        return Err(format!("{flag} is not a URL such as postgres://user:password@host/database").into());
    };
    Ok(address
        .open(must_answer)
        .await
        .map_err(|error| format!("the database cannot be opened by {flag}: {error}"))?)
}

pub fn default_data_directory() -> PathBuf {
    // Root's home is closed to the user that PostgreSQL runs as.
    if !geteuid().is_root() {
        if let Some(data_home) = path_variable("XDG_DATA_HOME") {
            return data_home.join("geo3dml");
        }
        if let Some(home) = path_variable("HOME") {
            return home.join(".local/share/geo3dml");
        }
    }
    "/var/lib/geo3dml".into()
}

fn path_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

pub fn read_admin_token(directory: &Path) -> io::Result<String> {
    let text = fs::read_to_string(directory.join(ADMIN_TOKEN_FILE))?;
    Ok(text.trim().into())
}

/// Only its owner can read the file, and it appears whole or not at all.
fn write_admin_token(directory: &Path) -> io::Result<()> {
    let mut draft = tempfile::NamedTempFile::new_in(directory)?;
    writeln!(draft, "{}", tokens::new_secret())?;
    draft.as_file().sync_all()?;
    draft.persist_noclobber(directory.join(ADMIN_TOKEN_FILE))?;
    Ok(())
}
