//! What can be wrong with an archive itself.

use std::error::Error;
use std::io;

use crate::model::finding::Code;
use crate::package::error::PackageError;

/// The libraries each have several error variants for encryption, and every one has one of these in its text.
const ENCRYPTION_WORDS: [&str; 3] = ["password", "encrypt", "aes256"];

pub enum ArchiveError {
    Encrypted,
    RepeatedPath,
    Damaged {
        cause: String,
    },
    /// The system could not read the temporary file. That is no fault of the archive.
    Io(io::Error),
}

impl ArchiveError {
    pub fn damaged(cause: &str) -> Self {
        Self::Damaged { cause: cause.into() }
    }

    /// The refusal of the archive `name`.
    pub fn into_refusal(self, name: &str) -> PackageError {
        match self {
            Self::Io(error) => PackageError::Io(error),
            Self::Encrypted => {
                let message = format!("`{name}` is encrypted. Pack it again with no password.");
                PackageError::refused(Code::ArchiveEncrypted, name, message)
            }
            Self::RepeatedPath => {
                let message =
                    format!("`{name}` has two files with the same path. Pack it again, with each file once.");
                PackageError::refused(Code::RepeatedFile, name, message)
            }
            Self::Damaged { cause } => {
                let message = format!("`{name}` cannot be unpacked: {cause}. Pack it again, in one volume.");
                PackageError::refused(Code::ArchiveDamaged, name, message)
            }
        }
    }
}

impl<E: Error + 'static> From<E> for ArchiveError {
    fn from(error: E) -> Self {
        if let Some(code) = system_error_code(&error) {
            return Self::Io(io::Error::from_raw_os_error(code));
        }
        let cause = error.to_string();
        let lowercase = cause.to_lowercase();
        if ENCRYPTION_WORDS.iter().any(|word| lowercase.contains(word)) {
            Self::Encrypted
        } else {
            Self::Damaged { cause }
        }
    }
}

/// The libraries report bad data as an `io::Error` too, but only the system's errors have a code. An invalid
/// argument is left out, since that is what a seek to a damaged offset gives.
fn system_error_code(error: &(dyn Error + 'static)) -> Option<i32> {
    match error.downcast_ref::<io::Error>() {
        Some(error) if error.kind() != io::ErrorKind::InvalidInput => error.raw_os_error(),
        _ => system_error_code(error.source()?),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_of_the_disk_is_not_blamed_on_the_archive() {
        let refusal =
            |error: io::Error| ArchiveError::from(zip::result::ZipError::Io(error)).into_refusal("a.zip");
        let disk = io::Error::from_raw_os_error(nix::errno::Errno::EIO as i32);
        assert!(matches!(refusal(disk), PackageError::Io(_)));
        assert!(matches!(refusal(io::ErrorKind::UnexpectedEof.into()), PackageError::Refused { .. }));
    }
}
