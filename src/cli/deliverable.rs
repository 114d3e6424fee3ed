//! The arguments that `validate` and `upload` share, and the local files that they name.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::builder::FalseyValueParser;

use super::{Failure, report};
use crate::format::xml;
use crate::geometry::crs::check_upload_system;
use crate::model::finding::{Finding, Tally};
use crate::model::position::FileIndex;
use crate::package::{FileSlice, Limits, LocalFile, OnUnreadable, Package, decode, list_files};
use crate::store::submission::UploadOptions;

#[derive(clap::Args)]
pub struct DeliverableArgs {
    /// An XML file, a folder or an archive. A file with includes brings in the files that it names
    path: PathBuf,

    /// Refuse warnings too
    #[arg(long, env = "GEO3DML_STRICT", value_parser = FalseyValueParser::new())]
    strict: bool,

    /// The reference system of the coordinates, such as EPSG:4527, whatever the files say
    #[arg(long, env = "GEO3DML_CRS", value_parser = check_upload_system)]
    crs: Option<String>,

    /// Which project file to read, if there are several
    #[arg(long, env = "GEO3DML_ROOT", value_name = "FILE")]
    root: Option<String>,

    /// Print JSON
    #[arg(long, env = "GEO3DML_JSON", value_parser = FalseyValueParser::new())]
    pub json: bool,
}

/// What is checked or sent, and how it is to be read.
pub struct LocalDeliverable {
    pub files: DeliverableFiles,
    pub options: UploadOptions,
}

pub enum DeliverableFiles {
    /// An archive, or an XML file with no includes.
    Single {
        file: File,
        name: String,
    },
    Several(Vec<LocalFile>),
}

impl DeliverableArgs {
    pub fn open(&self, limits: &Limits) -> Result<LocalDeliverable, Failure> {
        self.find_files(limits).map_err(|error| self.unreadable(error))
    }

    pub fn unreadable(&self, cause: impl std::fmt::Display) -> Failure {
        format!("{} cannot be read: {cause}", self.path.display()).into()
    }

    fn find_files(&self, limits: &Limits) -> Result<LocalDeliverable, Failure> {
        let mut options =
            UploadOptions { strict: self.strict, crs: self.crs.clone(), root: self.root.clone() };
        let metadata = self.path.metadata()?;
        if metadata.is_dir() {
            let files = list_files(&self.path, OnUnreadable::Fail)?;
            return Ok(LocalDeliverable { files: DeliverableFiles::Several(files), options });
        }
        if !metadata.is_file() {
            return Err("it is neither a file nor a folder".into());
        }
        let file = File::open(&self.path)?;
        let name = decode::file_name(self.path.file_name().unwrap_or_default().as_encoded_bytes());
        let content = FileSlice::whole(file.try_clone()?.into())?;
        if xml::has_includes(&content)?
            && let Some(files) = self.with_included_files(&name, limits)?
        {
            options.root = Some(name);
            return Ok(LocalDeliverable { files: DeliverableFiles::Several(files), options });
        }
        Ok(LocalDeliverable { files: DeliverableFiles::Single { file, name }, options })
    }

    /// The file called `name`, and those that it includes. Its folder may hold anything, so no other file is
    /// taken. None if the folder's listing lacks the file itself.
    fn with_included_files(&self, name: &str, limits: &Limits) -> Result<Option<Vec<LocalFile>>, Failure> {
        let listing = list_files(&Path::new(".").join(self.folder()), OnUnreadable::Skip)?;
        let Some(root) = listing.iter().position(|file| file.path == name) else { return Ok(None) };
        let included = xml::named_files(&Package::of_folder(&listing)?, limits, FileIndex::from_index(root));
        Ok(Some(included.into_iter().map(|index| listing[index.index()].clone()).collect()))
    }

    /// Empty for a file that is named with no folder.
    fn folder(&self) -> &Path {
        if self.path.is_dir() { &self.path } else { self.path.parent().unwrap_or(&self.path) }
    }

    /// The findings as diagnostics, each with the path that its file has on this machine, if it has one.
    pub fn diagnostics(&self, findings: &[Finding], summary: &[Tally]) -> String {
        let file = findings.iter().find_map(|finding| finding.file.as_deref()).unwrap_or_default();
        let prefix = match self.folder_holding(file) {
            // Joining nothing adds the separator.
            Some(folder) => folder.join("").display().to_string(),
            None => String::new(),
        };
        report::diagnostics(findings, summary, prefix.trim_start_matches("./"))
    }

    /// The paths in findings leave out any folders that wrap the whole deliverable, so this descends through
    /// such folders until it finds the file.
    fn folder_holding(&self, file: &str) -> Option<PathBuf> {
        let mut folder = self.folder().to_owned();
        while !folder.join(file).is_file() {
            if !self.path.is_dir() {
                return None;
            }
            folder = only_subfolder(&folder)?;
        }
        Some(folder)
    }
}

fn only_subfolder(folder: &Path) -> Option<PathBuf> {
    let entries = folder.read_dir().ok()?.flatten();
    let mut subfolders = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    match (subfolders.next(), subfolders.next()) {
        (Some(only), None) => Some(only.path()),
        _ => None,
    }
}
