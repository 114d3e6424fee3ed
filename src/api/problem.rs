//! Every error, as an RFC 9457 problem document.

use std::io;

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};

use crate::model::finding::{Code, Finding, Report, Severity, Tally, excerpt};
use crate::store::StoreError;
use crate::store::publish::Denial;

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

#[derive(Debug, thiserror::Error)]
#[error("{}", .0.detail)]
pub struct ApiError(pub Box<Problem>);

pub type Result<T = Response> = std::result::Result<T, ApiError>;

impl ApiError {
    pub fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        let (kind, title) = ("about:blank".into(), status.canonical_reason().unwrap_or_default().into());
        Self(Box::new(Problem {
            kind,
            title,
            status: status.as_u16(),
            detail: detail.into(),
            code: status.as_str().into(),
            ..Problem::default()
        }))
    }

    pub fn parameter(name: &str, cause: impl std::fmt::Display) -> Self {
        let name = excerpt(name, 200);
        let mut error = Self::new(
            StatusCode::BAD_REQUEST,
            format!("The parameter `{name}` cannot be used: {}.", excerpt(&cause.to_string(), 1000)),
        );
        error.0.parameter = Some(name);
        error
    }

    pub fn not_found(what: &str, id: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, format!("There is no {what} `{}`.", excerpt(id, 200)))
    }

    pub fn unavailable(detail: &str) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, detail)
    }

    pub fn denied(denial: Denial, project: &str) -> Self {
        match denial {
            Denial::Hidden => Self::not_found("project", project),
            Denial::Forbidden => Self::new(
                StatusCode::FORBIDDEN,
                "The project is another agency's. Only its token or the admin's can change it.",
            ),
            Denial::Precondition => Self::new(
                StatusCode::PRECONDITION_FAILED,
                "The project is not as If-Match or If-None-Match expects. Read it again.",
            ),
        }
    }

    pub fn refused(report: Report) -> Self {
        let is_past_limit = report.summary.iter().any(|tally| Code::is_limit(&tally.code));
        let status =
            if is_past_limit { StatusCode::PAYLOAD_TOO_LARGE } else { StatusCode::UNPROCESSABLE_ENTITY };
        let first = report.findings.first().map_or("", |finding| &finding.message);
        let has_errors = report.summary.iter().any(|tally| tally.severity == Severity::Error);
        let why = if has_errors { "" } else { " for a warning, as `strict` asks" };
        let mut error =
            Self::new(status, format!("The upload was refused{why}, and nothing was stored. {first}"));
        (error.0.findings, error.0.summary) = (Some(report.findings), Some(report.summary));
        error
    }

    /// The cause goes to the log, and not to the client.
    pub fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!(%cause, "a request has failed");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "The service has failed. Its log has the cause, under this response's X-Request-Id.",
        )
    }
}

impl From<StoreError> for ApiError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Deleted => Self::new(StatusCode::NOT_FOUND, "The project has been deleted."),
            _ if error.sql_state().as_deref() == Some("57014") => {
                Self::unavailable("The query took too long, and was stopped. Narrow it.")
            }
            _ if error.is_passing() => {
                tracing::warn!(%error, "the database is not available");
                Self::unavailable("The database is not available. Try again.")
            }
            _ => Self::internal(error),
        }
    }
}

impl From<io::Error> for ApiError {
    fn from(error: io::Error) -> Self {
        match error.downcast::<StoreError>().map(Self::from).or_else(io::Error::downcast::<Self>) {
            Ok(known) => known,
            Err(error) if crate::ingest::is_out_of_room(&error) => {
                tracing::error!(%error, "there is no room for temporary files");
                Self::new(
                    StatusCode::INSUFFICIENT_STORAGE,
                    "The service has no room for temporary files. Nothing was stored.",
                )
            }
            Err(error) => Self::internal(error),
        }
    }
}

impl From<ApiError> for io::Error {
    fn from(error: ApiError) -> Self {
        Self::other(error)
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.0.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let headers =
            [(header::CONTENT_TYPE, "application/problem+json"), (header::CACHE_CONTROL, "no-store")];
        let mut response = (status, headers, serde_json::to_vec(&self.0).unwrap_or_default()).into_response();
        match status {
            StatusCode::UNAUTHORIZED => {
                response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))
            }
            StatusCode::SERVICE_UNAVAILABLE => {
                response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("5"))
            }
            _ => None,
        };
        response
    }
}

pub async fn no_route(uri: axum::http::Uri) -> ApiError {
    ApiError::not_found("route", uri.path())
}

pub async fn no_method(method: axum::http::Method) -> ApiError {
    let advice = match method.as_str() {
        "PUT" | "POST" => " Upload with PUT /projects/{id} or POST /projects, and check with POST /validate.",
        _ => "",
    };
    ApiError::new(StatusCode::METHOD_NOT_ALLOWED, format!("This route does not take {method}.{advice}"))
}

pub fn panicked(_: Box<dyn std::any::Any + Send>) -> Response {
    ApiError::internal("a handler panicked").into_response()
}
