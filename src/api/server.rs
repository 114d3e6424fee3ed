//! Accepts connections, drops those that stall, and drains the rest when told to stop.

use std::time::Duration;

use axum::http::Uri;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use tokio::net::{TcpListener, TcpStream};
use tower::ServiceExt;

use super::App;

/// A proxy may or may not take the public address's path off a request.
fn without_prefix(uri: &Uri, prefix: &str) -> Option<Uri> {
    let rest = uri.path_and_query()?.as_str().strip_prefix(prefix).filter(|_| !prefix.is_empty())?;
    match rest.chars().next() {
        Some('/') => rest.parse().ok(),
        Some('?') | None => format!("/{rest}").parse().ok(),
        _ => None,
    }
}

fn configure(socket: &TcpStream, timeout: Duration) {
    _ = socket.set_nodelay(true);
    // Has the kernel drop a client that takes nothing for this long.
    #[cfg(target_os = "linux")]
    let _ = nix::sys::socket::setsockopt(
        socket,
        nix::sys::socket::sockopt::TcpUserTimeout,
        &timeout.as_millis().try_into().unwrap_or(u32::MAX),
    );
    #[cfg(not(target_os = "linux"))]
    let _ = timeout;
}

pub async fn serve(listener: TcpListener, app: &App, stop: impl Future<Output = ()>, drain: Duration) {
    let public = app.public_url.as_deref().and_then(|url| url.parse::<Uri>().ok());
    let prefix: std::sync::Arc<str> =
        public.as_ref().map_or("", |url| url.path().trim_end_matches('/')).into();
    let (router, graceful, mut builder) =
        (super::router(app), GracefulShutdown::new(), http1::Builder::new());
    builder.timer(TokioTimer::new()).header_read_timeout(app.client_timeout);
    let mut stop = std::pin::pin!(stop);
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        let Ok((socket, _)) =
            accepted.inspect_err(|error| tracing::warn!(%error, "a connection cannot be accepted"))
        else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        configure(&socket, app.client_timeout);
        let (router, prefix) = (router.clone(), prefix.clone());
        let service =
            hyper::service::service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
                if let Some(uri) = without_prefix(request.uri(), &prefix) {
                    *request.uri_mut() = uri;
                }
                router.clone().oneshot(request)
            });
        tokio::spawn(graceful.watch(builder.serve_connection(TokioIo::new(socket), service)));
    }
    drop(listener);
    if tokio::time::timeout(drain, graceful.shutdown()).await.is_err() {
        tracing::warn!("requests that are still running are cut off");
    }
}
