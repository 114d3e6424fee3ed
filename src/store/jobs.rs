//! The queue of background uploads.
//!
//! A worker holds a job by an advisory lock on its connection, which a crash frees. The job is marked finished
//! in the transaction that publishes its revision, so it takes effect exactly once.

use std::io;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use sqlx::PgConnection;

use super::publish::{Denial, Submission};
use super::{Result, RevisionId, Store, files, from_json, to_json};
use crate::model::finding::Report;

/// How an upload ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Outcome {
    /// As the revision with this number.
    Stored(i32),
    Unchanged(i32),
    Refused(Report),
    Denied(Denial),
    /// It failed too often, through no fault that a finding could name.
    Abandoned,
}

pub struct Job {
    pub submission: Submission,
    pub state: String,
    pub progress: f64,
    pub outcome: Option<Outcome>,
    pub created_at: DateTime<Utc>,
    pub finished_at: Option<DateTime<Utc>>,
}

pub struct Claim {
    pub connection: PgConnection,
    pub revision: RevisionId,
    pub submission: Submission,
    /// With this one.
    pub attempts: i32,
}

/// In the transaction that has written the upload's bytes under `revision`.
pub async fn enqueue(
    connection: &mut PgConnection,
    revision: RevisionId,
    submission: &Submission,
) -> Result<String> {
    let (id, query) = (
        super::tokens::random_hex::<12>(),
        sqlx::query("INSERT INTO jobs (id, revision, project, submission) VALUES ($1, $2, $3, $4::json)"),
    );
    query
        .bind(&id)
        .bind(revision)
        .bind(&submission.project)
        .bind(to_json(submission))
        .execute(connection)
        .await?;
    Ok(id)
}

/// In the transaction that gives the outcome its effect.
pub async fn finish(connection: &mut PgConnection, revision: RevisionId, outcome: &Outcome) -> Result<()> {
    let state =
        if matches!(outcome, Outcome::Stored(_) | Outcome::Unchanged(_)) { "succeeded" } else { "failed" };
    let query = sqlx::query(
        "UPDATE jobs SET state = $2, progress = 1, outcome = $3::json, finished_at = now() WHERE revision = $1",
    );
    query.bind(revision).bind(state).bind(to_json(outcome)).execute(&mut *connection).await?;
    if !matches!(outcome, Outcome::Stored(_)) {
        sqlx::query("DELETE FROM files WHERE revision = $1").bind(revision).execute(connection).await?;
    }
    Ok(())
}

impl Store {
    pub async fn job(&self, id: &str) -> Result<Option<Job>> {
        let query = sqlx::query_as(
            "SELECT submission::text, state, progress, outcome::text, created_at, finished_at FROM jobs WHERE id = $1",
        );
        let job = |(submission, state, progress, outcome, created_at, finished_at): (
            String,
            _,
            _,
            Option<String>,
            _,
            _,
        )| {
            let outcome = outcome.as_deref().map(from_json).transpose()?;
            Ok(Job { submission: from_json(&submission)?, state, progress, outcome, created_at, finished_at })
        };
        query.bind(id).fetch_optional(&self.pool).await?.map(job).transpose()
    }

    /// The oldest job that nobody holds. Those of one project run in the order in which they came.
    pub async fn claim_job(&self) -> Result<Option<Claim>> {
        let sql = "SELECT revision FROM (SELECT DISTINCT ON (project) revision, position, not_before FROM jobs \
                                         WHERE finished_at IS NULL ORDER BY project, position) first \
                   WHERE not_before <= now() ORDER BY position LIMIT 100";
        let waiting: Vec<RevisionId> = sqlx::query_scalar(sql).fetch_all(&self.pool).await?;
        if waiting.is_empty() {
            return Ok(None);
        }
        let mut connection = self.connect().await?;
        for revision in waiting {
            if !sqlx::query_scalar("SELECT pg_try_advisory_lock($1)")
                .bind(revision)
                .fetch_one(&mut connection)
                .await?
            {
                continue;
            }
            let sql = "UPDATE jobs SET state = 'running', attempts = attempts + 1 \
                       WHERE revision = $1 AND finished_at IS NULL AND not_before <= now() RETURNING submission::text, attempts";
            let row: Option<(String, i32)> =
                sqlx::query_as(sql).bind(revision).fetch_optional(&mut connection).await?;
            if let Some((submission, attempts)) = row {
                return Ok(Some(Claim {
                    connection,
                    revision,
                    submission: from_json(&submission)?,
                    attempts,
                }));
            }
        }
        sqlx::Connection::close(connection).await?;
        Ok(None)
    }

    /// Puts a job back, for as long again as it has waited so far, so that those behind it get their turn. For its
    /// first day, an attempt that the job `is_blameless` for does not count.
    pub async fn postpone_job(&self, revision: RevisionId, is_blameless: bool) -> Result<()> {
        let sql = "UPDATE jobs SET state = 'queued', progress = 0, \
                   attempts = attempts - ($2 AND created_at > now() - interval '1 day')::integer, \
                   not_before = now() + least(now() - created_at + interval '0.2 s', interval '5 min') \
                   WHERE id = (SELECT id FROM jobs WHERE revision = $1 AND finished_at IS NULL FOR UPDATE SKIP LOCKED)";
        Ok(sqlx::query(sql).bind(revision).bind(is_blameless).execute(&self.pool).await.map(drop)?)
    }

    /// Never waits for the job's own transaction.
    pub async fn set_progress(&self, revision: RevisionId, progress: f64) -> Result<()> {
        let sql = "UPDATE jobs SET progress = $2 WHERE id = \
                   (SELECT id FROM jobs WHERE revision = $1 AND state = 'running' FOR UPDATE SKIP LOCKED)";
        Ok(sqlx::query(sql).bind(revision).bind(progress).execute(&self.pool).await.map(drop)?)
    }

    /// Blocks.
    pub fn read_job_source(&self, revision: RevisionId, out: &mut dyn io::Write) -> io::Result<()> {
        files::read(&self.pool, revision, files::SOURCE, out)
    }
}
