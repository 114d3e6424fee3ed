//! The features of a deliverable, in order, with no database to hold them.

use std::io;
use std::ops::ControlFlow;
use std::sync::mpsc::SyncSender;

use crate::format::geo3dml::write::ContentSource;
use crate::format::input::{FeatureContext, FeatureSink};
use crate::ingest::Progress;
use crate::model::feature::{Feature, Relation};
use crate::model::finding::{Findings, Location};
use crate::model::position::{ClassIndex, ModelIndex};
use crate::model::project::Project;

/// A deliverable within both of these is held in memory. A larger one is read a second time, as it is
/// written.
const MAX_HELD_FEATURES: usize = 20_000;
const MAX_HELD_FILE_BYTES: u64 = 256 << 20;

/// The first reading, which is the first half of the progress.
pub struct FirstReading<'a> {
    /// None once there are too many.
    pub held: Option<Vec<Feature>>,
    progress: &'a Progress,
    size: u64,
}

impl<'a> FirstReading<'a> {
    pub fn new(progress: &'a Progress, size: u64) -> Self {
        Self { held: Some(Vec::new()), progress, size }
    }
}

impl FeatureSink for FirstReading<'_> {
    fn set_bytes_read(&mut self, bytes: u64) {
        self.progress.advance(bytes.min(self.size), 2 * self.size);
    }

    fn accept(&mut self, feature: Feature, _: FeatureContext, _: &mut Findings) -> ControlFlow<()> {
        // One feature must fit in memory in any case.
        let limit = if self.size > MAX_HELD_FILE_BYTES { 1 } else { MAX_HELD_FEATURES };
        self.held = self.held.take().filter(|held| held.len() < limit);
        if let Some(held) = &mut self.held {
            held.push(feature);
        }
        ControlFlow::Continue(())
    }
}

pub struct SecondReading(pub SyncSender<Feature>);

impl FeatureSink for SecondReading {
    fn accept(&mut self, feature: Feature, _: FeatureContext, _: &mut Findings) -> ControlFlow<()> {
        if self.0.send(feature).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// Classes must be asked for in their order.
pub struct Content<'a> {
    pub project: &'a Project,
    pub relations: &'a [(Location, Relation)],
    pub features: &'a mut dyn Iterator<Item = Feature>,
    pub progress: &'a Progress,
}

impl ContentSource for Content<'_> {
    type Error = io::Error;

    fn features(
        &mut self,
        class: ClassIndex,
        visit: &mut dyn FnMut(&Feature) -> io::Result<()>,
    ) -> io::Result<()> {
        let class = &self.project.classes[class.index()];
        let total = self.project.classes.last().map_or(0, |last| u64::from(last.ordinals().end.get()));
        for ordinal in class.first.get()..class.ordinals().end.get() {
            let feature = self
                .features
                .next()
                .ok_or_else(|| io::Error::other("the input changed while it was read"))?;
            visit(&feature)?;
            self.progress.advance(total + u64::from(ordinal) + 1, 2 * total);
        }
        Ok(())
    }

    fn relations(
        &mut self,
        model: ModelIndex,
        visit: &mut dyn FnMut(&Relation) -> io::Result<()>,
    ) -> io::Result<()> {
        let all = self.relations.iter().map(|(_, relation)| relation);
        all.filter(|relation| relation.model == model).try_for_each(visit)
    }
}
