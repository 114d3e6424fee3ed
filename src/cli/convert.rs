//! `geo3dml convert`: writes a deliverable in another format, with no server.

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use super::deliverable::DeliverableArgs;
use super::{Failure, report};
use crate::format::geo3dml::write::Profile;
use crate::ingest::Progress;
use crate::ingest::convert::{Conversion, Target, convert};
use crate::ingest::inspect::Task;
use crate::ingest::thread::IngestThread;
use crate::model::project::Version;
use crate::package::Limits;

const GOCAD_EXTENSIONS: [&str; 7] = ["ts", "pl", "vs", "so", "vo", "mx", "gocad"];
const BAR_WIDTH: usize = 40;

#[derive(clap::Args)]
pub struct ConvertCommand {
    #[command(flatten)]
    deliverable: DeliverableArgs,

    /// The file to write: .xml or .zip for Geo3DML; .ts, .pl, .vs, .so, .vo, .mx or .gocad; or .grdecl
    output: PathBuf,

    /// The version of Geo3DML [default: the input's own, or else 2024]
    #[arg(long, value_parser = ["1.0", "2024"])]
    version: Option<String>,

    /// Write for programs that are built on the reference SDK
    #[arg(long, value_parser = ["sdk"])]
    profile: Option<String>,

    #[command(flatten)]
    limits: Limits,
}

impl ConvertCommand {
    fn target(&self) -> Result<Target, Failure> {
        let extension = self.output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let version =
            self.version.as_deref().map(|name| if name == "1.0" { Version::V1 } else { Version::V2024 });
        let profile = if self.profile.is_some() { Profile::Sdk } else { Profile::Standard };
        match extension.as_str() {
            "xml" | "gml" | "zip" => Ok(Target::Geo3dml { version, profile, is_zip: extension == "zip" }),
            _ if version.is_some() || self.profile.is_some() => {
                Err("--version and --profile are for .xml and .zip".into())
            }
            "grdecl" => Ok(Target::Grdecl),
            other if GOCAD_EXTENSIONS.contains(&other) => Ok(Target::Gocad),
            _ => {
                Err("the output's name must end with .xml, .zip, .grdecl, or one of GOCAD's, such as .ts"
                    .into())
            }
        }
    }

    pub fn run(self) -> Result<ExitCode, Failure> {
        let target = self.target()?;
        let limits = self.limits;
        let deliverable = self.deliverable.open(&limits)?;
        let unwritable =
            |error: std::io::Error| format!("{} cannot be written: {error}", self.output.display());
        // It gets its name only once it is whole.
        let folder = Path::new(".").join(self.output.parent().unwrap_or(Path::new("")));
        let mut builder = tempfile::Builder::new();
        let draft = builder
            .prefix(".geo3dml-")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)
            .map_err(unwritable)?;
        let mut file = draft.as_file().try_clone()?;

        let progress = Arc::new(Progress::default());
        let bar = progress_bar(progress.clone())?;
        let worker = IngestThread::spawn(move || {
            let scratch = std::env::temp_dir();
            let task = Task {
                options: &deliverable.options,
                limits: &limits,
                scratch: &scratch,
                progress: &progress,
            };
            convert(deliverable.files.into_package(&limits, &scratch), &task, target, &mut file)
        });
        let outcome = worker.join_blocking();
        bar.finish_and_clear();
        let (findings, conversion) = outcome.map_err(|error| format!("the conversion failed: {error}"))?;

        let verdict = match &conversion {
            Conversion::Unfit(reason) => return Err(reason.as_str().into()),
            Conversion::Refused => "Refused, and nothing was written".into(),
            Conversion::Written(lacking) => {
                draft.persist(&self.output).map_err(|error| unwritable(error.error))?;
                let without =
                    lacking.as_ref().map_or(String::new(), |lacking| format!(", without {lacking}"));
                format!(
                    "Wrote {}{without}, from {}",
                    self.output.display(),
                    report::describe_counts(findings.counts)
                )
            }
        };
        self.deliverable.print_report(&findings, &verdict)?;
        Ok(if findings.valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

/// It shows only on a terminal.
fn progress_bar(progress: Arc<Progress>) -> Result<ProgressBar, Failure> {
    let draw = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
        let done = "█".repeat((progress.fraction() * BAR_WIDTH as f64) as usize);
        let _ = write!(out, "{done:░<BAR_WIDTH$}");
    };
    let style = ProgressStyle::with_template("{spinner} Converting {done} {elapsed}")?.with_key("done", draw);
    let bar = ProgressBar::new_spinner().with_style(style);
    bar.enable_steady_tick(Duration::from_millis(100));
    Ok(bar)
}
