//! What is done with each feature as it is read: its shapes are checked, and it is written or put aside.

use std::ops::ControlFlow;

use super::Task;
use super::bodies::ContactsByUnit;
use super::rows::RowOutput;
use super::shapeless::ShapelessFeatures;
use crate::format::input::{FeatureContext, FeatureSink};
use crate::geometry::Bounds;
use crate::geometry::blocks::is_large;
use crate::ingest::spill::SpillList;
use crate::ingest::{IngestError, Progress};
use crate::model::feature::Feature;
use crate::model::finding::Findings;
use crate::store::forms;
use crate::validate::sentinels::SentinelCheck;
use crate::validate::shapes;

/// A shape of many more cells or positions goes to its file in chunks, and not through the buffer.
const MAX_BUFFERED_ITEMS: usize = 1024;

/// What the steps after reading need of the features.
pub struct GatheredFeatures {
    /// Each feature's first shape, by ordinal. The entry is empty if it has none.
    pub first_shapes: SpillList,
    pub shapeless: ShapelessFeatures,
    pub contacts: ContactsByUnit,
    /// The box around the points that unbounded lines and planes pass through.
    pub anchors: Bounds,
    pub sentinels: SentinelCheck,
}

pub struct CheckingSink<'a> {
    output: &'a mut RowOutput,
    progress: &'a Progress,
    bytes_read: u64,
    upload_size: u64,
    gathered: GatheredFeatures,
    buffer: Vec<u8>,
    /// Why it stopped the reading.
    failure: Option<IngestError>,
}

impl<'a> CheckingSink<'a> {
    pub fn new(output: &'a mut RowOutput, task: &Task<'a>, upload_size: u64) -> Self {
        let gathered = GatheredFeatures {
            first_shapes: SpillList::new(task.scratch),
            shapeless: ShapelessFeatures::new(task.scratch),
            contacts: ContactsByUnit::default(),
            anchors: Bounds::EMPTY,
            sentinels: SentinelCheck::default(),
        };
        let progress = task.progress;
        Self { output, progress, bytes_read: 0, upload_size, gathered, buffer: Vec::new(), failure: None }
    }

    /// Fails if the sink stopped the reading.
    pub fn finish(self) -> Result<GatheredFeatures, IngestError> {
        match self.failure {
            Some(error) => Err(error),
            None => Ok(self.gathered),
        }
    }

    fn process(
        &mut self,
        feature: Feature,
        context: FeatureContext,
        findings: &mut Findings,
    ) -> Result<(), IngestError> {
        self.progress.ensure_not_cancelled()?;
        self.progress.advance(self.bytes_read, self.upload_size);
        findings.about(&feature.object.id, &context.class.object.id);
        let mut first_measurement = None;
        for shape in feature.shapes() {
            first_measurement.get_or_insert(shapes::check(shape, context.at, findings));
            if shape.is_unbounded() {
                self.gathered.anchors = self.gathered.anchors.union(&shape.anchor_bounds());
            }
        }
        self.gathered.sentinels.check_feature(
            &feature,
            context.class,
            context.class_index,
            context.at,
            findings,
        )?;
        self.keep_first_shape(&feature)?;
        self.gathered.contacts.add(&feature, context.ordinal, context.class);
        // A feature with coverages cannot wait, since the temporary file would not keep their values.
        if feature.shapes().next().is_none() && feature.coverages().next().is_none() {
            self.gathered.shapeless.push(&feature, context)?;
        } else {
            self.output.write_feature(feature, &first_measurement.unwrap_or_default(), context, findings)?;
        }
        Ok(())
    }

    /// Any shape may turn out to be part of another feature's boundary.
    fn keep_first_shape(&mut self, feature: &Feature) -> std::io::Result<()> {
        let shapes = &mut self.gathered.first_shapes;
        match feature.shapes().next() {
            Some(shape) if is_large(shape, MAX_BUFFERED_ITEMS) => {
                shapes.push_parts(|sink| forms::encode_shape_in_chunks(shape, sink))
            }
            Some(shape) => {
                self.buffer.clear();
                forms::encode_shape(shape, &mut self.buffer);
                shapes.push(&self.buffer)
            }
            None => shapes.push(&[]),
        }
    }
}

impl FeatureSink for CheckingSink<'_> {
    fn set_bytes_read(&mut self, bytes: u64) {
        self.bytes_read = bytes;
    }

    fn accept(
        &mut self,
        feature: Feature,
        context: FeatureContext,
        findings: &mut Findings,
    ) -> ControlFlow<()> {
        match self.process(feature, context, findings) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                self.failure = Some(error);
                ControlFlow::Break(())
            }
        }
    }
}
