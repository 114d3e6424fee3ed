//! Finds the revisions that older code derived, and puts rebuilt ones in their place.
//!
//! A worker holds a revision by an advisory lock on its connection, which a crash frees. The new rows and
//! the swap are one transaction, so a rebuild takes effect once or not at all.

use sqlx::{Connection, PgConnection};

use super::publish::{NewRevision, footprint};
use super::submission::UploadOptions;
use super::transaction::{try_lock_revision, unlock_revision};
use super::{Result, RevisionId, RevisionNumber, Store, forms};
use crate::model::feature::FeatureClass;
use crate::model::position::ClassIndex;

/// How many revisions older code derived.
#[derive(sqlx::FromRow)]
pub struct RebuildBacklog {
    pub waiting: i64,
    /// Those that cannot be rebuilt, and are served as they are.
    pub kept: i64,
}

/// A revision that this worker holds for as long as `connection` is open.
pub struct ClaimedRebuild {
    pub connection: PgConnection,
    pub revision: OutdatedRevision,
}

#[derive(sqlx::FromRow)]
pub struct OutdatedRevision {
    pub id: RevisionId,
    pub project: String,
    pub number: RevisionNumber,
    /// None if it was not recorded.
    pub file_name: Option<String>,
    /// How often its rebuild has been started, this time included.
    pub attempts: i32,
    options: String,
}

impl OutdatedRevision {
    pub fn options(&self) -> Result<UploadOptions> {
        Ok(forms::from_json(&self.options)?)
    }

    /// Gives the rebuilt revision this one's place and history. False if the project has been deleted.
    pub async fn replace_with(
        &self,
        connection: &mut PgConnection,
        rebuilt: NewRevision<'_>,
    ) -> Result<bool> {
        // Uploads and deletions take the same lock first.
        let lock = "SELECT FROM projects WHERE id = $1 FOR UPDATE";
        sqlx::query(lock).bind(&self.project).execute(&mut *connection).await?;

        // A project that was deleted and made again has the same id, but not this revision.
        let retire = "
            UPDATE revisions SET project = NULL, former_project = project, replaced_at = clock_timestamp()
            WHERE id = $1 AND project IS NOT NULL";
        if sqlx::query(retire).bind(self.id).execute(&mut *connection).await?.rows_affected() == 0 {
            return Ok(false);
        }
        self.insert_successor(connection, &rebuilt).await?;
        let point = "UPDATE projects SET current_revision = $3 WHERE id = $1 AND current_revision = $2";
        sqlx::query(point).bind(&self.project).bind(self.id).bind(rebuilt.id).execute(connection).await?;
        Ok(true)
    }

    async fn insert_successor(&self, connection: &mut PgConnection, rebuilt: &NewRevision<'_>) -> Result<()> {
        let sql = "
            INSERT INTO revisions (id, former_ids, derived_version, footprint, summary, report,
                                   project, number, uploaded_at, uploaded_by, sha256, source_size, options,
                                   file_name, name, description, keywords, header)
            SELECT $2, former_ids || id, $3, box(point(($4::float8[])[1], $4[2]), point($4[4], $4[5])),
                   $5::json, $6::json,
                   former_project, number, uploaded_at, uploaded_by, sha256, source_size, options,
                   file_name, name, description, keywords, header
            FROM revisions WHERE id = $1";
        sqlx::query(sql)
            .bind(self.id)
            .bind(rebuilt.id)
            .bind(rebuilt.derived_version)
            .bind(footprint(rebuilt.summary))
            .bind(forms::to_json(rebuilt.summary))
            .bind(forms::to_json(rebuilt.report))
            .execute(connection)
            .await?;
        Ok(())
    }
}

/// Gives a class of a revision that is not yet committed another definition.
pub async fn rewrite_class(
    connection: &mut PgConnection,
    revision: RevisionId,
    position: ClassIndex,
    class: &FeatureClass,
) -> Result<()> {
    let sql = "UPDATE feature_classes SET definition = $3::json WHERE revision = $1 AND position = $2";
    sqlx::query(sql).bind(revision).bind(position).bind(forms::to_json(class)).execute(connection).await?;
    Ok(())
}

/// Counts an attempt, unless another worker holds the revision, or has just dealt with it.
async fn try_start(
    connection: &mut PgConnection,
    revision: RevisionId,
    version: i32,
) -> Result<Option<OutdatedRevision>> {
    if !try_lock_revision(connection, revision).await? {
        return Ok(None);
    }
    let sql = "
        UPDATE revisions
        SET rebuild_attempts = CASE WHEN rebuild_version = $2 THEN rebuild_attempts + 1 ELSE 1 END,
            rebuild_version = $2, rebuild_not_before = '-infinity', rebuild_obstacle = NULL
        WHERE id = $1 AND project IS NOT NULL
          AND (rebuild_version <> $2 OR rebuild_obstacle IS NULL AND rebuild_not_before <= now())
        RETURNING id, project, number, file_name, rebuild_attempts AS attempts, options::text";
    let started = sqlx::query_as(sql).bind(revision).bind(version).fetch_optional(&mut *connection).await?;
    if started.is_none() {
        unlock_revision(connection, revision).await?;
    }
    Ok(started)
}

impl Store {
    /// Counts the revisions that were derived by a version before this one.
    pub async fn rebuild_backlog(&self, version: i32) -> Result<RebuildBacklog> {
        let sql = "
            SELECT count(*) FILTER (WHERE rebuild_version <> $1 OR rebuild_obstacle IS NULL) AS waiting,
                   count(*) FILTER (WHERE rebuild_version = $1 AND rebuild_obstacle IS NOT NULL) AS kept
            FROM revisions WHERE project IS NOT NULL AND derived_version < $1";
        Ok(sqlx::query_as(sql).bind(version).fetch_one(&self.pool).await?)
    }

    /// Takes an outdated revision that nobody holds: current revisions first, and then the newest.
    pub async fn claim_rebuild(&self, version: i32) -> Result<Option<ClaimedRebuild>> {
        let sql = "
            SELECT r.id FROM revisions r JOIN projects p ON p.id = r.project
            WHERE derived_version < $1
              AND (rebuild_version <> $1 OR rebuild_obstacle IS NULL AND rebuild_not_before <= now())
            ORDER BY r.id = p.current_revision DESC, r.uploaded_at DESC LIMIT 100";
        let waiting: Vec<RevisionId> = sqlx::query_scalar(sql).bind(version).fetch_all(&self.pool).await?;
        if waiting.is_empty() {
            return Ok(None);
        }
        let mut connection = self.connect().await?;
        for id in waiting {
            if let Some(revision) = try_start(&mut connection, id, version).await? {
                return Ok(Some(ClaimedRebuild { connection, revision }));
            }
        }
        connection.close().await?;
        Ok(None)
    }

    /// Leaves a revision for a minute after its first failed attempt, and three times as long after each
    /// further one.
    pub async fn postpone_rebuild(&self, revision: RevisionId) -> Result<()> {
        let sql = "
            UPDATE revisions
            SET rebuild_not_before = now() + interval '1 min' * 3 ^ least(rebuild_attempts - 1, 6)
            WHERE id = (SELECT id FROM revisions WHERE id = $1 FOR UPDATE SKIP LOCKED)";
        sqlx::query(sql).bind(revision).execute(&self.pool).await?;
        Ok(())
    }

    /// Records that this version cannot rebuild a revision. False if its project has been deleted.
    pub async fn give_up_rebuild(&self, revision: RevisionId, obstacle: &str) -> Result<bool> {
        let sql = "UPDATE revisions SET rebuild_obstacle = $2 WHERE id = $1 AND project IS NOT NULL";
        let result =
            sqlx::query(sql).bind(revision).bind(obstacle.replace('\0', "")).execute(&self.pool).await?;
        Ok(result.rows_affected() > 0)
    }
}
