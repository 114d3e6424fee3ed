//! The query that starts every read of a project: who may see it, and which revision they get.

use super::principal::Principal;
use super::{Result, RevisionId, RevisionNumber, Store};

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

impl Store {
    /// Looks up a project, with the revision of this number or else its current one.
    ///
    /// It asks the primary every time, so that a deletion or a change of visibility holds at once.
    pub async fn project_access(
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
