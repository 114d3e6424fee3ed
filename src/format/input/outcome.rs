//! What is known once every file has been read, and the report on it.

use super::files::{FindingLocator, UsedFiles};
use crate::model::feature::Relation;
use crate::model::finding::{Counts, Findings, Location, Report};
use crate::model::position::FileIndex;
use crate::model::project::Project;
use crate::package::Package;

/// Everything in an upload but its features, which have gone to the sink.
pub struct ReadOutcome {
    pub project: Project,
    pub relations: Vec<(Location, Relation)>,
    /// Each way in which a reference system is named, and where it first is.
    pub reference_systems: Vec<(Location, String)>,
    /// The files that no format has read. They are kept beside the project.
    pub attachments: Vec<FileIndex>,
    pub findings: Findings,
    pub(super) files: UsedFiles,
}

impl ReadOutcome {
    /// Takes the findings, and gives each its file, line and column. `strict` makes a warning refuse the
    /// upload.
    pub fn take_report(&mut self, package: &Package, strict: bool) -> Report {
        let findings = std::mem::take(&mut self.findings);
        let mut locator = FindingLocator::new(package, &self.files);
        findings.into_report(self.counts(), strict, |at, finding| locator.locate(at, finding))
    }

    fn counts(&self) -> Counts {
        let project = &self.project;
        Counts {
            models: project.models.len() as u64,
            collections: project.classes.len() as u64,
            features: project.classes.iter().map(|class| u64::from(class.count)).sum(),
            relations: self.relations.len() as u64,
            maps: project.maps.len() as u64,
            layers: project.layers.len() as u64,
        }
    }
}
