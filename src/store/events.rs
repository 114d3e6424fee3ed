//! The record of who changed what. Each event is written in the statement or transaction that it is about.

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde_json::Value;
use sqlx::PgConnection;

use super::principal::Principal;
use super::{Result, RevisionNumber, Store};

#[derive(Serialize, sqlx::FromRow, utoipa::ToSchema)]
pub struct Event {
    pub id: i64,
    #[schema(value_type = String, format = DateTime)]
    at: DateTime<Utc>,
    /// An agency, or `admin`.
    actor: String,
    /// `upload`, `restore`, `change`, `delete`, `create-token` or `revoke-token`.
    action: String,
    project: Option<String>,
    /// The one that it made.
    revision: Option<i32>,
    /// What was set, or which bytes, revision or token it was.
    #[schema(value_type = Object)]
    details: Value,
}

pub(super) struct ProjectEvent<'a> {
    pub actor: &'a Principal,
    pub action: &'static str,
    pub project: &'a str,
    pub revision: Option<RevisionNumber>,
    pub details: Value,
}

impl ProjectEvent<'_> {
    /// The project's owner as it stands may read it, and so may one that `details` names.
    pub async fn record(&self, connection: &mut PgConnection) -> Result<()> {
        let sql = "
            INSERT INTO events (actor, action, project, revision, details, agencies)
            SELECT $1, $2, id, $4, $5::json, array_remove(ARRAY[owner, $6], NULL)
            FROM projects WHERE id = $3";
        sqlx::query(sql)
            .bind(self.actor.name())
            .bind(self.action)
            .bind(self.project)
            .bind(self.revision)
            .bind(self.details.to_string())
            .bind(self.details["owner"].as_str())
            .execute(connection)
            .await?;
        Ok(())
    }
}

impl Store {
    /// Those that `who` may read, newest first.
    pub async fn events(
        &self,
        who: &Principal,
        project: Option<&str>,
        before: i64,
        limit: i64,
    ) -> Result<Vec<Event>> {
        let sql = "
            SELECT id, at, actor, action, project, revision, details FROM events
            WHERE id < $1 AND ($2 OR $3 = ANY(agencies)) AND ($4::text IS NULL OR project = $4)
            ORDER BY id DESC LIMIT $5";
        let query = sqlx::query_as(sql).bind(before).bind(*who == Principal::Admin).bind(who.agency());
        Ok(query.bind(project).bind(limit).fetch_all(&self.pool).await?)
    }
}
