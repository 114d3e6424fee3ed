//! The statements that read rows of `features`: by a range of ordinals, by a list of them, or one alone.

use sqlx::postgres::PgRow;
use sqlx::{Postgres, QueryBuilder};

use super::decode::{SELECT_LIST, decode_record};
use super::sql;
use crate::filter::Expr;
use crate::model::feature::{FeatureClass, Record};
use crate::model::position::{ClassIndex, Ordinal, OrdinalRange};
use crate::store::index::{self, IndexPlan};
use crate::store::{Result, Snapshot, StoreError};

const LARGE_VALUE_BYTES: i32 = 64 << 10;

/// A filter that SQL can apply, and the class that it is bound to.
#[derive(Clone, Copy)]
pub struct SqlFilter<'a> {
    pub filter: &'a Expr,
    pub class: &'a FeatureClass,
}

fn push_filter(sql: &mut QueryBuilder<Postgres>, filter: Option<SqlFilter>) {
    if let Some(SqlFilter { filter, class }) = filter {
        sql.push(" AND ");
        sql::push_condition(sql, filter, class);
    }
}

impl Snapshot {
    /// The feature of a class that has this id.
    pub async fn feature(&self, class_index: ClassIndex, id: &str) -> Result<Option<Record>> {
        let class = self.class(class_index);
        let plan = IndexPlan::for_id(id);
        for band in index::bands(class.ordinals()) {
            // The index has only the hash of an id, which another id may share.
            for ordinal in self.search_index(class_index, band, &plan).await? {
                let record = self.fetch_one(class, ordinal).await?;
                if record.feature.object.id == id {
                    return Ok(Some(record));
                }
            }
        }
        Ok(None)
    }

    async fn fetch_one(&self, class: &FeatureClass, ordinal: Ordinal) -> Result<Record> {
        let mut sql = QueryBuilder::new("SELECT ");
        sql.push(SELECT_LIST).push(" FROM features WHERE revision = ").push_bind(self.id());
        sql.push(" AND ordinal = ").push_bind(ordinal);
        let _row_memory = self.memory.reserve(self.fetch_memory(1)).await?;
        let row = sql.build().fetch_optional(&self.pool).await?.ok_or(StoreError::Deleted)?;
        self.reserve_for_decoding(std::slice::from_ref(&row)).await?.keep();
        decode_record(&row, class)
    }

    /// The features with these ordinals, in the order of the list. Their memory is kept.
    pub async fn features_at(&self, ordinals: &[Ordinal]) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        for listed in ordinals.chunks(self.max_batch_rows()) {
            let _row_memory = self.memory.reserve(self.fetch_memory(listed.len())).await?;
            let rows = self.fetch_listed(listed, None).await?;
            if rows.len() < listed.len() {
                return Err(StoreError::Deleted);
            }
            self.reserve_for_decoding(&rows).await?.keep();
            for (row, &ordinal) in rows.iter().zip(listed) {
                records
                    .push(decode_record(row, self.project().class_of(ordinal).ok_or(StoreError::Deleted)?)?);
            }
        }
        Ok(records)
    }

    /// A few features of these classes that have most stored apart in whole rows, or in shapes with no pages.
    pub async fn largest_features(&self, classes: &[ClassIndex]) -> Result<Vec<Record>> {
        let sql = "
            SELECT f.class, f.ordinal FROM (
                SELECT feature FROM geometries WHERE revision = $1 AND octet_length(shape) > $3
                UNION SELECT feature FROM coverages WHERE revision = $1 AND octet_length(data) > $3
                UNION SELECT feature FROM shape_blocks WHERE revision = $1 AND list = 0 AND number = 0
            ) large, LATERAL (
                SELECT class, ordinal, bytes_apart FROM features
                WHERE revision = $1 AND ordinal = large.feature LIMIT 1
            ) f WHERE f.class = ANY($2) ORDER BY f.bytes_apart DESC LIMIT 8";
        let query = sqlx::query_as(sql).bind(self.id()).bind(classes).bind(LARGE_VALUE_BYTES);
        let found: Vec<(ClassIndex, Ordinal)> = query.fetch_all(&self.pool).await?;
        let mut records = Vec::new();
        for (class, ordinal) in found {
            records.push(self.fetch_one(self.class(class), ordinal).await?);
        }
        Ok(records)
    }

    /// The rows with these ordinals that pass the filter, in the order of the list.
    pub(super) async fn fetch_listed(
        &self,
        ordinals: &[Ordinal],
        filter: Option<SqlFilter<'_>>,
    ) -> Result<Vec<PgRow>> {
        // `LATERAL` with `LIMIT 1` forces a lookup by the whole key. With `ordinal = ANY(…)`, PostgreSQL 15
        // reads the whole revision if its statistics date from when revisions were small.
        let mut sql = QueryBuilder::new("SELECT f.* FROM unnest(");
        sql.push_bind(ordinals).push(") wanted, LATERAL (SELECT ").push(SELECT_LIST);
        sql.push(" FROM features WHERE ordinal = wanted AND revision = ").push_bind(self.id());
        push_filter(&mut sql, filter);
        sql.push(" LIMIT 1) f");
        Ok(sql.build().fetch_all(&self.pool).await?)
    }

    /// The first `limit` rows in a range of ordinals that pass the filter.
    pub(super) async fn fetch_range(
        &self,
        ordinals: OrdinalRange,
        filter: Option<SqlFilter<'_>>,
        limit: usize,
    ) -> Result<Vec<PgRow>> {
        let mut sql = QueryBuilder::new("SELECT ");
        sql.push(SELECT_LIST);
        self.push_from_features(&mut sql, ordinals);
        push_filter(&mut sql, filter);
        sql.push(" ORDER BY ordinal LIMIT ").push_bind(limit as i64);
        Ok(sql.build().fetch_all(&self.pool).await?)
    }

    /// Appends the `FROM` and `WHERE` clauses for a range of this revision's features.
    pub(super) fn push_from_features(&self, sql: &mut QueryBuilder<Postgres>, ordinals: OrdinalRange) {
        sql.push(" FROM features WHERE revision = ").push_bind(self.id());
        sql.push(" AND ordinal >= ").push_bind(ordinals.start);
        sql.push(" AND ordinal < ").push_bind(ordinals.end);
    }
}
