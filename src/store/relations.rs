//! Relations, and the table by which they are found from their features.

use sqlx::{Postgres, QueryBuilder};

use super::copy::CopyWriter;
use super::index::text_key;
use super::snapshot::Snapshot;
use super::tables::{RelationMemberRow, RelationRow};
use super::{Result, RevisionId, forms};
use crate::model::feature::Relation;

/// A relation's row, its members, and its part of an answer.
const MEMORY_PER_STORED_BYTE: u64 = 12;
pub const TYPICAL_RELATION_MEMORY: u64 = 2500;

impl CopyWriter {
    /// Stores all of a project's relations, in document order.
    pub fn write_relations<'a>(&mut self, relations: impl Iterator<Item = &'a Relation>) -> Result<()> {
        for (position, relation) in (0..).zip(relations) {
            self.write_row(&RelationRow {
                position,
                model: relation.model,
                id: &relation.object.id,
                r#type: &relation.kind,
                definition: &forms::to_json(relation),
            })?;
            for (member_position, member) in (0..).zip(relation.members()) {
                self.write_row(&RelationMemberRow {
                    key: member_key(&member.id),
                    relation: position,
                    position: member_position,
                    feature: member.feature,
                    feature_id: &member.id,
                })?;
            }
        }
        Ok(())
    }
}

/// A hash of a feature's id, which may itself be too long for an index.
fn member_key(feature_id: &str) -> i64 {
    text_key(feature_id).cast_signed()
}

#[derive(Default)]
pub struct RelationQuery<'a> {
    pub kind: Option<&'a str>,
    /// The id of the source.
    pub source: Option<&'a str>,
    /// The id of one of the targets.
    pub target: Option<&'a str>,
    /// The id of any member.
    pub feature: Option<&'a str>,
    /// The position of the first relation to consider.
    pub from: u32,
    pub offset: i64,
    pub limit: i64,
}

pub struct FoundRelation {
    /// Among all the relations of the project.
    pub position: u32,
    pub relation: Relation,
}

#[derive(sqlx::FromRow)]
struct StoredRelation {
    #[sqlx(try_from = "i32")]
    position: u32,
    definition: String,
}

/// A feature that a relation must have as a member.
struct MemberTest<'a> {
    feature_id: &'a str,
    /// A condition in SQL on the member's position, which is 0 for the source.
    role: &'static str,
}

impl<'a> RelationQuery<'a> {
    fn member_tests(&self) -> Vec<MemberTest<'a>> {
        let mut tests = Vec::new();
        if let Some(feature_id) = self.source {
            tests.push(MemberTest { feature_id, role: "position = 0" });
        }
        if let Some(feature_id) = self.target {
            tests.push(MemberTest { feature_id, role: "position > 0" });
        }
        if let Some(feature_id) = self.feature {
            tests.push(MemberTest { feature_id, role: "true" });
        }
        tests
    }

    fn to_sql(&self, revision: RevisionId) -> QueryBuilder<Postgres> {
        let mut sql = QueryBuilder::new("SELECT position, definition::text FROM ");
        let tests = self.member_tests();
        if tests.is_empty() {
            sql.push("relations");
        } else {
            push_relations_with_members(&mut sql, revision, &tests);
        }
        sql.push(" WHERE revision = ").push_bind(revision);
        sql.push(" AND position >= ").push_bind(i64::from(self.from));
        if let Some(kind) = self.kind {
            sql.push(" AND type = ").push_bind(kind);
        }
        sql.push(" ORDER BY position OFFSET ").push_bind(self.offset);
        sql.push(" LIMIT ").push_bind(self.limit);
        sql
    }
}

/// Appends a `FROM` list with the rows of the relations that pass all the tests.
fn push_relations_with_members(sql: &mut QueryBuilder<Postgres>, revision: RevisionId, tests: &[MemberTest]) {
    sql.push("(");
    for (index, test) in tests.iter().enumerate() {
        if index > 0 {
            sql.push(" INTERSECT ");
        }
        sql.push("SELECT DISTINCT relation FROM relation_members WHERE revision = ").push_bind(revision);
        sql.push(" AND key = ").push_bind(member_key(test.feature_id));
        sql.push(" AND feature_id = ").push_bind(test.feature_id);
        sql.push(" AND ").push(test.role);
    }
    // The LIMIT forces a lookup by key.
    sql.push(") m, LATERAL (SELECT * FROM relations WHERE position = m.relation AND revision = ");
    sql.push_bind(revision).push(" LIMIT 1) r");
}

impl Snapshot {
    /// In document order. Their memory is kept.
    pub async fn find_relations(&self, query: &RelationQuery<'_>) -> Result<Vec<FoundRelation>> {
        let mut sql = query.to_sql(self.id());
        let most = self.revision.summary.counts.relations.min(query.limit.cast_unsigned());
        let expected = most * TYPICAL_RELATION_MEMORY;
        self.memory.reserve(expected).await?.keep();
        let rows: Vec<StoredRelation> = sql.build_query_as().fetch_all(&self.pool).await?;
        self.ensure_live().await?;
        let stored_bytes: u64 = rows.iter().map(|row| row.definition.len() as u64).sum();
        let needed = MEMORY_PER_STORED_BYTE * stored_bytes;
        self.memory.reserve(needed.saturating_sub(expected)).await?.keep();
        let mut found = Vec::with_capacity(rows.len());
        for row in rows {
            found
                .push(FoundRelation { position: row.position, relation: forms::from_json(&row.definition)? });
        }
        Ok(found)
    }
}
