//! The features and relations that go into a document: all, or a selection with no reference left dangling.

use std::collections::VecDeque;
use std::io;

use foldhash::{HashMap, HashSet};
use tokio::runtime::Handle;

use super::problem::{ApiError, Result};
use crate::filter::Expr;
use crate::format::geo3dml::write::ContentSource;
use crate::model::feature::{Feature, Record, Relation};
use crate::model::position::{ClassIndex, ModelIndex, Ordinal};
use crate::model::project::Layer;
use crate::model::style::Rule;
use crate::store::features::{FeatureQuery, FeatureStream, LoadLevel};
use crate::store::relations::RelationQuery;
use crate::store::{self, Snapshot};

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
    /// Fetched, and not yet written.
    pending_relations: VecDeque<Relation>,
    /// The position of the first relation that has not been fetched.
    next_relation: u32,
}

impl Subset {
    pub fn new(snapshot: Snapshot, queries: Vec<FeatureQuery>) -> Self {
        Self {
            snapshot,
            queries: queries.into_iter().map(|query| (query.class, query)).collect(),
            selected: None,
            pending_relations: VecDeque::new(),
            next_relation: 0,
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
        // By the layers' class: the ids that rules name, less those that turn out to be selected.
        let mut absent: HashMap<Option<ClassIndex>, HashSet<String>> = HashMap::default();
        for layer in layers.iter() {
            add_named_ids(layer, absent.entry(layer.class).or_default());
        }
        let mut selected = OrdinalSet::new(self.snapshot.revision.summary.counts.features as usize);
        for class in self.all_classes() {
            let absent_ids = absent.entry(Some(class)).or_default();
            self.scan(class, |record| {
                selected.insert(record.ordinal);
                absent_ids.remove(&record.feature.object.id);
            })
            .await?;
        }
        for layer in layers {
            let absent_ids = absent.entry(layer.class).or_default();
            drop_dangling_references(layer, absent_ids);
        }
        self.selected = Some(selected);
        Ok(())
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
        for record in FeatureStream::of_scan(self.snapshot.scan(query, 0), LoadLevel::Lazy) {
            visit(&record?.feature)?;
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
            if relation.model == model && self.has_all_members(&relation) {
                visit(&relation)?;
            }
        }
        Ok(())
    }
}

/// Adds the ids of the features that the layer's rules name one by one.
fn add_named_ids(layer: &Layer, ids: &mut HashSet<String>) {
    for rule in layer.styles.iter().flat_map(|style| &style.sheet.rules) {
        if let Some(named) = rule.condition.as_ref().and_then(Expr::only_ids) {
            ids.extend(named.into_iter().map(String::from));
        }
    }
}

/// Drops what refers to absent features, and references that already led nowhere in the upload.
fn drop_dangling_references(layer: &mut Layer, absent_ids: &HashSet<String>) {
    layer.lost_class = None;
    layer.styles.retain(|style| style.lost.is_none());
    for style in &mut layer.styles {
        let rules = &mut style.sheet.rules;
        rules.retain(|rule| !rule.condition.as_ref().is_some_and(|test| names_only(test, absent_ids)));
        for rule in rules {
            drop_absent_alternatives(rule, absent_ids);
        }
    }
}

/// Whether the test can only match features with these ids.
fn names_only(test: &Expr, ids: &HashSet<String>) -> bool {
    test.only_ids().is_some_and(|named| named.iter().all(|&id| ids.contains(id)))
}

/// Takes terms out of a filter that is a list of alternatives. Its markup has one child for each term.
fn drop_absent_alternatives(rule: &mut Rule, absent_ids: &HashSet<String>) {
    let Some(Expr::Or(terms)) = &rule.condition else { return };
    let Some(filter) = &mut rule.filter else { return };
    let Some(list) = filter.child_mut("Or") else { return };
    let mut terms = terms.iter();
    list.children.retain(|_| !terms.next().is_some_and(|term| names_only(term, absent_ids)));
    // The schema wants two or more in an `Or`.
    if list.children.len() == 1 {
        filter.children = std::mem::take(&mut list.children);
    }
}
