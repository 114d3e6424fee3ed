//! The list of projects, and each one's history.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chrono::{DateTime, Utc};
use serde::Serialize;

use super::revision::Summary;
use super::together::Together;
use super::tokens::Principal;
use super::{Result, RevisionId, Store, StoreError, View, from_json};
use crate::geometry::Bounds;

/// What decides who may read a project, and which revision they get.
#[derive(Clone, PartialEq, sqlx::FromRow)]
pub struct Head {
    pub id: String,
    pub owner: Option<String>,
    pub private: bool,
    /// None if the revision that was asked for does not exist.
    pub revision: Option<RevisionId>,
}

impl Head {
    pub fn is_visible_to(&self, who: &Principal) -> bool {
        !self.private || who.may_change(self.owner.as_deref())
    }
}

/// The lookups of one project's head, or of one numbered revision's.
#[derive(Default)]
pub struct Watch {
    lookups: Together<(), Option<Head>>,
    latest: Mutex<Option<Head>>,
}

impl Watch {
    fn latest(&self) -> MutexGuard<'_, Option<Head>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Listed {
    pub head: Head,
    pub number: i32,
    pub name: String,
    pub description: String,
    pub summary: Summary,
}

pub struct Search<'a> {
    /// Each must occur in the id, the name, the description or a model's name.
    pub words: Vec<&'a str>,
    pub bbox: Option<Bounds>,
    pub after: &'a str,
    pub offset: i64,
    pub limit: i64,
}

/// One upload to a project.
#[derive(Serialize, sqlx::FromRow, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RevisionEntry {
    pub revision: i32,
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

impl Store {
    /// What [`Self::head`] gave lately. It may be out of date, so nothing read by it may be sent until that agrees.
    pub fn likely_head(&self, project: &str, number: Option<i32>) -> Option<Head> {
        self.watches.get(&(project.into(), number))?.latest().clone()
    }

    /// Always from the primary, and by a query that starts after the call, so that a deletion or a change of
    /// visibility holds at once.
    pub async fn head(&self, project: &str, number: Option<i32>) -> Result<Option<Head>> {
        let key = (project.into(), number);
        let Some(watch) = self.watches.get(&key) else {
            let head = self.look_up(project, number).await?;
            // Only for what exists, so that made-up ids take no room.
            if head.as_ref().is_some_and(|head| head.revision.is_some()) {
                self.watches.insert(key, Arc::new(Watch { latest: head.clone().into(), ..Watch::default() }));
            }
            return Ok(head);
        };
        let watch = &watch;
        let fetch = |askers: Vec<()>| async move {
            let head = self.look_up(project, number).await?;
            watch.latest().clone_from(&head);
            Ok(vec![head; askers.len()])
        };
        watch.lookups.get((), fetch).await
    }

    async fn look_up(&self, project: &str, number: Option<i32>) -> Result<Option<Head>> {
        let query = match number {
            None => sqlx::query_as(
                "SELECT id, owner, private, current_revision AS revision FROM projects WHERE id = $1",
            )
            .bind(project),
            Some(number) => {
                let sql = "SELECT id, owner, private, (SELECT id FROM revisions WHERE project = $1 AND number = $2) AS revision \
                           FROM projects WHERE id = $1";
                sqlx::query_as(sql).bind(project).bind(number)
            }
        };
        Ok(query.fetch_optional(&self.pool).await?)
    }

    pub async fn projects(&self, who: &Principal, search: &Search<'_>) -> Result<Vec<Listed>> {
        // The LIMIT forces a lookup by key. A join planned while the tables were small scans one for each row of the other.
        let sql = "
            SELECT p.id, p.owner, p.private, r.id, r.number, r.name, r.description, r.summary::text
            FROM projects p, LATERAL (SELECT * FROM revisions WHERE id = p.current_revision LIMIT 1) r
            WHERE p.id > $1 AND (NOT p.private OR $2 OR p.owner = $3)
              AND NOT EXISTS (SELECT FROM unnest($4::text[]) word WHERE strpos(r.keywords, word) = 0)
              AND ($5::float8[] IS NULL OR r.footprint && box(point($5[1], $5[2]), point($5[3], $5[4]))
                                        OR r.footprint && box(point($5[5], $5[2]), point($5[6], $5[4])))
            ORDER BY p.id OFFSET $6 LIMIT $7";
        // A box across the antimeridian is two.
        let sides = search.bbox.map(|Bounds { min: [west, south, _], max: [east, north, _] }| {
            if west <= east {
                [west, south, east, north, west, east]
            } else {
                [west, south, 180.0, north, -180.0, east]
            }
        });
        let words: Vec<String> = search.words.iter().map(|word| word.to_lowercase()).collect();
        let query = sqlx::query_as(sql)
            .bind(search.after)
            .bind(*who == Principal::Admin)
            .bind(who.agency())
            .bind(words);
        let rows = query.bind(sides).bind(search.offset).bind(search.limit).fetch_all(&self.pool).await?;
        let listed = |(id, owner, private, revision, number, name, description, summary): (
            _,
            _,
            _,
            _,
            _,
            _,
            _,
            String,
        )| {
            Ok(Listed {
                head: Head { id, owner, private, revision },
                number,
                name,
                description,
                summary: from_json(&summary)?,
            })
        };
        rows.into_iter().map(listed).collect()
    }

    /// Takes the project away at once, if it is still as `head` saw it. Its rows are removed later.
    pub async fn delete(&self, head: &Head, only_if_unchanged: bool) -> Result<bool> {
        let sql = "DELETE FROM projects WHERE id = $1 AND owner IS NOT DISTINCT FROM $2 AND (NOT $3 OR current_revision = $4)";
        let query =
            sqlx::query(sql).bind(&head.id).bind(&head.owner).bind(only_if_unchanged).bind(head.revision);
        Ok(query.execute(&self.pool).await?.rows_affected() > 0)
    }
}

/// These find the project through the revision, since its id may be a new and private project's by now.
impl View {
    /// Up to this revision.
    pub async fn history(&self) -> Result<Vec<RevisionEntry>> {
        let sql = "SELECT number AS revision, uploaded_at, uploaded_by, sha256, source_size AS size, options, summary->'counts' AS counts \
                   FROM revisions WHERE project = (SELECT project FROM revisions WHERE id = $1) AND number <= $2 ORDER BY number";
        let entries =
            sqlx::query_as(sql).bind(self.id()).bind(self.revision.number).fetch_all(&self.pool).await?;
        if entries.is_empty() { Err(StoreError::Deleted) } else { Ok(entries) }
    }

    /// Another revision of the same project.
    pub async fn sibling(&self, number: i32) -> Result<Option<Self>> {
        let sql = "SELECT id FROM revisions WHERE project = (SELECT project FROM revisions WHERE id = $1) AND number = $2";
        match sqlx::query_scalar(sql).bind(self.id()).bind(number).fetch_optional(&self.store.pool).await? {
            Some(id) => self.store.view(id).await.map(Some),
            None => Ok(None),
        }
    }
}
