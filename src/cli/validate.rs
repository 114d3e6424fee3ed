//! `geo3dml validate`: checks a deliverable on this machine, with no server.

use std::process::ExitCode;

use super::deliverable::{DeliverableArgs, LocalDeliverable};
use super::{Failure, report};
use crate::ingest::inspect::{self, Task};
use crate::ingest::thread::IngestThread;
use crate::ingest::{IngestError, Progress};
use crate::model::finding::Report;
use crate::model::language::Language;
use crate::package::Limits;

#[derive(clap::Args)]
pub struct ValidateCommand {
    #[command(flatten)]
    deliverable: DeliverableArgs,
    #[command(flatten)]
    limits: Limits,
    /// The language of the findings' messages: en or zh
    #[arg(long, env = "GEO3DML_LANG", default_value = "en")]
    lang: Language,
}

impl ValidateCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let limits = self.limits;
        let deliverable = self.deliverable.open(&limits)?;
        let reader = IngestThread::spawn(move || check(deliverable, &limits));
        let report = reader.join_blocking().map_err(|error| self.deliverable.unreadable(error))?;
        let report = report.in_language(self.lang);
        let counts = report::describe_counts(report.counts);
        let verdict = if report.valid { format!("Valid: {counts}") } else { "Not valid".into() };
        self.deliverable.print_report(&report, &verdict)?;
        Ok(if report.valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

fn check(deliverable: LocalDeliverable, limits: &Limits) -> Result<Report, IngestError> {
    let scratch = std::env::temp_dir();
    let package = deliverable.files.into_package(limits, &scratch);
    let progress = Progress::default();
    let task = Task { options: &deliverable.options, limits, scratch: &scratch, progress: &progress };
    Ok(inspect::inspect(package, &task, None)?.report)
}
