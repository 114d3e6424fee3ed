//! The arguments that `validate`, `upload` and `convert` share, and the local files that they name.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::builder::FalseyValueParser;

use super::{Failure, report};
use crate::format::input::ZAxis;
use crate::format::{input_formats, xml};
use crate::geometry::crs::check_upload_system;
use crate::model::finding::{Finding, Report, Tally};
use crate::model::position::FileIndex;
use crate::package::{
    FileSlice, Limits, LocalFile, OnUnreadable, Package, PackageError, decode, list_files, normalize_path,
};
use crate::store::submission::UploadOptions;

#[derive(clap::Args)]
pub struct DeliverableArgs {
    /// A file, a folder or an archive. A file brings in the includes and data files that it names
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

    /// Which way z runs in GOCAD objects and surface grids that do not say [default: elevation]
    #[arg(long, env = "GEO3DML_Z")]
    z: Option<ZAxis>,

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
    /// An archive, or a file that names no others.
    Single {
        file: File,
        name: String,
    },
    Several(Vec<LocalFile>),
}

impl DeliverableFiles {
    pub fn into_package(self, limits: &Limits, scratch: &Path) -> Result<Package, PackageError> {
        match self {
            Self::Single { file, name } => {
                Package::from_file(FileSlice::whole(file.into())?, &name, limits, scratch)
            }
            Self::Several(files) => Package::from_listing(&files, limits, scratch),
        }
    }
}

impl DeliverableArgs {
    pub fn print_report(&self, findings: &Report, verdict: &str) -> Result<(), Failure> {
        if self.json {
            report::print(&(serde_json::to_string_pretty(findings)? + "\n"));
        } else {
            report::print(&self.diagnostics(&findings.findings, &findings.summary));
            report::print(&report::verdict_line(verdict, &findings.summary));
        }
        Ok(())
    }
    pub fn open(&self, limits: &Limits) -> Result<LocalDeliverable, Failure> {
        self.find_files(limits).map_err(|error| self.unreadable(error))
    }

    pub fn unreadable(&self, cause: impl std::fmt::Display) -> Failure {
        format!("{} cannot be read: {cause}", self.path.display()).into()
    }

    fn find_files(&self, limits: &Limits) -> Result<LocalDeliverable, Failure> {
        let mut options = UploadOptions {
            strict: self.strict,
            crs: self.crs.clone(),
            root: self.root.clone(),
            z: self.z,
            default_crs: None,
        };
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
        let first = LocalFile { path: name.clone(), on_disk: self.path.clone(), size: metadata.len() };
        let files = match self.with_side_files(first, limits)? {
            several if several.len() > 1 => DeliverableFiles::Several(several),
            _ => DeliverableFiles::Single { file, name },
        };
        Ok(LocalDeliverable { files, options })
    }

    /// A file of another program, and those in its folder or below that it names, directly or not.
    fn with_side_files(&self, first: LocalFile, limits: &Limits) -> Result<Vec<LocalFile>, Failure> {
        let mut files = vec![first];
        let mut next = 0;
        while let Some(file) = files.get(next).cloned() {
            next += 1;
            let own_folder = file.path.rsplit_once('/').map_or("", |(folder, _)| folder);
            for name in input_formats::named_files(
                &Package::of_folder(std::slice::from_ref(&file))?.files[0],
                limits,
            )? {
                let bare_name = name.rsplit(['/', '\\']).next().unwrap_or_default();
                let spellings =
                    [format!("{own_folder}/{name}"), name.clone(), format!("{own_folder}/{bare_name}")];
                let paths =
                    spellings.iter().map(|spelling| normalize_path(spelling)).filter(|path| !path.escapes);
                let found = paths.map(|path| path.path).find(|path| self.folder().join(path).is_file());
                if let Some(path) = found.filter(|path| files.iter().all(|known| known.path != *path)) {
                    let on_disk = self.folder().join(&path);
                    files.push(LocalFile { path, size: on_disk.metadata()?.len(), on_disk });
                }
            }
        }
        Ok(files)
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
