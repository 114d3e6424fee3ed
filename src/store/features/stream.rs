//! Hands loaded features to a thread that may block, such as one that writes a response.

use tokio::sync::mpsc;

use super::load::{LoadLevel, LoadedBatch};
use super::scan::FeatureScan;
use super::shape_work::ShapeWork;
use crate::memory::{Reservation, Scope};
use crate::model::feature::Record;
use crate::store::{Result, Snapshot, StoreError};

/// None marks the end, so that a producer that has died is not taken for one that has finished.
type BatchMessage = Result<Option<LoadedBatch>>;

/// An iterator that blocks. A task fetches the next batch while this one is used, and holds no connection
/// in between. The memory that is [kept](Reservation::keep) while a record is used goes back at the next one.
pub struct FeatureStream {
    /// None after the last batch or an error.
    batches: Option<mpsc::Receiver<BatchMessage>>,
    current: std::vec::IntoIter<Record>,
    snapshot: Snapshot,
    level: LoadLevel,
    /// What the reader builds from each record.
    work: Option<ShapeWork>,
    batch_memory: Option<Reservation>,
    record_scope: Option<Scope>,
}

impl FeatureStream {
    /// Loads records that have been found already.
    pub fn of_records(snapshot: Snapshot, records: Vec<Record>, level: LoadLevel) -> Self {
        Self::start(Producer { snapshot, level, unloaded: records.into_iter(), scan: None })
    }

    /// Loads all that a scan finds.
    pub fn of_scan(scan: FeatureScan, level: LoadLevel) -> Self {
        let snapshot = scan.snapshot.clone();
        Self::start(Producer { snapshot, level, unloaded: Default::default(), scan: Some(scan) })
    }

    fn start(producer: Producer) -> Self {
        let (sender, batches) = mpsc::channel(1);
        let snapshot = producer.snapshot.clone();
        let level = producer.level;
        tokio::spawn(producer.run(sender));
        Self {
            batches: Some(batches),
            current: Default::default(),
            snapshot,
            level,
            work: None,
            batch_memory: None,
            record_scope: None,
        }
    }

    /// Reserves the memory for this work on each record, before it is handed out.
    pub fn for_work(self, work: Option<ShapeWork>) -> Self {
        Self { work, ..self }
    }

    fn begin_record(&mut self, record: Record) -> Result<Record> {
        self.record_scope = Some(self.snapshot.memory.scope());
        if let Some(work) = self.work {
            let bytes = self.snapshot.work_memory(&record, self.level, work);
            self.snapshot.memory.reserve_blocking(bytes)?.keep();
        }
        Ok(record)
    }
}

impl Iterator for FeatureStream {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        self.record_scope = None;
        loop {
            if let Some(record) = self.current.next() {
                return Some(self.begin_record(record));
            }
            self.batch_memory = None;
            let mut batches = self.batches.take()?;
            match batches.blocking_recv() {
                Some(Ok(Some(batch))) => {
                    self.current = batch.records.into_iter();
                    self.batch_memory = Some(batch.memory);
                    self.batches = Some(batches);
                }
                Some(Ok(None)) => return None,
                Some(Err(error)) => return Some(Err(error)),
                None => return Some(Err(StoreError::TaskFailed("it ended before the last feature".into()))),
            }
        }
    }
}

struct Producer {
    snapshot: Snapshot,
    level: LoadLevel,
    unloaded: std::vec::IntoIter<Record>,
    /// Refills `unloaded`.
    scan: Option<FeatureScan>,
}

impl Producer {
    async fn run(mut self, sender: mpsc::Sender<BatchMessage>) {
        // Room is reserved first, so that only one batch is loaded ahead.
        while let Ok(slot) = sender.reserve().await {
            // A reader that has gone must not leave this task in the queue for memory.
            let message = tokio::select! {
                message = self.next_batch() => message,
                () = sender.closed() => break,
            };
            let is_last = !matches!(message, Ok(Some(_)));
            slot.send(message);
            if is_last {
                break;
            }
        }
    }

    async fn next_batch(&mut self) -> BatchMessage {
        if self.unloaded.as_slice().is_empty()
            && let Some(scan) = &mut self.scan
        {
            self.unloaded = scan.next_batch().await?.unwrap_or_default().into_iter();
        }
        let records = self.snapshot.take_loadable(&mut self.unloaded);
        if records.is_empty() {
            return Ok(None);
        }
        Ok(Some(self.snapshot.load_batch(records, self.level).await?))
    }
}
