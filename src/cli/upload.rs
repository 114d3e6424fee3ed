//! `geo3dml upload`: sends a deliverable as a background job, and follows it.

use std::io::Seek;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;
use ureq::http::Response;
use ureq::{Agent, Body, SendBody};

use super::validate::{Deliverable, Reading};
use super::{Failure, report, site};
use crate::api::encode_segment;
use crate::model::finding::{Finding, Tally};
use crate::package::{Limits, pack};

/// How long a server may be away, as for a restart, while its job is followed.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub struct Upload {
    #[command(flatten)]
    reading: Reading,
    /// The server
    #[arg(long, env = "GEO3DML_TO", default_value = "http://127.0.0.1:8080", value_name = "URL", value_parser = server)]
    to: String,
    /// The project's id; an existing one gets a new revision [default: the server chooses]
    #[arg(long, env = "GEO3DML_ID")]
    id: Option<String>,
    /// Who may read the project
    #[arg(long, env = "GEO3DML_VISIBILITY", value_parser = ["public", "private"])]
    visibility: Option<String>,
    /// The token [default: GEO3DML_ADMIN_TOKEN, or for a server on this machine the one in its data directory]
    #[arg(long, env = "GEO3DML_TOKEN", hide_env_values = true)]
    token: Option<String>,
}

fn server(url: &str) -> Result<String, &'static str> {
    let has_scheme =
        ["http://", "https://"].iter().any(|scheme| url.to_ascii_lowercase().starts_with(scheme));
    has_scheme.then(|| url.into()).ok_or("it must start with http:// or https://")
}

fn bar(length: u64, template: &str) -> Result<ProgressBar, Failure> {
    Ok(ProgressBar::new(length).with_style(ProgressStyle::with_template(template)?))
}

fn json(mut response: Response<Body>) -> Result<Value, Failure> {
    let text = response.body_mut().with_config().limit(1 << 28).read_to_string()?;
    serde_json::from_str(&text).map_err(|_| {
        format!("the server answered {} with something other than JSON; is it geo3dml?", response.status())
            .into()
    })
}

impl Upload {
    fn is_local(&self) -> bool {
        let url = self.to.parse::<ureq::http::Uri>();
        url.is_ok_and(|url| matches!(url.host(), Some("127.0.0.1" | "localhost" | "[::1]")))
    }

    /// The token in the data directory is never sent to another machine.
    fn token(&self) -> Result<String, Failure> {
        let directory = std::env::var_os("GEO3DML_DATA_DIR").map_or_else(site::default_directory, Into::into);
        let admin = || {
            std::env::var("GEO3DML_ADMIN_TOKEN")
                .ok()
                .or_else(|| site::stored_admin_token(&directory).ok().filter(|_| self.is_local()))
        };
        self.token
            .clone()
            .or_else(admin)
            .ok_or_else(|| "uploading needs a token: set GEO3DML_TOKEN, or give --token".into())
    }

    pub fn run(self) -> Result<ExitCode, Failure> {
        let (authorization, server) = (format!("Bearer {}", self.token()?), self.to.trim_end_matches('/'));
        let (deliverable, options) = self.reading.resolve(&Limits::default())?;
        let (mut file, name) = match deliverable {
            Deliverable::File(file, name) => (file, name),
            Deliverable::Files(files) => {
                let packing =
                    bar(files.iter().map(|file| file.size).sum(), "Packing  {wide_bar} {percent}%")?;
                let packed = pack::zip_listing(&files, tempfile::tempfile()?, |size| packing.inc(size))?;
                packing.finish_and_clear();
                (packed, "upload.zip".into())
            }
        };
        file.rewind()?;
        let agent: Agent = Agent::config_builder()
            .proxy(ureq::Proxy::try_from_env().filter(|_| !self.is_local()))
            .http_status_as_error(false)
            .timeout_connect(Some(Duration::from_secs(30)))
            .build()
            .into();
        let request = match &self.id {
            Some(id) => agent.put(format!("{server}/projects/{}", encode_segment(id))),
            None => agent.post(format!("{server}/projects")),
        };
        let query = [
            ("strict", options.strict.then(|| "true".into())),
            ("crs", options.crs),
            ("root", options.root),
            ("visibility", self.visibility.clone()),
        ];
        let (size, name) = (file.metadata()?.len(), encode_segment(&name));
        let request = request
            .query_pairs(query.into_iter().filter_map(|(name, value)| Some((name, value?))))
            .header("authorization", &authorization)
            .header("prefer", "respond-async")
            .header("expect", "100-continue")
            .header("content-length", size)
            .header("content-disposition", format!("attachment; filename*=UTF-8''{name}"));
        let sending = bar(size, "Sending  {wide_bar} {bytes}/{total_bytes} {eta}")?;
        let response = request
            .send(SendBody::from_reader(&mut sending.wrap_read(file)))
            .map_err(|error| format!("{server} cannot be reached: {error}"))?;
        sending.finish_and_clear();
        let answer = if response.status() == 202 {
            let url = format!(
                "{server}/jobs/{}",
                encode_segment(json(response)?["id"].as_str().unwrap_or_default())
            );
            follow(|| json(agent.get(&url).header("authorization", &authorization).call()?))?
        } else {
            json(response)?
        };
        self.tell(&answer)
    }

    /// `answer` is the project, or the problem.
    fn tell(&self, answer: &Value) -> Result<ExitCode, Failure> {
        let (is_stored, text) = (answer["revision"].is_number(), |value: &Value| {
            crate::model::finding::excerpt(value.as_str().unwrap_or_default(), 2000)
        });
        let Ok((findings, summary)) = serde_json::from_value::<(Vec<Finding>, Vec<Tally>)>(
            [answer["findings"].clone(), answer["summary"].clone()].into_iter().collect(),
        ) else {
            return Err(text(&answer["detail"]).into());
        };
        if self.reading.json {
            report::print(&format!("{answer:#}\n"));
        } else {
            report::print(&self.reading.diagnostics(&findings, &summary));
            let verdict = match serde_json::from_value(answer["counts"].clone()) {
                Ok(counts) => format!(
                    "Stored as revision {} of {}: {}",
                    answer["revision"],
                    text(&answer["links"][0]["href"]),
                    report::contents(counts)
                ),
                Err(_) => "Refused, and nothing was stored".into(),
            };
            report::print(&format!("{verdict}; {}\n", report::totals(&summary)));
        }
        Ok(ExitCode::from(u8::from(!is_stored)))
    }
}

/// Polls a job until it ends, and gives its result or its error.
fn follow(poll: impl Fn() -> Result<Value, Failure>) -> Result<Value, Failure> {
    let (reading, mut heard) = (bar(1000, "{msg:8} {wide_bar} {percent}%")?, Instant::now());
    loop {
        let mut job = poll().unwrap_or_default();
        match job["state"].as_str() {
            Some(state @ ("succeeded" | "failed")) => {
                reading.finish_and_clear();
                let member = if state == "failed" { "error" } else { "result" };
                return Ok(job[member].take());
            }
            Some(state) => {
                heard = Instant::now();
                reading.set_message(if state == "queued" { "Waiting" } else { "Reading" });
                reading.set_position((job["progress"].as_f64().unwrap_or(0.0) * 1000.0) as u64);
            }
            None if heard.elapsed() > PATIENCE => return Err(
                "the server has the upload, but no longer answers; it will finish the job when it is back"
                    .into(),
            ),
            None => {}
        }
        std::thread::sleep(Duration::from_millis(200));
    }
}
