//! Every error of the interface, and the RFC 9457 problem document that each becomes.

use std::fmt::Display;
use std::io;

use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};

use crate::format::glb::GlbError;
use crate::memory::MemoryError;
use crate::model::finding::{Code, Finding, Report, Severity, Tally, excerpt};
use crate::model::language::Language;
use crate::store::StoreError;
use crate::store::submission::Denial;

/// How much of a name or an id from the request is quoted in a message.
const MAX_QUOTED_NAME: usize = 200;
const MAX_QUOTED_CAUSE: usize = 1000;
const RETRY_AFTER_SECONDS: &str = "5";

#[derive(Debug, Default, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Problem {
    /// Always `about:blank`: the status says what kind of problem it is.
    #[serde(rename = "type")]
    pub kind: String,
    pub title: String,
    pub status: u16,
    pub detail: String,
    /// The status as text, for OGC API Features 1.0.
    pub code: String,
    /// The query parameter at fault.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parameter: Option<String>,
    /// Why an upload was refused.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub findings: Option<Vec<Finding>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub summary: Option<Vec<Tally>>,
    /// The features that the version asked for cannot hold; at most 100.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub features: Option<Vec<String>>,
}

/// Its `Display` is what the client is told. Causes that only the log may show are left out of it.
#[derive(Debug, thiserror::Error)]
pub enum ApiError {
    #[error("The parameter `{name}` cannot be used: {cause}.")]
    Parameter { name: String, cause: String },
    #[error("{0}")]
    BadRequest(String),
    #[error("This needs the header `Authorization: Bearer TOKEN`.")]
    TokenRequired,
    #[error("The token is not known, or has been revoked.")]
    UnknownToken,
    #[error("The project is another agency's. Only its token or the admin's can change it.")]
    Forbidden,
    #[error("Only the admin's token can do this.")]
    AdminOnly,
    #[error("There is no {what} `{id}`.")]
    NotFound { what: &'static str, id: String },
    #[error("The project has been deleted.")]
    ProjectDeleted,
    #[error("This route does not take {0}.{advice}", advice = method_advice(.0))]
    MethodNotAllowed(Method),
    #[error("{0}")]
    RequestTimeout(String),
    /// What was asked for exists, but cannot be given in that form.
    #[error("{0}")]
    Conflict(String),
    #[error(
        "Version 1.0 has no prisms, polyhedra or truncated grids, which these features have: {}. \
         Ask for version 2024.",
        .features.join(", ")
    )]
    NeedsVersion2024 { features: Vec<String> },
    #[error(
        "The answer would be over 4 GiB, which is more than a GLB can hold. Ask for fewer features, \
         with `limit`, `bbox` or `filter`, or for another format."
    )]
    GlbTooLarge,
    #[error("The project is not as If-Match or If-None-Match expects. Read it again.")]
    PreconditionFailed,
    #[error("The range lies beyond the file, which has {size} bytes.")]
    RangeNotSatisfiable { size: u64 },
    #[error("{0}")]
    UnsupportedMediaType(String),
    #[error("{}", refusal_message(.0))]
    UploadRefused(Box<Report>),
    #[error("The upload failed each time that it was tried. The service's log has the cause.")]
    UploadAbandoned,
    #[error("{0}")]
    Unavailable(&'static str),
    #[error(transparent)]
    Memory(#[from] MemoryError),
    #[error("The query took too long, and was stopped. Narrow it.")]
    QueryTimeout,
    #[error("The database is not available. Try again.")]
    DatabaseUnavailable(#[source] StoreError),
    #[error("The service has no room for temporary files. Nothing was stored.")]
    NoRoom(#[source] io::Error),
    #[error("The service has failed. Its log has the cause, under this response's X-Request-Id.")]
    Internal { cause: String },
}

pub type Result<T = Response> = std::result::Result<T, ApiError>;

impl ApiError {
    pub fn parameter(name: &str, cause: impl Display) -> Self {
        let name = excerpt(name, MAX_QUOTED_NAME);
        let cause = excerpt(&cause.to_string(), MAX_QUOTED_CAUSE);
        Self::Parameter { name, cause }
    }

    pub fn not_found(what: &'static str, id: &str) -> Self {
        Self::NotFound { what, id: excerpt(id, MAX_QUOTED_NAME) }
    }

    pub fn unavailable(detail: &'static str) -> Self {
        Self::Unavailable(detail)
    }

    pub fn denied(denial: Denial, project: &str) -> Self {
        match denial {
            Denial::Hidden => Self::not_found("project", project),
            Denial::Forbidden => Self::Forbidden,
            Denial::Precondition => Self::PreconditionFailed,
        }
    }

    pub fn refused(report: Report) -> Self {
        Self::UploadRefused(Box::new(report))
    }

    /// Only the findings of a refusal have another language than English.
    pub fn in_language(self, language: Language) -> Self {
        match self {
            Self::UploadRefused(report) => Self::refused(report.in_language(language)),
            other => other,
        }
    }

    /// The cause goes to the log, and not to the client.
    pub fn internal(cause: impl Display) -> Self {
        Self::Internal { cause: cause.to_string() }
    }

    pub fn status(&self) -> StatusCode {
        match self {
            Self::Parameter { .. } | Self::BadRequest(_) => StatusCode::BAD_REQUEST,
            Self::TokenRequired | Self::UnknownToken => StatusCode::UNAUTHORIZED,
            Self::Forbidden | Self::AdminOnly => StatusCode::FORBIDDEN,
            Self::NotFound { .. } | Self::ProjectDeleted => StatusCode::NOT_FOUND,
            Self::MethodNotAllowed(_) => StatusCode::METHOD_NOT_ALLOWED,
            Self::RequestTimeout(_) => StatusCode::REQUEST_TIMEOUT,
            Self::Conflict(_) | Self::NeedsVersion2024 { .. } | Self::GlbTooLarge => StatusCode::CONFLICT,
            Self::PreconditionFailed => StatusCode::PRECONDITION_FAILED,
            Self::RangeNotSatisfiable { .. } => StatusCode::RANGE_NOT_SATISFIABLE,
            Self::UnsupportedMediaType(_) => StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Self::UploadRefused(report) if exceeds_limit(report) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::UploadRefused(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Self::UploadAbandoned | Self::Internal { .. } => StatusCode::INTERNAL_SERVER_ERROR,
            Self::Unavailable(_) | Self::Memory(_) | Self::QueryTimeout | Self::DatabaseUnavailable(_) => {
                StatusCode::SERVICE_UNAVAILABLE
            }
            Self::NoRoom(_) => StatusCode::INSUFFICIENT_STORAGE,
        }
    }

    /// The message for the log, which has the cause that the client is not told.
    pub fn cause(&self) -> String {
        match self {
            Self::DatabaseUnavailable(error) => error.to_string(),
            Self::NoRoom(error) => error.to_string(),
            Self::Internal { cause } => cause.clone(),
            other => other.to_string(),
        }
    }

    /// Also logs the cause of a failure that is the service's own.
    pub fn into_problem(self) -> Problem {
        let status = self.status();
        let mut problem = Problem {
            kind: "about:blank".into(),
            title: status.canonical_reason().unwrap_or_default().into(),
            status: status.as_u16(),
            detail: self.to_string(),
            code: status.as_str().into(),
            ..Problem::default()
        };
        match self {
            Self::Parameter { name, .. } => problem.parameter = Some(name),
            Self::NeedsVersion2024 { features } => problem.features = Some(features),
            Self::UploadRefused(report) => {
                problem.findings = Some(report.findings);
                problem.summary = Some(report.summary);
            }
            Self::DatabaseUnavailable(error) => tracing::warn!(%error, "the database is not available"),
            Self::NoRoom(error) => tracing::error!(%error, "there is no room for temporary files"),
            Self::Internal { cause } => tracing::error!(%cause, "a request has failed"),
            _ => {}
        }
        problem
    }
}

fn method_advice(method: &Method) -> &'static str {
    if method == Method::PUT || method == Method::POST {
        " Upload with PUT /projects/{id} or POST /projects, and check with POST /validate."
    } else {
        ""
    }
}

fn exceeds_limit(report: &Report) -> bool {
    report.summary.iter().any(|tally| Code::is_limit(&tally.code))
}

fn refusal_message(report: &Report) -> String {
    let first_finding = report.findings.first().map_or("", |finding| &finding.message);
    let has_errors = report.summary.iter().any(|tally| tally.severity == Severity::Error);
    let reason = if has_errors { "" } else { " for a warning, as `strict` asks" };
    format!("The upload was refused{reason}, and nothing was stored. {first_finding}")
}

impl From<StoreError> for ApiError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Deleted => Self::ProjectDeleted,
            StoreError::QueryTimeout(_) => Self::QueryTimeout,
            StoreError::Unavailable(_) => Self::DatabaseUnavailable(error),
            StoreError::Memory(error) => error.into(),
            StoreError::Io(error) => error.into(),
            _ => Self::internal(error),
        }
    }
}

impl From<GlbError> for ApiError {
    fn from(error: GlbError) -> Self {
        match error {
            GlbError::TooLarge { .. } => Self::GlbTooLarge,
            GlbError::Io(error) => error.into(),
        }
    }
}

impl From<io::Error> for ApiError {
    fn from(error: io::Error) -> Self {
        let error = match error.downcast::<StoreError>() {
            Ok(of_store) => return of_store.into(),
            Err(other) => other,
        };
        if crate::ingest::is_out_of_room(&error) { Self::NoRoom(error) } else { Self::internal(error) }
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let status = self.status();
        let content_range = match self {
            Self::RangeNotSatisfiable { size } => HeaderValue::try_from(format!("bytes */{size}")).ok(),
            _ => None,
        };
        let body = serde_json::to_vec(&self.into_problem()).unwrap_or_default();
        let mut response = (status, body).into_response();
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("application/problem+json"));
        headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
        if let Some(value) = content_range {
            headers.insert(header::CONTENT_RANGE, value);
        }
        if status == StatusCode::UNAUTHORIZED {
            headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        if status == StatusCode::SERVICE_UNAVAILABLE {
            headers.insert(header::RETRY_AFTER, HeaderValue::from_static(RETRY_AFTER_SECONDS));
        }
        response
    }
}

pub async fn no_route(uri: Uri) -> ApiError {
    ApiError::not_found("route", uri.path())
}

pub async fn no_method(method: Method) -> ApiError {
    ApiError::MethodNotAllowed(method)
}

pub fn panicked(_: Box<dyn std::any::Any + Send>) -> Response {
    ApiError::internal("a handler panicked").into_response()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glb_over_4_gib_says_so_and_how_to_narrow_the_request() {
        let problem = ApiError::from(GlbError::TooLarge { bytes: 5 << 30 }).into_problem();
        assert_eq!(problem.status, 409);
        assert!(problem.detail.contains("4 GiB"));
        assert!(problem.detail.contains("`limit`, `bbox` or `filter`"));
    }

    #[test]
    fn a_full_disk_under_a_glb_is_a_lack_of_room() {
        let problem = ApiError::from(GlbError::Io(io::ErrorKind::StorageFull.into())).into_problem();
        assert_eq!(problem.status, 507);
    }

    #[test]
    fn the_cause_of_an_internal_error_stays_out_of_the_answer() {
        let error = ApiError::from(StoreError::Damaged("row 7".into()));
        assert!(error.cause().contains("row 7"));
        let problem = error.into_problem();
        assert_eq!(problem.status, 500);
        assert!(!problem.detail.contains("row 7"));
    }
}
