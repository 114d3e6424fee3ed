//! Makes an upload a project's current revision, or finds why it cannot be.

use serde_json::{Value, json};
use sqlx::{PgConnection, PgExecutor};

use super::events::ProjectEvent;
use super::submission::{Denial, Purpose, Submission, UploadOptions};
use super::summary::RevisionSummary;
use super::{Result, RevisionId, RevisionNumber, Store, forms};
use crate::geometry::Bounds;
use crate::geometry::crs::Crs;
use crate::model::finding::Report;
use crate::model::project::Project;

/// What an upload would do to its project, if its content is valid.
pub enum UploadCheck {
    Denied(Denial),
    /// The current revision, which has this number, already has these bytes and options.
    Unchanged(RevisionNumber),
    /// The upload would get this number.
    Next(RevisionNumber),
}

/// A revision whose content has been written.
pub struct NewRevision<'a> {
    pub id: RevisionId,
    pub number: RevisionNumber,
    /// The version of the code that derived its bodies, measures and index.
    pub derived_version: i32,
    pub project: &'a Project,
    pub summary: &'a RevisionSummary,
    pub report: &'a Report,
}

#[derive(sqlx::FromRow)]
struct CurrentRevision {
    owner: Option<String>,
    private: bool,
    /// Its id, and those that it had before it was rebuilt.
    keys: Vec<i64>,
    number: RevisionNumber,
    sha256: String,
    options: String,
}

/// Makes a key from the time and a sequence. Caches and ETags go by this key, and a sequence alone would
/// give the same one again after a restore or a failover.
pub async fn reserve_revision_id(connection: &mut PgConnection) -> Result<RevisionId> {
    let sql = "
        SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint * 1000
               + nextval('revision_ids') % 1000";
    Ok(sqlx::query_scalar(sql).fetch_one(connection).await?)
}

impl Store {
    /// Checks an upload before it is read. The answer may be out of date until [`Submission::lock`].
    pub async fn check_upload(&self, submission: &Submission) -> Result<UploadCheck> {
        submission.check(&self.pool).await
    }
}

impl Submission {
    /// Compares the upload with the project as it stands, and takes no lock.
    pub async fn check(&self, connection: impl PgExecutor<'_>) -> Result<UploadCheck> {
        let sql = "
            SELECT p.owner, p.private, r.former_ids || r.id AS keys, r.number, r.sha256, r.options::text
            FROM projects p JOIN revisions r ON r.id = p.current_revision
            WHERE p.id = $1";
        let current: Option<CurrentRevision> =
            sqlx::query_as(sql).bind(&self.project).fetch_optional(connection).await?;
        if let Some(denial) = self.denial(current.as_ref()) {
            return Ok(UploadCheck::Denied(denial));
        }
        let Some(current) = current else {
            return Ok(UploadCheck::Next(RevisionNumber::FIRST));
        };
        if current.sha256 == self.sha256
            && forms::from_json::<UploadOptions>(&current.options)? == self.options
        {
            return Ok(UploadCheck::Unchanged(current.number));
        }
        Ok(UploadCheck::Next(current.number.next()))
    }

    fn denial(&self, current: Option<&CurrentRevision>) -> Option<Denial> {
        if let Some(current) = current
            && let Some(denial) = Denial::of_stranger(&self.sender, current.owner.as_deref(), current.private)
        {
            return Some(denial);
        }
        if !self.condition.allows(current.map(|current| current.keys.as_slice())) {
            return Some(Denial::Precondition);
        }
        None
    }

    /// Waits for other uploads to the project, and then checks this one. Until the transaction ends, the
    /// project can be neither uploaded to nor deleted.
    pub async fn lock(&self, connection: &mut PgConnection) -> Result<UploadCheck> {
        // A new project has no row to lock.
        let lock_id = "SELECT pg_advisory_xact_lock(1, hashtext($1))";
        sqlx::query(lock_id).bind(&self.project).execute(&mut *connection).await?;
        let lock_row = "SELECT FROM projects WHERE id = $1 FOR UPDATE";
        sqlx::query(lock_row).bind(&self.project).execute(&mut *connection).await?;
        self.check(connection).await
    }

    /// Gives the project the visibility that the upload asks for, if it asks for one.
    pub async fn set_visibility(&self, connection: &mut PgConnection) -> Result<()> {
        let Some(private) = self.private else { return Ok(()) };
        let sql = "UPDATE projects SET private = $2 WHERE id = $1 AND private <> $2";
        if sqlx::query(sql).bind(&self.project).bind(private).execute(&mut *connection).await?.rows_affected()
            > 0
        {
            let details = json!({ "visibility": if private { "private" } else { "public" } });
            self.event("change", None, details).record(connection).await?;
        }
        Ok(())
    }

    /// Has the project remember its system, if that is the purpose. It must follow [`Self::lock`].
    pub async fn remember_crs(&self, connection: &mut PgConnection) -> Result<()> {
        if self.purpose == Purpose::SetCrs {
            let crs = self.options.crs.as_ref().filter(|name| name.parse() != Ok(Crs::Native));
            sqlx::query("UPDATE projects SET crs = $2 WHERE id = $1")
                .bind(&self.project)
                .bind(crs)
                .execute(connection)
                .await?;
        }
        Ok(())
    }

    /// The reference system of the project's current revision.
    pub async fn current_system(&self, connection: &mut PgConnection) -> Result<Option<String>> {
        let sql = "
            SELECT summary::text FROM projects p JOIN revisions r ON r.id = current_revision WHERE p.id = $1";
        let text: Option<String> =
            sqlx::query_scalar(sql).bind(&self.project).fetch_optional(connection).await?;
        let summary = text.as_deref().map(forms::from_json::<RevisionSummary>).transpose()?;
        Ok(summary.and_then(|summary| summary.placement).map(|placement| placement.definition))
    }

    fn event(
        &self,
        action: &'static str,
        revision: Option<RevisionNumber>,
        details: Value,
    ) -> ProjectEvent<'_> {
        ProjectEvent { actor: &self.sender, action, project: &self.project, revision, details }
    }

    /// Makes the revision the project's current one. It must follow [`Self::lock`].
    pub async fn publish_revision(
        &self,
        connection: &mut PgConnection,
        revision: NewRevision<'_>,
    ) -> Result<()> {
        self.set_visibility(connection).await?;
        self.upsert_project(connection, revision.id).await?;
        self.insert_revision(connection, &revision).await?;
        let (action, details) = match self.purpose {
            Purpose::Upload => ("upload", json!({ "sha256": self.sha256 })),
            Purpose::Restore(number) => ("restore", json!({ "from": number })),
            Purpose::SetCrs => ("change", json!({ "crs": self.options.crs })),
        };
        self.event(action, Some(revision.number), details).record(connection).await
    }

    async fn upsert_project(&self, connection: &mut PgConnection, revision: RevisionId) -> Result<()> {
        let sql = "
            INSERT INTO projects (id, owner, private, current_revision) VALUES ($1, $2, coalesce($3, $4), $5)
            ON CONFLICT (id) DO UPDATE SET current_revision = $5";
        sqlx::query(sql)
            .bind(&self.project)
            .bind(self.sender.agency())
            .bind(self.private)
            .bind(self.private_by_default)
            .bind(revision)
            .execute(connection)
            .await?;
        Ok(())
    }

    async fn insert_revision(&self, connection: &mut PgConnection, revision: &NewRevision<'_>) -> Result<()> {
        let sql = "
            INSERT INTO revisions (id, project, number, uploaded_by, sha256, source_size, options,
                                   name, description, keywords, footprint, summary, header, report,
                                   derived_version, file_name)
            VALUES ($1, $2, $3, $4, $5, $6, $7::json, $8, $9, $10,
                    box(point(($11::float8[])[1], $11[2]), point($11[4], $11[5])),
                    $12::json, $13::json, $14::json, $15, $16)";
        let header = &revision.project.header;
        sqlx::query(sql)
            .bind(revision.id)
            .bind(&self.project)
            .bind(revision.number)
            .bind(self.sender.name())
            .bind(&self.sha256)
            .bind(self.size.cast_signed())
            .bind(forms::to_json(&self.options))
            .bind(&header.name)
            .bind(&header.metadata.description)
            .bind(keywords(&self.project, revision.project))
            .bind(footprint(revision.summary))
            .bind(forms::to_json(revision.summary))
            .bind(forms::to_json(header))
            .bind(forms::to_json(revision.report))
            .bind(revision.derived_version)
            // PostgreSQL's text cannot hold a NUL.
            .bind(self.file_name.replace('\0', ""))
            .execute(connection)
            .await?;
        Ok(())
    }
}

/// The text that a search for projects looks in, in lower case.
fn keywords(id: &str, project: &Project) -> String {
    let header = &project.header;
    let mut lines = vec![id, &header.name, &header.metadata.description];
    for model in &project.models {
        lines.push(&model.name);
    }
    lines.join("\n").to_lowercase()
}

/// The project's extent in longitude, latitude and height, if it has a reference system.
pub(super) fn footprint(summary: &RevisionSummary) -> Option<[f64; 6]> {
    let extent = Bounds::from_numbers(&summary.extent?)?;
    let transform = summary.placement.as_ref()?.transform(Crs::Crs84)?;
    transform.forward_bounds(&extent).numbers()
}
