//! Hands loaded features to a thread that may block, such as one that writes a response.

use tokio::sync::mpsc;

use super::load::{LoadLevel, take_loadable};
use super::scan::FeatureScan;
use crate::model::feature::Record;
use crate::store::{Result, Snapshot, StoreError};

/// None marks the end, so that a producer that has died is not taken for one that has finished.
type BatchMessage = Result<Option<Vec<Record>>>;

/// An iterator that blocks. A task fetches the next batch while this one is used, and holds no connection
/// in between.
pub struct FeatureStream {
    /// None after the last batch or an error.
    batches: Option<mpsc::Receiver<BatchMessage>>,
    current: std::vec::IntoIter<Record>,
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
        tokio::spawn(producer.run(sender));
        Self { batches: Some(batches), current: Default::default() }
    }
}

impl Iterator for FeatureStream {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(record) = self.current.next() {
                return Some(Ok(record));
            }
            let mut batches = self.batches.take()?;
            match batches.blocking_recv() {
                Some(Ok(Some(batch))) => {
                    self.current = batch.into_iter();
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
            let message = self.next_batch().await;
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
        let records = take_loadable(&mut self.unloaded);
        if records.is_empty() {
            return Ok(None);
        }
        Ok(Some(self.snapshot.load(records, self.level).await?))
    }
}
