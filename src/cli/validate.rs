//! `geo3dml validate`: checks a deliverable on this machine, with no server.

use std::process::ExitCode;

use super::deliverable::{DeliverableArgs, DeliverableFiles, LocalDeliverable};
use super::{Failure, report};
use crate::ingest::inspect::{self, Task};
use crate::ingest::thread::IngestThread;
use crate::ingest::{IngestError, Progress};
use crate::model::finding::Report;
use crate::package::{FileSlice, Limits, Package};

#[derive(clap::Args)]
pub struct ValidateCommand {
    #[command(flatten)]
    deliverable: DeliverableArgs,
    #[command(flatten)]
    limits: Limits,
}

impl ValidateCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let limits = self.limits;
        let deliverable = self.deliverable.open(&limits)?;
        let reader = IngestThread::spawn(move || check(deliverable, &limits));
        let report = reader.join_blocking().map_err(|error| self.deliverable.unreadable(error))?;
        self.print(&report)?;
        Ok(if report.valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn print(&self, report: &Report) -> Result<(), Failure> {
        if self.deliverable.json {
            report::print(&(serde_json::to_string_pretty(report)? + "\n"));
            return Ok(());
        }
        let verdict = if report.valid {
            format!("Valid: {}", report::describe_counts(report.counts))
        } else {
            "Not valid".into()
        };
        report::print(&self.deliverable.diagnostics(&report.findings, &report.summary));
        report::print(&report::verdict_line(&verdict, &report.summary));
        Ok(())
    }
}

fn check(deliverable: LocalDeliverable, limits: &Limits) -> Result<Report, IngestError> {
    let scratch = std::env::temp_dir();
    let package = match deliverable.files {
        DeliverableFiles::Single { file, name } => {
            Package::from_file(FileSlice::whole(file.into())?, &name, limits, &scratch)
        }
        DeliverableFiles::Several(files) => Package::from_listing(&files, limits, &scratch),
    };
    let progress = Progress::default();
    let task = Task { options: &deliverable.options, limits, scratch: &scratch, progress: &progress };
    Ok(inspect::inspect(package, &task, None)?.report)
}
