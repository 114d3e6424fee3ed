//! What differs between two revisions: features added, removed and changed, by collection and id.

use foldhash::HashMap;
use serde::Serialize;

use super::{Result, StoreError, View};
use crate::model::feature::FeatureClass;

const BATCH: u32 = 20_000;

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
    pub from: i32,
    pub to: i32,
    pub counts: ChangeCounts,
    pub added: Vec<ChangedFeature>,
    pub removed: Vec<ChangedFeature>,
    pub changed: Vec<ChangedFeature>,
}

impl View {
    async fn digests(&self, class: &FeatureClass, mut visit: impl FnMut(String, i64)) -> Result<()> {
        for start in class.ordinals().step_by(BATCH as usize) {
            let end = class.ordinals().end.min(start + BATCH);
            let query = sqlx::query_as(
                "SELECT id, digest FROM features WHERE revision = $1 AND ordinal >= $2 AND ordinal < $3 ORDER BY ordinal",
            );
            let rows: Vec<(String, i64)> = query
                .bind(self.id())
                .bind(start.cast_signed())
                .bind(end.cast_signed())
                .fetch_all(&self.pool)
                .await?;
            if rows.len() < (end - start) as usize {
                return Err(StoreError::Deleted);
            }
            rows.into_iter().for_each(|(id, digest)| visit(id, digest));
        }
        Ok(())
    }

    /// Compares here and not in SQL, since no join may cross revisions.
    pub async fn changes_since(&self, earlier: Option<&View>, limit: usize) -> Result<Changes> {
        let mut changes = Changes {
            from: earlier.map_or(0, |view| view.revision.number),
            to: self.revision.number,
            ..Changes::default()
        };
        let gone = earlier
            .iter()
            .flat_map(|view| &view.project().classes)
            .filter(|class| self.revision.class(&class.object.id).is_none());
        let collections: Vec<&String> =
            self.project().classes.iter().chain(gone).map(|class| &class.object.id).collect();
        for collection in collections {
            let note = |count: &mut u64, list: &mut Vec<ChangedFeature>, feature| {
                *count += 1;
                list.extend(
                    (list.len() < limit).then(|| ChangedFeature { collection: collection.clone(), feature }),
                );
            };
            let (mut before, Changes { counts, added, removed, changed, .. }) =
                (HashMap::default(), &mut changes);
            if let Some((view, (_, class))) =
                earlier.and_then(|view| Some((view, view.revision.class(collection)?)))
            {
                view.digests(class, |id, digest| _ = before.insert(id, (before.len(), digest))).await?;
            }
            if let Some((_, class)) = self.revision.class(collection) {
                let compare = |id: String, digest| match before.remove(&id) {
                    None => note(&mut counts.added, added, id),
                    Some((_, same)) if same == digest => counts.unchanged += 1,
                    Some(_) => note(&mut counts.changed, changed, id),
                };
                self.digests(class, compare).await?;
            }
            let mut left: Vec<_> = before.into_iter().collect();
            left.sort_unstable_by_key(|(_, (position, _))| *position);
            left.into_iter().for_each(|(id, _)| note(&mut counts.removed, removed, id));
        }
        Ok(changes)
    }
}
