//! What differs between two revisions: features added, removed and changed, by collection and id.

use foldhash::HashMap;
use serde::Serialize;

use super::snapshot::Snapshot;
use super::submitted::{FeatureDigest, submitted_digests};
use super::{Result, RevisionNumber, StoreError};
use crate::model::position::OrdinalRange;

const DIGESTS_PER_QUERY: usize = 20_000;
/// A usual id, and its entry in a hash map that is growing.
const MEMORY_PER_FEATURE: u64 = 200;

#[derive(Default, Serialize, utoipa::ToSchema)]
pub struct ChangeCounts {
    pub added: u64,
    pub removed: u64,
    pub changed: u64,
    pub unchanged: u64,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct ChangedFeature {
    pub collection: String,
    pub feature: String,
}

/// The counts are whole; each list stops at `limit`.
#[derive(Default, Serialize, utoipa::ToSchema)]
pub struct Changes {
    /// The earlier revision, or 0 for nothing.
    #[schema(value_type = i32)]
    pub from: RevisionNumber,
    #[schema(value_type = i32)]
    pub to: RevisionNumber,
    pub counts: ChangeCounts,
    pub added: Vec<ChangedFeature>,
    pub removed: Vec<ChangedFeature>,
    pub changed: Vec<ChangedFeature>,
}

#[derive(Clone, Copy)]
enum ChangeKind {
    Added,
    Removed,
    Changed,
}

impl Changes {
    /// Counts a change, and lists it unless `limit` of its kind are listed.
    fn record(&mut self, kind: ChangeKind, collection: &str, feature: String, limit: usize) {
        let (count, list) = match kind {
            ChangeKind::Added => (&mut self.counts.added, &mut self.added),
            ChangeKind::Removed => (&mut self.counts.removed, &mut self.removed),
            ChangeKind::Changed => (&mut self.counts.changed, &mut self.changed),
        };
        *count += 1;
        if list.len() < limit {
            list.push(ChangedFeature { collection: collection.into(), feature });
        }
    }
}

/// What of a feature is compared.
#[derive(Clone, Copy)]
enum DigestScope {
    Everything,
    /// Not a derived shape, which two versions of the code may assemble differently from the same content.
    Submitted,
}

/// A feature of the earlier revision.
struct EarlierFeature {
    /// In its class.
    position: usize,
    digest: i64,
}

impl Snapshot {
    /// Compares this revision with an earlier one, or with nothing. It is done here and not in SQL, since no
    /// join may cross revisions.
    pub async fn changes_since(&self, earlier: Option<&Self>, limit: usize) -> Result<Changes> {
        let mut changes = Changes { to: self.revision.number, ..Changes::default() };
        let mut collections: Vec<&str> = Vec::new();
        for class in &self.project().classes {
            collections.push(&class.object.id);
        }
        if let Some(earlier) = earlier {
            changes.from = earlier.revision.number;
            for class in &earlier.project().classes {
                if self.revision.class_index(&class.object.id).is_none() {
                    collections.push(&class.object.id);
                }
            }
        }
        for collection in collections {
            self.compare_collection(earlier, collection, limit, &mut changes).await?;
        }
        Ok(changes)
    }

    async fn compare_collection(
        &self,
        earlier: Option<&Self>,
        collection: &str,
        limit: usize,
        changes: &mut Changes,
    ) -> Result<()> {
        let mut scope = DigestScope::Everything;
        let _memory = self.memory.reserve(self.comparison_memory(earlier, collection)).await?;
        let mut unmatched = HashMap::default();
        if let Some(earlier) = earlier {
            if earlier.revision.derived_version != self.revision.derived_version {
                scope = DigestScope::Submitted;
            }
            let remember = |FeatureDigest { id, digest }| {
                let position = unmatched.len();
                unmatched.insert(id, EarlierFeature { position, digest });
            };
            earlier.visit_digests(collection, scope, remember).await?;
        }
        let compare = |FeatureDigest { id, digest }| match unmatched.remove(&id) {
            None => changes.record(ChangeKind::Added, collection, id, limit),
            Some(before) if before.digest == digest => changes.counts.unchanged += 1,
            Some(_) => changes.record(ChangeKind::Changed, collection, id, limit),
        };
        self.visit_digests(collection, scope, compare).await?;

        let mut removed: Vec<_> = unmatched.into_iter().collect();
        removed.sort_unstable_by_key(|(_, feature)| feature.position);
        for (id, _) in removed {
            changes.record(ChangeKind::Removed, collection, id, limit);
        }
        Ok(())
    }

    /// The id of every earlier feature, and a batch of rows.
    fn comparison_memory(&self, earlier: Option<&Self>, collection: &str) -> u64 {
        let count_in = |snapshot: &Self| match snapshot.revision.class_index(collection) {
            Some(class) => u64::from(snapshot.class(class).count),
            None => 0,
        };
        let earlier_count = earlier.map_or(0, count_in);
        let batch_count = count_in(self).max(earlier_count).min(DIGESTS_PER_QUERY as u64);
        MEMORY_PER_FEATURE * (earlier_count + 2 * batch_count)
    }

    /// Visits the features of a collection in document order, if the revision has that collection.
    async fn visit_digests(
        &self,
        collection: &str,
        scope: DigestScope,
        mut visit: impl FnMut(FeatureDigest),
    ) -> Result<()> {
        let Some(class) = self.revision.class_index(collection) else {
            return Ok(());
        };
        let class = self.class(class);
        let batch_size = match scope {
            DigestScope::Everything => DIGESTS_PER_QUERY,
            DigestScope::Submitted => self.submitted_digests_per_query(),
        };
        for batch in class.ordinals().batches(batch_size) {
            let rows = match scope {
                DigestScope::Everything => self.stored_digests(batch).await?,
                DigestScope::Submitted => submitted_digests(&self.pool, self.id(), class, batch).await?,
            };
            for row in rows {
                visit(row);
            }
        }
        Ok(())
    }

    async fn stored_digests(&self, ordinals: OrdinalRange) -> Result<Vec<FeatureDigest>> {
        let sql = "
            SELECT id, digest FROM features
            WHERE revision = $1 AND ordinal >= $2 AND ordinal < $3 ORDER BY ordinal";
        let query = sqlx::query_as(sql).bind(self.id()).bind(ordinals.start).bind(ordinals.end);
        let rows = query.fetch_all(&self.pool).await?;
        if rows.len() < ordinals.len() {
            return Err(StoreError::Deleted);
        }
        Ok(rows)
    }
}
