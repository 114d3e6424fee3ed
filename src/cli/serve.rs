//! `geo3dml serve`.

use std::io::IsTerminal;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use sqlx::postgres::PgConnectOptions;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::Semaphore;
use tracing_subscriber::EnvFilter;

use super::site::{self, Site};
use super::{Failure, sample};
use crate::api::{self, Metrics, Service};
use crate::ingest::{Pipeline, worker};
use crate::package::Limits;
use crate::package::limits::parse_size;
use crate::store::cluster::Cluster;
use crate::store::{self, Store, tokens};

#[derive(clap::Args)]
pub struct Serve {
    /// The address to listen on
    #[arg(long, env = "GEO3DML_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDRESS")]
    listen: String,
    #[command(flatten)]
    site: Site,
    /// Load the sample project, as `sample`, unless there is a project of that id
    #[arg(long, env = "GEO3DML_DEMO", value_parser = clap::builder::FalseyValueParser::new())]
    demo: bool,
    /// A streaming replica to send reads to
    #[arg(long, env = "GEO3DML_READ_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    read_database_url: Option<String>,
    /// The address that clients use, if the service is behind a proxy
    #[arg(long, env = "GEO3DML_PUBLIC_URL", value_name = "URL", value_parser = public_url)]
    public_url: Option<String>,
    /// Who may read a new project whose upload does not say
    #[arg(long, env = "GEO3DML_DEFAULT_VISIBILITY", default_value = "public", value_parser = ["public", "private"])]
    default_visibility: String,
    /// How many uploads may run at once
    #[arg(long, env = "GEO3DML_MAX_UPLOADS", default_value_t = 4, value_name = "N")]
    max_uploads: u16,
    /// How many documents, large pages and cuts may be sent at once
    #[arg(long, env = "GEO3DML_MAX_EXPORTS", default_value_t = 32, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=200))]
    max_exports: u16,
    /// How many database connections reads may use
    #[arg(long, env = "GEO3DML_CONNECTIONS", default_value_t = 16, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    connections: u32,
    /// Memory for index pages, style rules and search trees
    #[arg(long, env = "GEO3DML_CACHE_SIZE", default_value = "128MiB", value_name = "SIZE", value_parser = parse_size)]
    cache_size: u64,
    /// How long a client may send or take nothing
    #[arg(long, env = "GEO3DML_CLIENT_TIMEOUT", default_value_t = 60, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    client_timeout: u32,
    /// How long one database statement of a read may take
    #[arg(long, env = "GEO3DML_QUERY_TIMEOUT", default_value_t = 60, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..=86_400))]
    query_timeout: u32,
    /// How long running requests may go on after SIGTERM
    #[arg(long, env = "GEO3DML_DRAIN_TIMEOUT", default_value_t = 30, value_name = "SECONDS")]
    drain_timeout: u32,
    /// What to log: a level, or directives such as `warn,geo3dml=debug`
    #[arg(long, env = "GEO3DML_LOG", default_value = "info", value_name = "FILTER")]
    log: String,
    /// How to log [default: text on a terminal, else json]
    #[arg(long, env = "GEO3DML_LOG_FORMAT", value_parser = ["text", "json"])]
    log_format: Option<String>,
    #[command(flatten)]
    limits: Limits,
}

fn public_url(text: &str) -> Result<String, &'static str> {
    let is_fit =
        |url: axum::http::Uri| matches!(url.scheme_str(), Some("http" | "https")) && url.query().is_none();
    text.parse()
        .is_ok_and(is_fit)
        .then(|| text.trim_end_matches('/').into())
        .ok_or("it must be like https://example.org/geo3dml")
}

impl Serve {
    pub async fn run(self) -> Result<(), Failure> {
        let is_terminal = std::io::stderr().is_terminal();
        let logger = tracing_subscriber::fmt()
            .with_env_filter(EnvFilter::try_new(format!("sqlx=warn,{}", self.log))?)
            .with_writer(std::io::stderr)
            .with_target(false)
            // It would complain on the same stream, and panic: a full disk under the log would fail every request.
            .log_internal_errors(false);
        match self.log_format.as_deref().map_or(is_terminal, |format| format == "text") {
            true => logger.with_ansi(is_terminal).init(),
            false => logger.json().flatten_event(true).with_span_list(false).init(),
        }
        // Taken now, so that a signal during start-up still stops PostgreSQL. A file that outgrows its limit is an error, not the end.
        let (mut terminate, mut interrupt) =
            (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
        let _too_large = signal(SignalKind::from_raw(nix::libc::SIGXFSZ))?;
        // A terminal that closes stops the service too. With no terminal, as under `nohup`, that signal is left alone.
        let mut hangup = signal(if is_terminal { SignalKind::hangup() } else { SignalKind::terminate() })?;
        let stop = async move {
            tokio::select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {}, _ = hangup.recv() => {} }
            tracing::info!("stopping");
        };
        let listener = TcpListener::bind(&self.listen)
            .await
            .map_err(|error| format!("cannot listen on {}: {error}; choose another --listen", self.listen))?;
        let directory = self.site.create_directory()?;
        if let Some(database) = self.site.database()? {
            return self.serve(listener, database, directory, stop).await;
        }
        let cluster = Cluster::start(&directory).await?;
        let outcome = self.serve(listener, cluster.options.clone(), directory, stop).await;
        cluster.stop().await;
        outcome
    }

    async fn serve(
        &self,
        listener: TcpListener,
        primary: PgConnectOptions,
        directory: PathBuf,
        stop: impl Future<Output = ()>,
    ) -> Result<(), Failure> {
        let seconds = |count: u32| Duration::from_secs(count.into());
        let replica = self
            .read_database_url
            .as_deref()
            .map(|url| site::connect_options(url, "--read-database-url"))
            .transpose()?;
        let settings = store::Settings {
            primary,
            replica,
            connections: self.connections,
            query_timeout: seconds(self.query_timeout),
            cache_bytes: self.cache_size,
        };
        let mut stop = std::pin::pin!(stop);
        let store = tokio::select! {
            store = Store::open(settings) => Arc::new(store.map_err(|error| format!("the database cannot be opened: {error}"))?),
            () = &mut stop => return Ok(()),
        };
        let (token, token_file) = self.site.admin_token()?;
        let app = Arc::new(Service {
            pipeline: Arc::new(Pipeline {
                store: store.clone(),
                limits: self.limits,
                scratch: directory.join("tmp"),
            }),
            bells: Arc::default(),
            admin_token_hash: tokens::hash(&token),
            public_url: self.public_url.clone(),
            private_by_default: self.default_visibility == "private",
            uploads: Arc::new(Semaphore::new(self.max_uploads.into())),
            exports: Arc::new(Semaphore::new(self.max_exports.into())),
            client_timeout: seconds(self.client_timeout),
            metrics: Metrics::install()?,
        });
        if self.demo {
            sample::load(&app.pipeline).await?;
        }
        let workers = [
            tokio::spawn(worker::run_jobs(app.pipeline.clone(), app.bells.clone())),
            tokio::spawn(worker::run_reaper(app.pipeline.clone(), app.bells.clone())),
        ];
        self.greet(listener.local_addr()?, token_file);
        api::server::serve(listener, &app, stop, seconds(self.drain_timeout)).await;
        // A job that is cut short is rolled back, and the next instance to start takes it up.
        workers.iter().for_each(tokio::task::JoinHandle::abort);
        _ = tokio::time::timeout(Duration::from_secs(2), store.close()).await;
        Ok(())
    }

    fn greet(&self, address: SocketAddr, token_file: Option<PathBuf>) {
        let own = if address.ip().is_unspecified() {
            format!("http://localhost:{}", address.port())
        } else {
            format!("http://{address}")
        };
        let url = self.public_url.as_ref().unwrap_or(&own);
        let token =
            token_file.map_or("in GEO3DML_ADMIN_TOKEN".into(), |path| format!("in {}", path.display()));
        let example = if self.demo {
            format!("projects/{}/collections/strata/items?lithology=sandstone&geometry=none", sample::ID)
        } else {
            "projects".into()
        };
        let text = format!(
            "geo3dml is serving at {own}\n  Web page     {url}/ui/\n  API          {url}/docs/\n  Admin token  {token}\n  Try          curl '{url}/{example}'\n"
        );
        _ = std::io::Write::write_all(&mut std::io::stdout(), text.as_bytes());
    }
}
