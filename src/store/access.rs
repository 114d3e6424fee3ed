//! The query that starts every read of a project: who may see it, and which revision they get.

use std::sync::Arc;

use super::batch_loader::BatchLoader;
use super::principal::Principal;
use super::{Result, RevisionId, RevisionNumber, Store};

const MAX_LOADERS: usize = 4096;

#[derive(Clone, PartialEq, sqlx::FromRow)]
pub struct ProjectAccess {
    pub id: String,
    /// An agency, or None for what the admin made.
    pub owner: Option<String>,
    pub private: bool,
    /// None if the revision that was asked for does not exist.
    pub revision: Option<RevisionId>,
}

impl ProjectAccess {
    pub fn is_visible_to(&self, who: &Principal) -> bool {
        !self.private || who.may_change(self.owner.as_deref())
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct AccessKey {
    project: String,
    number: Option<RevisionNumber>,
}

/// Lets requests for the same project and revision share a query. It keeps no answers.
pub(super) struct AccessLoaders {
    by_key: quick_cache::sync::Cache<AccessKey, Arc<BatchLoader<(), Option<ProjectAccess>>>>,
}

impl Default for AccessLoaders {
    fn default() -> Self {
        Self { by_key: quick_cache::sync::Cache::new(MAX_LOADERS) }
    }
}

impl Store {
    /// Looks up a project, with the revision of this number or else its current one.
    ///
    /// The answer always comes from the primary, by a query that starts after the call, so that a deletion
    /// or a change of visibility holds at once.
    pub async fn project_access(
        &self,
        project: &str,
        number: Option<RevisionNumber>,
    ) -> Result<Option<ProjectAccess>> {
        let key = AccessKey { project: project.into(), number };
        if let Some(loader) = self.access_loaders.by_key.get(&key) {
            let fetch = |requests: Vec<()>| async move {
                let access = self.fetch_access(project, number).await?;
                Ok(vec![access; requests.len()])
            };
            return loader.load((), fetch).await;
        }
        let access = self.fetch_access(project, number).await?;
        // Only what exists gets a loader, so that made-up ids take no room.
        if access.as_ref().is_some_and(|access| access.revision.is_some()) {
            self.access_loaders.by_key.insert(key, Arc::default());
        }
        Ok(access)
    }

    async fn fetch_access(
        &self,
        project: &str,
        number: Option<RevisionNumber>,
    ) -> Result<Option<ProjectAccess>> {
        let query = match number {
            None => {
                let sql =
                    "SELECT id, owner, private, current_revision AS revision FROM projects WHERE id = $1";
                sqlx::query_as(sql).bind(project)
            }
            Some(number) => {
                let sql = "
                    SELECT id, owner, private,
                           (SELECT id FROM revisions WHERE project = $1 AND number = $2) AS revision
                    FROM projects WHERE id = $1";
                sqlx::query_as(sql).bind(project).bind(number)
            }
        };
        Ok(query.fetch_optional(&self.pool).await?)
    }
}
