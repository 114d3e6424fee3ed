//! The last step of a search, in memory: a feature's geometry against the boxes, and the rest of the filter.

use std::cell::Cell;
use std::io;
use std::sync::Arc;

use super::candidates::ScannedRecord;
use super::load::LoadLevel;
use super::query::FeatureQuery;
use super::shape_work::ShapeWork;
use crate::filter::{Expr, GEOMETRY, Scalar, Subject};
use crate::geometry::crs::QueryBox;
use crate::model::feature::{FeatureClass, FeatureProperties, GeometrySummary, Record};
use crate::store::{Result, Snapshot};

/// What each row that comes back from the database must still pass.
pub struct ExactTest {
    pub query: FeatureQuery,
    /// The part of the query's filter that SQL has not applied.
    pub filter: Option<Expr>,
}

impl ExactTest {
    /// Drops the records that fail. Of a large shape, only the blocks near the boxes are read.
    pub async fn retain_matches(
        self: &Arc<Self>,
        snapshot: &Snapshot,
        scanned: &mut Vec<ScannedRecord>,
    ) -> Result<()> {
        let records = scanned.iter().map(|each| &each.record);
        let undecided = records.filter(|record| self.needs_shapes(record));
        let _copies =
            snapshot.memory.reserve(undecided.clone().map(|record| record.row_memory).sum()).await?;
        let mut verdicts = self.load_and_test(snapshot, undecided.cloned().collect()).await?.into_iter();
        let class = snapshot.class(self.query.class);
        scanned.retain(|ScannedRecord { record, .. }| {
            if self.needs_shapes(record) {
                verdicts.next() == Some(true)
            } else {
                // The envelope or the row decides, so nothing is read, and nothing fails.
                self.accepts(record, class).is_ok_and(|is_accepted| is_accepted)
            }
        });
        Ok(())
    }

    /// Whether each record passes, once its shapes are loaded.
    async fn load_and_test(self: &Arc<Self>, snapshot: &Snapshot, records: Vec<Record>) -> Result<Vec<bool>> {
        let mut verdicts = Vec::new();
        let mut unloaded = records.into_iter();
        while !unloaded.as_slice().is_empty() {
            let batch = snapshot.take_loadable(&mut unloaded);
            let peak = snapshot.whole_memory(&batch, LoadLevel::LazyShapes, Some(ShapeWork::Body));
            let memory = snapshot.memory.reserve(peak).await?;
            let loaded = snapshot.fill_in(batch, LoadLevel::LazyShapes).await?;
            let test = self.clone();
            let revision = snapshot.revision.clone();
            let account = snapshot.memory.clone();
            let test_all = move || -> io::Result<Vec<bool>> {
                let _memory = memory;
                let _scope = account.scope();
                let class = revision.class_at(test.query.class);
                loaded.iter().map(|record| test.accepts(record, class)).collect()
            };
            verdicts.extend(tokio::task::spawn_blocking(test_all).await??);
        }
        Ok(verdicts)
    }

    fn needs_shapes(&self, record: &Record) -> bool {
        record.bytes_apart > 0
            && self.query.all_windows().any(|window| decide_by_envelope(window, &record.summary).is_none())
    }

    /// Blocks if the record has lazy shapes.
    fn accepts(&self, record: &Record, class: &FeatureClass) -> io::Result<bool> {
        // OGC API Features: a feature with no geometry matches every `bbox`.
        if let Some(window) = &self.query.bbox
            && has_geometry(record)
            && !intersects(window, record)?
        {
            return Ok(false);
        }
        let Some(filter) = &self.filter else {
            return Ok(true);
        };
        let properties = FeatureProperties { class, feature: &record.feature };
        let subject = RecordSubject { query: &self.query, properties, record, failure: Cell::default() };
        let is_match = filter.matches(&subject);
        match subject.failure.take() {
            Some(error) => Err(error),
            None => Ok(is_match),
        }
    }
}

fn has_geometry(record: &Record) -> bool {
    record.summary.kind.is_some()
}

/// Whether a feature's geometry intersects the window. None if its envelope does not tell.
fn decide_by_envelope(window: &QueryBox, summary: &GeometrySummary) -> Option<bool> {
    if summary.unbounded {
        None
    } else if summary.bounds.is_empty() || !window.search_bounds.intersects(&summary.bounds) {
        Some(false)
    } else if window.covers(&summary.bounds) {
        Some(true)
    } else {
        None
    }
}

fn intersects(window: &QueryBox, record: &Record) -> io::Result<bool> {
    if let Some(verdict) = decide_by_envelope(window, &record.summary) {
        return Ok(verdict);
    }
    for shape in record.feature.geometries.iter().filter_map(|each| each.shape.as_ref()) {
        if shape.intersects(window)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A record as a filter sees it. Its shapes may not be loaded, and the filter's boxes may not be native.
struct RecordSubject<'a> {
    query: &'a FeatureQuery,
    properties: FeatureProperties<'a>,
    record: &'a Record,
    /// Why a shape could not be read. The filter's verdict then means nothing.
    failure: Cell<Option<io::Error>>,
}

impl Subject for RecordSubject<'_> {
    fn property(&self, name: &str) -> Scalar<'_> {
        if name == GEOMETRY && self.properties.class.field(name).is_none() {
            return if has_geometry(self.record) { Scalar::Other } else { Scalar::Null };
        }
        self.properties.property(name)
    }

    fn intersects(&self, numbers: &[f64]) -> Option<bool> {
        if !has_geometry(self.record) {
            return None;
        }
        let window = self.query.windows.get(numbers)?;
        match intersects(window, self.record) {
            Ok(verdict) => Some(verdict),
            Err(error) => {
                self.failure.set(Some(error));
                None
            }
        }
    }
}
