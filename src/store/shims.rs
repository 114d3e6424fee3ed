//! SHIM: this whole file goes once its callers have moved.
#![allow(dead_code)]

use std::io::{self, Write};
use std::sync::Arc;

use sqlx::{PgConnection, PgExecutor};

use super::access::ProjectAccess;
use super::copy::{CopyBatch, CopyWriter};
use super::features::{FeatureScan, FeatureStream, FeatureWriter, FilterWindows, LoadLevel};
use super::jobs::{FailureCause, Job};
use super::publish::{NewRevision, UploadCheck};
use super::relations::RelationQuery;
use super::revision::Revision;
use super::submission::{Precondition, Submission};
use super::summary::RevisionSummary;
use super::{NewFeature, Result, RevisionId, Snapshot, Store, StoreError};
use crate::geometry::crs::Window;
use crate::model::feature::{Feature, FeatureClass, GeometrySummary, Record, Relation};
use crate::model::finding::Report;
use crate::model::project::Project;

// SHIM: match on StoreError
impl From<StoreError> for io::Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Io(error) => error,
            StoreError::ValueTooLarge => io::ErrorKind::FileTooLarge.into(),
            StoreError::Cancelled => io::ErrorKind::Interrupted.into(),
            other => Self::other(other),
        }
    }
}

impl StoreError {
    // SHIM: use is_transient
    pub fn is_passing(&self) -> bool {
        self.is_transient()
    }

    // SHIM: match QueryTimeout
    pub fn sql_state(&self) -> Option<String> {
        matches!(self, Self::QueryTimeout(_)).then(|| "57014".into())
    }
}

impl Store {
    // SHIM: use snapshot
    pub async fn view(self: &Arc<Self>, id: RevisionId) -> Result<Snapshot> {
        self.snapshot(id).await
    }

    // SHIM: use project_access
    pub async fn head(&self, project: &str, number: Option<i32>) -> Result<Option<ProjectAccess>> {
        self.project_access(project, number).await
    }

    // SHIM: use project_access
    pub fn likely_head(&self, _: &str, _: Option<i32>) -> Option<ProjectAccess> {
        None
    }

    // SHIM: use check_upload
    pub async fn standing(&self, submission: &Submission) -> Result<UploadCheck> {
        self.check_upload(submission).await
    }

    // SHIM: use pool_status
    pub fn pool_sizes(&self) -> (usize, usize) {
        let status = self.pool_status();
        (status.open, status.idle)
    }

    // SHIM: use delete_project
    pub async fn delete(&self, access: &ProjectAccess, only_if_unchanged: bool) -> Result<bool> {
        let precondition =
            if only_if_unchanged { Precondition::OneOf(Vec::new()) } else { Precondition::None };
        self.delete_project(access, &precondition).await
    }

    // SHIM: use issue_token
    pub async fn create_token(&self, agency: &str) -> Result<(i32, String)> {
        let token = self.issue_token(agency).await?;
        Ok((token.id, token.secret))
    }

    // SHIM: use find_job
    pub async fn job(&self, id: &str) -> Result<Option<Job>> {
        Ok(self.find_job(id).await?.map(|job| Job {
            submission: job.submission,
            state: job.state.name().into(),
            progress: job.progress,
            outcome: job.outcome,
            created_at: job.created_at,
            finished_at: job.finished_at,
        }))
    }

    // SHIM: use requeue_job
    pub async fn postpone_job(&self, revision: RevisionId, is_blameless: bool) -> Result<()> {
        let cause = if is_blameless { FailureCause::Environment } else { FailureCause::Job };
        self.requeue_job(revision, cause).await
    }

    // SHIM: use copy_job_source
    pub fn read_job_source(&self, revision: RevisionId, out: &mut dyn Write) -> io::Result<()> {
        Ok(self.copy_job_source(revision, out)?)
    }
}

impl Submission {
    // SHIM: use check
    pub async fn standing(&self, connection: impl PgExecutor<'_>) -> Result<UploadCheck> {
        self.check(connection).await
    }

    // SHIM: use publish_revision
    pub async fn publish(
        &self,
        connection: &mut PgConnection,
        (id, number): (RevisionId, i32),
        project: &Project,
        summary: &RevisionSummary,
        report: &Report,
    ) -> Result<()> {
        self.publish_revision(connection, NewRevision { id, number, project, summary, report }).await
    }
}

impl Revision {
    // SHIM: use class_index and Snapshot::class
    pub fn class(&self, id: &str) -> Option<(u32, &FeatureClass)> {
        self.class_index(id).map(|index| (index, self.class_at(index)))
    }
}

impl Snapshot {
    // SHIM: use copy_file
    pub fn read_file(&self, path: &str, out: &mut dyn Write) -> io::Result<()> {
        Ok(self.copy_file(path, out)?)
    }

    // SHIM: use list_attachments
    pub async fn attachments(&self) -> Result<Vec<(String, i64)>> {
        let files = self.list_attachments().await?;
        Ok(files.into_iter().map(|file| (file.path, file.size.cast_signed())).collect())
    }

    // SHIM: use find_relations
    pub async fn relations(&self, query: &RelationQuery<'_>) -> Result<Vec<(u32, Relation)>> {
        let found = self.find_relations(query).await?;
        Ok(found.into_iter().map(|found| (found.position, found.relation)).collect())
    }

    // SHIM: use has_value_outside
    pub async fn has_beyond(&self, class: u32, field: usize, [low, high]: [f64; 2]) -> Result<bool> {
        self.has_value_outside(class, field, low..=high).await
    }
}

impl CopyWriter {
    // SHIM: use with_sink
    pub fn new(revision: RevisionId, mut sink: Box<dyn FnMut(CopyBatch) -> io::Result<()> + Send>) -> Self {
        Self::with_sink(revision, move |batch| sink(batch).map_err(StoreError::Io))
    }

    // SHIM: use close
    pub fn finish(self) -> io::Result<()> {
        Ok(self.close()?)
    }
}

impl FeatureWriter {
    // SHIM: use write
    pub fn add(
        &mut self,
        (class_index, class): (u32, &FeatureClass),
        ordinal: u32,
        feature: &mut Feature,
        outline: &GeometrySummary,
        rows: &mut CopyWriter,
    ) -> io::Result<()> {
        Ok(self.write(NewFeature { ordinal, class_index, class, feature, outline }, rows)?)
    }

    // SHIM: use flush
    pub fn finish(&mut self, rows: &mut CopyWriter) -> io::Result<()> {
        Ok(self.flush(rows)?)
    }
}

impl FeatureScan {
    // SHIM: use next_batch
    pub async fn next(&mut self, _: usize) -> Result<Vec<(u32, Record)>> {
        let records = self.next_batch().await?.unwrap_or_default();
        Ok(records.into_iter().map(|record| (0, record)).collect())
    }
}

impl FeatureStream {
    // SHIM: use of_records or of_scan
    pub fn new(
        snapshot: Snapshot,
        records: Vec<Record>,
        scan: Option<FeatureScan>,
        level: LoadLevel,
    ) -> Self {
        match scan {
            Some(scan) => Self::of_scan(scan, level),
            None => Self::of_records(snapshot, records, level),
        }
    }

    // SHIM: use try_for_each
    pub fn for_each(self, visit: impl FnMut(Record) -> io::Result<()>) -> io::Result<()> {
        self.try_for_each(visit)
    }
}

// SHIM: use FilterWindows::insert
impl FromIterator<(Vec<f64>, Arc<Window>)> for FilterWindows {
    fn from_iter<I: IntoIterator<Item = (Vec<f64>, Arc<Window>)>>(pairs: I) -> Self {
        let mut windows = Self::default();
        for (numbers, window) in pairs {
            windows.insert(numbers, window);
        }
        windows
    }
}
