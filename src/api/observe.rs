//! Request ids, the request log, and Prometheus metrics.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use metrics_exporter_prometheus::{BuildError, PrometheusBuilder, PrometheusHandle};
use tracing::Instrument;

use super::App;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const SECONDS: [f64; 12] = [0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0, 120.0, 600.0];

pub struct Metrics(PrometheusHandle);

impl Metrics {
    pub fn install() -> Result<Self, BuildError> {
        let handle = PrometheusBuilder::new().set_buckets(&SECONDS)?.install_recorder()?;
        // Samples pile up until they are folded into the buckets, whether or not anyone scrapes.
        let upkeep = handle.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(std::time::Duration::from_secs(5)).await;
                upkeep.run_upkeep();
            }
        });
        Ok(Self(handle))
    }
}

fn new_id() -> String {
    static INSTANCE: LazyLock<String> = LazyLock::new(crate::store::tokens::random_hex::<4>);
    static COUNT: AtomicU64 = AtomicU64::new(1);
    format!("{}-{:x}", *INSTANCE, COUNT.fetch_add(1, Ordering::Relaxed))
}

/// Logs the path, and neither the query nor any header, where a token could be.
pub async fn observe(request: Request, next: Next) -> Response {
    let is_fit = |id: &&str| {
        (1..=64).contains(&id.len())
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
    };
    let id = request
        .headers()
        .get(REQUEST_ID)
        .and_then(|id| id.to_str().ok())
        .filter(is_fit)
        .map_or_else(new_id, String::from);
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let (method, uri, started) = (request.method().clone(), request.uri().clone(), Instant::now());
    let span = tracing::info_span!("request", id);
    let mut response = next.run(request).instrument(span).await;
    let (status, elapsed) = (response.status(), started.elapsed());
    tracing::info!(
        request = id,
        method = method.as_str(),
        path = uri.path(),
        status = status.as_u16(),
        micros = elapsed.as_micros() as u64
    );
    let method =
        [(Method::GET, "GET"), (Method::PUT, "PUT"), (Method::POST, "POST"), (Method::DELETE, "DELETE")]
            .into_iter()
            .find(|known| known.0 == method);
    metrics::histogram!("geo3dml_http_request_duration_seconds", "route" => route.clone()).record(elapsed);
    let labels = [
        ("method", method.map_or("other", |known| known.1).to_owned()),
        ("route", route),
        ("status", status.as_str().to_owned()),
    ];
    metrics::counter!("geo3dml_http_requests_total", &labels).increment(1);
    let headers = response.headers_mut();
    headers.extend(HeaderValue::try_from(id).map(|id| (REQUEST_ID, id)));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

/// Prometheus metrics
#[utoipa::path(get, path = "/metrics", tag = "Service", responses((status = 200, description = "The metrics", content_type = "text/plain", body = String)))]
pub async fn metrics(State(app): State<App>) -> Response {
    let (store, (open, idle)) = (&app.pipeline.store, app.pipeline.store.pool_sizes());
    metrics::gauge!("geo3dml_pool_connections").set(open as f64);
    metrics::gauge!("geo3dml_pool_idle_connections").set(idle as f64);
    metrics::gauge!("geo3dml_cache_bytes").set(store.cache.bytes() as f64);
    metrics::gauge!("geo3dml_free_upload_slots").set(app.uploads.available_permits() as f64);
    metrics::gauge!("geo3dml_free_export_slots").set(app.exports.available_permits() as f64);
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], app.metrics.0.render()).into_response()
}
