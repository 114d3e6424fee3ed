//! What a handler knows of the project that it reads.

use std::sync::Arc;

use super::path::PathParams;
use crate::api::App;
use crate::api::links::Base;
use crate::api::problem::{ApiError, Result};
use crate::model::feature::FeatureClass;
use crate::model::position::ClassIndex;
use crate::store::View;
use crate::store::projects::Head;

/// A project that the client may read, at the revision that it asked for.
pub struct ProjectContext {
    pub app: App,
    pub head: Head,
    pub view: View,
    pub base: Base,
    pub path: PathParams,
    /// Whether the request names its revision, so that links must too.
    pub is_pinned: bool,
}

/// The extractor for handlers behind the guard.
pub type CurrentProject = axum::Extension<Arc<ProjectContext>>;

impl ProjectContext {
    /// The address of a path in the project.
    pub fn url(&self, segments: &[&str]) -> String {
        let url = self.base.url(&[&["projects", &self.head.id], segments].concat());
        if self.is_pinned { format!("{url}?revision={}", self.view.revision.number) } else { url }
    }

    /// The collection that the path names.
    pub fn class(&self) -> Result<(ClassIndex, &FeatureClass)> {
        let id = self.path.get("collection");
        self.view.revision.class(id).ok_or_else(|| ApiError::not_found("collection", id))
    }

    /// The position among `ids` of what the path's part `name` names.
    pub fn find<'a>(&self, name: &'static str, mut ids: impl Iterator<Item = &'a String>) -> Result<usize> {
        let wanted = self.path.get(name);
        ids.position(|id| id == wanted).ok_or_else(|| ApiError::not_found(name, wanted))
    }
}
