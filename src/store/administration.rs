//! Changes to a project that make no revision, and its deletion.

use serde_json::{Map, Value, json};
use sqlx::{Connection, PgConnection};

use super::events::ProjectEvent;
use super::principal::Principal;
use super::snapshot::Snapshot;
use super::submission::{Denial, Precondition, UploadOptions};
use super::{Result, Store, StoreError, forms, transaction};

/// Who asks for a change to which project, and what they expect of it.
pub struct ChangeRequest<'a> {
    pub project: &'a str,
    pub sender: &'a Principal,
    pub condition: &'a Precondition,
}

/// What becomes of a setting that a project may lack.
#[derive(Default, PartialEq)]
pub enum Update {
    #[default]
    Keep,
    Clear,
    Set(String),
}

pub struct ProjectSettings {
    /// None leaves it as it is.
    pub private: Option<bool>,
    /// A project with none is the admin's alone.
    pub owner: Update,
    /// Whether to forget the system for later uploads.
    pub forgets_crs: bool,
}

#[derive(sqlx::FromRow)]
struct LockedProject {
    owner: Option<String>,
    private: bool,
    crs: Option<String>,
    /// Those of its current revision.
    keys: Vec<i64>,
}

/// What a revision was made from, beside its bytes.
#[derive(sqlx::FromRow)]
pub struct Origin {
    pub sha256: String,
    pub file_name: Option<String>,
    options: String,
}

impl Origin {
    pub fn options(&self) -> Result<UploadOptions> {
        Ok(forms::from_json(&self.options)?)
    }
}

impl Snapshot {
    pub async fn origin(&self) -> Result<Origin> {
        let sql = "SELECT sha256, file_name, options::text FROM revisions WHERE id = $1";
        sqlx::query_as(sql).bind(self.id()).fetch_optional(&self.store.pool).await?.ok_or(StoreError::Deleted)
    }
}

impl ChangeRequest<'_> {
    /// Begins a transaction in which nothing else changes the project.
    async fn lock(
        &self,
        connection: &mut PgConnection,
    ) -> Result<std::result::Result<LockedProject, Denial>> {
        transaction::begin(connection).await?;
        sqlx::query("SELECT FROM projects WHERE id = $1 FOR UPDATE")
            .bind(self.project)
            .execute(&mut *connection)
            .await?;
        let sql = "
            SELECT p.owner, p.private, p.crs, r.former_ids || r.id AS keys
            FROM projects p JOIN revisions r ON r.id = p.current_revision WHERE p.id = $1";
        let project: Option<LockedProject> =
            sqlx::query_as(sql).bind(self.project).fetch_optional(connection).await?;
        let Some(project) = project else { return Ok(Err(Denial::Hidden)) };
        if let Some(denial) = Denial::of_stranger(self.sender, project.owner.as_deref(), project.private) {
            return Ok(Err(denial));
        }
        if !self.condition.allows(Some(&project.keys)) {
            return Ok(Err(Denial::Precondition));
        }
        Ok(Ok(project))
    }

    fn event(&self, action: &'static str, details: Value) -> ProjectEvent<'_> {
        ProjectEvent { actor: self.sender, action, project: self.project, revision: None, details }
    }
}

impl Store {
    /// None unless it is denied.
    pub async fn change_project(
        &self,
        request: &ChangeRequest<'_>,
        settings: &ProjectSettings,
    ) -> Result<Option<Denial>> {
        self.with_locked(request, async |project, connection| {
            let private = settings.private.unwrap_or(project.private);
            let owner = match &settings.owner {
                Update::Keep => project.owner.as_deref(),
                Update::Clear => None,
                Update::Set(agency) => Some(agency.as_str()),
            };
            let mut details = Map::new();
            if private != project.private {
                details.insert("visibility".into(), if private { "private" } else { "public" }.into());
            }
            if owner != project.owner.as_deref() {
                details.insert("owner".into(), json!(owner));
            }
            if settings.forgets_crs && project.crs.is_some() {
                details.insert("crs".into(), Value::Null);
            }
            if details.is_empty() {
                return Ok(());
            }
            request.event("change", details.into()).record(connection).await?;
            let crs = if settings.forgets_crs { None } else { project.crs };
            let sql = "UPDATE projects SET private = $2, owner = $3, crs = $4 WHERE id = $1";
            sqlx::query(sql)
                .bind(request.project)
                .bind(private)
                .bind(owner)
                .bind(crs)
                .execute(connection)
                .await?;
            Ok(())
        })
        .await
    }

    /// Takes a project away at once, unless that is denied. The reaper removes its rows later.
    pub async fn delete_project(&self, request: &ChangeRequest<'_>) -> Result<Option<Denial>> {
        self.with_locked(request, async |_, connection| {
            request.event("delete", json!({})).record(connection).await?;
            sqlx::query("DELETE FROM projects WHERE id = $1")
                .bind(request.project)
                .execute(connection)
                .await?;
            Ok(())
        })
        .await
    }

    async fn with_locked(
        &self,
        request: &ChangeRequest<'_>,
        change: impl AsyncFnOnce(LockedProject, &mut PgConnection) -> Result<()>,
    ) -> Result<Option<Denial>> {
        let mut connection = self.connect().await?;
        let steps = async {
            match request.lock(&mut connection).await? {
                Ok(project) => change(project, &mut connection).await?,
                Err(denial) => return Ok(Some(denial)),
            }
            transaction::commit(&mut connection).await?;
            Ok(None)
        };
        let denial = self.in_time(steps).await?;
        _ = connection.close().await;
        Ok(denial)
    }

    /// The system for a project's uploads that name none.
    pub async fn remembered_crs(&self, project: &str) -> Result<Option<String>> {
        let query = sqlx::query_scalar("SELECT crs FROM projects WHERE id = $1").bind(project);
        Ok(query.fetch_optional(&self.pool).await?.flatten())
    }
}
