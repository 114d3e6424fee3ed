//! What is worked out about a revision when it is uploaded.

use crate::geometry::Bounds;
use crate::geometry::crs::Placement;
use crate::model::finding::Counts;
use crate::model::project::Dialect;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RevisionSummary {
    pub dialect: Dialect,
    pub counts: Counts,
    pub extent: Option<[f64; 6]>,
    pub placement: Option<Placement>,
    /// The box that unbounded lines and planes are cut to, in a project that has no other shapes.
    /// It surrounds the points that they go through.
    pub clip: Option<[f64; 6]>,
    /// The extension that the uploaded file should have, judged by its content.
    pub source_ending: String,
    /// The size of the largest row in `features`, by which reads are cut into batches.
    pub largest_row: u64,
}

impl RevisionSummary {
    /// Completes one that has been read. A system that is no longer supported leaves the project local.
    pub(super) fn sited(mut self) -> Self {
        let extent = self.extent.and_then(|numbers| Bounds::from_numbers(&numbers)).unwrap_or_default();
        self.placement = self.placement.and_then(|placement| placement.sited(&extent));
        self
    }
}
