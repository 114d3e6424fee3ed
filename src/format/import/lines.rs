//! A text file as lines that know their places.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, GB18030, UTF_8};

use super::{Result, fault};
use crate::format::input::ReadError;
use crate::model::finding::{Code, Location};
use crate::model::position::FileIndex;
use crate::package::decode::{EncodingIssue, Utf8Reader, detect_encoding};
use crate::package::{Limits, PackageFile};

const BUFFER_BYTES: usize = 64 * 1024;

/// The start of a file, decoded well enough to recognise its format. Empty if it is not text.
pub fn head(file: &PackageFile) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.open()?.take(BUFFER_BYTES as u64).read_to_end(&mut bytes)?;
    // It may be cut inside a character.
    let is_utf8 = std::str::from_utf8(&bytes).err().is_none_or(|error| error.error_len().is_none());
    let (text, _, _) = if is_utf8 { UTF_8 } else { GB18030 }.decode(&bytes);
    Ok(if text.contains('\0') { String::new() } else { text.into_owned() })
}

pub struct Lines {
    pub encoding: &'static Encoding,
    /// Where decoding fails, if it does.
    undecodable: Option<u64>,
    source: BufReader<Utf8Reader>,
    max_bytes: u64,
    line: String,
    at: Location,
    next_offset: u64,
    is_put_back: bool,
}

impl Lines {
    pub fn open(file: &PackageFile, index: FileIndex, limits: &Limits) -> io::Result<Self> {
        let content = file.open()?;
        let detection = detect_encoding(&content)?;
        let undecodable = match detection.issue {
            Some(EncodingIssue::Undecodable { offset }) => Some(offset),
            // These formats declare no encoding.
            Some(EncodingIssue::Misdeclared { .. }) | None => None,
        };
        Ok(Self {
            encoding: detection.encoding,
            undecodable,
            source: BufReader::with_capacity(BUFFER_BYTES, Utf8Reader::new(content, detection.encoding)),
            max_bytes: limits.max_text,
            line: String::new(),
            at: Location { file: index, offset: 0 },
            next_offset: 0,
            is_put_back: false,
        })
    }

    pub fn check_encoding(&self) -> Result<()> {
        let Some(offset) = self.undecodable else { return Ok(()) };
        let message = format!("The text is not valid {} here. Save it as UTF-8.", self.encoding.name());
        Err(fault(Code::EncodingInvalid, Location { offset, ..self.at }, message))
    }

    /// Moves to the next line that is not blank. False at the end.
    pub fn advance(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.is_put_back) {
            return Ok(true);
        }
        while self.read_line()? {
            if !self.text().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A line ends with LF or CR. The two together give an empty one between them.
    fn read_line(&mut self) -> Result<bool> {
        let mut bytes = std::mem::take(&mut self.line).into_bytes();
        bytes.clear();
        self.at.offset = self.next_offset;
        loop {
            let buffered = self.source.fill_buf()?;
            let end = memchr::memchr2(b'\n', b'\r', buffered);
            let length = end.map_or(buffered.len(), |end| end + 1);
            bytes.extend_from_slice(&buffered[..length]);
            self.source.consume(length);
            if bytes.len() as u64 > self.max_bytes {
                let message = "The line is longer than --max-text allows. Break it into several.".into();
                return Err(ReadError::Limit { code: Code::LimitText, at: self.at, message }.into());
            }
            if end.is_some() || length == 0 {
                break;
            }
        }
        self.next_offset += bytes.len() as u64;
        self.line = String::from_utf8(bytes).map_err(io::Error::other)?;
        Ok(!self.line.is_empty())
    }

    /// Makes the next [`Self::advance`] stay on this line.
    pub fn put_back(&mut self) {
        self.is_put_back = true;
    }

    /// Trimmed, also of the byte order mark of a file that was appended and the end mark of DOS.
    pub fn text(&self) -> &str {
        self.line
            .trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{FEFF}' | '\u{1A}'))
    }

    pub fn at(&self) -> Location {
        self.at
    }

    /// The text that has not been read as lines.
    pub fn into_reader(self) -> impl Read {
        self.source
    }
}
