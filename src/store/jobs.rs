//! The queue of background uploads.
//!
//! A worker holds a job by an advisory lock on its connection, which a crash frees. The job is marked
//! finished in the transaction that publishes its revision, so it takes effect exactly once.

use std::io::Write;

use chrono::{DateTime, Utc};
use sqlx::{Connection, PgConnection};

use super::submission::{Submission, UploadOutcome};
use super::tokens::random_hex;
use super::transaction::try_lock_revision;
use super::{Result, RevisionId, Store, StoreError, files, forms};

const JOB_ID_BYTES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobState {
    Queued,
    Running,
    Succeeded,
    Failed,
}

impl JobState {
    const ALL: [Self; 4] = [Self::Queued, Self::Running, Self::Succeeded, Self::Failed];

    /// As the table has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Succeeded => "succeeded",
            Self::Failed => "failed",
        }
    }

    fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|state| state.name() == name)
    }
}

pub struct JobRecord {
    pub submission: Submission,
    pub state: JobState,
    /// From 0 to 1.
    pub progress: f64,
    pub outcome: Option<UploadOutcome>,
    pub created_at: DateTime<Utc>,
    pub finished_at: Option<DateTime<Utc>>,
}

/// A job that this worker holds for as long as `connection` is open.
pub struct ClaimedJob {
    pub connection: PgConnection,
    /// The key under which its bytes are stored, and which its revision will have.
    pub revision: RevisionId,
    pub submission: Submission,
    /// How often it has been started, this time included.
    pub attempts: i32,
}

/// Why an attempt at a job has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureCause {
    /// Something that any job would have met, such as a full disk or a database that is away.
    Environment,
    /// Anything else, which may be the job's own doing.
    Job,
}

#[derive(sqlx::FromRow)]
struct StoredJob {
    submission: String,
    state: String,
    progress: f64,
    outcome: Option<String>,
    created_at: DateTime<Utc>,
    finished_at: Option<DateTime<Utc>>,
}

impl StoredJob {
    fn decode(self) -> Result<JobRecord> {
        let Some(state) = JobState::from_name(&self.state) else {
            return Err(StoreError::Damaged(format!("a job has the state `{}`", self.state)));
        };
        Ok(JobRecord {
            submission: forms::from_json(&self.submission)?,
            state,
            progress: self.progress,
            outcome: self.outcome.as_deref().map(forms::from_json).transpose()?,
            created_at: self.created_at,
            finished_at: self.finished_at,
        })
    }
}

#[derive(sqlx::FromRow)]
struct StartedJob {
    submission: String,
    attempts: i32,
}

/// Adds a job, and gives its id. Call it in the transaction that has written the upload's bytes under
/// `revision`.
pub async fn enqueue(
    connection: &mut PgConnection,
    revision: RevisionId,
    submission: &Submission,
) -> Result<String> {
    let id = random_hex::<JOB_ID_BYTES>();
    sqlx::query("INSERT INTO jobs (id, revision, project, submission) VALUES ($1, $2, $3, $4::json)")
        .bind(&id)
        .bind(revision)
        .bind(&submission.project)
        .bind(forms::to_json(submission))
        .execute(connection)
        .await?;
    Ok(id)
}

/// Records how a job ended, and removes its bytes unless they became a revision. Call it in the
/// transaction that gives the outcome its effect.
pub async fn finish(
    connection: &mut PgConnection,
    revision: RevisionId,
    outcome: &UploadOutcome,
) -> Result<()> {
    let state = match outcome {
        UploadOutcome::Stored(_) | UploadOutcome::Unchanged(_) => JobState::Succeeded,
        UploadOutcome::Refused(_) | UploadOutcome::Denied(_) | UploadOutcome::Abandoned => JobState::Failed,
    };
    let sql = "
        UPDATE jobs SET state = $2, progress = 1, outcome = $3::json, finished_at = now()
        WHERE revision = $1";
    sqlx::query(sql)
        .bind(revision)
        .bind(state.name())
        .bind(forms::to_json(outcome))
        .execute(&mut *connection)
        .await?;
    if !matches!(outcome, UploadOutcome::Stored(_)) {
        sqlx::query("DELETE FROM files WHERE revision = $1").bind(revision).execute(connection).await?;
    }
    Ok(())
}

/// Marks a job as running, unless another worker holds it, or has just finished or postponed it.
async fn try_start(connection: &mut PgConnection, revision: RevisionId) -> Result<Option<StartedJob>> {
    if !try_lock_revision(connection, revision).await? {
        return Ok(None);
    }
    let sql = "
        UPDATE jobs SET state = 'running', attempts = attempts + 1
        WHERE revision = $1 AND finished_at IS NULL AND not_before <= now()
        RETURNING submission::text, attempts";
    Ok(sqlx::query_as(sql).bind(revision).fetch_optional(connection).await?)
}

impl Store {
    pub async fn find_job(&self, id: &str) -> Result<Option<JobRecord>> {
        let sql = "
            SELECT submission::text, state, progress, outcome::text, created_at, finished_at
            FROM jobs WHERE id = $1";
        let row: Option<StoredJob> = sqlx::query_as(sql).bind(id).fetch_optional(&self.pool).await?;
        row.map(StoredJob::decode).transpose()
    }

    /// Takes the oldest job that nobody holds. The jobs of one project run in the order in which they came.
    pub async fn claim_job(&self) -> Result<Option<ClaimedJob>> {
        let sql = "
            SELECT revision
            FROM (SELECT DISTINCT ON (project) revision, position, not_before FROM jobs
                  WHERE finished_at IS NULL ORDER BY project, position) first
            WHERE not_before <= now() ORDER BY position LIMIT 100";
        let waiting: Vec<RevisionId> = sqlx::query_scalar(sql).fetch_all(&self.pool).await?;
        if waiting.is_empty() {
            return Ok(None);
        }
        let mut connection = self.connect().await?;
        for revision in waiting {
            if let Some(job) = try_start(&mut connection, revision).await? {
                let submission = forms::from_json(&job.submission)?;
                return Ok(Some(ClaimedJob { connection, revision, submission, attempts: job.attempts }));
            }
        }
        connection.close().await?;
        Ok(None)
    }

    /// Puts a job back after a failed attempt, for as long again as it has waited so far, so that those
    /// behind it get their turn. On its first day, a failure of the environment is not counted against it.
    pub async fn requeue_job(&self, revision: RevisionId, cause: FailureCause) -> Result<()> {
        let sql = "
            UPDATE jobs
            SET state = 'queued', progress = 0,
                attempts = attempts - ($2 AND created_at > now() - interval '1 day')::integer,
                not_before = now() + least(now() - created_at + interval '0.2 s', interval '5 min')
            WHERE id = (SELECT id FROM jobs WHERE revision = $1 AND finished_at IS NULL
                        FOR UPDATE SKIP LOCKED)";
        sqlx::query(sql).bind(revision).bind(cause == FailureCause::Environment).execute(&self.pool).await?;
        Ok(())
    }

    /// Does nothing while the job's own transaction holds its row, and so never waits for it.
    pub async fn set_progress(&self, revision: RevisionId, progress: f64) -> Result<()> {
        let sql = "
            UPDATE jobs SET progress = $2
            WHERE id = (SELECT id FROM jobs WHERE revision = $1 AND state = 'running'
                        FOR UPDATE SKIP LOCKED)";
        sqlx::query(sql).bind(revision).bind(progress).execute(&self.pool).await?;
        Ok(())
    }

    /// Copies the bytes that were uploaded. It blocks. A failure of `out` is a [`StoreError::Io`].
    pub fn copy_source(&self, revision: RevisionId, out: &mut dyn Write) -> Result<()> {
        files::copy_file(&self.pool, revision, files::SOURCE, out)
    }
}
