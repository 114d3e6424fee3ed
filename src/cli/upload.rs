//! `geo3dml upload`: sends a deliverable as a background job, and waits for the job to end.

use std::env;
use std::fs::File;
use std::io::Seek;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use serde::Deserialize;
use serde_json::Value;
use ureq::http::{Response, StatusCode, Uri};
use ureq::{Agent, Body, Proxy, SendBody};

use super::deliverable::{DeliverableArgs, DeliverableFiles, LocalDeliverable};
use super::instance::{self, ADMIN_TOKEN_VARIABLE, DATA_DIRECTORY_VARIABLE};
use super::{Failure, report};
use crate::api::{Visibility, encode_segment};
use crate::model::finding::{Counts, Finding, Tally, excerpt};
use crate::model::language::Language;
use crate::package::{Limits, LocalFile, pack};
use crate::store::submission::UploadOptions;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);
/// How long a server may be away, as for a restart, while its job is polled.
const SERVER_OUTAGE_TIMEOUT: Duration = Duration::from_secs(120);
const JOB_POLL_INTERVAL: Duration = Duration::from_millis(200);
const JOB_PROGRESS_STEPS: u64 = 1000;
const MAX_RESPONSE_BYTES: u64 = 256 << 20;
/// How much of a text from the server is printed.
const MAX_QUOTED_LENGTH: usize = 2000;

#[derive(clap::Args)]
pub struct UploadCommand {
    #[command(flatten)]
    deliverable: DeliverableArgs,

    /// The server
    #[arg(long, env = "GEO3DML_TO", default_value = "http://127.0.0.1:8080", value_name = "URL")]
    #[arg(value_parser = parse_server_url)]
    to: String,

    /// The project's id; an existing one gets a new revision [default: the server chooses]
    #[arg(long, env = "GEO3DML_ID")]
    id: Option<String>,

    /// Who may read the project
    #[arg(long, env = "GEO3DML_VISIBILITY")]
    visibility: Option<Visibility>,

    /// The language of the findings' messages: en or zh
    #[arg(long, env = "GEO3DML_LANG", default_value = "en")]
    lang: Language,

    /// The token [default: GEO3DML_ADMIN_TOKEN, or for a server on this machine the one in its data
    /// directory]
    #[arg(long, env = "GEO3DML_TOKEN", hide_env_values = true)]
    token: Option<String>,
}

fn parse_server_url(url: &str) -> Result<String, &'static str> {
    let lowercase = url.to_ascii_lowercase();
    if !lowercase.starts_with("http://") && !lowercase.starts_with("https://") {
        return Err("it must start with http:// or https://");
    }
    Ok(url.trim_end_matches('/').into())
}

impl UploadCommand {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let client = self.client()?;
        let LocalDeliverable { files, options } = self.deliverable.open(&Limits::default())?;
        let (file, name) = match files {
            DeliverableFiles::Single { file, name } => (file, name),
            DeliverableFiles::Several(files) => (zip(&files)?, "upload.zip".into()),
        };
        let response = client.send(self.id.as_deref(), self.query(options), file, &name)?;
        let is_queued = response.status() == StatusCode::ACCEPTED;
        let mut answer = read_json(response)?;
        if is_queued {
            answer = client.wait_for_job(answer["id"].as_str().unwrap_or_default())?;
        }
        self.print(&answer)?;
        let is_stored = answer["revision"].is_number();
        Ok(if is_stored { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn is_server_local(&self) -> bool {
        let Ok(url) = self.to.parse::<Uri>() else { return false };
        matches!(url.host(), Some("127.0.0.1" | "localhost" | "[::1]"))
    }

    fn find_token(&self) -> Option<String> {
        if let Some(token) = &self.token {
            return Some(token.clone());
        }
        if let Ok(token) = env::var(ADMIN_TOKEN_VARIABLE) {
            return Some(token);
        }
        // The token in the data directory is never sent to another machine.
        if !self.is_server_local() {
            return None;
        }
        let directory = match env::var_os(DATA_DIRECTORY_VARIABLE) {
            Some(directory) => PathBuf::from(directory),
            None => instance::default_data_directory(),
        };
        instance::read_admin_token(&directory).ok()
    }

    fn client(&self) -> Result<UploadClient<'_>, Failure> {
        let token = self.find_token().ok_or("uploading needs a token: set GEO3DML_TOKEN, or give --token")?;
        let proxy = if self.is_server_local() { None } else { Proxy::try_from_env() };
        let config = Agent::config_builder()
            .proxy(proxy)
            .http_status_as_error(false)
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .build();
        Ok(UploadClient {
            agent: config.into(),
            server: &self.to,
            authorization: format!("Bearer {token}"),
            language: self.lang,
        })
    }

    fn query(&self, options: UploadOptions) -> Vec<(&'static str, String)> {
        let mut query = Vec::new();
        if options.strict {
            query.push(("strict", "true".into()));
        }
        if let Some(crs) = options.crs {
            query.push(("crs", crs));
        }
        if let Some(z) = options.z {
            query.push(("z", z.name().into()));
        }
        if let Some(root) = options.root {
            query.push(("root", root));
        }
        if let Some(visibility) = self.visibility {
            query.push(("visibility", visibility.name().into()));
        }
        query
    }

    /// `answer` is a project or a problem document. A problem with no findings is not about the deliverable,
    /// and becomes the error.
    fn print(&self, answer: &Value) -> Result<(), Failure> {
        let Ok(UploadFindings { findings, summary }) = UploadFindings::deserialize(answer) else {
            return Err(printable(&answer["detail"]).into());
        };
        if self.deliverable.json {
            report::print(&format!("{answer:#}\n"));
            return Ok(());
        }
        let verdict = match Counts::deserialize(&answer["counts"]) {
            Ok(counts) => {
                let revision = &answer["revision"];
                let url = printable(&answer["links"][0]["href"]);
                let verb =
                    if answer["unchanged"] == true { "The project is unchanged, at" } else { "Stored as" };
                format!("{verb} revision {revision} of {url}: {}", report::describe_counts(counts))
            }
            Err(_) => "Refused, and nothing was stored".into(),
        };
        report::print(&self.deliverable.diagnostics(&findings, &summary));
        report::print(&report::verdict_line(&verdict, &summary));
        Ok(())
    }
}

/// The members that the answers to a stored upload and to a refused one have in common.
#[derive(Deserialize)]
struct UploadFindings {
    findings: Vec<Finding>,
    summary: Vec<Tally>,
}

struct UploadClient<'a> {
    agent: Agent,
    /// With no slash at its end.
    server: &'a str,
    authorization: String,
    language: Language,
}

impl UploadClient<'_> {
    /// With no `project`, the server chooses an id.
    fn send(
        &self,
        project: Option<&str>,
        query: Vec<(&str, String)>,
        mut file: File,
        file_name: &str,
    ) -> Result<Response<Body>, Failure> {
        let server = self.server;
        file.rewind()?;
        let size = file.metadata()?.len();
        let request = match project {
            Some(id) => self.agent.put(format!("{server}/projects/{}", encode_segment(id))),
            None => self.agent.post(format!("{server}/projects")),
        };
        let disposition = format!("attachment; filename*=UTF-8''{}", encode_segment(file_name));
        let request = request
            .query_pairs(query)
            .query_pairs(self.language_query())
            .header("authorization", &self.authorization)
            .header("prefer", "respond-async")
            .header("expect", "100-continue")
            .header("content-length", size)
            .header("content-disposition", disposition);
        let bar = progress_bar(size, "Sending  {wide_bar} {bytes}/{total_bytes} {eta}")?;
        let response = request
            .send(SendBody::from_reader(&mut bar.wrap_read(file)))
            .map_err(|error| format!("{server} cannot be reached: {error}"))?;
        bar.finish_and_clear();
        Ok(response)
    }

    /// Polls a job until it ends, and returns its result or its error.
    fn wait_for_job(&self, id: &str) -> Result<Value, Failure> {
        let bar = progress_bar(JOB_PROGRESS_STEPS, "{msg:8} {wide_bar} {percent}%")?;
        let mut last_answered = Instant::now();
        let outcome = loop {
            let mut job = self.fetch_job(id).unwrap_or_default();
            match job["state"].as_str() {
                Some("succeeded") => break job["result"].take(),
                Some("failed") => break job["error"].take(),
                Some(state) => {
                    last_answered = Instant::now();
                    let fraction = job["progress"].as_f64().unwrap_or(0.0);
                    bar.set_message(if state == "queued" { "Waiting" } else { "Reading" });
                    bar.set_position((fraction * JOB_PROGRESS_STEPS as f64) as u64);
                }
                None if last_answered.elapsed() > SERVER_OUTAGE_TIMEOUT => {
                    let message = "the server has the upload, but no longer answers; \
                                   it will finish the job when it is back";
                    return Err(message.into());
                }
                None => {}
            }
            std::thread::sleep(JOB_POLL_INTERVAL);
        };
        bar.finish_and_clear();
        Ok(outcome)
    }

    fn fetch_job(&self, id: &str) -> Result<Value, Failure> {
        let url = format!("{}/jobs/{}", self.server, encode_segment(id));
        let request = self.agent.get(url).query_pairs(self.language_query());
        read_json(request.header("authorization", &self.authorization).call()?)
    }

    /// English is not asked for, since older servers do not know the parameter.
    fn language_query(&self) -> Option<(&str, &str)> {
        self.language.choose(None, Some(("lang", "zh")))
    }
}

/// Packs the files into a temporary zip archive.
fn zip(files: &[LocalFile]) -> Result<File, Failure> {
    let total_size = files.iter().map(|file| file.size).sum();
    let bar = progress_bar(total_size, "Packing  {wide_bar} {percent}%")?;
    let archive = pack::zip_listing(files, tempfile::tempfile()?, |size| bar.inc(size))?;
    bar.finish_and_clear();
    Ok(archive)
}

fn progress_bar(length: u64, template: &str) -> Result<ProgressBar, Failure> {
    Ok(ProgressBar::new(length).with_style(ProgressStyle::with_template(template)?))
}

fn read_json(mut response: Response<Body>) -> Result<Value, Failure> {
    let status = response.status();
    let text = response.body_mut().with_config().limit(MAX_RESPONSE_BYTES).read_to_string()?;
    let Ok(json) = serde_json::from_str(&text) else {
        let message = format!("the server answered {status} with something other than JSON; is it geo3dml?");
        return Err(message.into());
    };
    Ok(json)
}

/// A string from the server, made fit for a terminal.
fn printable(value: &Value) -> String {
    excerpt(value.as_str().unwrap_or_default(), MAX_QUOTED_LENGTH)
}
