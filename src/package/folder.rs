//! Lists the files of a folder on this machine, for the command line.

use std::io;
use std::path::{Path, PathBuf};

use super::decode;
use super::path::is_junk;

/// A file of this machine.
#[derive(Clone)]
pub struct LocalFile {
    /// Relative to the folder that was listed, with `/` between folders.
    pub path: String,
    pub on_disk: PathBuf,
    pub size: u64,
}

/// What to do about a folder that cannot be listed.
#[derive(Clone, Copy, PartialEq)]
pub enum OnUnreadable {
    Fail,
    Skip,
}

/// A folder that is still to be listed.
struct PendingFolder {
    /// What the paths of its files start with.
    prefix: String,
    on_disk: PathBuf,
}

/// The files under a folder, sorted by path. Links to files are followed, and links to folders are not.
pub fn list_files(root: &Path, on_unreadable: OnUnreadable) -> io::Result<Vec<LocalFile>> {
    let mut files = Vec::new();
    let mut pending = vec![PendingFolder { prefix: String::new(), on_disk: root.to_owned() }];
    while let Some(folder) = pending.pop() {
        let entries = match folder.on_disk.read_dir() {
            Ok(entries) => entries,
            Err(_) if on_unreadable == OnUnreadable::Skip => continue,
            Err(error) => return Err(error),
        };
        for entry in entries {
            let entry = entry?;
            let name = decode::file_name(entry.file_name().as_encoded_bytes());
            let path = format!("{}{name}", folder.prefix);
            if is_junk(&path) {
                continue;
            }
            let on_disk = entry.path();
            if entry.file_type()?.is_dir() {
                pending.push(PendingFolder { prefix: format!("{path}/"), on_disk });
            } else if let Ok(metadata) = on_disk.metadata()
                && metadata.is_file()
            {
                files.push(LocalFile { path, on_disk, size: metadata.len() });
            }
        }
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(files)
}
