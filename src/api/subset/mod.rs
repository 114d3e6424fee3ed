//! The features and relations that go into a document: all, or a selection with no reference left dangling.

mod area;
mod memory;
mod rules;

use std::collections::VecDeque;
use std::io;

use foldhash::{HashMap, HashSet};
use tokio::runtime::Handle;

use super::problem::{ApiError, Result};
use crate::format::geo3dml::write::ContentSource;
use crate::memory::Scope;
use crate::model::feature::{Feature, Record, Relation};
use crate::model::position::{ClassIndex, ModelIndex, Ordinal};
use crate::model::project::{Layer, Project};
use crate::store::features::{FeatureQuery, FeatureStream, LoadLevel, ShapeWork};
use crate::store::relations::RelationQuery;
use crate::store::{self, Snapshot};
pub use area::{Area, Members};
use memory::MemoryPlan;
use rules::{add_named_ids, drop_dangling_references};

const RELATION_BATCH_SIZE: u32 = 2000;
/// How many features an error names.
const MAX_LISTED_FEATURES: usize = 100;

/// One bit for each feature of the project.
struct OrdinalSet {
    words: Vec<u64>,
}

impl OrdinalSet {
    fn new(feature_count: usize) -> Self {
        Self { words: vec![0; feature_count.div_ceil(64)] }
    }

    fn insert(&mut self, ordinal: Ordinal) {
        self.words[ordinal.index() / 64] |= 1 << (ordinal.index() % 64);
    }

    fn contains(&self, ordinal: Ordinal) -> bool {
        self.words[ordinal.index() / 64] & (1 << (ordinal.index() % 64)) != 0
    }
}

pub struct Subset {
    snapshot: Snapshot,
    /// For the classes that are in, and not yet written.
    queries: HashMap<ClassIndex, FeatureQuery>,
    /// None if all features are in.
    selected: Option<OrdinalSet>,
    /// Set if features are cut at the box.
    area: Option<Area>,
    /// Fetched, and not yet written.
    pending_relations: VecDeque<Relation>,
    /// The position of the first relation that has not been fetched.
    next_relation: u32,
    /// Holds the memory of the pending relations.
    relation_scope: Option<Scope>,
    plan: MemoryPlan,
}

impl Subset {
    /// `work` is what is built from each shape, beyond its XML.
    pub fn new(snapshot: Snapshot, queries: Vec<FeatureQuery>, work: Option<ShapeWork>) -> Self {
        Self {
            snapshot,
            queries: queries.into_iter().map(|query| (query.class, query)).collect(),
            selected: None,
            area: None,
            pending_relations: VecDeque::new(),
            next_relation: 0,
            relation_scope: None,
            plan: MemoryPlan::new(work),
        }
    }

    fn all_classes(&self) -> impl Iterator<Item = ClassIndex> + use<> {
        ClassIndex::all(self.snapshot.project().classes.len())
    }

    /// Whether each class is in.
    pub fn included_classes(&self) -> Vec<bool> {
        self.all_classes().map(|class| self.queries.contains_key(&class)).collect()
    }

    /// Visits the selected features of a class, without their large shapes.
    async fn scan(&self, class: ClassIndex, mut visit: impl FnMut(Record)) -> store::Result<()> {
        let Some(query) = self.queries.get(&class) else { return Ok(()) };
        let mut scan = self.snapshot.scan(query.clone(), 0);
        while let Some(batch) = scan.next_batch().await? {
            for record in batch {
                visit(record);
            }
        }
        Ok(())
    }

    /// The ids of the first features whose shapes version 1.0 has no element for, in one model or in all.
    pub async fn features_needing_2024(&self, model: Option<ModelIndex>) -> store::Result<Vec<String>> {
        let mut ids = Vec::new();
        for index in self.all_classes() {
            let class = self.snapshot.class(index);
            if !class.needs_2024 || model.is_some_and(|model| model != class.model) {
                continue;
            }
            self.scan(index, |record| {
                if record.feature.needs_2024 && ids.len() < MAX_LISTED_FEATURES {
                    ids.push(record.feature.object.id);
                }
            })
            .await?;
        }
        Ok(ids)
    }

    /// Notes which features are in, and drops the style rules that are only for others.
    pub async fn narrow(&mut self, layers: &mut [Layer]) -> store::Result<()> {
        self.narrow_without(layers, &HashSet::default()).await
    }

    /// Blocks. Narrows the project to the features that have a part inside the area, and has them cut.
    pub fn narrow_to_area(&mut self, mut area: Area, project: &mut Project) -> Result<()> {
        let runtime = Handle::current();
        let mut only_touched = HashSet::default();
        for class in self.all_classes() {
            let mut reaching_out = Vec::new();
            runtime.block_on(self.scan(class, |record| {
                if area.holds(&record) {
                    area.note_extent(class, &record.summary.bounds);
                } else {
                    reaching_out.push(record);
                }
            }))?;
            let _rows = self
                .snapshot
                .memory
                .count_allocated(reaching_out.iter().map(|record| record.row_memory).sum())?;
            self.plan.note_cuts(&self.snapshot, &reaching_out, area.work());
            let records = FeatureStream::of_records(self.snapshot.clone(), reaching_out, LoadLevel::Lazy);
            for record in records.for_work(Some(area.work())) {
                let record = record?;
                let ordinal = record.ordinal;
                if !area.note_cut(class, record)? {
                    only_touched.insert(ordinal);
                }
            }
        }
        runtime.block_on(self.narrow_without(&mut project.layers, &only_touched))?;
        for model in ModelIndex::all(project.models.len()) {
            while let Some(relation) = self.next_relation_up_to(model)? {
                area.note_relation(&relation, |ordinal| self.is_selected(ordinal));
            }
        }
        self.next_relation = 0;
        area.fit_envelopes(project);
        self.area = Some(area);
        Ok(runtime.block_on(self.plan_memory())?)
    }

    async fn narrow_without(
        &mut self,
        layers: &mut [Layer],
        left_out: &HashSet<Ordinal>,
    ) -> store::Result<()> {
        // By the layers' class: the ids that rules name, less those that turn out to be selected.
        let mut absent: HashMap<Option<ClassIndex>, HashSet<String>> = HashMap::default();
        for layer in layers.iter() {
            add_named_ids(layer, absent.entry(layer.class).or_default());
        }
        let mut selected = OrdinalSet::new(self.snapshot.revision.summary.counts.features as usize);
        let mut plan = self.plan;
        for class in self.all_classes() {
            let absent_ids = absent.entry(Some(class)).or_default();
            self.scan(class, |record| {
                if !left_out.contains(&record.ordinal) {
                    selected.insert(record.ordinal);
                    absent_ids.remove(&record.feature.object.id);
                    plan.note(&self.snapshot, &record);
                }
            })
            .await?;
        }
        for layer in layers {
            let absent_ids = absent.entry(layer.class).or_default();
            drop_dangling_references(layer, absent_ids);
        }
        self.selected = Some(selected);
        self.plan = plan;
        Ok(())
    }

    /// Sets aside the memory for the largest features, so that the document is not cut short for want of it.
    pub async fn plan_memory(&mut self) -> store::Result<()> {
        if self.selected.is_none() {
            let classes: Vec<ClassIndex> = self.queries.keys().copied().collect();
            for record in self.snapshot.largest_features(&classes).await? {
                self.plan.note(&self.snapshot, &record);
            }
        }
        let relation_count = self.snapshot.revision.summary.counts.relations.min(RELATION_BATCH_SIZE.into());
        Ok(self.snapshot.memory.plan(self.plan.peak(&self.snapshot, relation_count)).await?)
    }

    fn is_selected(&self, ordinal: Ordinal) -> bool {
        self.selected.as_ref().is_none_or(|selected| selected.contains(ordinal))
    }

    /// The relation as the document has it, if it does.
    fn remaining(&self, relation: Relation) -> Option<Relation> {
        match &self.area {
            Some(area) => area.relation(relation, |ordinal| self.is_selected(ordinal)),
            None if self.has_all_members(&relation) => Some(relation),
            None => None,
        }
    }

    /// A boundary with some of its members left out would be another boundary.
    fn has_all_members(&self, relation: &Relation) -> bool {
        let Some(selected) = &self.selected else { return true };
        relation.members().all(|member| member.feature.is_some_and(|ordinal| selected.contains(ordinal)))
    }

    /// Blocks. The next relation, unless it belongs to a later model than this one.
    fn next_relation_up_to(&mut self, model: ModelIndex) -> store::Result<Option<Relation>> {
        let has_more = u64::from(self.next_relation) < self.snapshot.revision.summary.counts.relations;
        if self.pending_relations.is_empty() && has_more {
            self.relation_scope = None;
            self.relation_scope = Some(self.snapshot.memory.scope());
            let limit = RELATION_BATCH_SIZE.into();
            let query = RelationQuery { from: self.next_relation, limit, ..RelationQuery::default() };
            let batch = Handle::current().block_on(self.snapshot.find_relations(&query))?;
            self.pending_relations.extend(batch.into_iter().map(|found| found.relation));
            self.next_relation += RELATION_BATCH_SIZE;
        }
        Ok(self.pending_relations.pop_front_if(|relation| relation.model <= model))
    }
}

impl ContentSource for Subset {
    type Error = ApiError;

    fn features(
        &mut self,
        class: ClassIndex,
        visit: &mut dyn FnMut(&Feature) -> io::Result<()>,
    ) -> Result<()> {
        let Some(query) = self.queries.remove(&class) else { return Ok(()) };
        let records = FeatureStream::of_scan(self.snapshot.scan(query, 0), LoadLevel::Lazy);
        for record in records.for_work(self.plan.work) {
            let record = record?;
            let Some(area) = &self.area else {
                visit(&record.feature)?;
                continue;
            };
            if !area.holds(&record) {
                let bytes = self.snapshot.work_memory(&record, LoadLevel::Lazy, area.work());
                self.snapshot.memory.reserve_blocking(bytes)?.keep();
            }
            if self.is_selected(record.ordinal)
                && let Some(feature) = area.feature(record)?
            {
                visit(&feature)?;
            }
        }
        Ok(())
    }

    /// Models are asked for in order, which is also the order of their relations.
    fn relations(
        &mut self,
        model: ModelIndex,
        visit: &mut dyn FnMut(&Relation) -> io::Result<()>,
    ) -> Result<()> {
        while let Some(relation) = self.next_relation_up_to(model)? {
            if relation.model == model
                && let Some(relation) = self.remaining(relation)
            {
                visit(&relation)?;
            }
        }
        Ok(())
    }
}
