//! Finds an installation of PostgreSQL on this machine.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Where packages put each version: a parent directory, and how the names of its folders start.
const PACKAGE_LOCATIONS: [(&str, &str); 4] = [
    ("/usr/lib/postgresql", ""),
    ("/usr", "pgsql-"),
    ("/opt/homebrew/opt", "postgresql"),
    ("/usr/local/opt", "postgresql"),
];

/// The `bin` directory of the given major version, or of the newest one if none is given.
pub fn find(required_version: Option<&str>) -> Option<PathBuf> {
    let mut installations = Vec::new();
    for directory in candidate_directories() {
        if let Some(version) = major_version(&directory)
            && required_version.is_none_or(|required| required == version.to_string())
        {
            installations.push((version, directory));
        }
    }
    let (_, newest) = installations.into_iter().max()?;
    Some(newest)
}

fn candidate_directories() -> Vec<PathBuf> {
    if let Some(chosen) = env::var_os("GEO3DML_POSTGRES_BIN") {
        return vec![chosen.into()];
    }
    let mut directories = Vec::new();
    for (parent, prefix) in PACKAGE_LOCATIONS {
        let Ok(entries) = fs::read_dir(parent) else { continue };
        for entry in entries.flatten() {
            if entry.file_name().to_string_lossy().starts_with(prefix) {
                directories.push(entry.path().join("bin"));
            }
        }
    }
    directories.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    directories
}

/// None unless the directory has both `initdb` and a server that runs.
fn major_version(directory: &Path) -> Option<u32> {
    if !directory.join("initdb").exists() {
        return None;
    }
    let output = Command::new(directory.join("postgres")).arg("--version").output().ok()?;
    // Such as "postgres (PostgreSQL) 15.4".
    let text = String::from_utf8_lossy(&output.stdout);
    let first_number =
        text.split(|letter: char| !letter.is_ascii_digit()).find(|digits| !digits.is_empty())?;
    first_number.parse().ok()
}
