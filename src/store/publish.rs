//! Makes an upload a project's current revision, or finds why it cannot be.

use serde::{Deserialize, Serialize};
use sqlx::PgConnection;

use super::revision::Summary;
use super::tokens::Principal;
use super::{Result, RevisionId, Store, from_json, to_json};
use crate::geometry::Bounds;
use crate::geometry::crs::Crs;
use crate::model::finding::Report;
use crate::model::project::Project;

/// What decides how an upload's bytes are read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    pub strict: bool,
    pub crs: Option<String>,
    pub root: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Condition {
    #[default]
    None,
    /// `If-None-Match: *`.
    Absent,
    /// `If-Match: *`.
    Present,
    /// `If-Match`: the current revision is one of these.
    OneOf(Vec<i64>),
}

impl Condition {
    pub fn allows(&self, current: Option<RevisionId>) -> bool {
        match self {
            Self::None => true,
            Self::Absent => current.is_none(),
            Self::Present => current.is_some(),
            Self::OneOf(revisions) => current.is_some_and(|current| revisions.contains(&current.0)),
        }
    }
}

/// Everything about an upload but its bytes. A job keeps it as JSON.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Submission {
    pub project: String,
    pub sender: Principal,
    pub options: Options,
    /// None leaves it as it is.
    pub private: Option<bool>,
    /// For when there is no project to leave as it is.
    pub private_by_default: bool,
    pub condition: Condition,
    pub file_name: String,
    pub sha256: String,
    pub size: u64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Denial {
    /// The project is another agency's, and private.
    Hidden,
    Forbidden,
    Precondition,
}

pub enum Standing {
    Denied(Denial),
    /// The current revision, by its number, has these bytes and options.
    Unchanged(i32),
    /// The upload would get this number.
    Next(i32),
}

pub async fn begin(connection: &mut PgConnection) -> Result<()> {
    Ok(sqlx::raw_sql("BEGIN ISOLATION LEVEL READ COMMITTED").execute(connection).await.map(drop)?)
}

pub async fn end(connection: &mut PgConnection, commit: bool) -> Result<()> {
    Ok(sqlx::raw_sql(if commit { "COMMIT" } else { "ROLLBACK" }).execute(connection).await.map(drop)?)
}

/// Caches and ETags go by this key. A sequence alone would give it again after a restore or a failover.
pub async fn reserve(connection: &mut PgConnection) -> Result<RevisionId> {
    let sql = "SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint * 1000 + nextval('revision_ids') % 1000";
    Ok(sqlx::query_scalar(sql).fetch_one(connection).await?)
}

impl Store {
    /// How an upload stands before it is read. [`Submission::standing`] has the last word.
    pub async fn standing(&self, submission: &Submission) -> Result<Standing> {
        submission.standing(&self.pool).await
    }
}

impl Submission {
    pub async fn standing(&self, connection: impl sqlx::PgExecutor<'_>) -> Result<Standing> {
        let sql = "SELECT p.owner, p.private, r.id, r.number, r.sha256, r.options::text \
                   FROM projects p JOIN revisions r ON r.id = p.current_revision WHERE p.id = $1";
        let row: Option<(Option<String>, bool, RevisionId, i32, String, String)> =
            sqlx::query_as(sql).bind(&self.project).fetch_optional(connection).await?;
        Ok(match row {
            Some((owner, private, ..)) if !self.sender.may_change(owner.as_deref()) => {
                Standing::Denied(if private { Denial::Hidden } else { Denial::Forbidden })
            }
            _ if !self.condition.allows(row.as_ref().map(|row| row.2)) => {
                Standing::Denied(Denial::Precondition)
            }
            Some((.., number, sha256, options))
                if sha256 == self.sha256 && from_json::<Options>(&options)? == self.options =>
            {
                Standing::Unchanged(number)
            }
            Some((.., number, _, _)) => Standing::Next(number + 1),
            None => Standing::Next(1),
        })
    }

    /// Waits for other uploads to the project, and holds them and its deletion off until the transaction ends.
    pub async fn lock(&self, connection: &mut PgConnection) -> Result<Standing> {
        sqlx::query("SELECT pg_advisory_xact_lock(1, hashtext($1))")
            .bind(&self.project)
            .execute(&mut *connection)
            .await?;
        sqlx::query("SELECT FROM projects WHERE id = $1 FOR UPDATE")
            .bind(&self.project)
            .execute(&mut *connection)
            .await?;
        self.standing(connection).await
    }

    pub async fn set_visibility(&self, connection: &mut PgConnection) -> Result<()> {
        let query = sqlx::query("UPDATE projects SET private = $2 WHERE id = $1 AND private <> $2");
        Ok(query.bind(&self.project).bind(self.private).execute(connection).await.map(drop)?)
    }

    /// Must follow [`Self::lock`].
    pub async fn publish(
        &self,
        connection: &mut PgConnection,
        (id, number): (RevisionId, i32),
        project: &Project,
        summary: &Summary,
        report: &Report,
    ) -> Result<()> {
        let sql = "INSERT INTO projects VALUES ($1, $2, coalesce($3, $4), $5) \
                   ON CONFLICT (id) DO UPDATE SET current_revision = $5, private = coalesce($3, projects.private)";
        let query = sqlx::query(sql)
            .bind(&self.project)
            .bind(self.sender.agency())
            .bind(self.private)
            .bind(self.private_by_default);
        query.bind(id).execute(&mut *connection).await?;
        let header = &project.header;
        let names = [&self.project, &header.name, &header.metadata.description]
            .into_iter()
            .chain(project.models.iter().map(|model| &model.name));
        let keywords = names.map(|name| name.to_lowercase()).collect::<Vec<_>>().join("\n");
        let extent = summary.extent.and_then(|numbers| Bounds::from_numbers(&numbers));
        let footprint = summary
            .placement
            .as_ref()
            .and_then(|placement| placement.transform(Crs::Crs84)?.forward_bounds(&extent?).numbers());
        let sql = "INSERT INTO revisions (id, project, number, uploaded_by, sha256, source_size, options, name, description, \
                                          keywords, footprint, summary, header, report) \
                   VALUES ($1, $2, $3, $4, $5, $6, $7::json, $8, $9, $10, \
                           box(point(($11::float8[])[1], $11[2]), point($11[4], $11[5])), $12::json, $13::json, $14::json)";
        let query = sqlx::query(sql)
            .bind(id)
            .bind(&self.project)
            .bind(number)
            .bind(self.sender.agency().unwrap_or("admin"));
        let query = query.bind(&self.sha256).bind(self.size.cast_signed()).bind(to_json(&self.options));
        let query =
            query.bind(&header.name).bind(&header.metadata.description).bind(keywords).bind(footprint);
        Ok(query
            .bind(to_json(summary))
            .bind(to_json(header))
            .bind(to_json(report))
            .execute(connection)
            .await
            .map(drop)?)
    }
}
