//! Request ids, the request log, and Prometheus metrics.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use metrics_exporter_prometheus::{BuildError, PrometheusBuilder, PrometheusHandle};
use tracing::Instrument;

use super::App;
use crate::store::tokens::random_hex;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const MAX_REQUEST_ID_BYTES: usize = 64;
const BUCKET_SECONDS: [f64; 12] = [0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0, 120.0, 600.0];
const UPKEEP_INTERVAL: Duration = Duration::from_secs(5);
/// Stands for any unknown method or route, so that a client cannot make new time series.
const OTHER_LABEL: &str = "other";

pub struct Metrics {
    prometheus: PrometheusHandle,
}

impl Metrics {
    /// Installs the process's recorder of metrics. It fails if there is one already.
    pub fn install() -> Result<Self, BuildError> {
        let prometheus = PrometheusBuilder::new().set_buckets(&BUCKET_SECONDS)?.install_recorder()?;
        tokio::spawn(run_upkeep(prometheus.clone()));
        Ok(Self { prometheus })
    }
}

/// Samples pile up until they are folded into the buckets, so that must happen even if nobody scrapes.
async fn run_upkeep(prometheus: PrometheusHandle) {
    loop {
        tokio::time::sleep(UPKEEP_INTERVAL).await;
        prometheus.run_upkeep();
    }
}

/// Gives each request an id, logs it, and counts it. The log has the path, but neither the query nor any
/// header, where a token could be.
pub async fn observe(request: Request, next: Next) -> Response {
    let started = Instant::now();
    let id = request_id(request.headers());
    let route = request.extensions().get::<MatchedPath>().map_or(OTHER_LABEL, MatchedPath::as_str).to_owned();
    let method = request.method().clone();
    let uri = request.uri().clone();

    let mut response = next.run(request).instrument(tracing::info_span!("request", id)).await;

    let status = response.status();
    let elapsed = started.elapsed();
    tracing::info!(
        request = id,
        method = method.as_str(),
        path = uri.path(),
        status = status.as_u16(),
        micros = elapsed.as_micros() as u64
    );
    record_request(&method, route, status, elapsed);

    let headers = response.headers_mut();
    if let Ok(id) = HeaderValue::try_from(id) {
        headers.insert(REQUEST_ID, id);
    }
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

/// The id that the request came with, if it is safe to log, or else a new one.
fn request_id(headers: &HeaderMap) -> String {
    static INSTANCE_ID: LazyLock<String> = LazyLock::new(random_hex::<4>);
    static NEXT_NUMBER: AtomicU64 = AtomicU64::new(1);

    if let Some(value) = headers.get(REQUEST_ID)
        && let Ok(id) = value.to_str()
        && (1..=MAX_REQUEST_ID_BYTES).contains(&id.len())
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
    {
        return id.to_owned();
    }
    format!("{}-{:x}", *INSTANCE_ID, NEXT_NUMBER.fetch_add(1, Ordering::Relaxed))
}

fn record_request(method: &Method, route: String, status: StatusCode, elapsed: Duration) {
    let method = match method.as_str() {
        known @ ("GET" | "PUT" | "POST" | "DELETE") => known,
        _ => OTHER_LABEL,
    };
    metrics::histogram!("geo3dml_http_request_duration_seconds", "route" => route.clone()).record(elapsed);
    let labels = [("method", method.to_owned()), ("route", route), ("status", status.as_str().to_owned())];
    metrics::counter!("geo3dml_http_requests_total", &labels).increment(1);
}

/// Prometheus metrics
#[utoipa::path(
    get,
    path = "/metrics",
    operation_id = "get_metrics",
    tag = "Service",
    responses((status = 200, description = "The metrics", content_type = "text/plain", body = String)),
)]
pub async fn metrics(State(app): State<App>) -> Response {
    let store = &app.pipeline.store;
    let pool = store.pool_status();
    metrics::gauge!("geo3dml_pool_connections").set(pool.open as f64);
    metrics::gauge!("geo3dml_pool_idle_connections").set(pool.idle as f64);
    metrics::gauge!("geo3dml_cache_bytes").set(store.cache.bytes() as f64);
    let memory = store.memory.status();
    metrics::gauge!("geo3dml_memory_capacity_bytes").set(memory.capacity as f64);
    metrics::gauge!("geo3dml_memory_reserved_bytes").set(memory.reserved as f64);
    metrics::gauge!("geo3dml_memory_waiting_requests").set(memory.waiting as f64);
    metrics::gauge!("geo3dml_free_upload_slots").set(app.uploads.available_permits() as f64);
    metrics::gauge!("geo3dml_free_export_slots").set(app.exports.available_permits() as f64);
    let text = app.metrics.prometheus.render();
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], text).into_response()
}
