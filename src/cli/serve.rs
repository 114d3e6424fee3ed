//! `geo3dml serve`: starts the database, the background workers and the HTTP server, and stops them again.

use std::io::{self, IsTerminal};
use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use axum::http::Uri;
use clap::builder::FalseyValueParser;
use clap::value_parser;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::Semaphore;
use tracing_subscriber::EnvFilter;

use super::instance::{self, ADMIN_TOKEN_VARIABLE, AdminToken, Database, InstanceArgs, SCRATCH_FOLDER};
use super::memory::MemoryArgs;
use super::{Failure, report, sample};
use crate::api::{self, Metrics, Service, Visibility};
use crate::ingest::{Pipeline, rebuild, worker};
use crate::memory::Budget;
use crate::package::Limits;
use crate::store::cluster::Cluster;
use crate::store::{self, Store, tokens};

const STORE_CLOSE_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct ServeCommand {
    /// The address to listen on
    #[arg(long, env = "GEO3DML_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDRESS")]
    listen: String,

    #[command(flatten)]
    instance: InstanceArgs,

    /// Load the sample project, as `sample`, unless there is a project of that id
    #[arg(long, env = "GEO3DML_DEMO", value_parser = FalseyValueParser::new())]
    demo: bool,

    /// A streaming replica to send reads to
    #[arg(long, env = "GEO3DML_READ_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    read_database_url: Option<String>,

    /// The address that clients use, if the service is behind a proxy
    #[arg(long, env = "GEO3DML_PUBLIC_URL", value_name = "URL", value_parser = parse_public_url)]
    public_url: Option<String>,

    /// Web Mercator tiles for the page's map, such as https://tiles.example.org/{z}/{x}/{y}.png
    #[arg(long, env = "GEO3DML_MAP_TILES", value_name = "URL")]
    map_tiles: Option<crate::api::MapTiles>,

    /// Who may read a new project whose upload does not say
    #[arg(long, env = "GEO3DML_DEFAULT_VISIBILITY", default_value = "public")]
    default_visibility: Visibility,

    /// How many uploads may run at once
    #[arg(long, env = "GEO3DML_MAX_UPLOADS", default_value_t = 4, value_name = "N")]
    max_uploads: u16,

    /// How many documents, large pages and cuts may be sent at once
    #[arg(long, env = "GEO3DML_MAX_EXPORTS", default_value_t = 32, value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(1..=200))]
    max_exports: u16,

    /// How many database connections reads may use
    #[arg(long, env = "GEO3DML_CONNECTIONS", default_value_t = 16, value_name = "N")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    connections: u32,

    #[command(flatten)]
    memory: MemoryArgs,

    /// How long a client may send or take nothing
    #[arg(long, env = "GEO3DML_CLIENT_TIMEOUT", default_value_t = 60, value_name = "SECONDS")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    client_timeout: u32,

    /// How long one database statement of a read may take
    #[arg(long, env = "GEO3DML_QUERY_TIMEOUT", default_value_t = 60, value_name = "SECONDS")]
    #[arg(value_parser = value_parser!(u32).range(1..=86_400))]
    query_timeout: u32,

    /// How long the database may take over one step of an upload
    #[arg(long, env = "GEO3DML_UPLOAD_TIMEOUT", default_value_t = 300, value_name = "SECONDS")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    upload_timeout: u32,

    /// How long running requests may go on after SIGTERM
    #[arg(long, env = "GEO3DML_DRAIN_TIMEOUT", default_value_t = 30, value_name = "SECONDS")]
    drain_timeout: u32,

    /// What to log: a level, or directives such as `warn,geo3dml=debug`
    #[arg(long, env = "GEO3DML_LOG", default_value = "info", value_name = "FILTER")]
    log: String,

    /// How to log [default: text on a terminal, else json]
    #[arg(long, env = "GEO3DML_LOG_FORMAT")]
    log_format: Option<LogFormat>,

    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

fn parse_public_url(text: &str) -> Result<String, &'static str> {
    if let Ok(url) = text.parse::<Uri>()
        && matches!(url.scheme_str(), Some("http" | "https"))
        && url.query().is_none()
    {
        return Ok(text.trim_end_matches('/').into());
    }
    Err("it must be like https://example.org/geo3dml")
}

impl ServeCommand {
    pub async fn run(self) -> Result<(), Failure> {
        self.start_logging()?;
        // The handlers come first, so that a signal during start-up still stops PostgreSQL.
        let shutdown = shutdown_signal()?;
        // With this handled, a file that outgrows its limit gives an error and does not end the process.
        let _file_too_large = signal(SignalKind::from_raw(nix::libc::SIGXFSZ))?;

        let listener = TcpListener::bind(&self.listen)
            .await
            .map_err(|error| format!("cannot listen on {}: {error}; choose another --listen", self.listen))?;
        let directory = self.instance.create_data_directory()?;
        if let Some(database) = self.instance.external_database().await? {
            return self.serve(listener, database, &directory, shutdown).await;
        }
        let cluster = Cluster::start(&directory).await?;
        let result = self.serve(listener, cluster.options.clone().into(), &directory, shutdown).await;
        cluster.stop().await;
        result
    }

    fn start_logging(&self) -> Result<(), Failure> {
        let is_terminal = io::stderr().is_terminal();
        let logger = tracing_subscriber::fmt()
            .with_env_filter(EnvFilter::try_new(format!("sqlx=warn,{}", self.log))?)
            .with_writer(io::stderr)
            .with_target(false)
            // The logger would report a failed write on the same stream, and panic when that failed too.
            // A full disk under the log would then fail every request.
            .log_internal_errors(false);
        let default_format = if is_terminal { LogFormat::Text } else { LogFormat::Json };
        match self.log_format.unwrap_or(default_format) {
            LogFormat::Text => logger.with_ansi(is_terminal).init(),
            LogFormat::Json => logger.json().flatten_event(true).with_span_list(false).init(),
        }
        Ok(())
    }

    /// Serves from a running database until `shutdown` completes.
    async fn serve(
        &self,
        listener: TcpListener,
        database: Database,
        data_directory: &Path,
        shutdown: impl Future<Output = ()>,
    ) -> Result<(), Failure> {
        let settings = self.store_settings(database).await?;
        let mut shutdown = std::pin::pin!(shutdown);
        let opened = tokio::select! {
            opened = Store::open(settings) => opened,
            () = &mut shutdown => return Ok(()),
        };
        let store = opened.map_err(|error| format!("the database cannot be opened: {error}"))?;
        store.warm_up().await;
        let admin_token = self.instance.admin_token()?;
        let app = Arc::new(self.service(store, data_directory, &admin_token)?);
        if self.demo {
            sample::load(&app.pipeline).await?;
        }
        let job_worker = tokio::spawn(worker::run_jobs(app.pipeline.clone(), app.signals.clone()));
        let rebuilder = tokio::spawn(rebuild::run_rebuilds(app.pipeline.clone()));
        let reaper = tokio::spawn(worker::run_reaper(app.pipeline.clone(), app.signals.clone()));

        self.print_banner(listener.local_addr()?, &admin_token);
        api::server::serve(listener, &app, shutdown, seconds(self.drain_timeout)).await;

        // A job or a rebuild that is cut short is rolled back, and the next instance to start takes it up.
        job_worker.abort();
        rebuilder.abort();
        reaper.abort();
        _ = tokio::time::timeout(STORE_CLOSE_TIMEOUT, app.pipeline.store.close()).await;
        Ok(())
    }

    async fn store_settings(
        &self,
        Database { primary, direct }: Database,
    ) -> Result<store::Settings, Failure> {
        let replica = match &self.read_database_url {
            Some(url) => Some(instance::reach_database(url, "--read-database-url", false).await?),
            None => None,
        };
        let shares = self.memory.shares()?;
        Ok(store::Settings {
            primary,
            replica,
            direct,
            write_timeout: seconds(self.upload_timeout),
            connections: self.connections,
            query_timeout: seconds(self.query_timeout),
            cache_bytes: shares.cache,
            memory: Budget::new(shares.requests, self.memory.timeout()),
        })
    }

    fn service(&self, store: Store, data_directory: &Path, token: &AdminToken) -> Result<Service, Failure> {
        let scratch = data_directory.join(SCRATCH_FOLDER);
        Ok(Service {
            pipeline: Arc::new(Pipeline { store: Arc::new(store), limits: self.limits, scratch }),
            signals: Arc::default(),
            admin_token_hash: tokens::hash(&token.secret),
            public_url: self.public_url.clone(),
            map_tiles: self.map_tiles.clone(),
            default_visibility: self.default_visibility,
            uploads: Arc::new(Semaphore::new(self.max_uploads.into())),
            exports: Arc::new(Semaphore::new(self.max_exports.into())),
            client_timeout: seconds(self.client_timeout),
            metrics: Metrics::install()?,
        })
    }

    fn print_banner(&self, address: SocketAddr, admin_token: &AdminToken) {
        let local_url = if address.ip().is_unspecified() {
            format!("http://localhost:{}", address.port())
        } else {
            format!("http://{address}")
        };
        let url = self.public_url.as_ref().unwrap_or(&local_url);
        let token_location = match &admin_token.file {
            Some(path) => path.display().to_string(),
            None => ADMIN_TOKEN_VARIABLE.into(),
        };
        let example = if self.demo {
            format!("projects/{}/collections/strata/items?lithology=sandstone&geometry=none", sample::ID)
        } else {
            "projects".into()
        };
        let lines = [
            format!("geo3dml is serving at {local_url}\n"),
            format!("  Web page     {url}/ui/\n"),
            format!("  API          {url}/docs/\n"),
            format!("  Admin token  in {token_location}\n"),
            format!("  Try          curl '{url}/{example}'\n"),
        ];
        report::print(&lines.concat());
    }
}

/// Installs the signal handlers at once, and returns a future that completes when the service must stop.
fn shutdown_signal() -> io::Result<impl Future<Output = ()>> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    // Closing the terminal stops the service too. With no terminal, as under `nohup`, SIGHUP is left alone.
    let hangup = if io::stderr().is_terminal() { Some(signal(SignalKind::hangup())?) } else { None };
    let terminal_closed = async move {
        match hangup {
            Some(mut hangup) => hangup.recv().await,
            None => std::future::pending().await,
        }
    };
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
            _ = terminal_closed => {}
        }
        tracing::info!("stopping");
    })
}

fn seconds(count: u32) -> Duration {
    Duration::from_secs(count.into())
}
