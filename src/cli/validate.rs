//! `geo3dml validate`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::{Failure, report};
use crate::format::xml;
use crate::geometry::crs::Crs;
use crate::ingest::inspect::{self, Task};
use crate::ingest::{self, Progress};
use crate::model::finding::{Finding, Tally};
use crate::package::pack::{self, Listed};
use crate::package::{Limits, Package, Stretch, decode};
use crate::store::publish::Options;

/// How a deliverable is to be read, here and by `upload`.
#[derive(clap::Args)]
pub struct Reading {
    /// An XML file, a folder or an archive. A file with includes brings in the files that it names
    pub path: PathBuf,
    /// Refuse warnings too
    #[arg(long, env = "GEO3DML_STRICT", value_parser = clap::builder::FalseyValueParser::new())]
    strict: bool,
    /// The reference system of the coordinates, such as EPSG:4527, whatever the files say
    #[arg(long, env = "GEO3DML_CRS", value_parser = |text: &str| text.parse::<Crs>().map(|_| text.to_owned()))]
    crs: Option<String>,
    /// Which project file to read, if there are several
    #[arg(long, env = "GEO3DML_ROOT", value_name = "FILE")]
    root: Option<String>,
    /// Print JSON
    #[arg(long, env = "GEO3DML_JSON", value_parser = clap::builder::FalseyValueParser::new())]
    pub json: bool,
}

/// What is checked or sent.
pub enum Deliverable {
    /// With its name.
    File(File, String),
    Files(Vec<Listed>),
}

impl Reading {
    /// What to read, and how.
    pub fn resolve(&self, limits: &Limits) -> Result<(Deliverable, Options), Failure> {
        let mut options = Options { strict: self.strict, crs: self.crs.clone(), root: self.root.clone() };
        let found = self.find(&mut options, limits);
        Ok((found.map_err(|error| format!("{} cannot be read: {error}", self.path.display()))?, options))
    }

    fn find(&self, options: &mut Options, limits: &Limits) -> Result<Deliverable, Failure> {
        let kind = self.path.metadata()?;
        if kind.is_dir() {
            return Ok(Deliverable::Files(pack::list_folder(&self.path, Err)?));
        } else if !kind.is_file() {
            return Err("it is neither a file nor a folder".into());
        }
        let (file, name) = (File::open(&self.path)?, self.path.file_name().unwrap_or_default());
        let name = decode::file_name(name.as_encoded_bytes());
        if !xml::has_includes(&Stretch::whole(file.try_clone()?.into())?)? {
            return Ok(Deliverable::File(file, name));
        }
        // The folder may hold anything, so only what the file asks for is taken from it.
        let beside = pack::list_folder(&Path::new(".").join(self.folder()), |_| Ok(()))?;
        let Some(root) = beside.iter().position(|file| file.path == name) else {
            return Ok(Deliverable::File(file, name));
        };
        let named = xml::named_files(&Package::of_folder(&beside)?, limits, root as u32);
        options.root = Some(name);
        Ok(Deliverable::Files(named.into_iter().map(|file| beside[file as usize].clone()).collect()))
    }

    fn folder(&self) -> &Path {
        if self.path.is_dir() { &self.path } else { self.path.parent().unwrap_or(&self.path) }
    }

    /// The findings as diagnostics, each with the path that its file has on this machine, if it has one.
    pub fn diagnostics(&self, findings: &[Finding], summary: &[Tally]) -> String {
        // An upload's paths leave out any folders that wrap all of it.
        let inner = |folder: &PathBuf| {
            let mut folders = Path::new(".")
                .join(folder)
                .read_dir()
                .ok()?
                .flatten()
                .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
            let only = folders.next().filter(|_| self.path.is_dir() && folders.next().is_none())?;
            Some(folder.join(only.file_name()))
        };
        let file = findings.iter().find_map(|finding| finding.file.as_deref()).unwrap_or_default();
        let folder = std::iter::successors(Some(self.folder().to_owned()), inner)
            .find(|folder| folder.join(file).is_file());
        let prefix = folder.map(|folder| folder.join("").display().to_string()).unwrap_or_default();
        report::diagnostics(findings, summary, prefix.trim_start_matches("./"))
    }
}

#[derive(clap::Args)]
pub struct Validate {
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    limits: Limits,
}

impl Validate {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let (limits, scratch) = (self.limits, std::env::temp_dir());
        let (deliverable, options) = self.reading.resolve(&limits)?;
        let inspection = ingest::spawn(move || {
            let task = Task {
                options: &options,
                limits: &limits,
                scratch: &scratch,
                progress: &Progress::default(),
            };
            let package = match deliverable {
                Deliverable::File(file, name) => {
                    Package::from_file(Stretch::whole(file.into())?, &name, &limits, &scratch)
                }
                Deliverable::Files(files) => Package::from_listing(&files, &limits, &scratch),
            };
            inspect::inspect(package, &task, None)
        });
        let report = inspection
            .blocking_recv()?
            .map_err(|error| format!("{} cannot be read: {error}", self.reading.path.display()))?
            .report;
        if self.reading.json {
            report::print(&(serde_json::to_string_pretty(&report)? + "\n"));
        } else {
            report::print(&self.reading.diagnostics(&report.findings, &report.summary));
            let verdict = if report.valid {
                format!("Valid: {}", report::contents(report.counts))
            } else {
                "Not valid".into()
            };
            report::print(&format!("{verdict}; {}\n", report::totals(&report.summary)));
        }
        Ok(ExitCode::from(u8::from(!report.valid)))
    }
}
