//! The HTTP interface. Handlers parse the request, call down, and map the error.

mod access;
mod analysis;
mod catalog;
mod collections;
mod coverages;
mod documents;
mod geometry;
mod items;
mod jobs;
mod links;
mod observe;
mod openapi;
mod parameters;
mod params;
mod problem;
mod projects;
mod receive;
mod relations;
mod select;
pub mod server;
mod service;
mod stream;
mod subset;
mod ui;
mod upload;

use std::sync::Arc;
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
pub use problem::Problem;

use crate::ingest::Pipeline;
use crate::ingest::worker::Bells;

pub struct Service {
    pub pipeline: Arc<Pipeline>,
    pub bells: Arc<Bells>,
    pub admin_token_hash: [u8; 32],
    /// With no slash at its end.
    pub public_url: Option<String>,
    pub private_by_default: bool,
    pub uploads: Arc<Semaphore>,
    pub exports: Arc<Semaphore>,
    /// How long a client may send or take nothing.
    pub client_timeout: Duration,
    pub metrics: Metrics,
}

type App = Arc<Service>;

/// Everything that is read from one project. [`access::open`] guards all of it.
fn project_routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(projects::project))
        .routes(routes!(projects::report))
        .routes(routes!(projects::revisions))
        .routes(routes!(projects::changes))
        .routes(routes!(projects::source))
        .routes(routes!(projects::files))
        .routes(routes!(projects::file))
        .routes(routes!(catalog::models))
        .routes(routes!(catalog::model))
        .routes(routes!(catalog::maps))
        .routes(routes!(catalog::map))
        .routes(routes!(catalog::layers))
        .routes(routes!(catalog::layer))
        .routes(routes!(catalog::styles))
        .routes(routes!(catalog::style))
        .routes(routes!(relations::relations))
        .routes(routes!(collections::conformance))
        .routes(routes!(collections::collections))
        .routes(routes!(collections::collection))
        .routes(routes!(collections::queryables))
        .routes(routes!(collections::schema))
        .routes(routes!(items::items))
        .routes(routes!(items::item))
        .routes(routes!(items::layer_items))
        .routes(routes!(geometry::geometry))
        .routes(routes!(coverages::coverages))
        .routes(routes!(coverages::coverage))
        .routes(routes!(documents::document))
        .routes(routes!(documents::model_document))
        .routes(routes!(documents::map_document))
        .routes(routes!(analysis::borehole))
        .routes(routes!(analysis::section))
        .routes(routes!(service::project_api))
}

fn other_routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(service::landing))
        .routes(routes!(service::api))
        .routes(routes!(service::health))
        .routes(routes!(service::readiness))
        .routes(routes!(observe::metrics))
        .routes(routes!(projects::list, upload::create))
        .routes(routes!(upload::replace, projects::delete))
        .routes(routes!(upload::validate))
        .routes(routes!(jobs::job))
}

pub fn router(app: &App) -> Router {
    let guarded =
        Router::from(project_routes()).route_layer(middleware::from_fn_with_state(app.clone(), access::open));
    // Binary formats gain too little for what it costs, and level 1 keeps up with the writers.
    let compressible = DefaultPredicate::new()
        .and(NotForContentType::const_new("application/zip"))
        .and(NotForContentType::const_new("application/octet-stream"));
    let cors = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers([
            header::AUTHORIZATION,
            header::CONTENT_TYPE,
            header::CONTENT_ENCODING,
            header::CONTENT_DISPOSITION,
            header::IF_MATCH,
            header::IF_NONE_MATCH,
            HeaderName::from_static("prefer"),
            observe::REQUEST_ID,
        ])
        .expose_headers(Any)
        .max_age(Duration::from_secs(3600));
    Router::from(other_routes())
        .merge(guarded)
        .route("/docs", get(service::docs_redirect))
        .route("/docs/", get(service::docs))
        .route("/docs/{*file}", get(service::docs))
        .merge(ui::routes())
        .fallback(problem::no_route)
        .method_not_allowed_fallback(problem::no_method)
        .with_state(app.clone())
        .layer(
            tower::ServiceBuilder::new()
                .layer(middleware::from_fn(observe::observe))
                .layer(cors)
                .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(compressible))
                .layer(CatchPanicLayer::custom(problem::panicked)),
        )
}
