//! One named file of an upload.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use super::file_slice::FileSlice;
use super::folder::LocalFile;

const ARCHIVE_EXTENSIONS: [&str; 6] = ["zip", "rar", "7z", "tar", "gz", "tgz"];

pub struct PackageFile {
    /// With `/` between folders, and without any folder that wraps the whole upload.
    pub path: String,
    pub size: u64,
    storage: FileStorage,
}

enum FileStorage {
    Slice(FileSlice),
    OnDisk(PathBuf),
}

impl PackageFile {
    pub(super) fn from_slice(path: String, content: FileSlice) -> Self {
        Self { path, size: content.size(), storage: FileStorage::Slice(content) }
    }

    pub(super) fn from_local(file: &LocalFile) -> Self {
        Self { path: file.path.clone(), size: file.size, storage: FileStorage::OnDisk(file.on_disk.clone()) }
    }

    /// Decided by its name and not its content, since office documents are zips too.
    pub fn is_archive(&self) -> bool {
        let Some((_, extension)) = self.path.rsplit_once('.') else {
            return false;
        };
        ARCHIVE_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
    }

    pub fn open(&self) -> io::Result<FileSlice> {
        match &self.storage {
            FileStorage::Slice(slice) => Ok(slice.clone()),
            FileStorage::OnDisk(path) => FileSlice::whole(Arc::new(File::open(path)?)),
        }
    }
}
