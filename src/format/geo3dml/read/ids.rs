//! Gives every object two ids: the one that it is known by, and one that XML allows and no other object has.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use super::Reader;
use crate::format::geo3dml::translate::names::ORIGINAL_ID;
use crate::model::feature::{Member, Ordinal};
use crate::model::finding::{Code, Location};
use crate::model::markup::Element;
use crate::model::object::{Object, xml_name};

#[derive(Default)]
pub struct Ids {
    /// The hash of each id in the document, and the last model or map that had it.
    taken: HashMap<u64, u32>,
    /// The number of the model or map that is being read.
    pub unit: u32,
    /// The last suffix that was tried on a name, so that many repeats do not each count up from 2.
    suffixes: HashMap<(&'static str, String), u32>,
    /// The ids in use for each kind of object that has a URL of its own.
    public: HashSet<(&'static str, String)>,
    pub features: FeatureIds,
}

impl Ids {
    fn first_free(
        &mut self,
        kind: &'static str,
        name: &str,
        is_free: impl Fn(&Self, &str) -> bool,
    ) -> String {
        if is_free(self, name) {
            return name.into();
        }
        let key = (kind, name.to_owned());
        let mut suffixes = self.suffixes.get(&key).copied().unwrap_or(1) + 1..;
        let suffix = suffixes.find(|suffix| is_free(self, &format!("{name}.{suffix}"))).unwrap_or_default();
        self.suffixes.insert(key, suffix);
        format!("{name}.{suffix}")
    }

    /// Takes an id for the document. Gives the one that it got instead, and whether this model or map had it already.
    fn claim(&mut self, name: &str) -> Option<(String, bool)> {
        let owner = self.taken.insert(xxh3_64(name.as_bytes()), self.unit)?;
        let free = self.first_free("", name, |ids, name| !ids.taken.contains_key(&xxh3_64(name.as_bytes())));
        self.taken.insert(xxh3_64(free.as_bytes()), self.unit);
        Some((free, owner == self.unit))
    }

    /// An id for an object that had none, and that something must refer to.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let name = xml_name(wanted);
        self.claim(&name).map_or_else(|| name.into_owned(), |other| other.0)
    }

    /// Makes the ids in kept markup fit for the document.
    pub fn claim_in(&mut self, markup: &mut Element) {
        markup.walk_mut(&mut |element| {
            element.attributes.retain(|(name, value)| name != "gml:id" || !value.is_empty());
            for (name, value) in &mut element.attributes {
                if name == "gml:id" {
                    *value = self.fresh(value);
                }
            }
        });
    }

    /// An id that no other model, map, collection, layer or style has.
    pub fn unique(&mut self, kind: &'static str, wanted: &str) -> String {
        let wanted = if is_usable(wanted) { wanted } else { kind };
        let id = self.first_free(kind, wanted, |ids, id| !ids.public.contains(&(kind, id.to_owned())));
        self.public.insert((kind, id.clone()));
        id
    }
}

/// Clients take `.` and `..` out of a URL.
fn is_usable(id: &str) -> bool {
    !matches!(id, "" | "." | "..")
}

impl Reader<'_> {
    /// Sets the object's ids, from the one that it was written with and the one that it is to be known by.
    fn assign(&mut self, object: &mut Object, public: Option<String>, at: Location, warn_of_repeat: bool) {
        let written = if is_usable(&object.id) { &object.id } else { public.as_ref().unwrap_or(&object.id) };
        let name = xml_name(written);
        if name != *written && public.is_none() {
            let message = format_args!(
                "XML does not allow the id `{written}`. URLs use it as it is; documents write it as `{name}` and keep the original."
            );
            self.xml.findings.add(Code::IdInvalid, at, message);
        }
        let other = self.ids.claim(&name);
        if warn_of_repeat
            && public.is_none()
            && let Some((other, true)) = &other
        {
            let message = format_args!(
                "Another object has the id `{written}`. This one keeps it, and is `{other}` in documents; give it an id of its own."
            );
            self.xml.findings.add(Code::IdRepeated, at, message);
        }
        let document_id = other.map(|other| other.0).or_else(|| public.is_some().then(|| name.into_owned()));
        if let Some(public) = public {
            object.id = public;
        }
        object.xml_id = document_id.filter(|id| *id != xml_name(&object.id));
    }

    /// For a shape, a coverage or a relation, which need have no id.
    pub(super) fn identify(&mut self, object: &mut Object, at: Location) {
        let original = object.take_note(ORIGINAL_ID).filter(|id| !id.is_empty());
        if !object.id.is_empty() {
            self.assign(object, original, at, true);
        }
    }

    /// For a collection, a layer or a style. A copy that a reference brought in is no fault of the sender's.
    pub(super) fn identify_uniquely(
        &mut self,
        kind: &'static str,
        object: &mut Object,
        at: Location,
        is_copy: bool,
    ) {
        let wanted = object.take_note(ORIGINAL_ID).unwrap_or_else(|| object.id.clone());
        let id = self.ids.unique(
            kind,
            if is_usable(&wanted) { &wanted } else { object.name.as_deref().unwrap_or_default() },
        );
        if !is_copy {
            self.report_substitute(kind, &wanted, &id, at);
        }
        let public = (id != object.id).then_some(id);
        self.assign(object, public, at, true);
    }

    fn report_substitute(&mut self, kind: &str, wanted: &str, id: &str, at: Location) {
        let subject = std::mem::replace(&mut self.xml.findings.subject.0, id.into());
        if !is_usable(wanted) {
            self.xml.findings.add(
                Code::IdEmpty,
                at,
                format_args!("The {kind} has no usable gml:id, and is served as `{id}`. Give it one."),
            );
        } else if id != wanted {
            self.xml.findings.add(Code::IdRepeated, at, format_args!("Another {kind} has the id `{wanted}`, so this one is served as `{id}`. Give it an id of its own."));
        }
        self.xml.findings.subject.0 = subject;
    }

    /// A feature's id need only be unique in its model.
    pub(super) fn identify_feature(
        &mut self,
        object: &mut Object,
        model: u32,
        substitute: impl FnOnce() -> String,
        at: Location,
    ) -> Ordinal {
        let original = object.take_note(ORIGINAL_ID);
        let wanted = original.as_ref().unwrap_or(&object.id);
        let mut public = original.clone();
        if !is_usable(wanted) || self.ids.features.has(model, wanted) {
            let base = if is_usable(wanted) { wanted.clone() } else { substitute() };
            let id = self.ids.first_free("feature", &base, |ids, id| !ids.features.has(model, id));
            self.report_substitute("feature", wanted, &id, at);
            public = Some(id);
        }
        let ordinal = self.ids.features.push(model, &object.id);
        let is_renamed = public.is_some();
        self.assign(object, public, at, true);
        if is_renamed {
            self.ids.features.renamed.insert((model, object.id.clone()));
        }
        if is_renamed || object.xml_id.is_some() {
            self.ids.features.exceptions.insert(ordinal, (object.id.clone(), object.xml_id.clone()));
        }
        ordinal
    }
}

/// Features by the id that they were written with, which is what references use.
/// This is all that stays in memory of a feature: its id, and about twenty bytes.
#[derive(Default)]
pub struct FeatureIds {
    text: String,
    ends: Vec<usize>,
    models: Vec<u32>,
    hasher: RandomState,
    in_model: HashTable<Ordinal>,
    /// The first feature with each id and whether there are more. Built when a reference first leaves its model.
    anywhere: Option<HashTable<(Ordinal, bool)>>,
    /// The ids of features that are not known by the one that they were written with.
    renamed: HashSet<(u32, String)>,
    exceptions: HashMap<Ordinal, (String, Option<String>)>,
}

impl FeatureIds {
    pub fn len(&self) -> Ordinal {
        self.ends.len() as Ordinal
    }

    fn written(&self, ordinal: Ordinal) -> &str {
        let start = ordinal.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[ordinal as usize]]
    }

    fn push(&mut self, model: u32, id: &str) -> Ordinal {
        let (ordinal, is_first) = (self.len(), self.find_in(model, id).is_none());
        self.text.push_str(id);
        self.ends.push(self.text.len());
        self.models.push(model);
        if is_first && !id.is_empty() {
            let mut table = std::mem::take(&mut self.in_model);
            let hash = |&ordinal: &Ordinal| {
                self.hasher.hash_one((self.models[ordinal as usize], self.written(ordinal)))
            };
            table.insert_unique(hash(&ordinal), ordinal, hash);
            self.in_model = table;
        }
        ordinal
    }

    /// Whether a feature of the model is known by this id.
    fn has(&self, model: u32, id: &str) -> bool {
        let keeps_it = |ordinal| self.exceptions.get(&ordinal).is_none_or(|ids| ids.0 == id);
        self.find_in(model, id).is_some_and(keeps_it)
            || !self.renamed.is_empty() && self.renamed.contains(&(model, id.into()))
    }

    pub fn find_in(&self, model: u32, id: &str) -> Option<Ordinal> {
        let is_it =
            |&ordinal: &Ordinal| self.models[ordinal as usize] == model && self.written(ordinal) == id;
        self.in_model.find(self.hasher.hash_one((model, id)), is_it).copied()
    }

    /// Also tells whether several models have the id.
    pub fn find_anywhere(&mut self, id: &str) -> Option<(Ordinal, bool)> {
        let table = self.anywhere.take().unwrap_or_else(|| {
            let mut table = HashTable::with_capacity(self.in_model.len());
            let hash = |entry: &(Ordinal, bool)| self.hasher.hash_one(self.written(entry.0));
            for &ordinal in &self.in_model {
                let entry = table.entry(
                    hash(&(ordinal, false)),
                    |entry| self.written(entry.0) == self.written(ordinal),
                    hash,
                );
                entry.and_modify(|entry| *entry = (entry.0.min(ordinal), true)).or_insert((ordinal, false));
            }
            table
        });
        let found = table.find(self.hasher.hash_one(id), |entry| self.written(entry.0) == id).copied();
        self.anywhere = Some(table);
        found
    }

    pub fn member(&self, ordinal: Ordinal) -> Member {
        let (id, xml_id) =
            self.exceptions.get(&ordinal).cloned().unwrap_or_else(|| (self.written(ordinal).into(), None));
        Member { feature: Some(ordinal), id, xml_id }
    }
}
