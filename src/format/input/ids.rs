//! Keeps track of the ids that are in use, and finds free ones.
//!
//! An object has up to three ids. The *source id* is the one in the upload, which references use. The
//! *public id* is the one in URLs and answers. The *document id* is its `gml:id` in generated documents: XML
//! must allow it, and no other object of any kind may have it. Usually all three are the same.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use crate::model::object::xml_name;

/// The kinds of object that have URLs. Each kind has public ids of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ResourceKind {
    Model,
    Collection,
    Feature,
    Map,
    Layer,
    Style,
}

impl ResourceKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Collection => "collection",
            Self::Feature => "feature",
            Self::Map => "map",
            Self::Layer => "layer",
            Self::Style => "style",
        }
    }
}

/// Whether an id can be a segment of a URL. Clients take `.` and `..` out of a path.
pub fn is_usable(id: &str) -> bool {
    !matches!(id, "" | "." | "..")
}

/// Finds a free name among `name`, `name.2`, `name.3` and so on.
#[derive(Default)]
pub struct IdSuffixes {
    /// The last suffix that each name got, so that many repeats do not each count up from 2.
    last: HashMap<String, u32>,
}

impl IdSuffixes {
    pub fn first_free(&mut self, name: &str, is_free: impl Fn(&str) -> bool) -> String {
        if is_free(name) {
            return name.into();
        }
        let suffix = self.last.entry(name.into()).or_insert(1);
        loop {
            *suffix += 1;
            let candidate = format!("{name}.{suffix}");
            if is_free(&candidate) {
                return candidate;
            }
        }
    }
}

/// The public ids of everything but features, whose ids need only be unique in their model.
#[derive(Default)]
pub struct PublicIds {
    by_kind: HashMap<ResourceKind, IdsOfKind>,
}

#[derive(Default)]
struct IdsOfKind {
    taken: HashSet<String>,
    suffixes: IdSuffixes,
}

impl PublicIds {
    /// Takes the wanted id, or else the nearest that is usable and that no other object of the kind has.
    pub fn allocate(&mut self, kind: ResourceKind, wanted: &str) -> String {
        let wanted = if is_usable(wanted) { wanted } else { kind.name() };
        let IdsOfKind { taken, suffixes } = self.by_kind.entry(kind).or_default();
        let id = suffixes.first_free(wanted, |id| !taken.contains(id));
        taken.insert(id.clone());
        id
    }
}

/// The document ids of the whole project.
#[derive(Default)]
pub struct DocumentIds {
    /// The hash of each id, and the last scope that asked for it.
    taken: HashMap<u64, u32>,
    /// The number of the model or map that is being read.
    scope: u32,
    suffixes: IdSuffixes,
}

/// The id that was wanted is taken.
pub struct IdConflict {
    pub substitute: String,
    /// Whether it was taken in the same model or map. Separate files may well repeat each other's ids.
    pub is_in_same_scope: bool,
}

impl DocumentIds {
    /// Called at the start of each model and map.
    pub fn enter_scope(&mut self) {
        self.scope += 1;
    }

    /// Takes an id that XML allows, or else a substitute for it.
    pub fn claim(&mut self, id: &str) -> Option<IdConflict> {
        let previous_scope = self.taken.insert(hash(id), self.scope)?;
        let substitute = self.suffixes.first_free(id, |id| !self.taken.contains_key(&hash(id)));
        self.taken.insert(hash(&substitute), self.scope);
        Some(IdConflict { substitute, is_in_same_scope: previous_scope == self.scope })
    }

    /// Takes the id that is nearest to the wanted one, is allowed by XML, and is free.
    pub fn allocate(&mut self, wanted: &str) -> String {
        let id = xml_name(wanted);
        match self.claim(&id) {
            Some(conflict) => conflict.substitute,
            None => id.into_owned(),
        }
    }
}

fn hash(id: &str) -> u64 {
    xxh3_64(id.as_bytes())
}
