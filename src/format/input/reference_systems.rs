//! Gathers the names that an upload gives its coordinate reference system.

use crate::model::finding::Location;

/// A few different names are enough to show that they disagree.
const MAX_NAMES: usize = 32;

#[derive(Default)]
pub struct ReferenceSystemNames {
    /// Each different name, and where it first is.
    names: Vec<(Location, String)>,
    /// Counts only if nothing else names a system.
    fallback: Option<(Location, String)>,
}

impl ReferenceSystemNames {
    pub fn add(&mut self, at: Location, name: &str) {
        if self.names.len() < MAX_NAMES && self.names.iter().all(|(_, known)| known != name) {
            self.names.push((at, name.into()));
        }
    }

    pub fn add_fallback(&mut self, at: Location, name: &str) {
        if self.fallback.is_none() {
            self.fallback = Some((at, name.into()));
        }
    }

    pub fn into_list(mut self) -> Vec<(Location, String)> {
        if let Some(fallback) = self.fallback
            && self.names.iter().all(|(_, name)| name.is_empty())
        {
            self.names.push(fallback);
        }
        self.names
    }
}
