//! The last test of a row, in memory: its geometry against the boxes, and what is left of the filter.

use std::sync::Arc;

use super::Query;
use super::read::{self, Load};
use crate::filter::{Expr, GEOMETRY, Scalar, Subject};
use crate::geometry::crs::Window;
use crate::model::feature::{FeatureClass, Properties, Record};
use crate::store::{Result, StoreError, View};

/// What is tested on each row that comes back.
pub struct Exact {
    pub query: Query,
    pub rest: Option<Expr>,
}

struct Candidate<'a> {
    properties: Properties<'a>,
    exact: &'a Exact,
    record: &'a Record,
}

impl Subject for Candidate<'_> {
    fn property(&self, name: &str) -> Scalar<'_> {
        match self.properties.property(name) {
            Scalar::Null if name == GEOMETRY && self.properties.class.field(name).is_none() => {
                self.record.outline.kind.as_ref().map_or(Scalar::Null, |_| Scalar::Other)
            }
            value => value,
        }
    }

    fn intersects(&self, numbers: &[f64]) -> Option<bool> {
        self.record.outline.kind.as_ref()?;
        self.exact
            .query
            .windows
            .iter()
            .find(|window| window.0 == numbers)
            .map(|window| meets(&window.1, self.record))
    }
}

/// Whether a feature with a geometry is in the window, if its envelope tells.
fn by_envelope(window: &Window, Record { outline, .. }: &Record) -> Option<bool> {
    match () {
        () if outline.endless => None,
        () if outline.bounds.is_empty() || !window.search.intersects(&outline.bounds) => Some(false),
        () => window.covers(&outline.bounds).then_some(true),
    }
}

fn meets(window: &Window, record: &Record) -> bool {
    by_envelope(window, record).unwrap_or_else(|| record.feature.shapes().any(|shape| window.meets(shape)))
}

impl Exact {
    fn needs_shapes(&self, record: &Record) -> bool {
        let mut windows =
            self.query.bbox.as_deref().into_iter().chain(self.query.windows.iter().map(|window| &*window.1));
        record.bytes_apart > 0 && windows.any(|window| by_envelope(window, record).is_none())
    }

    fn accepts(&self, record: &Record, class: &FeatureClass) -> bool {
        // OGC API Features: a feature with no geometry matches every box.
        self.query.bbox.as_ref().is_none_or(|window| record.outline.kind.is_none() || meets(window, record))
            && self.rest.as_ref().is_none_or(|rest| {
                rest.matches(&Candidate {
                    properties: Properties { class, feature: &record.feature },
                    exact: self,
                    record,
                })
            })
    }

    /// Keeps the rows that pass the exact tests. Large shapes are loaded for that, and let go again.
    pub async fn sift(
        self: &Arc<Self>,
        view: &View,
        mut rows: Vec<(u32, Record)>,
    ) -> Result<Vec<(u32, Record)>> {
        let undecided: Vec<Record> =
            rows.iter().filter(|row| self.needs_shapes(&row.1)).map(|row| row.1.clone()).collect();
        let (mut undecided, mut verdicts) = (undecided.into_iter(), Vec::new());
        while undecided.len() > 0 {
            let records = view.load(read::affordable(&mut undecided), Load::Shapes).await?;
            let (exact, revision) = (self.clone(), view.revision.clone());
            let judge = move || {
                records
                    .iter()
                    .map(|record| {
                        exact.accepts(record, &revision.project.classes[exact.query.class as usize])
                    })
                    .collect::<Vec<_>>()
            };
            verdicts.extend(tokio::task::spawn_blocking(judge).await.map_err(StoreError::damaged)?);
        }
        let mut verdicts = verdicts.into_iter();
        rows.retain(|(_, record)| {
            if self.needs_shapes(record) {
                verdicts.next() == Some(true)
            } else {
                self.accepts(record, &view.project().classes[self.query.class as usize])
            }
        });
        Ok(rows)
    }
}
