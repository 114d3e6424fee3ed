//! What can be wrong with an archive itself.

use crate::model::finding::Code;
use crate::package::error::PackageError;

/// The libraries each have several error variants for encryption, and every one has one of these in its text.
const ENCRYPTION_WORDS: [&str; 3] = ["password", "encrypt", "aes256"];

pub enum ArchiveError {
    Encrypted,
    RepeatedPath,
    Damaged { cause: String },
}

impl ArchiveError {
    pub fn damaged(cause: &str) -> Self {
        Self::Damaged { cause: cause.into() }
    }

    /// The refusal of the archive `name`.
    pub fn into_refusal(self, name: &str) -> PackageError {
        match self {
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

impl<E: std::error::Error> From<E> for ArchiveError {
    fn from(error: E) -> Self {
        let cause = error.to_string();
        let lowercase = cause.to_lowercase();
        if ENCRYPTION_WORDS.iter().any(|word| lowercase.contains(word)) {
            Self::Encrypted
        } else {
            Self::Damaged { cause }
        }
    }
}
