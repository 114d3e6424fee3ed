//! Works out a document's peak of memory before it begins.

use crate::model::feature::Record;
use crate::store::Snapshot;
use crate::store::features::{LoadLevel, ShapeWork};
use crate::store::relations::TYPICAL_RELATION_MEMORY;

#[derive(Clone, Copy)]
pub struct MemoryPlan {
    /// What is built from each shape, beyond its XML.
    pub work: Option<ShapeWork>,
    /// The most that it takes to load and write one feature.
    for_feature: u64,
    /// The two largest loads, in order. One feature is loaded while another is written.
    largest_loads: [u64; 2],
    /// The most that it takes to cut one feature to an area.
    for_cut: u64,
}

impl MemoryPlan {
    pub fn new(work: Option<ShapeWork>) -> Self {
        Self { work, for_feature: 0, largest_loads: [0; 2], for_cut: 0 }
    }

    /// Notes a feature that the document has.
    pub fn note(&mut self, snapshot: &Snapshot, record: &Record) {
        let mut peak =
            snapshot.peak_memory([record], LoadLevel::Lazy, self.work) + snapshot.unpaged_memory(record);
        if matches!(self.work, Some(ShapeWork::StandIn)) {
            peak += snapshot.stand_in_memory(record);
        }
        self.for_feature = self.for_feature.max(peak);
        let load = snapshot.load_memory(record, LoadLevel::Lazy);
        let [first, second] = self.largest_loads;
        self.largest_loads = [first.max(load), second.max(first.min(load))];
    }

    pub fn note_cuts(&mut self, snapshot: &Snapshot, records: &[Record], work: ShapeWork) {
        for record in records {
            self.for_cut = self.for_cut.max(snapshot.work_memory(record, LoadLevel::Lazy, work));
        }
    }

    /// `relation_count` is how many relations are held at a time.
    pub fn peak(&self, snapshot: &Snapshot, relation_count: u64) -> u64 {
        let [_, next_load] = self.largest_loads;
        let for_relations = relation_count * TYPICAL_RELATION_MEMORY;
        (snapshot.scan_memory() + self.for_feature + next_load + for_relations).saturating_add(self.for_cut)
    }
}
