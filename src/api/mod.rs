//! The HTTP interface. Handlers parse the request, call down, and map the error.
//!
//! This file lists every route.

mod access;
mod administration;
mod analysis;
mod catalog;
mod collections;
mod coverages;
mod documents;
mod format_path;
mod geometry;
mod held_answers;
mod items;
mod links;
mod observe;
mod openapi;
mod parameters;
mod problem;
mod projects;
mod relations;
mod select;
pub mod server;
mod service;
mod stream;
mod subset;
mod tiles;
mod ui;
mod upload;
mod visibility;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use axum::http::{HeaderName, Method, header};
use axum::routing::get;
use axum::{Router, middleware};
use tokio::sync::Semaphore;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::predicate::{DefaultPredicate, NotForContentType, Predicate};
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tower_http::cors::{Any, CorsLayer};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub use links::encode_segment;
pub use observe::Metrics;
pub use ui::MapTiles;
pub use visibility::Visibility;

use crate::format::OutputFormat;
use crate::ingest::Pipeline;
use crate::ingest::worker::WorkerSignals;
use openapi::ApiDescription;

/// How long a browser may remember the answer to a preflight request.
const CORS_MAX_AGE: Duration = Duration::from_secs(3600);

/// The state that all requests share.
pub struct Service {
    pub pipeline: Arc<Pipeline>,
    pub signals: Arc<WorkerSignals>,
    pub admin_token_hash: [u8; 32],
    /// With no slash at its end.
    pub public_url: Option<String>,
    /// The tiles of the page's map.
    pub map_tiles: Option<MapTiles>,
    /// For a new project whose upload does not say.
    pub default_visibility: Visibility,
    /// A permit for each upload that may run at once.
    pub uploads: Arc<Semaphore>,
    /// A permit for each large answer that may be sent at once.
    pub exports: Arc<Semaphore>,
    /// How long a client may send or take nothing.
    pub client_timeout: Duration,
    pub metrics: Metrics,
}

type App = Arc<Service>;

static DESCRIPTION: LazyLock<ApiDescription> =
    LazyLock::new(|| ApiDescription::new([other_routes().into_openapi(), project_routes().into_openapi()]));

/// Everything that is read from one project. [`access::guard`] guards all of it.
fn project_routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(projects::project))
        .routes(routes!(projects::history::report))
        .routes(routes!(projects::history::revisions))
        .routes(routes!(projects::history::changes))
        .routes(routes!(projects::files::source))
        .routes(routes!(projects::files::files))
        .routes(routes!(projects::files::file))
        .routes(routes!(catalog::models::models))
        .routes(routes!(catalog::models::model))
        .routes(routes!(catalog::maps::maps))
        .routes(routes!(catalog::maps::map))
        .routes(routes!(catalog::layers::layers))
        .routes(routes!(catalog::layers::layer))
        .routes(routes!(catalog::styles::styles))
        .routes(routes!(catalog::styles::style))
        .routes(routes!(relations::relations))
        .routes(routes!(collections::conformance::conformance))
        .routes(routes!(collections::collections))
        .routes(routes!(collections::collection))
        .routes(routes!(collections::schemas::queryables))
        .routes(routes!(collections::schemas::schema))
        .routes(routes!(items::items))
        .routes(routes!(items::item))
        .routes(routes!(items::layer_items))
        .routes(routes!(tiles::collection_tileset))
        .routes(routes!(tiles::collection_tile))
        .routes(routes!(tiles::layer_tileset))
        .routes(routes!(tiles::layer_tile))
        .routes(routes!(geometry::geometry))
        .routes(routes!(coverages::coverages))
        .routes(routes!(coverages::coverage))
        .routes(routes!(documents::document))
        .routes(routes!(documents::model_document))
        .routes(routes!(documents::map_document))
        .routes(routes!(analysis::borehole))
        .routes(routes!(analysis::section))
        .routes(routes!(analysis::logs::logs))
        .routes(routes!(analysis::logs::log))
        .routes(routes!(service::project_api))
}

fn other_routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(service::landing))
        .routes(routes!(service::api))
        .routes(routes!(service::health))
        .routes(routes!(service::readiness))
        .routes(routes!(observe::metrics))
        .routes(routes!(projects::listing::list, upload::create))
        .routes(routes!(upload::replace, administration::projects::change, administration::projects::delete))
        .routes(routes!(administration::projects::restore))
        .routes(routes!(administration::tokens::list, administration::tokens::create))
        .routes(routes!(administration::tokens::revoke))
        .routes(routes!(administration::audit::events))
        .routes(routes!(upload::validate))
        .routes(routes!(upload::jobs::job))
}

fn router(app: &App) -> Router {
    let access_guard = middleware::from_fn_with_state(app.clone(), access::guard);
    // From the outermost to the innermost.
    let layers = tower::ServiceBuilder::new()
        .layer(middleware::from_fn(observe::observe))
        .layer(cors())
        .layer(middleware::map_response(access::weaken_if_compressed))
        .layer(compression())
        .layer(CatchPanicLayer::custom(problem::panicked));
    let routes = Router::from(other_routes())
        .merge(Router::from(project_routes()).route_layer(access_guard))
        .route("/docs", get(service::docs_redirect))
        .route("/docs/", get(service::docs))
        .route("/docs/{*file}", get(service::docs))
        .merge(ui::routes())
        .fallback(problem::no_route)
        .method_not_allowed_fallback(problem::no_method)
        .with_state(app.clone())
        .layer(middleware::map_response_with_state(app.clone(), held_answers::count_answer))
        .layer(layers);
    Router::new().fallback_service(routes).layer(middleware::map_request(format_path::rewrite))
}

fn cors() -> CorsLayer {
    CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::PATCH, Method::DELETE])
        .allow_headers([
            header::AUTHORIZATION,
            header::CONTENT_TYPE,
            header::CONTENT_ENCODING,
            header::CONTENT_DISPOSITION,
            header::IF_MATCH,
            header::IF_NONE_MATCH,
            header::IF_RANGE,
            header::RANGE,
            HeaderName::from_static("prefer"),
            observe::REQUEST_ID,
        ])
        .expose_headers(Any)
        .max_age(CORS_MAX_AGE)
}

/// Binary formats gain too little for what it costs, and only the fastest level keeps up with the writers.
fn compression() -> CompressionLayer<impl Predicate> {
    let is_compressible = DefaultPredicate::new()
        .and(NotForContentType::const_new(OutputFormat::Zip.media_type()))
        .and(NotForContentType::const_new(OutputFormat::Binary.media_type()));
    CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(is_compressible)
}
