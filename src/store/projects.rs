//! The list of projects, each one's history, and their deletion.

use chrono::{DateTime, Utc};
use serde::Serialize;

use super::access::ProjectAccess;
use super::principal::Principal;
use super::snapshot::Snapshot;
use super::summary::RevisionSummary;
use super::{Result, RevisionId, RevisionNumber, Store, StoreError, forms};
use crate::geometry::Bounds;

pub struct ProjectSearch<'a> {
    /// Each must occur in the id, the name, the description or a model's name.
    pub words: Vec<&'a str>,
    /// In longitude and latitude.
    pub bbox: Option<Bounds>,
    /// Only projects whose ids sort after this.
    pub after: &'a str,
    pub offset: i64,
    pub limit: i64,
}

/// A project, at its current revision.
pub struct ProjectListing {
    pub access: ProjectAccess,
    pub number: RevisionNumber,
    pub name: String,
    pub description: String,
    pub summary: RevisionSummary,
    pub uploaded_at: DateTime<Utc>,
    /// Of the upload, in bytes.
    pub size: i64,
}

#[derive(sqlx::FromRow)]
struct StoredListing {
    #[sqlx(flatten)]
    access: ProjectAccess,
    number: RevisionNumber,
    name: String,
    description: String,
    summary: String,
    uploaded_at: DateTime<Utc>,
    source_size: i64,
}

impl StoredListing {
    fn decode(self) -> Result<ProjectListing> {
        Ok(ProjectListing {
            access: self.access,
            number: self.number,
            name: self.name,
            description: self.description,
            summary: forms::from_json::<RevisionSummary>(&self.summary)?.sited(),
            uploaded_at: self.uploaded_at,
            size: self.source_size,
        })
    }
}

/// One upload to a project.
#[derive(Serialize, sqlx::FromRow, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RevisionEntry {
    #[schema(value_type = i32)]
    pub revision: RevisionNumber,
    #[schema(value_type = String, format = DateTime)]
    pub uploaded_at: DateTime<Utc>,
    /// An agency, or `admin`.
    pub uploaded_by: String,
    /// Of the bytes that `source` gives.
    pub sha256: String,
    pub size: i64,
    #[schema(value_type = Object)]
    pub options: serde_json::Value,
    #[schema(value_type = crate::model::finding::Counts)]
    pub counts: serde_json::Value,
}

/// A search box as two that are a turn apart, each west, south, east and north. The footprint of a project
/// across the antimeridian runs on past 180.
fn on_both_turns(bbox: &Bounds) -> [[f64; 4]; 2] {
    let [mut west, south, _] = bbox.min;
    let [east, north, _] = bbox.max;
    if west > east {
        west -= 360.0;
    }
    [[west, south, east, north], [west + 360.0, south, east + 360.0, north]]
}

impl Store {
    /// The projects that match and that `who` may see, in the order of their ids.
    pub async fn projects(&self, who: &Principal, search: &ProjectSearch<'_>) -> Result<Vec<ProjectListing>> {
        // `LIMIT 1` forces a lookup by key. A join that was planned while the tables were small would scan
        // one of them for each row of the other.
        let sql = "
            SELECT p.id, p.owner, p.private, r.id AS revision,
                   r.number, r.name, r.description, r.summary::text, r.uploaded_at, r.source_size
            FROM projects p, LATERAL (SELECT * FROM revisions WHERE id = p.current_revision LIMIT 1) r
            WHERE p.id > $1 AND (NOT p.private OR $2 OR p.owner = $3)
              AND NOT EXISTS (SELECT FROM unnest($4::text[]) word WHERE strpos(r.keywords, word) = 0)
              AND ($5::float8[] IS NULL OR r.footprint && box(point($5[1], $5[2]), point($5[3], $5[4]))
                                        OR r.footprint && box(point($5[5], $5[6]), point($5[7], $5[8])))
            ORDER BY p.id OFFSET $6 LIMIT $7";
        let words: Vec<String> = search.words.iter().map(|word| word.to_lowercase()).collect();
        let boxes = search.bbox.map(|bbox| on_both_turns(&bbox).concat());
        let rows: Vec<StoredListing> = sqlx::query_as(sql)
            .bind(search.after)
            .bind(*who == Principal::Admin)
            .bind(who.agency())
            .bind(words)
            .bind(boxes)
            .bind(search.offset)
            .bind(search.limit)
            .fetch_all(&self.pool)
            .await?;
        rows.into_iter().map(StoredListing::decode).collect()
    }

    /// The keys that name a revision: its own, and those that it had before it was rebuilt.
    pub async fn revision_keys(&self, revision: RevisionId) -> Result<Vec<i64>> {
        let sql = "SELECT unnest(former_ids || id) FROM revisions WHERE id = $1";
        Ok(sqlx::query_scalar(sql).bind(revision).fetch_all(&self.pool).await?)
    }
}

/// These find the project through the revision. Its id is not safe to use, since the project may have been
/// deleted, and the id given to a new and private one.
impl Snapshot {
    /// The project's revisions up to this one, oldest first.
    pub async fn history(&self) -> Result<Vec<RevisionEntry>> {
        let sql = "
            SELECT number AS revision, uploaded_at, uploaded_by, sha256, source_size AS size, options,
                   summary->'counts' AS counts
            FROM revisions
            WHERE project = (SELECT coalesce(project, former_project) FROM revisions WHERE id = $1)
              AND number <= $2
            ORDER BY number";
        let entries =
            sqlx::query_as(sql).bind(self.id()).bind(self.revision.number).fetch_all(&self.pool).await?;
        if entries.is_empty() {
            return Err(StoreError::Deleted);
        }
        Ok(entries)
    }

    /// Another revision of the same project.
    pub async fn sibling(&self, number: RevisionNumber) -> Result<Option<Self>> {
        let sql = "
            SELECT id FROM revisions
            WHERE project = (SELECT coalesce(project, former_project) FROM revisions WHERE id = $1)
              AND number = $2";
        let id =
            sqlx::query_scalar(sql).bind(self.id()).bind(number).fetch_optional(&self.store.pool).await?;
        match id {
            Some(id) => Ok(Some(self.store.snapshot(id).await?)),
            None => Ok(None),
        }
    }
}
