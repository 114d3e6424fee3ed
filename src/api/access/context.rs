//! What a handler knows of the project that it reads.

use std::sync::Arc;

use super::path::PathParams;
use crate::api::App;
use crate::api::links::BaseUrl;
use crate::api::problem::{ApiError, Result};
use crate::format::glb::LocalAxes;
use crate::geometry::Bounds;
use crate::geometry::crs::Placement;
use crate::geometry::vector::norm;
use crate::model::feature::{FeatureClass, Record};
use crate::model::position::ClassIndex;
use crate::store::access::ProjectAccess;
use crate::store::features::{LoadLevel, ShapeWork};
use crate::store::{self, Snapshot};

/// How far a flat project's clip box reaches to each side, as a share of its diagonal.
const CLIP_MARGIN_RATIO: f64 = 0.05;
const MIN_CLIP_MARGIN: f64 = 1.0;

/// A project that the client may read, at the revision that it asked for.
pub struct ProjectContext {
    pub app: App,
    pub access: ProjectAccess,
    pub snapshot: Snapshot,
    pub base: BaseUrl,
    pub path: PathParams,
    /// Whether the request names its revision, so that links must too.
    pub is_pinned: bool,
}

/// The extractor for handlers behind the guard.
pub type CurrentProject = axum::Extension<Arc<ProjectContext>>;

impl ProjectContext {
    /// The address of a path in the project.
    pub fn url(&self, segments: &[&str]) -> String {
        let url = self.base.url(&[&["projects", &self.access.id], segments].concat());
        if self.is_pinned { format!("{url}?revision={}", self.snapshot.revision.number) } else { url }
    }

    /// The collection that the path names.
    pub fn class(&self) -> Result<(ClassIndex, &FeatureClass)> {
        let id = self.path.get("collection");
        match self.snapshot.revision.class_index(id) {
            Some(index) => Ok((index, self.snapshot.class(index))),
            None => Err(ApiError::not_found("collection", id)),
        }
    }

    /// The feature that the path names, without what is stored apart from its row.
    pub async fn feature(&self) -> Result<Record> {
        let (class_index, _) = self.class()?;
        let id = self.path.get("feature");
        self.snapshot.feature(class_index, id).await?.ok_or_else(|| ApiError::not_found("feature", id))
    }

    /// Adds what is stored apart from a feature's row.
    pub async fn load(&self, record: Record, level: LoadLevel) -> store::Result<Record> {
        let mut loaded = self.snapshot.load(vec![record], level).await?;
        Ok(loaded.remove(0))
    }

    /// The same for a response that is to do some work on the shapes, and must not wait once it has begun.
    pub async fn load_for(&self, record: Record, level: LoadLevel, work: ShapeWork) -> store::Result<Record> {
        let snapshot = &self.snapshot;
        snapshot.memory.plan(snapshot.peak_memory([&record], level, Some(work))).await?;
        snapshot.load_for(record, level, work).await
    }

    /// None if the project is in local coordinates.
    pub fn placement(&self) -> Option<&Placement> {
        self.snapshot.revision.summary.placement.as_ref()
    }

    /// Metres east and north of the project's middle. Local coordinates are taken to be metres.
    pub fn local_axes(&self) -> LocalAxes {
        LocalAxes::new(&self.clip(), self.placement())
    }

    /// What unbounded lines and planes are cut to: the project's extent, given some depth if it is flat.
    pub fn clip(&self) -> Bounds {
        let revision = &self.snapshot.revision;
        let stored = revision.summary.clip.and_then(|numbers| Bounds::from_numbers(&numbers));
        let mut clip = stored.unwrap_or_else(|| revision.extent());
        let size = clip.size();
        let margin = (CLIP_MARGIN_RATIO * norm(size)).max(MIN_CLIP_MARGIN);
        for (axis, length) in size.into_iter().enumerate() {
            if length == 0.0 {
                clip.min[axis] -= margin;
                clip.max[axis] += margin;
            }
        }
        clip
    }

    /// The position among `ids` of what the path's part `name` names.
    pub fn find<'a>(&self, name: &'static str, mut ids: impl Iterator<Item = &'a String>) -> Result<usize> {
        let wanted = self.path.get(name);
        ids.position(|id| id == wanted).ok_or_else(|| ApiError::not_found(name, wanted))
    }
}
