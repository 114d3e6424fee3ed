//! Compares what was submitted in two revisions, leaving out all that is derived from it.

use sqlx::{AssertSqlSafe, PgConnection, PgExecutor};

use super::features::digest_of_texts;
use super::forms::{self, FeatureColumns, FeatureEncoder};
use super::publish::NewRevision;
use super::snapshot::Snapshot;
use super::tables::Table;
use super::{Result, RevisionId, StoreError};
use crate::geometry::crs::Placement;
use crate::model::feature::FeatureClass;
use crate::model::position::OrdinalRange;

const MAX_BATCH_BYTES: u64 = 16 << 20;

/// The tables whose `definition` holds nothing derived.
const SUBMITTED_DEFINITIONS: [Table; 5] =
    [Table::Models, Table::Maps, Table::Layers, Table::Styles, Table::Relations];

#[derive(PartialEq, sqlx::FromRow)]
pub(super) struct FeatureDigest {
    pub id: String,
    pub digest: i64,
}

#[derive(sqlx::FromRow)]
struct FeatureTexts {
    id: String,
    digest: i64,
    name: Option<String>,
    properties: String,
    shape_id: Option<String>,
    detail: Option<String>,
}

impl FeatureTexts {
    /// The digest that the feature would have if no shape had been derived for it.
    fn submitted_digest(&self, class: &FeatureClass) -> Result<i64> {
        if self.detail.is_none() {
            return Ok(self.digest);
        }
        let columns = FeatureColumns {
            id: &self.id,
            name: self.name.as_deref(),
            properties: &self.properties,
            shape_id: self.shape_id.as_deref(),
            detail: self.detail.as_deref(),
        };
        let mut feature = forms::decode_feature(columns, class)?.feature;
        if feature.derivation.take().is_none() {
            return Ok(self.digest);
        }
        // The derived shape comes last. Such a feature has no other shapes and no coverages.
        feature.geometries.pop();
        let mut encoder = FeatureEncoder::default();
        Ok(digest_of_texts(encoder.encode_for_digest(&feature, class), 0).cast_signed())
    }
}

/// The digests of what was submitted of these features of a class, in document order.
pub(super) async fn submitted_digests(
    connection: impl PgExecutor<'_>,
    revision: RevisionId,
    class: &FeatureClass,
    ordinals: OrdinalRange,
) -> Result<Vec<FeatureDigest>> {
    let sql = "
        SELECT id, digest, name, properties::text, shape_id, detail::text FROM features
        WHERE revision = $1 AND ordinal >= $2 AND ordinal < $3 ORDER BY ordinal";
    let rows: Vec<FeatureTexts> = sqlx::query_as(sql)
        .bind(revision)
        .bind(ordinals.start)
        .bind(ordinals.end)
        .fetch_all(connection)
        .await?;
    if rows.len() < ordinals.len() {
        return Err(StoreError::Deleted);
    }
    let mut digests = Vec::with_capacity(rows.len());
    for row in rows {
        let digest = row.submitted_digest(class)?;
        digests.push(FeatureDigest { id: row.id, digest });
    }
    Ok(digests)
}

impl Snapshot {
    /// How many features to ask [`submitted_digests`] for at once.
    pub(super) fn submitted_digests_per_query(&self) -> usize {
        self.rows_within(MAX_BATCH_BYTES).max(1)
    }

    /// Names the first submitted thing that differs in `rebuilt`, whose rows `connection` can see.
    pub async fn submitted_difference(
        &self,
        connection: &mut PgConnection,
        rebuilt: &NewRevision<'_>,
    ) -> Result<Option<String>> {
        if let Some(difference) = self.outline_difference(rebuilt) {
            return Ok(Some(difference));
        }
        for table in SUBMITTED_DEFINITIONS {
            let before = definitions_hash(connection, self.id(), table).await?;
            if before != definitions_hash(connection, rebuilt.id, table).await? {
                return Ok(Some(format!("the {}", table.name())));
            }
        }
        if file_list(connection, self.id()).await? != file_list(connection, rebuilt.id).await? {
            return Ok(Some("the attachments".into()));
        }
        for class in &self.project().classes {
            if let Some(id) = self.first_changed_feature(connection, rebuilt.id, class).await? {
                return Ok(Some(format!("the feature `{id}` of `{}`", class.object.id)));
            }
        }
        Ok(None)
    }

    /// Compares the parts that are held in memory.
    fn outline_difference(&self, rebuilt: &NewRevision) -> Option<String> {
        let summary = &self.revision.summary;
        if summary.counts != rebuilt.summary.counts {
            return Some("the counts".into());
        }
        // A newer program may know a system that the older one did not, or its vertical part.
        let horizontal = |placement: &Placement| Placement { vertical: None, ..placement.clone() };
        if let Some(before) = &summary.placement
            && Some(horizontal(before)) != rebuilt.summary.placement.as_ref().map(horizontal)
        {
            return Some("the place on the Earth".into());
        }
        if forms::to_json(&self.project().header) != forms::to_json(&rebuilt.project.header) {
            return Some("the project's description".into());
        }
        for (before, after) in self.project().classes.iter().zip(&rebuilt.project.classes) {
            if submitted_definition(before) != submitted_definition(after) {
                return Some(format!("the collection `{}`", before.object.id));
            }
        }
        None
    }

    async fn first_changed_feature(
        &self,
        connection: &mut PgConnection,
        rebuilt: RevisionId,
        class: &FeatureClass,
    ) -> Result<Option<String>> {
        for batch in class.ordinals().batches(self.submitted_digests_per_query()) {
            let before = submitted_digests(&mut *connection, self.id(), class, batch).await?;
            let after = submitted_digests(&mut *connection, rebuilt, class, batch).await?;
            if let Some((changed, _)) = before.into_iter().zip(after).find(|(before, after)| before != after)
            {
                return Ok(Some(changed.id));
            }
        }
        Ok(None)
    }
}

/// A class as it is stored, without what sums up its features.
fn submitted_definition(class: &FeatureClass) -> String {
    forms::to_json(&FeatureClass {
        extent: None,
        geometry_kinds: Vec::new(),
        element_count: 0,
        property_fields: Vec::new(),
        ..class.clone()
    })
}

/// None if the revision has no rows in the table.
async fn definitions_hash(
    connection: &mut PgConnection,
    revision: RevisionId,
    table: Table,
) -> Result<Option<String>> {
    let sql = format!(
        "SELECT sum(hashtextextended(definition::text, position))::text FROM {} WHERE revision = $1",
        table.name()
    );
    Ok(sqlx::query_scalar(AssertSqlSafe(sql)).bind(revision).fetch_one(connection).await?)
}

/// The size and the path of each file. Their bytes come from the same source, and need no comparing.
async fn file_list(connection: &mut PgConnection, revision: RevisionId) -> Result<Vec<String>> {
    let sql = "SELECT size || ' ' || path FROM files WHERE revision = $1 AND chunk = 0 ORDER BY path";
    Ok(sqlx::query_scalar(sql).bind(revision).fetch_all(connection).await?)
}
