//! Writes the members of an archive end to end into one temporary file, and enforces the limits as it goes.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::rc::Rc;
use std::sync::Arc;

use crate::model::finding::Code;
use crate::package::error::PackageError;
use crate::package::file::PackageFile;
use crate::package::file_slice::FileSlice;
use crate::package::limits::{Limits, format_size};
use crate::package::path::normalize_path;

const MAX_PATH_BYTES: usize = 1024;
const WRITE_BUFFER_SIZE: usize = 128 * 1024;

/// Bytes that are written go to the member that was started last.
///
/// Clones share their state, because the RAR library wants to own a writer for each member.
#[derive(Clone)]
pub struct MemberSink {
    state: Rc<RefCell<SinkState>>,
}

struct SinkState {
    file: Arc<File>,
    archive_name: String,
    limits: Limits,
    max_size: u64,
    written: u64,
    members: Vec<WrittenMember>,
    /// Why the sink stopped. The libraries can only be given an `io::Error`, and would report it as damage.
    failure: Option<PackageError>,
}

struct WrittenMember {
    /// None for a folder or a link.
    path: Option<String>,
    start: u64,
    size: u64,
}

impl MemberSink {
    /// `max_size` limits the size of all members together.
    pub fn new(file: File, archive_name: &str, limits: &Limits, max_size: u64) -> Self {
        let state = SinkState {
            file: Arc::new(file),
            archive_name: archive_name.into(),
            limits: *limits,
            max_size,
            written: 0,
            members: Vec::new(),
            failure: None,
        };
        Self { state: Rc::new(RefCell::new(state)) }
    }

    pub fn start_file(&self, path: &str) -> io::Result<()> {
        self.attempt(|state| state.start_member(Some(path)))
    }

    /// Starts a folder or a link. It counts towards the limits, and is then left out.
    pub fn start_ignored(&self) -> io::Result<()> {
        self.attempt(|state| state.start_member(None))
    }

    /// Appends all of `content` to the current member.
    pub fn copy_from(&self, content: &mut dyn Read) -> io::Result<()> {
        let mut buffered = BufWriter::with_capacity(WRITE_BUFFER_SIZE, self.clone());
        io::copy(content, &mut buffered)?;
        buffered.flush()
    }

    /// The files that were written, or why the sink stopped.
    pub fn finish(&self) -> Result<Vec<PackageFile>, PackageError> {
        let mut state = self.state.borrow_mut();
        if let Some(failure) = state.failure.take() {
            return Err(failure);
        }
        let mut files = Vec::new();
        for member in std::mem::take(&mut state.members) {
            if let Some(path) = member.path {
                let content = FileSlice::new(Arc::clone(&state.file), member.start, member.size);
                files.push(PackageFile::from_slice(path, content));
            }
        }
        Ok(files)
    }

    /// Runs one step. A failure is kept for [`Self::finish`], and the error only stops the library.
    fn attempt(&self, step: impl FnOnce(&mut SinkState) -> Result<(), PackageError>) -> io::Result<()> {
        let mut state = self.state.borrow_mut();
        if let Err(failure) = step(&mut state) {
            state.failure = Some(failure);
            return Err(io::ErrorKind::Other.into());
        }
        Ok(())
    }
}

impl Write for MemberSink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|state| state.append(bytes))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl SinkState {
    fn start_member(&mut self, path: Option<&str>) -> Result<(), PackageError> {
        if self.members.len() as u64 >= self.limits.max_files {
            return Err(PackageError::too_many_files(&self.archive_name, &self.limits));
        }
        if path.is_some_and(|path| path.len() > MAX_PATH_BYTES) {
            let message = format!("A path in the archive is over {MAX_PATH_BYTES} bytes long. Shorten it.");
            return Err(PackageError::refused(Code::LimitText, &self.archive_name, message));
        }
        let path = path.map(|path| normalize_path(path).path);
        self.members.push(WrittenMember { path, start: self.written, size: 0 });
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Result<(), PackageError> {
        self.written += bytes.len() as u64;
        if self.written > self.max_size {
            return Err(self.too_large());
        }
        self.file.write_all(bytes)?;
        if let Some(member) = self.members.last_mut() {
            member.size += bytes.len() as u64;
        }
        Ok(())
    }

    fn too_large(&self) -> PackageError {
        let name = &self.archive_name;
        let limit = format_size(self.max_size);
        let flag = if self.max_size == self.limits.max_unpacked { "--max-unpacked" } else { "--max-ratio" };
        let message = format!("`{name}` unpacks to over {limit} ({flag}). Split it into projects.");
        PackageError::refused(Code::LimitUnpacked, name, message)
    }
}
