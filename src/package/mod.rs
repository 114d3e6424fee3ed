//! An upload as named files, whether it came as one file, a folder or an archive.
//!
//! Members of an archive are unpacked end to end into one nameless temporary file. No name from an upload
//! ever becomes a path on this machine, and nothing is left behind, even after a crash.

mod archive;
pub mod decode;
mod error;
mod file;
mod file_slice;
mod folder;
pub mod limits;
mod lookup;
pub mod pack;
mod path;

use std::path::Path;

use crate::model::finding::Code;
use crate::model::position::FileIndex;
pub use archive::{is_packed, is_xlsx};
pub use error::PackageError;
pub use file::PackageFile;
pub use file_slice::FileSlice;
pub use folder::{LocalFile, OnUnreadable, list_files};
pub use limits::Limits;
pub use lookup::FileMatch;
use lookup::SuffixIndex;
pub use path::normalize_path;

/// What findings call a file that came with no name.
pub const DEFAULT_FILE_NAME: &str = "upload";

pub struct Package {
    /// Sorted by path.
    pub files: Vec<PackageFile>,
    /// The extension, with its dot, that suits the content of the file that was sent. Empty for a folder.
    pub extension: &'static str,
    size: u64,
    suffixes: SuffixIndex,
}

impl Package {
    /// One file, which is unpacked if its content shows it to be an archive.
    pub fn from_file(
        content: FileSlice,
        name: &str,
        limits: &Limits,
        scratch: &Path,
    ) -> Result<Self, PackageError> {
        if content.size() > limits.max_upload {
            return Err(PackageError::upload_too_large(name, limits));
        }
        let extension = archive::extension_of(&content)?;
        let files = archive::unpack(vec![PackageFile::from_slice(name.into(), content)], limits, scratch)?;
        Ok(Self { extension, ..Self::new(files)? })
    }

    /// Files of this machine, as if they had been packed and sent.
    pub fn from_listing(files: &[LocalFile], limits: &Limits, scratch: &Path) -> Result<Self, PackageError> {
        if files.len() as u64 > limits.max_files {
            return Err(PackageError::too_many_files("", limits));
        }
        let files = files.iter().map(PackageFile::from_local).collect();
        Self::new(archive::unpack(files, limits, scratch)?)
    }

    /// Files of this machine, to search among. No limit applies, and no archive is opened.
    pub fn of_folder(files: &[LocalFile]) -> Result<Self, PackageError> {
        Self::new(files.iter().map(PackageFile::from_local).collect())
    }

    fn new(mut files: Vec<PackageFile>) -> Result<Self, PackageError> {
        files.sort_by(|a, b| a.path.cmp(&b.path));
        check_unique_paths(&files)?;
        remove_wrapping_folder(&mut files);
        let size = files.iter().map(|file| file.size).sum();
        let suffixes = SuffixIndex::new(&files);
        Ok(Self { files, extension: "", size, suffixes })
    }

    /// The size of all its files, unpacked.
    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn path(&self, file: FileIndex) -> &str {
        &self.files[file.index()].path
    }

    /// The file that `href` means, seen from the file `from`.
    pub fn find(&self, href: &str, from: Option<FileIndex>) -> FileMatch {
        let from_path = from.map_or("", |file| self.path(file));
        lookup::find(&self.files, &self.suffixes, href, from_path)
    }
}

fn check_unique_paths(sorted_files: &[PackageFile]) -> Result<(), PackageError> {
    for pair in sorted_files.windows(2) {
        let path = &pair[0].path;
        if *path == pair[1].path {
            let message = format!("The upload has `{path}` twice. Remove or rename one.");
            return Err(PackageError::refused(Code::RepeatedFile, path, message));
        }
    }
    Ok(())
}

/// Removes from every path the folders that all of them start with.
fn remove_wrapping_folder(sorted_files: &mut [PackageFile]) {
    // What the first and the last have in common, all those between them have too.
    let Some(first) = sorted_files.first() else { return };
    let Some(last) = sorted_files.last() else { return };
    let length = path::common_folder(&first.path, &last.path).len();
    for file in sorted_files {
        file.path.replace_range(..length, "");
    }
}
