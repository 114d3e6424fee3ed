//! Why the rest of a file cannot be read.

use std::io;

use quick_xml::errors::{Error, SyntaxError};

use crate::model::finding::Code;

#[derive(Debug)]
pub enum ParseError {
    /// The text is at fault. This becomes a finding at `offset`.
    Invalid {
        code: Code,
        offset: u64,
        message: String,
    },
    /// The next tag ends beyond the greatest offset that the caller allowed.
    TooLarge,
    Io(io::Error),
}

impl ParseError {
    pub fn malformed(offset: u64, cause: &str) -> Self {
        let message = format!("The XML is not well formed: {cause}. Repair it, or export the file again.");
        Self::Invalid { code: Code::XmlMalformed, offset, message }
    }

    pub fn no_element() -> Self {
        let message = "The file has no element. Export it again.".into();
        Self::Invalid { code: Code::XmlCutOff, offset: 0, message }
    }

    pub(super) fn cut_off(offset: u64, inside: &str) -> Self {
        let message = format!("The file ends inside {inside}. It was cut off; export or copy it again.");
        Self::Invalid { code: Code::XmlCutOff, offset, message }
    }

    pub(super) fn unclosed_markup(offset: u64) -> Self {
        Self::cut_off(offset, "a tag, a quoted value or a comment that starts here")
    }

    pub(super) fn from_quick_xml(error: Error, offset: u64) -> Self {
        match error {
            Error::Io(error) if error.kind() == io::ErrorKind::FileTooLarge => Self::TooLarge,
            Error::Io(error) => Self::Io(io::Error::new(error.kind(), error)),
            Error::Syntax(SyntaxError::InvalidBangMarkup) => {
                Self::malformed(offset, "`<!` starts neither a comment nor CDATA")
            }
            // All the others are markup that the end of the file leaves open.
            Error::Syntax(_) => Self::unclosed_markup(offset),
            other => Self::malformed(offset, &other.to_string()),
        }
    }
}
