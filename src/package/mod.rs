//! An upload as named files, whether it came as one file, a folder or an archive.
//!
//! Members of an archive are unpacked end to end into one nameless temporary file. No name from an upload
//! ever becomes a path on this machine, and nothing is left behind, even after a crash.

mod archive;
pub mod decode;
pub mod limits;
mod lookup;
pub mod pack;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::model::finding::Code;
pub use limits::Limits;
pub use lookup::Found;

#[derive(Debug, thiserror::Error)]
pub enum PackageError {
    /// The sender's to repair.
    #[error("{message}")]
    Refused { code: Code, file: String, message: String },
    /// The machine's fault, such as a full disk.
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub struct Package {
    /// Sorted by path.
    pub files: Vec<Member>,
    /// How the name of the file that it came as should end.
    pub ending: &'static str,
    size: u64,
    index: lookup::Index,
}

pub struct Member {
    /// With `/` between folders, and without any folder that wraps the whole upload.
    pub path: String,
    pub size: u64,
    storage: Storage,
}

enum Storage {
    Stretch(Stretch),
    OnDisk(PathBuf),
}

/// A part of an open file, with a position of its own.
#[derive(Clone)]
pub struct Stretch {
    file: Arc<File>,
    start: u64,
    size: u64,
    position: u64,
}

impl Stretch {
    pub fn whole(file: Arc<File>) -> io::Result<Self> {
        Ok(Self { size: file.metadata()?.len(), file, start: 0, position: 0 })
    }

    pub fn size(&self) -> u64 {
        self.size
    }
}

impl Read for Stretch {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.size.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        let count = if wanted == 0 {
            0
        } else {
            self.file.read_at(&mut buffer[..wanted], self.start + self.position)?
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Stretch {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(change) => self.size.checked_add_signed(change),
            SeekFrom::Current(change) => self.position.checked_add_signed(change),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl Member {
    fn on_disk(file: &pack::Listed) -> Self {
        Self { path: file.path.clone(), size: file.size, storage: Storage::OnDisk(file.on_disk.clone()) }
    }

    /// By its name, since office documents are zips too.
    pub fn is_archive(&self) -> bool {
        let ending = self.path.rsplit_once('.').map(|(_, ending)| ending.to_ascii_lowercase());
        matches!(ending.as_deref(), Some("zip" | "rar" | "7z" | "tar" | "gz" | "tgz"))
    }

    pub fn open(&self) -> io::Result<Stretch> {
        match &self.storage {
            Storage::Stretch(stretch) => Ok(stretch.clone()),
            Storage::OnDisk(path) => Stretch::whole(Arc::new(File::open(path)?)),
        }
    }
}

impl Package {
    /// One file, which its content shows to be an archive or not.
    pub fn from_file(
        content: Stretch,
        name: &str,
        limits: &Limits,
        scratch: &Path,
    ) -> Result<Self, PackageError> {
        if content.size > limits.max_upload {
            let limit = limits::format_size(limits.max_upload);
            return Err(refused(
                Code::LimitUpload,
                name,
                format!("The upload is over {limit} (--max-upload). Split it into projects."),
            ));
        }
        let ending = archive::ending(&content)?;
        let file = Member { path: name.into(), size: content.size, storage: Storage::Stretch(content) };
        Ok(Self { ending, ..Self::new(archive::unpack(vec![file], limits, scratch)?)? })
    }

    /// Files of this machine, as if they had been packed and sent.
    pub fn from_listing(
        files: &[pack::Listed],
        limits: &Limits,
        scratch: &Path,
    ) -> Result<Self, PackageError> {
        if files.len() as u64 > limits.max_files {
            return Err(too_many_files("", limits));
        }
        Self::new(archive::unpack(files.iter().map(Member::on_disk).collect(), limits, scratch)?)
    }

    /// Files of this machine, to look among. No limit applies, and no archive is opened.
    pub fn of_folder(files: &[pack::Listed]) -> Result<Self, PackageError> {
        Self::new(files.iter().map(Member::on_disk).collect())
    }

    fn new(mut files: Vec<Member>) -> Result<Self, PackageError> {
        files.sort_by(|a, b| a.path.cmp(&b.path));
        if let Some(pair) = files.windows(2).find(|pair| pair[0].path == pair[1].path) {
            let message = format!("The upload has `{}` twice. Remove or rename one.", pair[0].path);
            return Err(refused(Code::RepeatedFile, &pair[0].path, message));
        }
        if let (Some(first), Some(last)) = (files.first(), files.last()) {
            let shared = first.path.bytes().zip(last.path.bytes()).take_while(|(a, b)| a == b).count();
            let folder =
                first.path.as_bytes()[..shared].iter().rposition(|&byte| byte == b'/').map_or(0, |at| at + 1);
            files.iter_mut().for_each(|file| _ = file.path.drain(..folder));
        }
        let size = files.iter().map(|file| file.size).sum();
        Ok(Self { index: lookup::Index::new(&files), files, size, ending: "" })
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn path(&self, file: u32) -> &str {
        &self.files[file as usize].path
    }
}

fn refused(code: Code, file: &str, message: String) -> PackageError {
    PackageError::Refused { code, file: file.into(), message }
}

fn too_many_files(name: &str, limits: &Limits) -> PackageError {
    refused(
        Code::LimitFiles,
        name,
        format!("The upload has over {} files (--max-files). Split it into projects.", limits.max_files),
    )
}

/// A path with plain slashes and no `.` or `..`. The flag tells whether it tried to climb out of the upload.
pub fn normalize(path: &str) -> (String, bool) {
    let (mut parts, mut escapes) = (Vec::new(), false);
    for part in path.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => escapes |= parts.pop().is_none(),
            _ => parts.push(part),
        }
    }
    (parts.join("/").replace(char::is_control, "_"), escapes)
}

/// What file managers and editors leave in a folder.
fn is_litter(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
    path.split('/').any(|part| matches!(part, "__MACOSX" | ".git" | ".svn" | "$RECYCLE.BIN"))
        || matches!(name.as_str(), "" | "thumbs.db" | "ehthumbs.db" | "desktop.ini" | ".ds_store")
        || name.starts_with("._")
        || name.starts_with("~$")
}
