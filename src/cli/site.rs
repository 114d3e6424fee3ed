//! Where an instance keeps its things: its data directory, its database and its admin token.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use sqlx::postgres::PgConnectOptions;

use super::Failure;
use crate::store::tokens;

const TOKEN_FILE: &str = "admin-token";

#[derive(clap::Args)]
pub struct Site {
    /// For the private cluster, the admin token and temporary files
    /// [default: /var/lib/geo3dml for root, else ~/.local/share/geo3dml]
    #[arg(long, env = "GEO3DML_DATA_DIR", value_name = "DIR", global = true)]
    data_dir: Option<PathBuf>,
    /// An existing PostgreSQL database, in place of the private cluster. DATABASE_URL works too
    #[arg(long, env = "GEO3DML_DATABASE_URL", hide_env_values = true, value_name = "URL", global = true)]
    database_url: Option<String>,
}

/// The URL stays out of the message, since it may hold a password.
pub fn connect_options(url: &str, flag: &str) -> Result<PgConnectOptions, Failure> {
    let is_postgres = url.starts_with("postgres://") || url.starts_with("postgresql://");
    url.parse()
        .ok()
        .filter(|_| is_postgres)
        .ok_or_else(|| format!("{flag} is not a URL such as postgres://user:password@host/database").into())
}

/// Root's home is closed to the user that PostgreSQL runs as.
pub fn default_directory() -> PathBuf {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let own = variable("XDG_DATA_HOME").or_else(|| Some(variable("HOME")?.join(".local/share")));
    own.filter(|_| !nix::unistd::geteuid().is_root()).unwrap_or_else(|| "/var/lib".into()).join("geo3dml")
}

pub fn stored_admin_token(directory: &Path) -> io::Result<String> {
    fs::read_to_string(directory.join(TOKEN_FILE)).map(|token| token.trim().into())
}

/// The file is its owner's alone, and appears whole or not at all.
fn write_admin_token(directory: &Path) -> io::Result<()> {
    let mut draft = tempfile::NamedTempFile::new_in(directory)?;
    writeln!(draft, "{}", tokens::new_secret())?;
    draft.as_file().sync_all()?;
    Ok(draft.persist_noclobber(directory.join(TOKEN_FILE)).map(drop)?)
}

impl Site {
    pub fn directory(&self) -> PathBuf {
        self.data_dir.clone().unwrap_or_else(default_directory)
    }

    pub fn create_directory(&self) -> Result<PathBuf, Failure> {
        use std::os::unix::fs::PermissionsExt;
        let directory = std::path::absolute(self.directory())?;
        let new: Vec<&Path> = directory.ancestors().take_while(|path| !path.exists()).collect();
        let made = fs::create_dir_all(directory.join("tmp")).and_then(|()| directory.canonicalize());
        let made = made
            .map_err(|error| format!("the data directory {} cannot be made: {error}", directory.display()))?;
        // Whatever the umask, the cluster's user must get through.
        for path in new.into_iter().filter(|_| nix::unistd::geteuid().is_root()) {
            fs::set_permissions(path, fs::Permissions::from_mode(0o755))?;
        }
        Ok(made)
    }

    /// None for the private cluster.
    pub fn database(&self) -> Result<Option<PgConnectOptions>, Failure> {
        let url = self
            .database_url
            .clone()
            .or_else(|| std::env::var("DATABASE_URL").ok())
            .filter(|url| !url.is_empty());
        url.map(|url| connect_options(&url, "--database-url")).transpose()
    }

    /// The token, and the file that has it unless it came from the environment.
    pub fn admin_token(&self) -> Result<(String, Option<PathBuf>), Failure> {
        if let Some(token) =
            std::env::var("GEO3DML_ADMIN_TOKEN").ok().filter(|token| !token.trim().is_empty())
        {
            return Ok((token.trim().into(), None));
        }
        let path = self.directory().join(TOKEN_FILE);
        match if path.exists() { Ok(()) } else { write_admin_token(&self.directory()) } {
            Ok(()) => {}
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return Err(format!("{} cannot be written: {error}", path.display()).into()),
        }
        let token = Some(stored_admin_token(&self.directory())?).filter(|token| !token.is_empty());
        Ok((
            token
                .ok_or_else(|| format!("{} is empty; delete it to have a new token made", path.display()))?,
            Some(path),
        ))
    }
}
