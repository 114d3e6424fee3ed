//! Why an upload could not be opened.

use std::io;

use super::limits::{Limits, format_size};
use crate::model::finding::Code;

#[derive(Debug, thiserror::Error)]
pub enum PackageError {
    /// A fault in the upload, which becomes a finding on `file`.
    #[error("{message}")]
    Refused { code: Code, file: String, message: String },
    /// An I/O failure of this machine, such as a full disk.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl PackageError {
    pub(super) fn refused(code: Code, file: &str, message: String) -> Self {
        Self::Refused { code, file: file.into(), message }
    }

    pub(super) fn upload_too_large(file: &str, limits: &Limits) -> Self {
        let limit = format_size(limits.max_upload);
        let message = format!("The upload is over {limit} (--max-upload). Split it into projects.");
        Self::refused(Code::LimitUpload, file, message)
    }

    pub(super) fn too_many_files(file: &str, limits: &Limits) -> Self {
        let limit = limits.max_files;
        let message = format!("The upload has over {limit} files (--max-files). Split it into projects.");
        Self::refused(Code::LimitFiles, file, message)
    }
}
