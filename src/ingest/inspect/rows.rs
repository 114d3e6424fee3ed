//! Writes the rows of an upload, for as long as it may still be accepted.

use crate::format::input::{FeatureContext, ReadOutcome};
use crate::geometry::measure::Measurement;
use crate::ingest::IngestError;
use crate::model::feature::Feature;
use crate::model::finding::{Code, Findings};
use crate::package::Package;
use crate::store::StoreError;
use crate::store::copy::CopyWriter;
use crate::store::features::{FeatureWriter, NewFeature};

pub struct RowOutput {
    /// None when only validating, and once the upload is sure to be refused.
    rows: Option<CopyWriter>,
    features: FeatureWriter,
}

impl RowOutput {
    pub fn new(rows: Option<CopyWriter>, block_size: u32) -> Self {
        Self { rows, features: FeatureWriter::new(block_size) }
    }

    pub fn largest_row(&self) -> u64 {
        self.features.largest_row
    }

    /// `measurement` is that of its first shape.
    pub fn write_feature(
        &mut self,
        mut feature: Feature,
        measurement: &Measurement,
        context: FeatureContext,
        findings: &mut Findings,
    ) -> Result<(), StoreError> {
        if findings.errors() > 0 {
            self.rows = None;
        }
        let Some(rows) = &mut self.rows else { return Ok(()) };
        let FeatureContext { ordinal, class_index, class, at } = context;
        feature.has_gaps = measurement.gap.is_some();
        let summary = feature.geometry_summary(measurement.measures);
        let body = measurement.body.as_deref();
        let new = NewFeature { ordinal, class_index, class, feature: &feature, summary: &summary, body };
        match self.features.write(new, rows) {
            Err(StoreError::ValueTooLarge) => {
                let message = "The fields of a feature, or the categories of a property field, take over \
                               1 GB to store. Split them among features.";
                findings.add(Code::LimitGeometry, at, message);
                Ok(())
            }
            result => result,
        }
    }

    /// Writes all that is not a feature: the index, the relations, the project and its attachments.
    pub fn finish(mut self, outcome: &mut ReadOutcome, package: &Package) -> Result<(), IngestError> {
        let Some(mut rows) = self.rows else { return Ok(()) };
        self.features.flush(&mut rows)?;
        rows.write_relations(outcome.relations.iter().map(|(_, relation)| relation))?;
        rows.write_project(&mut outcome.project)?;
        for &attachment in &outcome.attachments {
            let file = &package.files[attachment.index()];
            rows.write_file(&file.path, file.open()?, file.size)?;
        }
        Ok(rows.close()?)
    }
}
