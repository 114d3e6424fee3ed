//! What has become of each file of an upload, and the line and column of a place in one.

use encoding_rs::Encoding;
use foldhash::HashMap;

use crate::model::finding::{Finding, Location};
use crate::model::position::FileIndex;
use crate::package::decode::{LineCounter, Utf8Reader};
use crate::package::{Package, PackageFile};

/// What a reader has done with a file, which is therefore no attachment.
#[derive(Clone, Copy)]
pub enum FileUse {
    /// Read as text. The offset of a [`Location`] counts bytes of that text as UTF-8, and findings get the
    /// file, the line and the column.
    Text(&'static Encoding),
    /// Read as bytes, or passed over. Findings get the file alone.
    Opaque,
}

#[derive(Default)]
pub struct UsedFiles {
    uses: HashMap<FileIndex, FileUse>,
}

impl UsedFiles {
    pub fn mark(&mut self, file: FileIndex, usage: FileUse) {
        self.uses.insert(file, usage);
    }

    /// The files that no reader has marked.
    pub fn attachments(&self, package: &Package) -> Vec<FileIndex> {
        let all = FileIndex::all(package.files.len());
        all.filter(|file| !self.uses.contains_key(file)).collect()
    }
}

/// Gives findings their file, line and column. Each file is read once, so places must come in order.
pub struct FindingLocator<'a> {
    package: &'a Package,
    files: &'a UsedFiles,
    current_file: Option<FileIndex>,
    /// For the current file. None if it is not text, or cannot be opened.
    lines: Option<LineCounter>,
}

impl<'a> FindingLocator<'a> {
    pub fn new(package: &'a Package, files: &'a UsedFiles) -> Self {
        Self { package, files, current_file: None, lines: None }
    }

    pub fn locate(&mut self, at: Location, finding: &mut Finding) {
        let Some(&usage) = self.files.uses.get(&at.file) else { return };
        let Some(file) = self.package.files.get(at.file.index()) else { return };
        finding.file = Some(file.path.clone());
        if self.current_file != Some(at.file) {
            self.current_file = Some(at.file);
            self.lines = line_counter(file, usage);
        }
        if let Some(lines) = &mut self.lines
            && let Ok(place) = lines.locate(at.offset)
        {
            finding.line = Some(place.line);
            finding.column = Some(place.column);
        }
    }
}

fn line_counter(file: &PackageFile, usage: FileUse) -> Option<LineCounter> {
    let FileUse::Text(encoding) = usage else { return None };
    let content = file.open().ok()?;
    Some(LineCounter::new(Utf8Reader::new(content, encoding)))
}
