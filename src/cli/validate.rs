//! `geo3dml validate`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::{Failure, report};
use crate::geometry::crs::Crs;
use crate::ingest::inspect::{self, Task};
use crate::ingest::{self, Progress};
use crate::package::{Limits, Package};
use crate::store::publish::Options;

/// How a deliverable is to be read, here and by `upload`.
#[derive(clap::Args)]
pub struct Reading {
    /// An XML file, a folder or an archive. A project file brings in the files beside it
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

impl Reading {
    /// What to read, and how. An XML file that refers to others stands for its folder, with itself as the root.
    pub fn resolve(&self) -> Result<(PathBuf, Options), Failure> {
        let mut options = Options { strict: self.strict, crs: self.crs.clone(), root: self.root.clone() };
        let unreadable = |error| format!("{} cannot be read: {error}", self.path.display());
        if self.path.metadata().map_err(unreadable)?.is_file()
            && crate::format::xml::refers_to_files(&self.path).map_err(unreadable)?
        {
            options.root =
                self.path.file_name().map(|name| crate::package::decode::file_name(name.as_encoded_bytes()));
            return Ok((
                self.path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new(".")).into(),
                options,
            ));
        }
        Ok((self.path.clone(), options))
    }
}

/// What goes before the path of a file in a finding.
pub fn folder_of(path: &Path, file: &str) -> String {
    let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
    if folder.join(file).is_file() && folder != Path::new(".") {
        folder.join("").display().to_string()
    } else {
        String::new()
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
        let ((path, options), limits, scratch) = (self.reading.resolve()?, self.limits, std::env::temp_dir());
        let read = path.clone();
        let inspection = ingest::spawn(move || {
            let task = Task {
                options: &options,
                limits: &limits,
                scratch: &scratch,
                progress: &Progress::default(),
            };
            inspect::inspect(Package::from_path(&read, &limits, &scratch), &task, None)
        });
        let report = inspection
            .blocking_recv()?
            .map_err(|error| format!("{} cannot be read: {error}", path.display()))?
            .report;
        if self.reading.json {
            report::print(&(serde_json::to_string_pretty(&report)? + "\n"));
        } else {
            let folder = folder_of(
                &path,
                report.findings.iter().find_map(|finding| finding.file.as_deref()).unwrap_or_default(),
            );
            report::print(&report::diagnostics(&report.findings, &report.summary, &folder));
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
