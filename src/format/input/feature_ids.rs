//! Finds features by their source ids, which references use.
//!
//! This is all that stays in memory of a feature: its id, and about twenty bytes.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::model::feature::Member;
use crate::model::object::Object;
use crate::model::position::{ModelIndex, Ordinal};

#[derive(Default)]
pub struct FeatureIds {
    sources: SourceIds,
    hasher: RandomState,
    /// The first feature with each id in each model.
    by_model: HashTable<Ordinal>,
    /// The first feature with each id. Built when a reference first leaves its model.
    by_project: Option<HashTable<FeatureMatch>>,
    /// The public ids that features got in place of their source ids.
    substitutes: HashSet<(ModelIndex, String)>,
    /// The ids of each feature whose public id or document id does not follow from its source id.
    exceptions: HashMap<Ordinal, AssignedIds>,
}

/// The feature that an id leads to.
#[derive(Clone, Copy)]
pub struct FeatureMatch {
    pub ordinal: Ordinal,
    /// Whether a later model has the id too.
    pub is_ambiguous: bool,
}

struct AssignedIds {
    id: String,
    xml_id: Option<String>,
}

/// The source id and the model of every feature, by ordinal.
#[derive(Default)]
struct SourceIds {
    /// All ids, end to end.
    text: String,
    ends: Vec<usize>,
    models: Vec<ModelIndex>,
}

impl SourceIds {
    fn id(&self, ordinal: Ordinal) -> &str {
        let position = ordinal.index();
        let start = if position == 0 { 0 } else { self.ends[position - 1] };
        &self.text[start..self.ends[position]]
    }

    fn key(&self, ordinal: Ordinal) -> (ModelIndex, &str) {
        (self.models[ordinal.index()], self.id(ordinal))
    }
}

impl FeatureIds {
    pub fn next_ordinal(&self) -> Ordinal {
        Ordinal::from_index(self.sources.ends.len())
    }

    pub fn push(&mut self, model: ModelIndex, source_id: &str) -> Ordinal {
        let ordinal = self.next_ordinal();
        let is_first = self.find_in_model(model, source_id).is_none();
        self.sources.text.push_str(source_id);
        self.sources.ends.push(self.sources.text.len());
        self.sources.models.push(model);
        if is_first && !source_id.is_empty() {
            let hash = |&ordinal: &Ordinal| self.hasher.hash_one(self.sources.key(ordinal));
            self.by_model.insert_unique(hash(&ordinal), ordinal, hash);
            self.by_project = None;
        }
        ordinal
    }

    /// Records that a feature is served under another id than its source id.
    pub fn record_substitute(&mut self, model: ModelIndex, public_id: &str) {
        self.substitutes.insert((model, public_id.into()));
    }

    /// Records the ids of a feature that has a substitute for its public id or for its document id.
    pub fn record_exception(&mut self, ordinal: Ordinal, object: &Object) {
        self.exceptions.insert(ordinal, AssignedIds { id: object.id.clone(), xml_id: object.xml_id.clone() });
    }

    /// Whether a feature of the model has this public id.
    pub fn is_taken(&self, model: ModelIndex, id: &str) -> bool {
        if let Some(ordinal) = self.find_in_model(model, id)
            && self.exceptions.get(&ordinal).is_none_or(|assigned| assigned.id == id)
        {
            return true;
        }
        !self.substitutes.is_empty() && self.substitutes.contains(&(model, id.into()))
    }

    pub fn find_in_model(&self, model: ModelIndex, source_id: &str) -> Option<Ordinal> {
        let key = (model, source_id);
        self.by_model.find(self.hasher.hash_one(key), |&ordinal| self.sources.key(ordinal) == key).copied()
    }

    pub fn find_in_project(&mut self, source_id: &str) -> Option<FeatureMatch> {
        if self.by_project.is_none() {
            self.by_project = Some(self.index_project());
        }
        let has_id = |found: &FeatureMatch| self.sources.id(found.ordinal) == source_id;
        self.by_project.as_ref()?.find(self.hasher.hash_one(source_id), has_id).copied()
    }

    fn index_project(&self) -> HashTable<FeatureMatch> {
        let mut table = HashTable::with_capacity(self.by_model.len());
        let rehash = |found: &FeatureMatch| self.hasher.hash_one(self.sources.id(found.ordinal));
        for &ordinal in &self.by_model {
            let id = self.sources.id(ordinal);
            let has_id = |found: &FeatureMatch| self.sources.id(found.ordinal) == id;
            match table.entry(self.hasher.hash_one(id), has_id, rehash) {
                Entry::Occupied(mut entry) => {
                    let found = entry.get_mut();
                    found.ordinal = found.ordinal.min(ordinal);
                    found.is_ambiguous = true;
                }
                Entry::Vacant(entry) => {
                    entry.insert(FeatureMatch { ordinal, is_ambiguous: false });
                }
            }
        }
        table
    }

    /// The feature as a relation refers to it.
    pub fn member(&self, ordinal: Ordinal) -> Member {
        let feature = Some(ordinal);
        match self.exceptions.get(&ordinal) {
            Some(assigned) => Member { feature, id: assigned.id.clone(), xml_id: assigned.xml_id.clone() },
            None => Member { feature, id: self.sources.id(ordinal).into(), xml_id: None },
        }
    }
}
