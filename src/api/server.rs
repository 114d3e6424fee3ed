//! Accepts connections, drops those that stall, and drains the rest when told to stop.

use std::time::Duration;

use axum::http::Uri;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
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

/// `/projects/sample/` is `/projects/sample`.
fn without_last_slash(uri: &Uri) -> Option<Uri> {
    let path = uri.path().strip_suffix('/').filter(|path| path.starts_with("/projects"))?;
    uri.query().map_or_else(|| path.parse(), |query| format!("{path}?{query}").parse()).ok()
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
    let (router, draining, mut builder) = (super::router(app), watch::Sender::new(()), http1::Builder::new());
    builder.timer(TokioTimer::new()).header_read_timeout(app.client_timeout);
    let mut stop = std::pin::pin!(stop);
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        let Ok((mut socket, _)) =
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
                if let Some(uri) = without_last_slash(request.uri()) {
                    *request.uri_mut() = uri;
                }
                router.clone().oneshot(request)
            });
        let (builder, mut drains) = (builder.clone(), draining.subscribe());
        tokio::spawn(async move {
            let outcome = {
                let mut connection =
                    std::pin::pin!(builder.serve_connection(TokioIo::new(&mut socket), service));
                tokio::select! {
                    biased;
                    outcome = &mut connection => outcome,
                    _ = drains.changed() => {
                        connection.as_mut().graceful_shutdown();
                        connection.await
                    }
                }
            };
            // To an HTTP/1.0 client, as many proxies are, an orderly close would say that a failed body is whole.
            if outcome.is_err_and(|error| error.is_user()) {
                _ = socket.set_zero_linger();
            }
        });
    }
    drop(listener);
    draining.send_replace(());
    if tokio::time::timeout(drain, draining.closed()).await.is_err() {
        tracing::warn!("requests that are still running are cut off");
    }
}
