//! Changing, restoring and deleting a project, for its owner or the admin.

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use serde::{Deserialize, Deserializer};

use super::{NoParams, bad_member, read_json};
use crate::api::App;
use crate::api::access::{self, PathParams};
use crate::api::links::BaseUrl;
use crate::api::parameters::Parameters;
use crate::api::problem::{ApiError, Result};
use crate::api::projects::ProjectInfo;
use crate::api::upload::{UploadResult, Uploaded, revision_or_error, upload_slot};
use crate::api::visibility::Visibility;
use crate::geometry::crs::Crs;
use crate::model::finding::Severity;
use crate::package::DEFAULT_FILE_NAME;
use crate::store::access::ProjectAccess;
use crate::store::administration::{ChangeRequest, ProjectSettings, Update};
use crate::store::principal::{Principal, parse_agency};
use crate::store::submission::{Precondition, Purpose, Submission, UploadOptions, UploadOutcome};
use crate::store::{RevisionId, RevisionNumber};

/// Tells a member that is null from one that is absent.
fn present<'de, D: Deserializer<'de>>(member: D) -> std::result::Result<Update, D::Error> {
    Ok(match Option::deserialize(member)? {
        Some(value) => Update::Set(value),
        None => Update::Clear,
    })
}

/// What is left out stays as it is.
#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ProjectPatch {
    #[schema(inline)]
    visibility: Option<Visibility>,
    /// An agency, or null for the admin alone. Only the admin may set it.
    #[serde(default, deserialize_with = "present")]
    #[schema(value_type = Option<String>)]
    owner: Update,
    /// The system of the coordinates, or `native`. It makes a revision from the stored source, and is
    /// remembered for later uploads that name no usable one. Null only forgets it.
    #[serde(default, deserialize_with = "present")]
    #[schema(value_type = Option<String>)]
    crs: Update,
}

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RestoreRequest {
    /// The number of a revision.
    from: i32,
}

/// A project that `sender` may change, with this revision or else its current one.
async fn changeable(
    app: &App,
    sender: &Principal,
    id: &str,
    number: Option<RevisionNumber>,
) -> Result<(ProjectAccess, RevisionId)> {
    let project = app.pipeline.store.project_access(id, number).await?;
    let project = project
        .filter(|project| project.is_visible_to(sender))
        .ok_or_else(|| ApiError::not_found("project", id))?;
    if !sender.may_change(project.owner.as_deref()) {
        return Err(ApiError::Forbidden);
    }
    let revision = project
        .revision
        .ok_or_else(|| ApiError::not_found("revision", &number.unwrap_or_default().to_string()))?;
    Ok((project, revision))
}

/// Reads a revision's source again, with its own options but for `crs`. It fails if the project is gone.
async fn store_again(
    app: &App,
    request: &ChangeRequest<'_>,
    revision: RevisionId,
    purpose: Purpose,
    crs: Option<String>,
) -> Result<(Submission, UploadOutcome)> {
    let store = &app.pipeline.store;
    let (_, current) = changeable(app, request.sender, request.project, None).await?;
    let keys = store.revision_keys(current).await?;
    if !request.condition.allows(Some(&keys)) || (purpose == Purpose::SetCrs && current != revision) {
        return Err(ApiError::PreconditionFailed);
    }
    let origin = store.snapshot(revision).await?.origin().await?;
    // A warning must not refuse what was accepted.
    let mut options = UploadOptions { strict: false, ..origin.options()? };
    if crs.is_some() {
        options = UploadOptions { crs, default_crs: None, ..options };
    } else if options.crs.is_none() && options.default_crs.is_none() {
        options.default_crs = store.remembered_crs(request.project).await?;
    }
    let submission = Submission {
        project: request.project.into(),
        sender: request.sender.clone(),
        options,
        // An upload that comes meanwhile must not be undone unseen.
        condition: Precondition::OneOf(keys),
        file_name: origin.file_name.unwrap_or_else(|| DEFAULT_FILE_NAME.into()),
        sha256: origin.sha256,
        purpose,
        ..Submission::default()
    };
    let outcome = app.pipeline.store_again(revision, submission.clone(), upload_slot(app).await?).await?;
    Ok((submission, outcome))
}

/// Change a project's visibility, owner or reference system
#[utoipa::path(
    patch,
    path = "/projects/{project}",
    operation_id = "change_project",
    tag = "Administration",
    request_body = ProjectPatch,
    responses((status = 200, description = "The project", body = ProjectInfo)),
)]
pub async fn change(
    State(app): State<App>,
    base: BaseUrl,
    path: PathParams,
    headers: HeaderMap,
    _: Parameters<NoParams>,
    body: Body,
) -> Result {
    let sender = access::writer(&headers, &app).await?;
    let id = path.get("project");
    let (_, revision) = changeable(&app, &sender, id, None).await?;
    let patch: ProjectPatch = read_json(&app, body).await?;
    if patch.owner != Update::Keep && sender != Principal::Admin {
        return Err(ApiError::AdminOnly);
    }
    if let Update::Set(agency) = &patch.owner {
        parse_agency(agency).map_err(|cause| bad_member("owner", cause))?;
    }
    let condition = access::condition(&headers);
    let mut request = ChangeRequest { project: id, sender: &sender, condition: &condition };
    // First, since it may be refused, and nothing must have changed then.
    if let Update::Set(crs) = &patch.crs {
        crs.parse::<Crs>().map_err(|cause| bad_member("crs", cause))?;
        if crs.contains(char::is_control) {
            return Err(bad_member("crs", "it has a control character"));
        }
        let (_, outcome) = store_again(&app, &request, revision, Purpose::SetCrs, Some(crs.clone())).await?;
        if let UploadOutcome::Refused(report) = &outcome
            && report.findings.iter().all(|each| each.severity != Severity::Error)
        {
            return Err(ApiError::Conflict(format!(
                "The project has no coordinates in the area of {crs}. Nothing was changed."
            )));
        }
        revision_or_error(outcome, id)?;
        request.condition = &Precondition::None;
    }
    let settings = ProjectSettings {
        private: patch.visibility.map(Visibility::is_private),
        owner: patch.owner,
        forgets_crs: patch.crs == Update::Clear,
    };
    if let Some(denial) = app.pipeline.store.change_project(&request, &settings).await? {
        return Err(ApiError::denied(denial, id));
    }

    let (project, revision) = changeable(&app, &sender, id, None).await?;
    let snapshot = app.pipeline.store.snapshot(revision).await?;
    let info = ProjectInfo::detailed(&project, &snapshot, |segments| {
        base.url(&[&["projects", id], segments].concat())
    });
    Ok(([(header::ETAG, access::etag(revision, &project))], Json(info)).into_response())
}

/// Make an earlier revision's content the next revision
#[utoipa::path(
    post,
    path = "/projects/{project}/revisions",
    operation_id = "restore_revision",
    tag = "Administration",
    request_body = RestoreRequest,
    responses(
        (status = 201, description = "The new revision", body = Uploaded),
        (status = 200, description = "The current revision, which has that content already", body = Uploaded),
    ),
)]
pub async fn restore(
    State(app): State<App>,
    base: BaseUrl,
    path: PathParams,
    headers: HeaderMap,
    _: Parameters<NoParams>,
    body: Body,
) -> Result {
    let sender = access::writer(&headers, &app).await?;
    let id = path.get("project");
    changeable(&app, &sender, id, None).await?;
    let number = RevisionNumber::new(read_json::<RestoreRequest>(&app, body).await?.from);
    let (_, revision) = changeable(&app, &sender, id, Some(number)).await?;
    let request = ChangeRequest { project: id, sender: &sender, condition: &access::condition(&headers) };
    let (submission, outcome) = store_again(&app, &request, revision, Purpose::Restore(number), None).await?;
    let holder = revision_or_error(outcome, id)?;
    let result = UploadResult::load(&app, &base, &submission, holder).await?;
    let location = format!("{}?revision={}", base.url(&["projects", id]), holder.number);
    let status = if holder.is_new { StatusCode::CREATED } else { StatusCode::OK };
    Ok((status, [(header::LOCATION, location), (header::ETAG, result.etag)], Json(result.body))
        .into_response())
}

/// Delete a project, with all its revisions
#[utoipa::path(
    delete,
    path = "/projects/{project}",
    operation_id = "delete_project",
    tag = "Projects",
    responses((status = 204, description = "It is gone")),
)]
pub async fn delete(
    State(app): State<App>,
    path: PathParams,
    headers: HeaderMap,
    _: Parameters<NoParams>,
) -> Result<StatusCode> {
    let sender = access::writer(&headers, &app).await?;
    let id = path.get("project");
    changeable(&app, &sender, id, None).await?;
    let request = ChangeRequest { project: id, sender: &sender, condition: &access::condition(&headers) };
    if let Some(denial) = app.pipeline.store.delete_project(&request).await? {
        return Err(ApiError::denied(denial, id));
    }
    app.signals.project_deleted.notify_one();
    Ok(StatusCode::NO_CONTENT)
}
