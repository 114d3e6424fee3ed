//! Accepts connections, drops those that stall, and drains the rest when told to stop.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::Uri;
use hyper::Request;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tower::ServiceExt;

use super::App;

/// A failure to accept usually means that no file descriptor is free, which takes a moment to change.
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);

/// Serves until `shutdown` completes, and then gives running requests `drain_timeout` to finish.
pub async fn serve(
    listener: TcpListener,
    app: &App,
    shutdown: impl Future<Output = ()>,
    drain_timeout: Duration,
) {
    let server = ConnectionServer::new(app);
    // Each connection holds a receiver: a message asks it to finish, and dropping it says that it has.
    let drain = watch::Sender::new(());
    let mut shutdown = pin!(shutdown);
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut shutdown => break,
        };
        match accepted {
            Ok((socket, _)) => {
                configure_socket(&socket, app.client_timeout);
                tokio::spawn(server.clone().serve(socket, drain.subscribe()));
            }
            Err(error) => {
                tracing::warn!(%error, "a connection cannot be accepted");
                tokio::time::sleep(ACCEPT_RETRY_DELAY).await;
            }
        }
    }
    drop(listener);
    drain.send_replace(());
    if tokio::time::timeout(drain_timeout, drain.closed()).await.is_err() {
        tracing::warn!("requests that are still running are cut off");
    }
}

/// What it takes to serve one connection.
#[derive(Clone)]
struct ConnectionServer {
    http: http1::Builder,
    router: Router,
    /// The path of the public address, with no slash at its end. Usually empty.
    path_prefix: Arc<str>,
}

impl ConnectionServer {
    fn new(app: &App) -> Self {
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(app.client_timeout);
        let public_url = app.public_url.as_deref().and_then(|url| url.parse::<Uri>().ok());
        let path_prefix = public_url.as_ref().map_or("", |url| url.path().trim_end_matches('/'));
        Self { http, router: super::router(app), path_prefix: path_prefix.into() }
    }

    async fn serve(self, mut socket: TcpStream, mut drain: watch::Receiver<()>) {
        let Self { http, router, path_prefix } = self;
        let service = service_fn(move |mut request: Request<Incoming>| {
            normalize_uri(request.uri_mut(), &path_prefix);
            router.clone().oneshot(request)
        });
        let result = {
            let mut connection = pin!(http.serve_connection(TokioIo::new(&mut socket), service));
            tokio::select! {
                biased;
                result = &mut connection => result,
                _ = drain.changed() => {
                    connection.as_mut().graceful_shutdown();
                    connection.await
                }
            }
        };
        // If a response's body failed, reset the connection. An HTTP/1.0 client, as many proxies are, would
        // take an orderly close to mean that the body is whole.
        if result.is_err_and(|error| error.is_user()) {
            _ = socket.set_zero_linger();
        }
    }
}

fn configure_socket(socket: &TcpStream, client_timeout: Duration) {
    _ = socket.set_nodelay(true);
    set_send_timeout(socket, client_timeout);
}

/// Has the kernel drop a client that takes nothing for this long.
#[cfg(target_os = "linux")]
fn set_send_timeout(socket: &TcpStream, timeout: Duration) {
    use nix::sys::socket::{setsockopt, sockopt};
    let milliseconds = u32::try_from(timeout.as_millis()).unwrap_or(u32::MAX);
    _ = setsockopt(socket, sockopt::TcpUserTimeout, &milliseconds);
}

#[cfg(not(target_os = "linux"))]
fn set_send_timeout(_: &TcpStream, _: Duration) {}

/// Rewrites a request's URI to the one that the router knows.
fn normalize_uri(uri: &mut Uri, path_prefix: &str) {
    if let Some(stripped) = strip_path_prefix(uri, path_prefix) {
        *uri = stripped;
    }
    if let Some(stripped) = strip_trailing_slash(uri) {
        *uri = stripped;
    }
}

/// A proxy may or may not take the public address's path off a request.
fn strip_path_prefix(uri: &Uri, prefix: &str) -> Option<Uri> {
    if prefix.is_empty() {
        return None;
    }
    let rest = uri.path_and_query()?.as_str().strip_prefix(prefix)?;
    match rest.chars().next() {
        Some('/') => rest.parse().ok(),
        Some('?') | None => format!("/{rest}").parse().ok(),
        Some(_) => None,
    }
}

/// `/projects/sample/` is `/projects/sample`. Elsewhere, as in `/ui/`, the slash matters.
fn strip_trailing_slash(uri: &Uri) -> Option<Uri> {
    let path = uri.path().strip_suffix('/')?;
    if !path.starts_with("/projects") {
        return None;
    }
    match uri.query() {
        Some(query) => format!("{path}?{query}").parse().ok(),
        None => path.parse().ok(),
    }
}
